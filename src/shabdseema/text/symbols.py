"""A text as a row of symbols that remember where they came from."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Bools, Codes, Floats, Ints
from shabdseema.hindi.alphabets import LINE_END, Alphabet

_Scalar = TypeVar("_Scalar", bound=np.generic)


@dataclass(frozen=True, slots=True)
class Symbols:
    """Symbol `i` was read from `text[starts[i]:ends[i]]`, and gap `i` is the gap before it.

    Every line ends in a LINE_END symbol, the last line too. A number, a foreign word or a
    punctuation mark is one symbol. Where one piece of text gives several symbols (`ẽː`, `tː`), the
    first takes the whole piece and the others are empty. `spaced[i]` says that the writer put a
    word space in gap `i`; the spaces of a line of space-separated phones do not count.
    """

    alphabet: Alphabet
    codes: Codes
    starts: Ints
    ends: Ints
    spaced: Bools

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, chosen: slice | Bools) -> "Symbols":
        """Some of the symbols, with their offsets in the same text."""
        codes, spaced = self.codes[chosen], self.spaced[chosen]
        return Symbols(self.alphabet, codes, self.starts[chosen], self.ends[chosen], spaced)

    def lines(self) -> "Lines":
        ends = (self.codes == LINE_END).nonzero()[0] + 1
        firsts = np.zeros_like(ends)
        firsts[1:] = ends[:-1]
        return Lines(firsts, ends - firsts)


@dataclass(frozen=True, slots=True)
class Lines:
    """Where each line of a row of symbols begins, and how long it is with its LINE_END."""

    firsts: NDArray[np.intp]
    lengths: NDArray[np.intp]

    def sum(self, of_symbols: Bools | Floats) -> Floats:
        return np.add.reduceat(of_symbols, self.firsts, dtype=np.float32)

    def spread(self, of_lines: NDArray[_Scalar]) -> NDArray[_Scalar]:
        """Each line's value, for each of its symbols."""
        return of_lines.repeat(self.lengths)
