"""The word language model: back-off n-grams mixed with class bigrams."""

from dataclasses import dataclass
from functools import cached_property
from math import exp, log
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Codes, Floats, Ints
from shabdseema.compiled import inner_kernel
from shabdseema.lm.ngrams import (
    COST_STEP,
    Ngrams,
    follow,
    ngrams_from_arrays,
    ngrams_to_arrays,
)
from shabdseema.models.store import Part

_CLASS_SHARE = 0.42


class WordModel(NamedTuple):
    """Word trigrams mixed with class bigrams, which know about pairs that were never seen."""

    ngrams: Ngrams
    classes: Ints
    transitions: Floats  # [class, next class]: the probability
    emissions: Floats  # of each token, given its class


@inner_kernel
def predict(model: WordModel, state: int, token: int) -> tuple[float, int]:
    """The cost of `token` in this state, and the state after it."""
    cost, following = follow(model.ngrams, state, token)
    before = model.classes[model.ngrams.tokens[state]]
    by_class = model.transitions[before, model.classes[token]] * model.emissions[token]
    mixed = (1 - _CLASS_SHARE) * exp(np.float32(-cost)) + _CLASS_SHARE * by_class
    return -log(np.float32(mixed)), following


@dataclass(frozen=True)
class Language:
    """Word `w` is token `w` of the n-grams if it has a unigram, and else the token RARE."""

    ngrams: Ngrams
    unigrams: Floats
    classes: Ints
    transition_costs: Codes
    spelling_lines: Codes  # UTF-8

    @classmethod
    def from_part(cls, part: Part) -> "Language":
        names = ("unigrams", "classes", "transition_costs", "spellings")
        return cls(ngrams_from_arrays(part.arrays), *(part.arrays[name] for name in names))

    def to_part(self) -> Part:
        arrays: dict[str, NDArray[Any]] = {
            "unigrams": self.unigrams,
            "classes": self.classes,
            "transition_costs": self.transition_costs,
            "spellings": self.spelling_lines,
        }
        return Part({}, ngrams_to_arrays(self.ngrams) | arrays)

    @cached_property
    def word_model(self) -> WordModel:
        probabilities = np.exp(-self.unigrams)
        emissions = probabilities / np.bincount(self.classes, probabilities)[self.classes]
        transitions = np.exp(self.transition_costs * np.float32(-COST_STEP))
        return WordModel(self.ngrams, self.classes, transitions, emissions.astype(np.float32))

    @property
    def checksum(self) -> int:
        return crc32(self.spelling_lines.tobytes())

    @cached_property
    def spellings(self) -> list[str]:
        """Each word's usual spelling."""
        return self.spelling_lines.tobytes().decode().split("\n")


def spelling_lines(spellings: list[str]) -> Codes:
    return np.frombuffer("\n".join(spellings).encode(), np.uint8)
