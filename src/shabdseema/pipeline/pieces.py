"""Score a lattice's words by a subword engine's own pieces.

A line's pieces form a confusion network. It has a slot for each piece that the engine wrote and one
for each gap between two, and a slot lists what may stand there, with its odds. A word's cost sums
over every choice in the slots that it covers, and so over every way of cutting the word into
pieces. A whole piece is lost, added or replaced for one price, however many letters it has.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Bools, Codes, Floats, Records
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.decoder.error_model import WORD_SPACE, ErrorModel
from shabdseema.decoder.lexicon import LONGEST_ENTRY, UsualForms
from shabdseema.hindi.alphabets import FIRST_NATIVE

LONGEST_PIECE = 18
PIECE = np.dtype(
    [
        ("odds", np.float32),  # against the piece that the engine wrote
        ("is_written", np.bool_),  # the engine wrote this one, which is the first in its slot
        ("length", np.uint8),
        ("codes", np.uint8, LONGEST_PIECE),  # folded, after a WORD_SPACE if it begins a word
    ]
)
PLACE = np.dtype(
    [
        ("first", np.int32),  # the first piece under a word that starts here
        ("after", np.int32),  # the one after the last under a word that ends before this symbol
        ("inside", np.int32),  # how many codes of this symbol's piece come before it, if any symbol
    ]
)
"""Where a symbol is among the pieces. It is all zeros in a line that has none."""

_LEAST_ODDS = 1e-3
_FLATTENING = np.float32(0.7)
"""The power that odds are raised to, since an engine is surer than it is right."""
_SLIP_COST, _SPACE_COST, _FOREIGN_COST = 0.5, 4.5, 7.0
_OVERLAP, _EACH_FURTHER = np.float32(0.1), np.float32(0.5)
"""The odds that a piece repeats the letter before it, and the factor for each further letter.

An engine that is torn between two ways of cutting a word writes pieces of both: आप पको for आपको.
"""
_LEAST_PROBABILITY = 1e-30
_LONGEST_SPELLING = LONGEST_ENTRY + 2 * LONGEST_PIECE + 1


@dataclass(frozen=True, slots=True)
class PieceNetwork:
    """The slots of some lines, one after another, and a place for each of their symbols."""

    pieces: Records
    places: Records

    @classmethod
    def none(cls, size: int) -> "PieceNetwork":
        return cls(np.empty(0, PIECE), np.zeros(size, PLACE))

    @classmethod
    def joined(cls, size: int, lines: Sequence[tuple[slice, "PieceNetwork"]]) -> "PieceNetwork":
        """One for `size` symbols, from those of some of their lines."""
        places, count = np.zeros(size, PLACE), 0
        for span, line in lines:
            places[span] = line.places
            places["first"][span] += count
            places["after"][span] += count
            count += len(line.pieces)
        return cls(
            np.concatenate([np.empty(0, PIECE), *(line.pieces for _, line in lines)]), places
        )

    def __getitem__(self, chosen: slice | Bools) -> "PieceNetwork":
        return PieceNetwork(self.pieces, self.places[chosen])


class Slips(NamedTuple):
    """The odds of the errors that no piece accounts for, whatever the symbols around them."""

    heard_for: Floats  # [heard, meant]
    added: Floats
    lost: Floats

    @classmethod
    def of(cls, errors: ErrorModel) -> "Slips":
        after, before, delete, insert = errors.tables
        substitute = after.mean(axis=0) + before.mean(axis=0)
        added, lost = insert.mean(axis=(0, 1)), delete.mean(axis=(0, 1))
        substitute[:FIRST_NATIVE] = substitute[:, :FIRST_NATIVE] = np.inf
        added[:FIRST_NATIVE] = lost[:FIRST_NATIVE] = _FOREIGN_COST
        added[WORD_SPACE] = lost[WORD_SPACE] = _SPACE_COST
        np.fill_diagonal(substitute, -_SLIP_COST)
        return cls(
            *(np.exp(-costs - np.float32(_SLIP_COST)) for costs in (substitute, added, lost))
        )


def piece_costs(
    edges: Records, codes: Codes, network: PieceNetwork, forms: UsualForms, slips: Slips
) -> Floats:
    """The negative log-odds of each edge's word, against what the engine wrote in its place."""
    costs = np.zeros(len(edges), np.float32)
    pieces = network.pieces
    odds = np.where(pieces["odds"] >= _LEAST_ODDS, pieces["odds"], 0) ** _FLATTENING
    spelling = np.empty(_LONGEST_SPELLING, np.uint8)
    rows = np.empty((4, _LONGEST_SPELLING + 1), np.float32)
    _score(edges, codes, network.places, pieces, odds, forms, slips, spelling, rows, costs)
    return costs


