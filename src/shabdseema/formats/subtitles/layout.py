"""Cut timed words into cues of one or two lines, at the places where a reader expects a break."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from math import inf

from shabdseema.formats.breaks import gaps
from shabdseema.formats.subtitles.timing import (
    FASTEST_READING,
    LONGEST_CUE_SECONDS,
    SHORTEST_CUE_SECONDS,
)
from shabdseema.formats.written_words import TimedWord
from shabdseema.utterance import PAUSE_SECONDS

LINE_LENGTH = 42

# Costs, in the units of `break_strength`. A break at a good place costs less than nothing.
_BOUND = 100.0
_SENTENCE_END = -7.0
_CLAUSE_END = -1.0
_PAUSE = -3.0
_NEAR_PAUSE = -2.0
_SEGMENT_END = -1.0
_CUE = 1.5
_SECOND_LINE = 0.5
_UNEVENNESS = 1.0
_MISSING_SECOND = 14.0
_MOST_HURRY = 2.0
_LINE_BREAK_WEIGHT = 0.5
_MARK_REACH = 15
"""Text is taken to be punctuated if a sentence ends within so many words."""

Lines = list[Sequence[TimedWord]]


class Layout:
    """One speaker's words. `indent` is the length of a label before the first of them."""

    def __init__(self, words: Sequence[TimedWord], line_length: int, indent: int = 0) -> None:
        self._words = words
        self._line_length = line_length
        self._offsets = [0, *(indent + at for at in accumulate(len(w.text) + 1 for w in words))]
        self._breaks = [0.0, *_break_costs(words), 0.0]

    def as_one_cue(self) -> Lines | None:
        """None if two lines do not hold the words."""
        after = len(self._words)
        layout = min(self._layouts(0, after), default=None)
        return layout and self._lines(layout[1], after)

    def as_cues(self, until: float = inf) -> list[Lines]:
        """The cheapest cues, by dynamic programming over the gaps. Another speaks at `until`."""
        words = self._words
        starts = [*(word.start_time for word in words), until]
        best: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]
        for after in range(1, len(words) + 1):
            options = []
            for first in reversed(range(after)):
                seconds = words[after - 1].end_time - starts[first]
                layout = min(self._layouts(first, after), default=None)
                if layout is None or (seconds > LONGEST_CUE_SECONDS and after - first > 1):
                    break
                cost = self._cue_cost(first, after, max(starts[after] - starts[first], seconds))
                options.append((best[first][0] + cost + layout[0], layout[1]))
            best.append(min(options))
        cues, after = [], len(words)
        while after:
            cues.append(self._lines(best[after][1], after))
            after = best[after][1][0]
        return cues[::-1]

    def _cue_cost(self, first: int, after: int, seconds: float) -> float:
        """`seconds` is how long the cue can stay."""
        width = self._width(first, after)
        readable = FASTEST_READING * max(seconds, SHORTEST_CUE_SECONDS) / self._line_length
        return (
            _CUE
            + self._breaks[after]
            + _UNEVENNESS * max(1 - width, 0) ** 2
            + _MISSING_SECOND * max(SHORTEST_CUE_SECONDS - seconds, 0)
            + _MOST_HURRY * max(1 - readable / width, 0)
        )

    def _layouts(self, first: int, after: int) -> Iterator[tuple[float, tuple[int, ...]]]:
        """The cost of each way to set these words as one cue, and where its lines begin."""
        if self._width(first, after) <= 1:
            yield 0.0, (first,)
            return
        for cut in range(first + 1, after):
            if (upper := self._width(first, cut)) > 1:
                return
            if (lower := self._width(cut, after)) <= 1:
                line_break = _LINE_BREAK_WEIGHT * max(self._breaks[cut], 2 * _CLAUSE_END)
                yield _SECOND_LINE + line_break + _UNEVENNESS * (upper - lower) ** 2, (first, cut)

    def _width(self, first: int, after: int) -> float:
        """As a share of a line. A word that is too long for a line has one to itself."""
        share = (self._offsets[after] - self._offsets[first] - 1) / self._line_length
        return min(share, 1.0) if after - first == 1 else share

    def _lines(self, starts: Sequence[int], after: int) -> Lines:
        return [self._words[first:end] for first, end in pairwise([*starts, after])]


def _break_costs(words: Sequence[TimedWord]) -> Iterator[float]:
    between = list(gaps([*words, replace(words[0], continues=False)]))  # The last may end one too.
    for index, (word, gap) in enumerate(zip(words[:-1], between, strict=False)):
        pauses = gap.silence / PAUSE_SECONDS
        silence = _PAUSE + 1 - pauses if pauses >= 1 else _NEAR_PAUSE * pauses**2
        if gap.is_bound:
            yield _BOUND
        elif gap.ends_sentence:
            yield _SENTENCE_END + silence
        else:
            cost = max(1 - gap.strength, _CLAUSE_END) + silence
            if word.ends_utterance:
                # Where marks are lacking, a recogniser's segments are the best guide to sentences.
                near = between[max(index - _MARK_REACH, 0) : index + _MARK_REACH]
                may_end = gap.follows_verb or not any(each.ends_sentence for each in near)
                cost += _SEGMENT_END + _PAUSE * may_end
            yield cost
