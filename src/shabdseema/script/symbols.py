"""A text as a row of symbols that remember where they came from."""

from dataclasses import dataclass

from shabdseema.arrays import Bools, Codes, Ints
from shabdseema.script.alphabets import Alphabet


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
