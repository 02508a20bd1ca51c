"""Lines of text as the rows of codes that an engine hears."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Codes
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, Alphabet
from shabdseema.hindi.pronunciation import pronounce
from shabdseema.hindi.spelling import spell
from shabdseema.simulation.dice import Indices
from shabdseema.simulation.hearing import EDGE, GAP
from shabdseema.text.characters import code_points
from shabdseema.text.detection import detect_notations
from shabdseema.text.notations import NOTATIONS
from shabdseema.text.reading import read, read_literally

_pronounce = lru_cache(maxsize=1 << 16)(pronounce)


class SaidWord(NamedTuple):
    """A Hindi word: `text[start:end]` and `symbols[first_symbol:]` of its `Transcript`."""

    start: int
    end: int
    first_symbol: int
    codes: bytes


class Transcript:
    """The Hindi words of some lines in one notation, in the alphabet of an engine.

    Line `i` begins at `text[line_starts[i]]`, and its words at `words[first_words[i]]`. Word `j`
    begins at `codes[first_codes[j]]`. Each of the three lists has a last entry for the end.
    """

    def __init__(self, lines: Sequence[str], notation: str, alphabet: Alphabet) -> None:
        self.notation = notation
        self.alphabet = alphabet
        self.text = "\n".join(lines)
        self.symbols = (read_literally if notation == "devanagari" else read)(self.text, notation)
        self.words = self._words()

        line_starts = np.cumsum([0, *(len(line) + 1 for line in lines)])
        word_starts = np.array([word.start for word in self.words], np.intp)
        sizes = np.array([len(word.codes) + 1 for word in self.words], np.intp)
        line_of_word = np.searchsorted(line_starts, word_starts, "right") - 1
        self.line_starts: list[int] = line_starts.tolist()
        self.first_words: list[int] = np.searchsorted(word_starts, line_starts).tolist()
        self.first_codes: Indices = np.concatenate([[0], np.cumsum(sizes)])
        self.lines: Indices = np.repeat(line_of_word, sizes)
        self.codes = self._codes()

    def _words(self) -> list[SaidWord]:
        symbols = self.symbols
        native = symbols.codes >= FIRST_NATIVE
        apart = symbols.spaced[1:]
        if symbols.alphabet is LETTERS:  # Clean text, where even one-letter words are words.
            apart = symbols.starts[1:] > symbols.ends[:-1]
        joined = native[:-1] & native[1:] & ~apart
        firsts = np.flatnonzero(native & ~np.append(False, joined))
        lasts = np.flatnonzero(native & ~np.append(joined, False))
        spans = zip(symbols.starts[firsts].tolist(), symbols.ends[lasts].tolist(), strict=True)
        written = symbols.codes.tobytes()
        return [
            SaidWord(start, end, first, self._said(start, end, written[first : last + 1]))
            for (start, end), first, last in zip(
                spans, firsts.tolist(), lasts.tolist(), strict=True
            )
        ]

    def _said(self, start: int, end: int, written: bytes) -> bytes:
        if self.symbols.alphabet is self.alphabet:
            return written
        return _letters(written) if self.alphabet is LETTERS else _pronounce(self.text[start:end])

    def _codes(self) -> Codes:
        row = bytearray()
        last_end = 0
        for word in self.words:
            between = self.text[last_end : word.start]
            if row and between.isspace() and "\n" not in between:
                row[-1] = GAP
            row += word.codes
            row.append(EDGE)
            last_end = word.end
        return np.frombuffer(row, np.uint8)


@lru_cache(maxsize=1 << 16)
def _letters(phonemes: bytes) -> bytes:
    codes = read(spell(phonemes), "devanagari").codes
    return codes[codes >= FIRST_NATIVE].tobytes()


def rows_of(lines: Sequence[str], notations: Sequence[str], alphabet: Alphabet) -> list[bytes]:
    """Each line's Hindi words alone, with a GAP between each two."""
    rows = [b""] * len(lines)
    for notation, numbers in notation_groups(notations).items():
        said = Transcript([lines[number] for number in numbers], notation, alphabet)
        for number, (first, after) in zip(numbers, pairwise(said.first_words), strict=True):
            words = [word.codes for word in said.words[first:after] if word.codes]
            rows[number] = bytes([GAP]).join(words)
    return rows


def flattened(rows: Sequence[bytes]) -> tuple[Codes, Indices]:
    """The rows end to end, each with an EDGE after it, and the number of each symbol's row."""
    codes = np.frombuffer(b"".join(row + bytes([EDGE]) for row in rows), np.uint8)
    return codes, np.repeat(np.arange(len(rows)), [len(row) + 1 for row in rows])


def notation_groups(notations: Sequence[str | None]) -> dict[str, list[int]]:
    """For each notation, the numbers of the lines that are in it."""
    groups: dict[str, list[int]] = {}
    for number, notation in enumerate(notations):
        if notation is not None:
            groups.setdefault(notation, []).append(number)
    return groups


def line_notations(lines: Sequence[str], notation: str) -> list[str | None]:
    """Each line's notation: the given one, or for "auto" the one that it shows, if any."""
    if notation != "auto":
        return [notation] * len(lines)
    edges = np.cumsum([0, *map(len, lines)], dtype=np.int32)
    found = detect_notations(code_points("".join(lines)), edges)
    return [NOTATIONS[index] if index < len(NOTATIONS) else None for index in found.tolist()]
