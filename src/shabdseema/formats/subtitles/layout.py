"""Cut timed words into cues of one or two lines, at the places where a reader expects a break."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from shabdseema.formats.written_words import TimedWord
from shabdseema.hindi.phrasing import SENTENCE_ENDS, break_strength
from shabdseema.utterance import PAUSE_SECONDS, Token, is_pause

LINE_LENGTH = 42
LONGEST_CUE_SECONDS = 7.0

# Costs, in the units of `break_strength`.
_CUE_COST = 1.5
_SECOND_LINE_COST = 0.5
_LINE_BREAK_WEIGHT = 0.4
_UNEVENNESS_COST = 1.0

Lines = list[Sequence[TimedWord]]


def cut_into_cues(
    words: Sequence[TimedWord], tokens: Sequence[Token], line_length: int
) -> Iterator[Lines]:
    """A cue always ends at a pause, a new speaker or the end of a sentence."""
    first = 0
    for index, (word, following) in enumerate(pairwise(words), 1):
        speakers = {tokens[each.tokens[0]].speaker for each in (word, following) if tokens}
        ends_sentence = word.text.rstrip("\"'”’)").endswith(SENTENCE_ENDS)
        must_cut = is_pause(word.end_time, following.start_time) or len(speakers - {None}) > 1
        if (must_cut or ends_sentence) and following.text not in SENTENCE_ENDS:
            yield from _cheapest_cues(words[first:index], line_length)
            first = index
    yield from _cheapest_cues(words[first:], line_length)


def _cheapest_cues(words: Sequence[TimedWord], line_length: int) -> list[Lines]:
    """Dynamic programming over the gaps. A word that is too long for a line has one to itself."""
    offsets = list(accumulate((len(word.text) + 1 for word in words), initial=0))
    breaks = [0.0, *(_break_cost(*pair) for pair in pairwise(words)), 0.0]

    def width(first: int, after: int) -> float:
        """As a share of a line."""
        share = (offsets[after] - offsets[first] - 1) / line_length
        return min(share, 1.0) if after - first == 1 else share

    def layouts(first: int, after: int) -> Iterator[tuple[float, tuple[int, ...]]]:
        """The cost of each way to set these words as one cue, and where its lines begin."""
        if width(first, after) <= 1:
            yield 0.0, (first,)
            return
        for cut in range(first + 1, after):
            upper, lower = width(first, cut), width(cut, after)
            if max(upper, lower) <= 1:
                uneven = _UNEVENNESS_COST * (upper - lower) ** 2
                yield _SECOND_LINE_COST + _LINE_BREAK_WEIGHT * breaks[cut] + uneven, (first, cut)

    best: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]
    for after in range(1, len(words) + 1):
        options = []
        for first in reversed(range(after)):
            seconds = words[after - 1].end_time - words[first].start_time
            layout = min(layouts(first, after), default=None)
            if layout is None or (seconds > LONGEST_CUE_SECONDS and after - first > 1):
                break
            unfilled = _UNEVENNESS_COST * max(1 - width(first, after), 0) ** 2
            cost = best[first][0] + _CUE_COST + breaks[after] + layout[0] + unfilled
            options.append((cost, layout[1]))
        best.append(min(options))

    cues: list[Lines] = []
    after = len(words)
    while after:
        starts = best[after][1]
        cues.append([words[first:end] for first, end in pairwise([*starts, after])])
        after = starts[0]
    return cues[::-1]


def _break_cost(word: TimedWord, following: TimedWord) -> float:
    """Below zero at a good place. A short silence counts for as much as a comma."""
    silence = max(following.start_time - word.end_time, 0) / PAUSE_SECONDS
    return max(1 - break_strength(word.text, following.text) - 2 * silence**2, -1.0)
