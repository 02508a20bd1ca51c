"""The lexical clues LC1 to LC4, which say where a word boundary cannot be."""

from collections.abc import Iterable, Mapping
from functools import cache

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Bools, Codes, Ints
from shabdseema.clues.edges import WordEdge, edges_of
from shabdseema.clues.patterns import encode_each
from shabdseema.compiled import kernel
from shabdseema.files.lexicons import lexicon_path
from shabdseema.files.lines import FilePath
from shabdseema.files.tables import read_rows
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, LINE_END, PHONEMES, Alphabet

LEXICAL_CLUES = {
    1: "a word ends in a long or nasal vowel, or a consonant",
    2: "only certain consonants and clusters open a word",
    3: "only certain consonants and clusters close a word",
    4: "only certain vowel sequences open or close a word",
}

Permitted = Mapping[WordEdge, Iterable[bytes]]
Moves = NDArray[np.int16]

_PASS, _FAIL = -1, -2


class Verifier:
    """Applies the lexical clues at gaps. Gap `i` is the one before symbol `i`.

    Each edge's permitted set becomes a trie, which is walked from the gap until it passes or fails.
    """

    def __init__(self, alphabet: Alphabet, permitted: Permitted) -> None:
        edges = edges_of(alphabet)
        tries = [_trie(edge, permitted.get(edge, ())) for edge in edges]
        self._moves = np.full((len(edges), max(map(len, tries)), len(alphabet)), _FAIL, np.int16)
        for moves, trie in zip(self._moves, tries, strict=True):
            moves[: len(trie)] = trie[:, alphabet.fold]
        self._steps = np.array([edge.step for edge in edges], np.int32)
        self._numbers = np.array([edge.lexical_clue for edge in edges], np.uint8)

    @staticmethod
    @cache
    def shipped(alphabet: Alphabet) -> "Verifier":
        return Verifier(alphabet, read_permitted(lexicon_path("lexical-clues.tsv"), alphabet))

    def refusals(self, codes: Codes, gaps: Ints) -> Codes:
        """For each of `gaps`, the number of the first lexical clue that it fails, or 0."""
        return _refusals(codes, gaps, self._moves, self._steps, self._numbers)

    def passes(self, codes: Codes, gaps: Ints, lexical_clue: int) -> Bools:
        """Whether each of `gaps` satisfies one lexical clue, whatever the others say."""
        own = self._numbers == lexical_clue
        tables = self._moves[own], self._steps[own], self._numbers[own]
        return ~_refusals(codes, gaps.astype(np.int32), *tables).astype(np.bool_)


def read_permitted(path: FilePath, alphabet: Alphabet) -> Permitted:
    """The permitted sequences of one alphabet, from a file like `lexicons/lexical-clues.tsv`."""
    edges = {key_of(edge): edge for known in (LETTERS, PHONEMES) for edge in edges_of(known)}
    permitted: dict[WordEdge, list[bytes]] = {}
    for row in read_rows(path, ("alphabet", "clue", "place", "sequences")):
        edge = edges.get(row.cells[:3])
        if edge is None:
            raise row.error(f"a row must begin with one of: {'; '.join(map(' '.join, edges))}")
        if edge.alphabet is alphabet:
            written = row.cells[3].split()
            sequences = encode_each(written, "devanagari" if alphabet is LETTERS else "ipa")
            for text, sequence in zip(written, sequences, strict=True):
                if min(sequence, default=LINE_END) < FIRST_NATIVE:
                    raise row.error(
                        f"'{text}' is not made of {alphabet.name}; correct or remove it"
                    )
            permitted.setdefault(edge, []).extend(sequences)
    return permitted


def key_of(edge: WordEdge) -> tuple[str, ...]:
    """The cells that name an edge in the file."""
    return edge.alphabet.name, f"LC{edge.lexical_clue}", edge.place


def _trie(edge: WordEdge, sequences: Iterable[bytes]) -> Moves:
    paths = {edge.alphabet.folded(sequence)[:: edge.step] for sequence in sequences}
    prefixes = sorted({path[:n] for path in paths for n in range(1, len(path) + 1)})
    node_of = {prefix: node for node, prefix in enumerate([b"", *prefixes])}
    moves = np.full((len(node_of), len(edge.alphabet)), _FAIL, np.int16)
    for prefix in prefixes:
        moves[node_of[prefix[:-1]], prefix[-1]] = node_of[prefix]
    moves[0, ~edge.first] = _PASS
    complete = np.array([node_of[path] for path in paths], np.intp)
    moves[complete[:, None], ~edge.continuing] = _PASS
    return moves


def _refusals(codes: Codes, gaps: Ints, moves: Moves, steps: Ints, numbers: Codes) -> Codes:
    refusals = np.zeros(len(gaps), np.uint8)
    _mark_refusals(codes, gaps, moves, steps, numbers, refusals)
    return refusals


@kernel
def _mark_refusals(
    codes: Codes, gaps: Ints, moves: Moves, steps: Ints, numbers: Codes, refusals: Codes
) -> None:
    for index in range(len(gaps)):
        for edge in range(len(steps)):
            node, at = 0, gaps[index] + min(steps[edge], 0)
            while node >= 0:
                node = moves[edge, node, codes[at] if 0 <= at < len(codes) else LINE_END]
                at += steps[edge]
            if node == _FAIL:
                refusals[index] = numbers[edge]
                break
