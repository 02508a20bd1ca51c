"""Align what was said with what a recogniser wrote, symbol by symbol."""

from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Codes, Floats, Ints
from shabdseema.compiled import kernel
from shabdseema.decoder.error_model import WORD_SPACE
from shabdseema.hindi.alphabets import FIRST_NATIVE, LINE_END, Alphabet
from shabdseema.text.symbols import Symbols

GAP = 255
"""What a lost or an inserted symbol is aligned with."""
_LONGEST_LINE = 2000


@dataclass(frozen=True, slots=True)
class Alignment:
    """Two rows of equal length, of folded codes, WORD_SPACE and GAP, in lines that end together."""

    meant: Codes
    heard: Codes

    def unspaced(self) -> "Alignment":
        """As if the recogniser wrote no spaces."""
        return Alignment(self.meant, np.where(self.heard == WORD_SPACE, GAP, self.heard))


def spaced_codes(symbols: Symbols) -> Codes:
    """Folded codes, with one WORD_SPACE for whatever stands between two words."""
    codes = np.insert(
        symbols.alphabet.fold[symbols.codes], np.flatnonzero(symbols.spaced), WORD_SPACE
    )
    codes[(codes > LINE_END) & (codes < FIRST_NATIVE)] = WORD_SPACE
    codes = codes[(codes != WORD_SPACE) | (np.roll(codes, 1) >= FIRST_NATIVE)]
    return np.asarray(codes[(codes != WORD_SPACE) | (np.roll(codes, -1) != LINE_END)])


def align(meant: Codes, heard: Codes, alphabet: Alphabet) -> Alignment:
    """Align the same number of lines of `spaced_codes`. Very long lines are left out."""
    kinds = 1 * alphabet.is_vowel + 2 * alphabet.is_consonant
    costs = np.where(kinds[:, None] == kinds, 1.0, 1.7).astype(np.float32)
    costs[:FIRST_NATIVE] = costs[:, :FIRST_NATIVE] = np.inf
    np.fill_diagonal(costs, 0)
    rows = np.empty((2, len(meant) + len(heard)), np.uint8)
    first = _align_lines(meant, _edges(meant), heard, _edges(heard), costs, rows)
    return Alignment(rows[0, first:], rows[1, first:])


def _edges(codes: Codes) -> Ints:
    return np.insert(np.flatnonzero(codes == LINE_END) + 1, 0, 0).astype(np.int32)


@kernel
def _align_lines(
    meant: Codes, meant_edges: Ints, heard: Codes, heard_edges: Ints, costs: Floats, rows: Codes
) -> int:
    """Fill `rows` from the back, and return where they begin."""
    first = len(rows[0])
    for line in range(len(meant_edges) - 2, -1, -1):
        said = meant[meant_edges[line] : meant_edges[line + 1] - 1]
        written = heard[heard_edges[line] : heard_edges[line + 1] - 1]
        if max(len(said), len(written)) > _LONGEST_LINE:
            continue
        table = _distances(said, written, costs)
        first -= 1
        rows[0, first] = rows[1, first] = LINE_END
        i, j = len(said), len(written)
        while i or j:
            first -= 1
            if i and j and table[i, j] == table[i - 1, j - 1] + costs[said[i - 1], written[j - 1]]:
                rows[0, first], rows[1, first], i, j = said[i - 1], written[j - 1], i - 1, j - 1
            elif j == 0 or (i and table[i, j] == table[i - 1, j] + np.float32(1)):
                rows[0, first], rows[1, first], i = said[i - 1], GAP, i - 1
            else:
                rows[0, first], rows[1, first], j = GAP, written[j - 1], j - 1
    return first


@kernel
def _distances(said: Codes, written: Codes, costs: Floats) -> Floats:
    table = np.empty((len(said) + 1, len(written) + 1), np.float32)
    for i in range(len(said) + 1):
        for j in range(len(written) + 1):
            if i and j:
                gapped = min(table[i - 1, j], table[i, j - 1]) + np.float32(1)
                table[i, j] = min(table[i - 1, j - 1] + costs[said[i - 1], written[j - 1]], gapped)
            else:
                table[i, j] = i + j
    return table
