"""Tell the pitch accent type of a four-mora word (Hirose and Iwano, 1997)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shabdseema.arrays import Doubles
from shabdseema.errors import InputError
from shabdseema.prosody.morae.hmm import STATES, HmmSet
from shabdseema.prosody.morae.shapes import FIRST_SHAPE_CODE, SHAPE_COUNT, cluster, encode, shapes

MORAE = STATES
ACCENT_TYPES = (0, 1, 2, 3)
"""The mora after which the pitch falls. In isolation, type 4 sounds like type 0."""

MoraContours = Sequence[ArrayLike]


@dataclass(frozen=True, eq=False)
class AccentTypeClassifier:
    """A word is four rows of F0 in Hz: a row a mora, a value every 10 ms, 0 where voiceless.

    None is shipped trained, and it has been tested on synthetic contours only.
    """

    _centres: Doubles
    _models: HmmSet

    @classmethod
    def fit(cls, words: Sequence[MoraContours], types: Sequence[int]) -> "AccentTypeClassifier":
        """Learn from words of known type. This needs the `train` extra."""
        if len(words) != len(types) or set(types) != set(ACCENT_TYPES):
            raise InputError("give one type for each word, and words of every type from 0 to 3")
        vectors = np.concatenate([_word_shapes(word) for word in words])
        centres = cluster(vectors, SHAPE_COUNT)
        codes = encode(vectors, centres).reshape(-1, MORAE)
        examples = [codes[np.equal(types, accent_type)] for accent_type in ACCENT_TYPES]
        return cls(centres, HmmSet.fit(examples, FIRST_SHAPE_CODE + SHAPE_COUNT))

    def classify(self, word: MoraContours) -> int:
        codes = encode(_word_shapes(word), self._centres)
        return ACCENT_TYPES[self._models.log_likelihoods(codes[None]).argmax()]


def _word_shapes(word: MoraContours) -> Doubles:
    contours = [np.asarray(mora, float) for mora in word]
    if len(contours) != MORAE or any(hz.ndim != 1 for hz in contours):
        raise InputError(f"give a word as {MORAE} rows of F0 values, one for each mora")
    return shapes([12 * np.log2(np.where(hz > 0, hz, np.nan)) for hz in contours])