@kernel
def _score(
    edges: Records,
    codes: Codes,
    places: Records,
    pieces: Records,
    odds: Floats,
    forms: UsualForms,
    slips: Slips,
    spelling: Codes,
    rows: Floats,
    costs: Floats,
) -> None:
    for index in range(len(edges)):
        edge = edges[index]
        if codes[edge.start] < FIRST_NATIVE:
            continue
        begin, end = places[edge.start], places[edge.end]
        if begin.first >= end.after:
            continue
        word = codes[edge.start : min(edge.end, edge.start + LONGEST_ENTRY)]
        if edge.edit_cost > 0:
            word = forms.codes[forms.starts[edge.word] : forms.ends[edge.word]]
        # Where the word starts or ends inside a piece, the rest of that piece stays as it is.
        length = _append(spelling, 0, pieces[begin.first].codes[: begin.inside])
        spelling[length] = WORD_SPACE
        length = _append(spelling, length + 1, word)
        if end.inside:
            last = pieces[end.first]
            length = _append(spelling, length, last.codes[end.inside : last.length])
        may_lack_space = edge.start == 0 or codes[edge.start - 1] < FIRST_NATIVE
        under = slice(begin.first, end.after)
        found = _forward(spelling[:length], may_lack_space, pieces[under], odds[under], slips, rows)
        costs[index] = -np.log(found + _LEAST_PROBABILITY)


@inner_kernel
def _append(spelling: Codes, length: int, codes: Codes) -> int:
    for at in range(len(codes)):
        spelling[length + at] = codes[at]
    return length + len(codes)


@inner_kernel
def _forward(
    spelling: Codes, may_lack_space: bool, pieces: Records, odds: Floats, slips: Slips, rows: Floats
) -> float:
    """The forward algorithm. `row[n]` is the odds that the slots so far spell `n` of the codes."""
    size = len(spelling)
    before, overlapped, through, after = rows[0], rows[1], rows[2], rows[3]
    after[0] = 1
    for at in range(size):
        after[at + 1] = 1 if at == 0 and may_lack_space else after[at] * slips.lost[spelling[at]]
    for index in range(len(pieces)):
        piece = pieces[index]
        if piece.is_written:
            ahead = np.float32(0)
            for at in range(size, -1, -1):
                before[at], overlapped[at] = after[at], after[at] + _OVERLAP * ahead
                ahead, after[at] = _EACH_FURTHER * ahead + before[at], 0
        if odds[index] == 0:
            continue
        source = overlapped if piece.length else before
        for code in piece.codes[: piece.length]:
            _hear(code, spelling, slips, source, through)
            source = through
        for at in range(size + 1):
            after[at] += odds[index] * source[at]
    return float(after[size])


@inner_kernel
def _hear(code: int, spelling: Codes, slips: Slips, source: Floats, target: Floats) -> None:
    """One row of a weighted edit distance, which sums where that takes the least."""
    added, heard_for = slips.added[code], slips.heard_for[code]
    diagonal = source[0]
    left = target[0] = diagonal * added
    for at in range(len(spelling)):
        meant, above = spelling[at], source[at + 1]
        left = above * added + diagonal * heard_for[meant] + left * slips.lost[meant]
        target[at + 1], diagonal = left, above
