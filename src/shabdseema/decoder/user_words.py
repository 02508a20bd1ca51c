"""The user's own words: entries for the lexicon, and evidence that keeps them whole."""

from collections.abc import Sequence
from math import log

import ahocorasick
import numpy as np

from shabdseema.arrays import Bools, Codes, Floats
from shabdseema.decoder.forms import matched_forms
from shabdseema.decoder.lexicon import Entries
from shabdseema.hindi.alphabets import Alphabet

# The user's words share the probability of rare words, within these costs.
_LEAST_COST, _MOST_COST = 3.0, 10.0
_SHORTEST_PROTECTED = 4
"""A shorter word occurs by chance inside too many others to overrule the scorer."""
_PROTECTION = 1.0


class UserWords:
    """The words take the numbers from `first_number` on."""

    def __init__(
        self, words: Sequence[tuple[str, float | None]], alphabet: Alphabet, first_number: int
    ) -> None:
        counts = np.array([count or 1 for _, count in words])
        costs = np.log(counts.sum() / counts).clip(_LEAST_COST, _MOST_COST)
        listed = [
            (codes, first_number + index, costs[index] - log(weight))
            for index, forms in enumerate(matched_forms([word for word, _ in words], alphabet))
            for codes, weight in forms
        ]
        self.entries = Entries.of(listed)
        self._automaton = ahocorasick.Automaton(ahocorasick.STORE_LENGTH)
        for codes, _, _ in listed:
            if len(codes) >= _SHORTEST_PROTECTED:
                self._automaton.add_word(codes.decode("latin-1"))
        self._automaton.make_automaton()

    def protect(self, codes: Codes, odds: Floats, may_part: Bools) -> None:
        """Change the scorer's `odds` so that it favours the words, which it has never seen."""
        if not len(self._automaton):
            return
        hits = self._automaton.iter(codes.tobytes().decode("latin-1"))
        for last, length in sorted(hits, key=lambda hit: hit[1]):
            start, end = last + 1 - length, last + 1
            if may_part[start] and may_part[end]:
                odds[start + 1 : end] = np.minimum(odds[start + 1 : end], -_PROTECTION)
                odds[[start, end]] = np.maximum(odds[[start, end]], _PROTECTION)
