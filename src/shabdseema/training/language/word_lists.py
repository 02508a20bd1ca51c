"""Lists of words, and of pairs of words, that add to what a corpus holds."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from shabdseema.errors import InputError
from shabdseema.files.lines import read_lines
from shabdseema.files.tables import parse_number
from shabdseema.hindi.numbers import number_words
from shabdseema.hindi.spelling_errors import is_well_formed

_FLATTENING = 0.8
"""The power of a list's counts. Words that no context predicts have a flatter distribution."""
_ZIPF_EXPONENT = 0.8
_WORDFREQ_WEIGHT = 1e5
_NUMBER_SHARE, _ORDINAL_SHARE = 5e-7, 5e-8


@dataclass(frozen=True, slots=True)
class WordLists:
    """How many occurrences in the corpus each listed word or pair is worth."""

    words: Counter[str] = field(default_factory=Counter)
    pairs: Counter[tuple[str, str]] = field(default_factory=Counter)

    def add_frequencies(self, frequencies: Mapping[str, float]) -> None:
        """Add the words of the wordfreq package, whose frequencies sum to one."""
        for word, frequency in frequencies.items():
            if is_well_formed(word):
                self.words[word] += _WORDFREQ_WEIGHT * frequency**_FLATTENING

    def with_numbers(self, corpus_mass: float) -> "WordLists":
        """Add every number word, so that none is taken for a misspelling of a commoner word."""
        numbers = {
            word: corpus_mass * (_ORDINAL_SHARE if number.kind == "ordinal" else _NUMBER_SHARE)
            for word, number in number_words().items()
        }
        return WordLists(self.words + Counter(numbers), self.pairs)


def read_lists(files: Iterable[tuple[Path, float]], *, encoding: str | None = None) -> WordLists:
    """Read weighted lists, whose rows begin with Hindi words.

    A row that goes on with a number gives a count. A list whose every row is two Hindi words is one
    of pairs, from the commonest down.
    """
    lists = WordLists()
    for path, weight in files:
        rows = [
            cells
            for line in read_lines(path, encoding=encoding)
            if (cells := unicodedata.normalize("NFC", line).split())
        ]
        counts = {cell: _count(row) for row in rows for cell in row if is_well_formed(cell)}
        if not counts:
            raise InputError("there is no Hindi word here; list a Devanagari word a line", path)
        for word, count in counts.items():
            lists.words[word] += weight * count**_FLATTENING
        pairs = [(row[0], row[1]) for row in rows if len(row) == 2 and counts.keys() >= set(row)]
        if len(pairs) > 0.9 * len(rows):
            for rank, pair in enumerate(pairs, 1):
                lists.pairs[pair] += weight * (len(pairs) / rank) ** _ZIPF_EXPONENT
    return lists


def _count(row: list[str]) -> float:
    count = parse_number(row[1]) if len(row) == 2 else None
    return count if count and count > 0 else 1.0
