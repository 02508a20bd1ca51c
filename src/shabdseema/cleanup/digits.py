"""Write a result's spoken numbers in digits, so that several words become one."""

from bisect import bisect_left
from collections.abc import Container, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from math import prod

from shabdseema.cleanup.edits import merged_readings
from shabdseema.formats.written_words import place_words
from shabdseema.hindi.counts import Count, find_counts
from shabdseema.segmentation import Segmentation, Word
from shabdseema.utterance import Token, certain_word_starts, is_pause


def text_with_digits(text: str) -> str:
    return _written(text, find_counts(text))


def result_with_digits(result: Segmentation, tokens: Sequence[Token]) -> Segmentation:
    """No number spans a pause or two speakers."""
    apart = set(certain_word_starts(tokens))
    placed = list(place_words(result))
    breaks = {
        offset
        for (_, before), (offset, word) in pairwise(placed)
        if word.start in apart or is_pause(before.end_time, word.start_time)
    }
    counts = find_counts(result.text, breaks)
    offsets, words = [offset for offset, _ in placed], list(result.words)
    inner: set[int] = set()
    for count in reversed(counts):
        spoken = slice(bisect_left(offsets, count.start), bisect_left(offsets, count.end))
        if parts := words[spoken]:
            inner.update(part.start for part in parts[1:])
            words[spoken] = [_merged(parts, count.digits)]
    text = _written(result.text, counts)
    return replace(
        result,
        text=text,
        words=tuple(words),
        subsentences=_without_cuts(result.subsentences, inner),
        alternatives=merged_readings(result.alternatives, text, text_with_digits),
    )


def _written(text: str, counts: Iterable[Count]) -> str:
    pieces, done = [], 0
    for start, end, digits in counts:
        pieces += [text[done:start], digits]
        done = end
    return "".join([*pieces, text[done:]])


def _merged(parts: Sequence[Word], digits: str) -> Word:
    """A number is right only if all of its words are."""
    return replace(
        parts[0],
        text=digits,
        end=parts[-1].end,
        end_time=parts[-1].end_time,
        confidence=round(prod(part.confidence for part in parts), 4),
        times_estimated=parts[0].times_estimated or parts[-1].times_estimated,
        known=True,
        repaired=any(part.repaired for part in parts),
    )


def _without_cuts(
    subsentences: Sequence[tuple[int, int]], removed: Container[int]
) -> tuple[tuple[int, int], ...]:
    ends = [end for _, end in subsentences if end not in removed]
    return tuple(pairwise([0, *ends]))
