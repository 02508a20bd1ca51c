"""Write spoken numbers in digits, so that several words become one."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from shabdseema.hindi.counts import Count, find_counts, unsettled_words
from shabdseema.segmentation import Word
from shabdseema.utterance import certain_word_starts, is_pause
from shabdseema.writing.lines import Line, merged


def write_digits(lines: Sequence[Line], *, as_in_print: bool = False) -> list[Line]:
    """`lines` are of one recording. No number spans a pause, two speakers or two lines.

    `as_in_print` writes 12 हज़ार करोड़, 1,50,000 and 5%, and leaves small counts in words.
    """
    texts = [line.text for line in lines]
    starts = list(accumulate((len(text) + 1 for text in texts), initial=0))
    offsets = list(map(_word_offsets, lines, starts))
    breaks = {at for line, own in zip(lines, offsets, strict=True) for at in _breaks(line, own)}
    counts = find_counts("\n".join(texts), breaks, as_in_print)
    edges = [bisect_left(counts, start, key=lambda count: count.start) for start in starts]
    return [
        _with_digits(line, own, counts[first:end])
        for line, own, (first, end) in zip(lines, offsets, pairwise(edges), strict=True)
    ]


def words_to_hold(words: Sequence[Word]) -> int:
    """How many of the last words a stream must hold back, as they may begin a longer number."""
    closed = [at for at, word in enumerate(words, 1) if word.after.strip() not in ("", ",")]
    return unsettled_words([word.text for word in words[max(closed, default=0) :]])


def _word_offsets(line: Line, start: int) -> list[int]:
    """Where each word begins, and where the line ends."""
    lengths = (len(word.text) + len(word.after) for word in line.words)
    return list(accumulate(lengths, initial=start + len(line.opening)))


def _breaks(line: Line, offsets: Sequence[int]) -> Iterator[int]:
    apart = set(certain_word_starts(line.utterance.tokens))
    for offset, (before, word) in zip(offsets[1:], pairwise(line.words), strict=False):
        if word.start in apart or is_pause(before.end_time, word.start_time):
            yield offset


def _with_digits(line: Line, offsets: Sequence[int], counts: Sequence[Count]) -> Line:
    words = list(line.words)
    for count in reversed(counts):
        first, end = bisect_left(offsets, count.start), bisect_left(offsets, count.end)
        parts = line.words[first:end]
        # A number inside a longer word, such as a glossary's phrase, is left to it.
        if parts and offsets[first] == count.start == count.end - _length(parts):
            words[first:end] = [merged(parts, count.digits, "number")]
    return line.with_words(words) if counts else line


def _length(words: Sequence[Word]) -> int:
    return sum(len(word.text) + len(word.after) for word in words) - len(words[-1].after)
