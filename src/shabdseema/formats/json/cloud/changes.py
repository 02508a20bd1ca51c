"""What a result changed, word by word, and where those words are in another copy of the speech."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

from shabdseema.formats.written_words import timed_words, written_words
from shabdseema.segmentation import Segmentation
from shabdseema.utterance import Utterance

MARKS = "।॥.,?!;:|\"'“”‘’()[]…—-"
_WORD = re.compile(r"\S+")
_WINDOW = 100


@dataclass(slots=True, eq=False)
class Spot:
    """A word at `[start:end]` of a text. `key` is what it shares with its other spellings."""

    text: str
    start: int
    end: int
    key: str
    start_time: float | None = None
    confidence: float | None = None
    change: "Change | None" = None


@dataclass(frozen=True, slots=True)
class NewWord:
    """It was made from the old words `first` to `last`. Only an edge inside one has a time."""

    text: str
    first: int
    last: int
    start_time: float | None
    end_time: float | None


@dataclass(frozen=True, slots=True)
class Change:
    """The fewest words that must change together. The first of `old` holds it."""

    old: list[Spot]
    new: list[NewWord]


def spots_in(text: str) -> list[Spot]:
    return [
        Spot(word[0], word.start(), word.end(), word[0].strip(MARKS).lower())
        for word in _WORD.finditer(text)
    ]


def note_changes(said: Sequence[Spot], result: Segmentation, utterance: Utterance) -> None:
    """`said` are the words of the utterance. Those that no new word covers were removed."""
    if not said:
        return
    written = list(zip(written_words(result), timed_words(result, utterance), strict=True))
    spans, first = [], 0
    for word, _ in written:
        while first + 1 < len(said) and said[first].end <= word.start:
            first += 1
        last = first
        while last + 1 < len(said) and said[last + 1].start < word.end:
            last += 1
        spans.append((first, last))
        first = last
    for spot in said:
        spot.change = Change([spot], [])
    for group in _sharing_words(spans):
        opening, closing = spans[group[0]][0], spans[group[-1]][1]
        old, new = list(said[opening : closing + 1]), []
        for at in group:
            (word, timed), (first, last) = written[at], spans[at]
            start = timed.start_time if at - 1 in group and spans[at - 1][1] == first else None
            end = timed.end_time if at + 1 in group and spans[at + 1][0] == last else None
            new.append(NewWord(word.text, first - opening, last - opening, start, end))
        for spot in old:
            spot.change = None
        if [spot.text for spot in old] != [word.text for word in new]:
            old[0].change = Change(old, new)


def _sharing_words(spans: Sequence[tuple[int, int]]) -> Iterator[range]:
    first = 0
    for after in range(1, len(spans) + 1):
        if after == len(spans) or spans[after][0] > spans[after - 1][1]:
            yield range(first, after)
            first = after


class TimeIndex:
    """Words by their starts, for a list that has only some of them, or in another order."""

    def __init__(self, said: Sequence[Spot]) -> None:
        self._starting: dict[float | None, list[Spot]] = defaultdict(list)
        for spot in said:
            if spot.start_time is not None:
                self._starting[spot.start_time].append(spot)

    def match(self, copy: Sequence[Spot]) -> list[Spot | None]:
        """A word with no key matches any that starts with it."""
        used: set[Spot | None] = set()
        matches = []
        for word in copy:
            starting = (s for s in self._starting.get(word.start_time, ()) if s not in used)
            matches.append(next((s for s in starting if word.key in (s.key, "")), None))
            used.add(matches[-1])
        return matches


def match_in_order(copy: Sequence[Spot], said: Sequence[Spot]) -> list[Spot | None]:
    """For each word of the copy, the same word of `said` if it has it.

    The common ending comes first, as Google lists a result's words after all the earlier ones.
    """
    ours, theirs = [word.key for word in copy], [word.key for word in said]
    ending: list[Spot | None] = []
    while ours and theirs and ours[-1] == theirs[-1]:
        del ours[-1], theirs[-1]
        ending.append(said[len(theirs)])
    matches: list[Spot | None] = [None] * len(ours)
    for at, to in _as_subsequence(ours, theirs) or _common_words(ours, theirs):
        matches[at] = said[to]
    return matches + ending[::-1]


def _as_subsequence(ours: Sequence[str], theirs: Sequence[str]) -> list[tuple[int, int]]:
    """Pairs of indices, if ours only add words, such as speakers' labels. Else none."""
    pairs: list[tuple[int, int]] = []
    for at, key in enumerate(ours):
        if len(pairs) < len(theirs) and key == theirs[len(pairs)]:
            pairs.append((at, len(pairs)))
    return pairs if len(pairs) == len(theirs) else []


def _common_words(ours: Sequence[str], theirs: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Pairs of indices. They are compared in windows, which keeps the time linear."""
    at = to = 0
    width = _WINDOW
    while at < len(ours) and to < len(theirs):
        windows = ours[at : at + width], theirs[to : to + width]
        *blocks, _ = SequenceMatcher(None, *windows, autojunk=width > _WINDOW).get_matching_blocks()
        is_last = at + width >= len(ours) and to + width >= len(theirs)
        if not is_last:  # Short matches at the far end of a window may be chance.
            while blocks and blocks[-1].size < 3:
                blocks.pop()
        for a, b, size in blocks:
            yield from ((at + a + step, to + b + step) for step in range(size))
        if is_last:
            break
        if blocks:
            at, to, width = at + a + size, to + b + size, _WINDOW
        else:
            width *= 2
