"""Lines of text as the rows of codes that an engine is given."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from shabdseema.arrays import Bools, Codes
from shabdseema.compiled import kernel
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, LINE_END, Alphabet
from shabdseema.hindi.bulk_spelling import spell_many
from shabdseema.hindi.pronunciation import pronounce_many
from shabdseema.simulation.engine import EDGE, GAP
from shabdseema.simulation.memo import Memo
from shabdseema.simulation.randomness import Indices
from shabdseema.simulation.strings import Strings
from shabdseema.text.characters import code_points
from shabdseema.text.detection import detect_notations
from shabdseema.text.notations import NOTATIONS, Notation
from shabdseema.text.reading import read_literally, read_points
from shabdseema.text.symbols import Symbols


def _letters_of(words: Sequence[bytes]) -> list[bytes]:
    codes = read_literally("\n".join(spell_many(words)), "devanagari").codes
    letters = codes[(codes >= FIRST_NATIVE) | (codes == LINE_END)]
    return bytes(letters).split(bytes([LINE_END]))[: len(words)]


_EDGE = bytes([EDGE])
_PHONEMES_OF = Memo(pronounce_many)
_LETTERS_OF = Memo(_letters_of)


class Transcript:
    """The Hindi words of some lines in one notation, in the alphabet of an engine.

    Word `j` is `words[j]`, or `coded_words[j]` as codes, after `between[j]`. It begins at
    `symbols[first_symbols[j]]` and at `codes[first_codes[j]]`. Line `i` begins at
    `text[line_starts[i]]` and at word `first_words[i]`.
    `between`, `first_codes`, `line_starts` and `first_words` have a last entry for the end.
    """

    def __init__(self, lines: Sequence[str], notation: Notation, alphabet: Alphabet) -> None:
        self.notation = notation
        self.alphabet = alphabet
        self.text = text = "\n".join(lines)
        points = code_points(text + "\n")
        # In Devanagari, the letters of an ordinal such as 10वीं are spoken, so they get errors too.
        if notation == "devanagari":
            self.symbols = read_literally(text, "devanagari")
        else:
            self.symbols = read_points(points, notation).symbols
        self.first_symbols, last_symbols = _word_spans(self.symbols)
        starts = self.symbols.starts[self.first_symbols].astype(np.intp)
        ends = self.symbols.ends[last_symbols].astype(np.intp)
        self.words = Strings(points.copy(), starts, ends)
        self.between = Strings(self.words.points, np.append(0, ends), np.append(starts, len(text)))

        self.codes = self._ended_codes(last_symbols)
        self.coded_words = Strings.ended(self.codes)
        self.codes[self.coded_words.ends[:-1][self._are_spaces(ends[:-1], starts[1:])]] = GAP
        self.first_codes: Indices = np.append(0, self.coded_words.ends + 1)

        self.line_starts: Indices = np.cumsum([0, *(len(line) + 1 for line in lines)])
        self.first_words: Indices = np.searchsorted(starts, self.line_starts)
        sizes = np.diff(self.first_codes[self.first_words])
        self.lines: Indices = np.repeat(np.arange(len(lines)), sizes)

    @cached_property
    def word_codes(self) -> list[bytes]:
        return self.codes.tobytes().replace(bytes([GAP]), _EDGE).split(_EDGE)[:-1]

    def _are_spaces(self, starts: Indices, ends: Indices) -> Bools:
        """Whether each span of the text is all spaces."""
        points = self.words.points
        are_spaces: Bools = (ends - starts == 1) & (points[starts] == ord(" "))
        # Most others begin or end with a danda or ASCII punctuation, and need no closer look.
        outer = points[np.stack([starts, ends - 1])]
        may_be_blank = ((outer <= ord(" ")) | (outer > ord("~")) & (outer != ord("।"))).all(axis=0)
        for span in np.flatnonzero(may_be_blank & ~are_spaces).tolist():
            text = self.text[starts[span] : ends[span]]
            are_spaces[span] = text.isspace() and "\n" not in text
        return are_spaces

    def _ended_codes(self, last_symbols: Indices) -> Codes:
        """The words in the engine's alphabet, with an EDGE after each."""
        if self.symbols.alphabet is LETTERS and self.alphabet is not LETTERS:
            return _ended(_PHONEMES_OF(self.words.to_list()))
        codes = self.symbols.codes
        row = ended_words(codes, codes >= FIRST_NATIVE, last_symbols + 1)
        if self.symbols.alphabet is self.alphabet:
            return row
        return _ended(_LETTERS_OF(row.tobytes().split(_EDGE)[:-1]))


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
        said = Transcript([lines[number] for number in numbers], notation, alphabet)
        for number, (first, after) in zip(numbers, pairwise(said.first_words), strict=True):
            rows[number] = bytes([GAP]).join(filter(None, said.word_codes[first:after]))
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
