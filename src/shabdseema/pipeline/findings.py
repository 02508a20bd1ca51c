"""What the analysis of some lines found, symbol by symbol."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields

import numpy as np

from shabdseema.arrays import Bools, Codes, Floats, Ints, Records
from shabdseema.decoder.lattice import UNKNOWN
from shabdseema.pipeline.hints import Hints
from shabdseema.text.symbols import Symbols


@dataclass(slots=True)
class Findings:
    """Each array has an element for each symbol. What holds for a word is at its first symbol."""

    boundaries: Bools
    cuts: Bools
    words: Ints
    repaired: Bools
    posteriors: Floats
    confidences: Floats
    levels: Floats
    # The evidence for the gap before the symbol.
    scorer: Floats
    clues: Floats
    space: Floats

    steps: int = 0
    """How many tokens the search moved."""
    readings: dict[int, Iterator[tuple[Records, float]]] = field(default_factory=dict)
    """For n-best results: the paths through each line, by the offset of its end in the text."""

    @classmethod
    def empty(cls, size: int) -> "Findings":
        boundaries, cuts, repaired = np.zeros((3, size), np.bool_)
        words = np.full(size, UNKNOWN, np.int32)
        return cls(boundaries, cuts, words, repaired, *np.zeros((6, size), np.float32))

    def take_path(self, edges: Records) -> None:
        starts = edges["start"]
        self.boundaries[starts] = True
        self.words[starts] = edges["word"]
        self.repaired[starts] = edges["edits"] > 0

    def put(self, where: slice | Bools, part: "Findings", taken: slice = slice(None)) -> None:
        """Copy in what was found for some of the symbols."""
        for each in fields(self):
            if isinstance(whole := getattr(self, each.name), np.ndarray):
                whole[where] = getattr(part, each.name)[taken]
        self.steps += part.steps
        self.readings |= part.readings


@dataclass(frozen=True, slots=True)
class Weighed:
    """Lines whose evidence has been added up. A gap that is neither fixed nor open is closed."""

    symbols: Symbols
    hints: Hints
    codes: Codes  # folded
    fixed: Bools
    open: Bools
    odds: Floats
