"""Write spoken numbers in digits, so that several words become one."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate, pairwise

from shabdseema.hindi.counts import find_counts
from shabdseema.utterance import certain_word_starts, is_pause
from shabdseema.writing.lines import Line, merged


def write_digits(lines: Sequence[Line]) -> list[Line]:
    return list(map(_with_digits, lines))


def _with_digits(line: Line) -> Line:
    """No number spans a pause or two speakers."""
    words, apart = list(line.words), set(certain_word_starts(line.utterance.tokens))
    lengths = (len(word.text) + len(word.after) for word in words)
    offsets = list(accumulate(lengths, initial=len(line.opening)))
    breaks = {
        offset
        for offset, (before, word) in zip(offsets[1:], pairwise(words), strict=False)
        if word.start in apart or is_pause(before.end_time, word.start_time)
    }
    for count in reversed(find_counts(line.text, breaks)):
        spoken = slice(bisect_left(offsets, count.start), bisect_left(offsets, count.end))
        if parts := words[spoken]:
            words[spoken] = [merged(parts, count.digits, "number")]
    return line.with_words(words)
