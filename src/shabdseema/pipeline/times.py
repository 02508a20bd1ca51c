"""Give words the times of the tokens that they were read from."""

from bisect import bisect_left, bisect_right

from shabdseema.utterance import Token, Utterance


class Timeline:
    """Inside a token, time runs evenly over its characters."""

    def __init__(self, utterance: Utterance) -> None:
        self._tokens = [token for token in utterance.tokens if token.start_time is not None]
        self._starts = [token.start for token in self._tokens]
        self._ends = [token.end for token in self._tokens]

    def __bool__(self) -> bool:
        return bool(self._tokens)

    def times(self, start: int, end: int) -> tuple[float, float]:
        """A word that no timed token touches lies in the pause between its neighbours."""
        first, last = bisect_right(self._ends, start), bisect_left(self._starts, end) - 1
        opening = _time_at(self._tokens[min(first, len(self._tokens) - 1)], start)
        closing = _time_at(self._tokens[max(last, 0)], end)
        return min(opening, closing), max(opening, closing)


def _time_at(token: Token, offset: int) -> float:
    start_time = token.start_time or 0.0
    end_time = start_time if token.end_time is None else token.end_time
    if offset <= token.start:
        return start_time
    if offset >= token.end:
        return end_time
    share = (offset - token.start) / (token.end - token.start)
    return round(start_time + share * (end_time - start_time), 6)
