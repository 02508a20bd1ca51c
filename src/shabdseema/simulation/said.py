"""Lines of text as the rows of codes that an engine is given."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from shabdseema.arrays import Bools, Codes
from shabdseema.compiled import kernel
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, Alphabet
from shabdseema.hindi.bulk_spelling import spell_many
from shabdseema.hindi.pronunciation import pronounce
from shabdseema.simulation.engine import EDGE, GAP
from shabdseema.simulation.randomness import Indices
from shabdseema.text.characters import code_points
from shabdseema.text.detection import detect_notations
from shabdseema.text.notations import NOTATIONS, Notation
from shabdseema.text.reading import read_literally, read_points
from shabdseema.text.symbols import Symbols

_GAP, _EDGE = bytes([GAP]), bytes([EDGE])
_pronounced = lru_cache(maxsize=1 << 17)(pronounce)


class SaidLines:
    """The Hindi words of some lines in one notation, in the alphabet of an engine.

    Word `j` is `words[j]`, or `word_codes[j]` as codes, after `between[j]`. It begins at
    `text[starts[j]]`, at `symbols[first_symbols[j]]` and at `codes[first_codes[j]]`. Line `i`
    begins at `text[line_starts[i]]` and at word `first_words[i]`.
    `between`, `first_codes`, `line_starts` and `first_words` have a last entry for the end.
    """

    def __init__(self, lines: Sequence[str], notation: Notation, alphabet: Alphabet) -> None:
        self.notation = notation
        self.alphabet = alphabet
        self.text = text = "\n".join(lines)
        # In Devanagari, the letters of an ordinal such as 10वीं are spoken, so they get errors too.
        if notation == "devanagari":
            self.symbols = read_literally(text, "devanagari")
        else:
            self.symbols = read_points(code_points(text + "\n"), notation).symbols
        self.first_symbols, last_symbols = _word_spans(self.symbols)
        self.starts = self.symbols.starts[self.first_symbols]
        self.ends = self.symbols.ends[last_symbols]
        cuts = np.column_stack([self.starts, self.ends]).ravel().tolist()
        pieces = [text[start:end] for start, end in pairwise([0, *cuts, len(text)])]
        self.between, self.words = pieces[::2], pieces[1::2]

        self.word_codes = self._word_codes(last_symbols)
        self.codes = _ended(self.word_codes)
        edges = np.flatnonzero(self.codes == EDGE)
        self.first_codes: Indices = np.append(0, edges + 1)
        are_spaces = [gap.isspace() and "\n" not in gap for gap in self.between[1:-1]]
        self.codes[edges[:-1][np.array(are_spaces, np.bool_)]] = GAP

        self.line_starts: Indices = np.cumsum([0, *(len(line) + 1 for line in lines)])
        self.first_words: Indices = np.searchsorted(self.starts, self.line_starts)
        sizes = np.diff(self.first_codes[self.first_words])
        self.lines: Indices = np.repeat(np.arange(len(lines)), sizes)

    def _word_codes(self, last_symbols: Indices) -> list[bytes]:
        if self.symbols.alphabet is LETTERS and self.alphabet is not LETTERS:
            return list(map(_pronounced, self.words))
        codes = self.symbols.codes
        words = split_words(ended_words(codes, codes >= FIRST_NATIVE, last_symbols + 1))
        if self.symbols.alphabet is self.alphabet:
            return words
        letters = read_literally("\n".join(spell_many(words)) + "\n", "devanagari").codes
        return split_words(letters[(letters >= FIRST_NATIVE) | (letters == EDGE)])[: len(words)]


def split_words(row: Codes) -> list[bytes]:
    """The words of a row that has an EDGE after each."""
    return row.tobytes().split(_EDGE)[:-1]


def _ended(rows: Sequence[bytes]) -> Codes:
    return np.frombuffer(bytearray(_EDGE.join([*rows, b""])), np.uint8)


@kernel
def ended_words(codes: Codes, is_kept: Bools, ends: Indices) -> Codes:
    """The kept codes of the words that end at `ends`, with an EDGE after each word."""
    row = np.empty(len(codes) + len(ends), np.uint8)
    length = start = 0
    for end in ends:
        for at in range(start, end):
            row[length] = codes[at]
            length += is_kept[at]
        row[length] = EDGE
        length, start = length + 1, end
    return row[:length]


def _word_spans(symbols: Symbols) -> tuple[Indices, Indices]:
    """The first and the last symbol of each Hindi word."""
    native = symbols.codes >= FIRST_NATIVE
    apart = symbols.spaced[1:]
    if symbols.alphabet is LETTERS:  # In clean text, even one-letter words are words.
        apart = symbols.starts[1:] > symbols.ends[:-1]
    joined = native[:-1] & native[1:] & ~apart
    firsts = np.flatnonzero(native & ~np.append(False, joined))
    return firsts, np.flatnonzero(native & ~np.append(joined, False))


def rows_of(lines: Sequence[str], notations: Sequence[Notation], alphabet: Alphabet) -> list[bytes]:
    """Each line's Hindi words alone, with a GAP between each two."""
    rows = [b""] * len(lines)
    for notation, numbers in notation_groups(notations).items():
        said = SaidLines([lines[number] for number in numbers], notation, alphabet)
        for number, (first, after) in zip(numbers, pairwise(said.first_words), strict=True):
            rows[number] = _GAP.join(filter(None, said.word_codes[first:after]))
    return rows


def flattened(rows: Sequence[bytes]) -> tuple[Codes, Indices]:
    """The rows end to end, each with an EDGE after it, and the number of each symbol's row."""
    return _ended(rows), np.repeat(np.arange(len(rows)), [len(row) + 1 for row in rows])


def notation_groups(notations: Sequence[Notation | None]) -> dict[Notation, list[int]]:
    """For each notation, the numbers of the lines that are in it."""
    groups: dict[Notation, list[int]] = {}
    for number, notation in enumerate(notations):
        if notation is not None:
            groups.setdefault(notation, []).append(number)
    return groups


def line_notations(lines: Sequence[str], notation: Notation) -> list[Notation | None]:
    """Each line's notation: the given one, or for "auto" the one that it shows, if any."""
    if notation != "auto":
        return [notation] * len(lines)
    edges = np.cumsum([0, *map(len, lines)], dtype=np.int32)
    found = detect_notations(code_points("".join(lines)), edges)
    return [NOTATIONS[index] if index < len(NOTATIONS) else None for index in found.tolist()]
