"""Cut the phones of an engine that writes no spaces into the words of their reference."""

from itertools import pairwise

import numpy as np

from shabdseema.arrays import Bools, Codes
from shabdseema.compiled import kernel
from shabdseema.hindi.alphabets import NASALISED, PHONEMES
from shabdseema.simulation.engine import GAP
from shabdseema.simulation.randomness import Indices

_GAP, _TILDE = bytes([GAP]), PHONEMES.encode(NASALISED)
# Plain edit distance has too many ties, and would as soon turn a vowel into a consonant.
_DELETION = _INSERTION = 10
_DOUBLING, _LIKE_SUBSTITUTION, _UNLIKE_SUBSTITUTION = 5, 12, 19


def with_true_gaps(said: bytes, output: bytes) -> bytes:
    """The output with a GAP wherever the reference has one. A lost word leaves two together."""
    phones, words = output.replace(_GAP, b""), said.split(_GAP)
    meant, written = (PHONEMES.fold[list(side)] for side in (b"".join(words), phones))
    places = _output_starts(meant, written, PHONEMES.is_vowel)
    cuts = places[np.cumsum(list(map(len, words[:-1])), dtype=np.intp)].tolist()
    cuts = [cut + phones.startswith(_TILDE, cut) for cut in cuts]  # It stays with its vowel.
    return _GAP.join(phones[start:end] for start, end in pairwise([0, *cuts, len(phones)]))


@kernel
def _output_starts(said: Codes, output: Codes, is_vowel: Bools) -> Indices:
    """For each phoneme that was said, where its output starts in the cheapest alignment."""
    costs = np.zeros((len(said) + 1, len(output) + 1), np.int32)
    moves = np.zeros(costs.shape, np.uint8)  # bit 0: a phoneme was said; bit 1: one came out
    for row in range(len(said) + 1):
        for column in range(int(row == 0), len(output) + 1):
            best, move = 2**30, 0
            if row and column:
                meant, written = said[row - 1], output[column - 1]
                is_like = is_vowel[meant] == is_vowel[written]
                step = (meant != written) * (
                    _LIKE_SUBSTITUTION if is_like else _UNLIKE_SUBSTITUTION
                )
                best, move = costs[row - 1, column - 1] + step, 3
            if row and costs[row - 1, column] + _DELETION < best:
                best, move = costs[row - 1, column] + _DELETION, 1
            if column:
                is_double = column > 1 and output[column - 1] == output[column - 2]
                step = _DOUBLING if is_double else _INSERTION
                if costs[row, column - 1] + step < best:
                    best, move = costs[row, column - 1] + step, 2
            costs[row, column], moves[row, column] = best, move

    starts = np.zeros(len(said), np.intp)
    row, column = len(said), len(output)
    while row:
        move = moves[row, column]
        row, column = row - (move & 1), column - (move >> 1)
        if move & 1:
            starts[row] = column
    return starts
