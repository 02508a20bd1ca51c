"""Rewrite characters that only their context explains, so that the scanner reads them rightly.

Regular expressions are slow and hold the GIL, so each runs only on the lines that have its cue.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Bools, CodePoints
from shabdseema.compiled import kernel
from shabdseema.text.characters import LAST_LISTED, code_points, text_of

ANY = ""
Cue = tuple[str, str]
"""One of the first characters, directly followed by one of the second. The first may be ANY."""
Cues = NDArray[np.uint32]
"""Sets of cues, with a bit for each."""

FILLER = "\N{COMBINING GRAPHEME JOINER}"
"""A mark with no sound, which the scanner adds to the symbol before it."""

_NEWLINE = ord("\n")


class CueFinder:
    """Looks for up to 32 cues in one pass."""

    def __init__(self, cues: Sequence[Cue]) -> None:
        self._bits = np.array([1 << index for index in range(len(cues))], np.uint32)
        self._as_first, self._as_second = np.zeros((2, LAST_LISTED + 1), np.uint32)
        for bit, (first, second) in zip(self._bits, cues, strict=True):
            self._as_first[code_points(first) if first else slice(None)] |= bit
            self._as_second[code_points(second)] |= bit

    def find(self, points: CodePoints) -> Bools:
        """Whether each line (row) has each cue (column). The text ends in a newline."""
        of_lines = np.empty(len(points), np.uint32)
        count = _find_cues(points, self._as_first, self._as_second, of_lines)
        has_cue: Bools = (of_lines[:count, None] & self._bits) != 0
        return has_cue


@kernel
def _find_cues(points: CodePoints, as_first: Cues, as_second: Cues, of_lines: Cues) -> int:
    """Returns the number of lines."""
    count, found, begun = 0, np.uint32(0), as_first[_NEWLINE]
    for at in range(len(points)):
        point = np.uint32(min(points[at], LAST_LISTED))
        found, begun = found | (begun & as_second[point]), as_first[point]
        if point == _NEWLINE:
            of_lines[count], found, count = found, np.uint32(0), count + 1
    return count


@dataclass(frozen=True, slots=True)
class Rewrite:
    """A change that keeps a line's length. It is tried on lines with a cue and no `unless` cue."""

    apply: Callable[[str], str]
    cues: tuple[Cue, ...]
    unless: tuple[Cue, ...] = ()


class Rewriter:
    """Applies rewrites in order. Offsets in the result are also offsets in the original."""

    def __init__(self, *rewrites: Rewrite) -> None:
        cues = [cue for rewrite in rewrites for cue in rewrite.cues + rewrite.unless]
        self._rewrites = rewrites
        self._finder = CueFinder(cues)
        self._calls_for = np.array([[cue in each.cues for each in rewrites] for cue in cues])
        self._rules_out = np.array([[cue in each.unless for each in rewrites] for cue in cues])

    def rewrite(self, points: CodePoints) -> CodePoints:
        found = self._finder.find(points)
        due = (found @ self._calls_for) & ~(found @ self._rules_out)
        if not due.any():
            return points
        lines = text_of(points).split("\n")
        for number, which in zip(*(indices.tolist() for indices in due.nonzero()), strict=True):
            lines[number] = self._rewrites[which].apply(lines[number])
        return code_points("\n".join(lines))
