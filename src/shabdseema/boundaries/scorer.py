"""The learned scorer: every n-gram that it knows adds a weight to each of the gaps around it.

A row of the table holds one n-gram: a check byte and seven weights. A position therefore costs one
look-up for each length, and no n-gram reaches outside its line.
"""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Codes, Floats
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.models.store import Part
from shabdseema.script.alphabets import LINE_END

LONGEST = 8
LANES = 7
CHECK = LANES
"""The column of the check byte, which is 0 in an empty row."""
MARGIN = 16
"""Room on both sides of a line, for the lanes that fall outside it."""

_Real = TypeVar("_Real", np.float32, np.float64)
Words = NDArray[np.uint64]
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_SIGNS = np.uint64(0x8080808080808080)
_LOW_BYTES = np.uint64(0x00FF00FF00FF00FF)
_ZERO = 0x4000  # A lane counts from here, so that it never borrows from its neighbour.
_NO_ROWS = np.uint64(0x0001000100010001 * _ZERO)


@dataclass(frozen=True, slots=True)
class Scorer:
    """`table` has a power of two of rows, with weights in units of `step` log-odds."""

    table: NDArray[np.int8]
    step: float
    bias: float

    @classmethod
    def from_part(cls, part: Part) -> "Scorer":
        return cls(part.arrays["table"], part.settings["step"], part.settings["bias"])

    def to_part(self) -> Part:
        return Part({"step": self.step, "bias": self.bias}, {"table": self.table})

    def odds(self, codes: Codes) -> Floats:
        """Log-odds for the gap before each of the folded `codes`, which end in LINE_END."""
        odds = np.empty(len(codes), np.float32)
        sums = np.empty((2, len(codes) + 2 * MARGIN), np.uint64)
        _score(codes, self.table.view("<u8").ravel(), sums, self.step, self.bias, odds)
        return odds


def probabilities(odds: Floats) -> Floats:
    return np.asarray(0.5 + 0.5 * np.tanh(0.5 * odds))


def log_odds(probability: NDArray[_Real]) -> NDArray[_Real]:
    """Finite, even for a certainty."""
    bounded = probability.clip(1e-5, 1 - 1e-5)
    return np.asarray(np.log(bounded / (1 - bounded)))


@inner_kernel
def extended(history: np.uint64, code: int) -> np.uint64:
    """The last eight symbols as the bytes of one integer. Zero bytes lie before the line."""
    return (history << np.uint64(8)) | np.uint64(code + 1)


@inner_kernel
def hash_of(history: np.uint64, length: int) -> np.uint64:
    """The hash of the n-gram that the last `length` symbols make."""
    mixed = (history << np.uint64(64 - 8 * length) >> np.uint64(64 - 8 * length)) * _MIXER
    return (mixed ^ (mixed >> np.uint64(32))) * _MIXER


@inner_kernel
def row_of(hashed: np.uint64, rows: int) -> np.uint64:
    return (hashed >> np.uint64(36)) & np.uint64(rows - 1)


@inner_kernel
def check_of(hashed: np.uint64) -> np.int8:
    check = np.int8(hashed >> np.uint64(28))
    return check if check else np.int8(1)


@inner_kernel
def first_gap(last_symbol: int, length: int) -> int:
    """The gap of an n-gram's first lane: the lanes are centred on the n-gram."""
    return last_symbol + 1 - (length + LANES) // 2


@kernel
def _score(codes: Codes, rows: Words, sums: Words, step: float, bias: float, odds: Floats) -> None:
    start = 0
    for end in range(1, len(codes) + 1):
        if codes[end - 1] == LINE_END:
            _sum_rows(codes[start:end], rows, sums[0], sums[1])
            _sum_lanes(sums[0], sums[1], step, bias, odds[start:end])
            start = end


@inner_kernel
def _sum_rows(line: Codes, rows: Words, even: Words, odd: Words) -> None:
    """Add up the rows that have the same first gap, four 16-bit lanes to an integer."""
    for at in range(len(line) + 2 * MARGIN):
        even[at] = odd[at] = _NO_ROWS
    for length in range(1, LONGEST + 1):
        history = extended(np.uint64(0), LINE_END)
        for at in range(len(line)):
            history = extended(history, line[at])
            hashed = hash_of(history, length)
            row = rows[row_of(hashed, len(rows))]
            # Choosing without a branch lets the look-ups overlap.
            known = (np.int8(row >> np.uint64(8 * CHECK)) == check_of(hashed)) & (length <= at + 2)
            raised = (row * known) ^ _SIGNS
            gap = np.uint64(MARGIN + first_gap(at, length))
            even[gap] += (raised & _LOW_BYTES) - (_SIGNS & _LOW_BYTES)
            odd[gap] += (raised >> np.uint64(8) & _LOW_BYTES) - (_SIGNS & _LOW_BYTES)


@inner_kernel
def _sum_lanes(even: Words, odd: Words, step: float, bias: float, odds: Floats) -> None:
    for gap in range(len(odds)):
        total = np.int64(0)
        for lane in range(LANES):
            lanes = (odd if lane % 2 else even)[np.uint64(MARGIN + gap - lane)]
            total += np.int64(lanes >> np.uint64(16 * (lane // 2)) & np.uint64(0xFFFF)) - _ZERO
        odds[gap] = total * step + bias
