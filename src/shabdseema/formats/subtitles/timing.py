"""When each cue is shown: long enough to be read, and never with another."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from math import inf

from shabdseema.formats.breaks import gaps
from shabdseema.formats.written_words import TimedWord
from shabdseema.utterance import PAUSE_SECONDS

SHORTEST_CUE_SECONDS = 1.0
LONGEST_CUE_SECONDS = 7.0
FASTEST_READING = 21
"""Speeds are in code points a second."""

_EASY_READING = 17
_SLOWEST_SPEECH = 5
_LETTERS_FOR_A_DIGIT = 4
_LONGEST_WORD_SECONDS = 2.0
_MOST_LEAD_SECONDS = 0.5
_MOST_LAG_SECONDS = 1.0
_GLIMPSE_SECONDS = 0.25
_SLACK_SECONDS = 0.15


@dataclass(frozen=True, slots=True)
class Cue:
    """`text` has its markup, and `length` counts what is read. A fixed cue's times are given.

    `speaker` is the one to label, if any.
    """

    start: float
    end: float
    text: str
    length: int
    speaker: str | None = None
    name: str | None = None
    is_fixed: bool = False

    @property
    def is_hurried(self) -> bool:
        seconds = self.end - self.start
        is_brief = seconds < SHORTEST_CUE_SECONDS - _SLACK_SECONDS
        return not self.is_fixed and (is_brief or self.length > FASTEST_READING * seconds)


def without_stretches(words: Sequence[TimedWord]) -> Iterator[TimedWord]:
    """One utterance's words, without the silence that a recogniser counted as part of them.

    Whisper stretches the word after a silence back over it, and a segment's last word forwards.
    """
    first = 0
    for after, (word, gap) in enumerate(zip_longest(words, gaps(words)), 1):
        if gap and not gap.silence and word.estimated and words[after].estimated:
            continue  # They were timed as one.
        group, first = words[first:after], after
        start, end = group[0].start_time, word.end_time
        longest = LONGEST_CUE_SECONDS if len(group) == len(words) else _LONGEST_WORD_SECONDS
        longest = max(longest, sum(map(_spoken_length, group)) / _SLOWEST_SPEECH)
        if end - start > longest:
            leads_on = gap and gap.silence < PAUSE_SECONDS and not gap.ends_sentence
            origin = end if leads_on else start
            group = [_scaled(each, origin, longest / (end - start)) for each in group]
        yield from group


def _spoken_length(word: TimedWord) -> int:
    is_number = any(map(str.isdigit, word.text))
    return 1 + len(word.text) * (_LETTERS_FOR_A_DIGIT if is_number else 1)


def _scaled(word: TimedWord, origin: float, factor: float) -> TimedWord:
    start, end = (origin + (time - origin) * factor for time in (word.start_time, word.end_time))
    return replace(word, start_time=start, end_time=end)


def scheduled(spoken: Iterable[Cue]) -> list[Cue]:
    """Cues with the times of their speech, in order and with the times at which to show them.

    A cue stays on into the silence after it until it can be read. If that leaves it too brief,
    it comes a little early, and then makes the next one a little late. So does a cue whose
    speaker is interrupted.
    """
    cues, reached = sorted(spoken, key=lambda cue: cue.start), 0.0
    for at, (cue, following) in enumerate(zip_longest(cues, cues[1:])):
        cues[at] = cue if cue.is_fixed else _shown(cue, reached, following)
        reached = max(reached, cues[at].end)
    return cues


def _shown(cue: Cue, earliest: float, following: Cue | None) -> Cue:
    limit = following.start if following else inf
    start = max(min(cue.start, limit - SHORTEST_CUE_SECONDS), cue.start - _MOST_LEAD_SECONDS)
    start = max(start, earliest)
    readable = start + max(cue.length / _EASY_READING, SHORTEST_CUE_SECONDS)
    if following and not following.is_fixed:
        needed = max(start + SHORTEST_CUE_SECONDS, min(readable, cue.end))
        limit = max(limit, min(needed, limit + _MOST_LAG_SECONDS))
    end = min(max(cue.end, readable), limit, start + LONGEST_CUE_SECONDS)
    return replace(cue, start=start, end=max(end, start + _GLIMPSE_SECONDS))
