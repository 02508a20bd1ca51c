"""The learned scorer: every n-gram that it knows adds a weight to each of the gaps around it.

A row of the table holds one n-gram: a check byte and seven weights. A position therefore costs one
look-up for each length, and no n-gram reaches outside its line.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Codes, Floats
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.hindi.alphabets import LINE_END
from shabdseema.models.store import Part, require

LONGEST = 8
LANES = 7
CHECK = LANES
"""The column of the check byte, which is 0 in an empty row."""
_PADDING = LANES
"""Room around each line, for the lanes that fall outside it."""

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
        table = part.array("table", np.int8, None, LANES + 1)
        step, bias = part.number("step"), part.number("bias")
        require(len(table).bit_count() == 1, "its table does not have a power of two of rows")
        require(max(abs(step), abs(bias)) < 100, "a weight is too large")
        return cls(table, step, bias)

    def to_part(self) -> Part:
        return Part({"step": self.step, "bias": self.bias}, {"table": self.table})

    def odds(self, codes: Codes) -> Floats:
        """Log-odds for the gap before each of the folded `codes`, which end in LINE_END."""
        odds = np.empty(len(codes), np.float32)
        lines = np.count_nonzero(codes == LINE_END)
        work = np.zeros((5, len(codes) + _PADDING * (lines + 1)), np.uint64)
        _score(codes, self.table.view("<u8").ravel(), work, self.step, self.bias, odds)
        return odds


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
def _score(codes: Codes, rows: Words, work: Words, step: float, bias: float, odds: Floats) -> None:
    """Each step is a simple loop over all the lines, which the compiler can vectorise."""
    histories, hashes, found, even, odd = work[0], work[1], work[2], work[3], work[4]
    _lay_out(codes, histories)
    for at in range(len(even)):
        even[at] = odd[at] = _NO_ROWS
    for length in range(1, LONGEST + 1):
        for at in range(len(histories)):
            hashes[at] = hash_of(histories[at], length)
        # With nothing else in this loop, the processor waits for many rows at once.
        for at in range(len(histories)):
            found[at] = rows[row_of(hashes[at], len(rows))]
        skipped = -first_gap(0, length)
        _add_rows(histories[skipped:], hashes[skipped:], found[skipped:], length, even, odd)
    _sum_lanes(even, odd, found)
    at = _PADDING
    for symbol in range(len(codes)):
        odds[symbol] = (np.int64(found[at - LANES + 1]) - LANES * _ZERO) * step + bias
        at += 1 + _PADDING * (codes[symbol] == LINE_END)


@inner_kernel
def _lay_out(codes: Codes, histories: Words) -> None:
    """Each symbol's history, in zeros that keep the lines apart."""
    at, history = _PADDING, extended(np.uint64(0), LINE_END)
    for code in codes:
        histories[at] = history = extended(history, code)
        at += 1
        if code == LINE_END:
            at, history = at + _PADDING, extended(np.uint64(0), LINE_END)


@inner_kernel
def _add_rows(
    histories: Words, hashes: Words, found: Words, length: int, even: Words, odd: Words
) -> None:
    """Add each n-gram's row at its first gap, as four 16-bit lanes to an integer."""
    for at in range(len(found)):
        in_line = histories[at] >> np.uint64(8 * length - 8) != 0
        matches = np.int8(found[at] >> np.uint64(8 * CHECK)) == check_of(hashes[at])
        raised = (found[at] * (in_line & matches)) ^ _SIGNS
        even[at] += (raised & _LOW_BYTES) - (_SIGNS & _LOW_BYTES)
        odd[at] += (raised >> np.uint64(8) & _LOW_BYTES) - (_SIGNS & _LOW_BYTES)


@inner_kernel
def _sum_lanes(even: Words, odd: Words, totals: Words) -> None:
    """`totals[at]` becomes the sum for the gap of the last lane of the rows at `at`."""
    for at in range(len(totals)):
        totals[at] = 0
    for lane in range(LANES):
        lanes, shift = (odd if lane % 2 else even)[LANES - 1 - lane :], np.uint64(16 * (lane // 2))
        for at in range(len(lanes)):
            totals[at] += lanes[at] >> shift & np.uint64(0xFFFF)
