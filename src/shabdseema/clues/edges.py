"""What each lexical clue looks at: one kind of sequence, at one edge of a word."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from shabdseema.arrays import Bools
from shabdseema.hindi.alphabets import LETTERS, Alphabet

_VIRAMA = LETTERS.code["्"]


@dataclass(frozen=True, slots=True, eq=False)
class WordEdge:
    """The sequence that a lexical clue checks. It is read from the boundary into the word.

    A word has it if its symbol at the boundary is in `first`. It goes on through `continuing`.
    """

    lexical_clue: int
    place: str
    alphabet: Alphabet
    first: Bools
    continuing: Bools

    @property
    def step(self) -> int:
        return 1 if self.place == "start" else -1

    def sequence_of(self, word: bytes) -> bytes | None:
        """The word's sequence at this edge, in reading order. LC1 takes the whole word."""
        inwards = word[:: self.step]
        if not word or not self.first[inwards[0]]:
            return None
        if self.lexical_clue == 1:
            return word
        length = self._end_of_run(inwards, 0)
        # Devanagari does not show a dropped schwa, so a bare consonant may be part of a cluster.
        if self.alphabet is LETTERS and LETTERS.is_consonant[inwards[length - 1]]:
            length = self._end_of_run(inwards, length)
        return inwards[:length][:: self.step]

    def _end_of_run(self, inwards: bytes, start: int) -> int:
        for at in range(start + 1, len(inwards)):
            joined = self.alphabet is LETTERS and inwards[at - 1] == _VIRAMA
            if not (joined or self.continuing[inwards[at]]):
                return at
        return len(inwards)


@cache
def edges_of(alphabet: Alphabet) -> tuple[WordEdge, ...]:
    consonant, vowel = alphabet.is_consonant, alphabet.is_vowel
    nasal = alphabet.mask(["ं"]) if alphabet is LETTERS else alphabet.is_dependent
    if alphabet is LETTERS:
        short = alphabet.mask("अइउऋिुृ्ः")
        in_onset, in_coda = alphabet.is_dependent & ~nasal, alphabet.mask("्")
    else:
        short = alphabet.mask("əɪʊ")
        in_onset = in_coda = consonant
    return (
        WordEdge(1, "end", alphabet, short, np.zeros_like(short)),
        WordEdge(2, "start", alphabet, consonant, in_onset),
        WordEdge(3, "end", alphabet, consonant, in_coda),
        WordEdge(4, "start", alphabet, vowel | alphabet.is_dependent, vowel | nasal),
        WordEdge(4, "end", alphabet, vowel | nasal, vowel | nasal),
    )
