"""Align each Devanagari letter with up to four Roman ones, by expectation-maximisation."""

import re
from collections.abc import Sequence
from math import log

import numpy as np

from shabdseema.arrays import Codes, Doubles, Ints
from shabdseema.compiled import kernel
from shabdseema.hindi.alphabets import LETTERS
from shabdseema.hindi.letters import VIRAMA
from shabdseema.roman.model import LONGEST_SIDE
from shabdseema.training.roman.pairs import Pair

Alignment = tuple[str, ...]
"""What was typed for each letter."""

_ROUNDS = 5
_MOST_COST_A_LETTER = 3.2
"""A pair that aligns worse is a translation, or a slip."""
_VIRAMA = LETTERS.code[VIRAMA]
_ENDS_SCHWA = LETTERS.is_dependent & LETTERS.is_vowel | LETTERS.mask([VIRAMA])
_NEVER_VOWELS = LETTERS.is_consonant & ~LETTERS.mask("यव") | LETTERS.mask("ंँ")
_BEFORE_SIGN = len(LETTERS)
"""Added to the code of a consonant that has no inherent vowel, since it is typed otherwise."""


def has_schwa(letters: bytes, at: int) -> bool:
    following = letters[at + 1 : at + 2]
    return bool(LETTERS.is_consonant[letters[at]]) and not (following and _ENDS_SCHWA[following[0]])


def align(pairs: Sequence[Pair]) -> dict[Pair, Alignment]:
    """What was typed for each letter, in the pairs that are transliterations."""
    chunks = {"": 0}
    spans = np.array(
        [
            chunks.setdefault(typed[start : start + length], len(chunks))
            for _, typed in pairs
            for start in range(len(typed) + 1)
            for length in range(LONGEST_SIDE + 1)
        ],
        np.int32,
    ).reshape(-1, LONGEST_SIDE + 1)
    letters = LETTERS.fold[np.frombuffer(b"".join(word + b"\0" for word, _ in pairs), np.uint8)]
    letters[:-1][_ENDS_SCHWA[letters[1:]] & LETTERS.is_consonant[letters[:-1]]] += _BEFORE_SIGN
    sizes = np.array([(len(word), len(typed)) for word, typed in pairs], np.int32).reshape(-1, 2)
    odds = _first_odds(list(chunks))
    for _ in range(_ROUNDS):
        counts = np.zeros_like(odds)
        _count_chunks(letters, spans, sizes, odds, counts)
        odds = counts / counts.sum(axis=1, keepdims=True).clip(1e-9)
    lengths, costs = np.zeros(len(letters), np.uint8), np.zeros(len(pairs))
    _best_chunks(letters, spans, sizes, odds, lengths, costs)
    alignments, first = {}, 0
    for (word, typed), cost in zip(pairs, costs, strict=True):
        if cost < _MOST_COST_A_LETTER * (len(word) + 1):
            edges = [0, *lengths[first : first + len(word)].cumsum().tolist()]
            alignments[word, typed] = tuple(map(typed.__getitem__, map(slice, edges, edges[1:])))
        first += len(word) + 1
    return alignments


def _first_odds(chunks: Sequence[str]) -> Doubles:
    """[letter, chunk]. Vowels begin as vowels, consonants as consonants, and a virama is silent."""

    def like(pattern: str) -> Doubles:
        return np.array([1.0 if re.fullmatch(pattern, chunk) else 1e-3 for chunk in chunks])

    odds = np.tile(like("[^aeiou]+"), (2 * len(LETTERS), 1))
    odds[: len(LETTERS)][LETTERS.is_consonant] = like("[^aeiou]+a?")
    odds[: len(LETTERS)][LETTERS.is_vowel] = like("[aeiou]+")
    # A schwa belongs to its consonant, and never to the consonant or nasal sign after it.
    odds[np.tile(_NEVER_VOWELS, 2)] *= [not re.match("[aeiou]", chunk) for chunk in chunks]
    odds[_VIRAMA] = np.arange(len(chunks)) == 0
    return np.asarray(odds * 0.3 ** np.array([len(chunk) for chunk in chunks]))


@kernel
def _count_chunks(letters: Codes, spans: Ints, sizes: Ints, odds: Doubles, counts: Doubles) -> None:
    """Add how often each letter is expected to be typed as each chunk."""
    word_at = typed_at = 0
    for pair in range(len(sizes)):
        rows, columns = sizes[pair]
        forward, backward = np.zeros((rows + 1, columns + 1)), np.zeros((rows + 1, columns + 1))
        forward[0, 0] = 1
        for row in range(rows):
            for start in range(columns + 1):
                for length in range(min(LONGEST_SIDE, columns - start) + 1):
                    step = odds[letters[word_at + row], spans[typed_at + start, length]]
                    forward[row + 1, start + length] += forward[row, start] * step
        backward[rows, columns] = 1 / max(forward[rows, columns], 1e-300)
        for row in range(rows - 1, -1, -1):
            for start in range(columns + 1):
                for length in range(min(LONGEST_SIDE, columns - start) + 1):
                    cell = letters[word_at + row], spans[typed_at + start, length]
                    onward = odds[cell] * backward[row + 1, start + length]
                    backward[row, start] += onward
                    counts[cell] += forward[row, start] * onward
        word_at, typed_at = word_at + rows + 1, typed_at + columns + 1


@kernel
def _best_chunks(
    letters: Codes, spans: Ints, sizes: Ints, odds: Doubles, lengths: Codes, costs: Doubles
) -> None:
    """Fill in the length of each letter's chunk, and each pair's cost."""
    word_at = typed_at = 0
    for pair in range(len(sizes)):
        rows, columns = sizes[pair]
        best, taken = np.zeros((rows + 1, columns + 1)), np.zeros((rows + 1, columns + 1), np.int64)
        best[0, 0] = 1
        for row in range(rows):
            for start in range(columns + 1):
                for length in range(min(LONGEST_SIDE, columns - start) + 1):
                    step = odds[letters[word_at + row], spans[typed_at + start, length]]
                    if best[row, start] * step > best[row + 1, start + length]:
                        best[row + 1, start + length] = best[row, start] * step
                        taken[row + 1, start + length] = length
        costs[pair], end = -log(best[rows, columns] + 1e-300), columns
        for row in range(rows, 0, -1):
            lengths[word_at + row - 1] = taken[row, end]
            end -= taken[row, end]
        word_at, typed_at = word_at + rows + 1, typed_at + columns + 1
