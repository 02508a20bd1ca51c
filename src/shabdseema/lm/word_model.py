"""The word language model: n-grams that back off to word vectors.

A pair of words that the n-grams lack costs the second word's unigram, less the dot product of the
two words' vectors. The first word's back-off weight makes the probabilities sum to one.
"""

from dataclasses import dataclass
from math import exp, log
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Codes, Floats, Ints
from shabdseema.compiled import inner_kernel
from shabdseema.compiled.intrinsics import VECTOR_BYTES, dot, prefetch
from shabdseema.hindi.alphabets import FIRST_NATIVE, FULL_STOP, LINE_END
from shabdseema.lm.ngrams import (
    BOUNDARY,
    COST_STEP,
    Ngrams,
    SignedBytes,
    backed_off,
    longest_match,
    state_after,
    vocabulary_size,
)
from shabdseema.lm.packing import ngrams_from_part, ngrams_to_arrays
from shabdseema.lm.spellings import Spellings
from shabdseema.models.store import Part, require

SENTENCE_BOUNDARY = BOUNDARY
UNKNOWN_TOKEN = 1
"""Stands for every word without a token of its own.

Digits and words of other scripts have the tokens NUMBER and FOREIGN, like their symbol codes.
Hindi words have the tokens from FIRST_NATIVE on.
"""
DIMENSIONS = VECTOR_BYTES
VECTOR_STEP = 0.08
"""Vectors are stored as signed bytes in this unit."""
_PRODUCT_STEP = VECTOR_STEP**2
_CLASS_SHARE = 0.42
_MIXER = 0x9E3779B1


class WordVectors(NamedTuple):
    rows: Ints  # of each token; rare words of one ending share a row
    contexts: SignedBytes  # [row, dimension], for the first word of a pair
    targets: SignedBytes  # the same, for the second

    @classmethod
    def zeros(cls, tokens: int) -> "WordVectors":
        """With these, the model is a plain back-off model."""
        return cls(np.zeros(tokens, np.int32), *np.zeros((2, 1, DIMENSIONS), np.int8))


class ClassBigrams(NamedTuple):
    """What a model of format version 1 mixes with its n-grams. Later models leave it empty."""

    classes: Ints
    transitions: Floats  # [class, next class]: the probability
    emissions: Floats  # of each token, given its class


NO_CLASSES = ClassBigrams(
    np.zeros(0, np.int32), np.zeros((0, 0), np.float32), np.zeros(0, np.float32)
)


class WordModel(NamedTuple):
    ngrams: Ngrams
    vectors: WordVectors
    class_bigrams: ClassBigrams = NO_CLASSES
    pair_filter: Codes = np.zeros(0, np.uint8)  # only for speed


def _filter_of_pairs(ngrams: Ngrams) -> Codes:
    """Most pairs of words in a lattice are in no n-gram, and one bit says so without a search.

    Each word has a Bloom filter of the words that follow it, with a byte for each.
    """
    edges = ngrams.children[1 : vocabulary_size(ngrams) + 2].astype(np.int64)
    counts, seconds = np.diff(edges), ngrams.tokens[edges[0] : edges[-1]].astype(np.int64)
    bits = np.zeros(8 * (edges[-1] + 1), np.bool_)
    bit_of = getattr(_bit_of, "py_func", _bit_of)
    bits[bit_of(edges[:-1].repeat(counts), counts.repeat(counts), seconds)] = True
    return np.packbits(bits, bitorder="little")


@inner_kernel
def _bit_of(first_child: Any, children: Any, token: Any) -> Any:
    return 8 * first_child + ((token * _MIXER & 0xFFFFFFFF) * children >> 29)


@inner_kernel
def _may_be_pair(model: WordModel, first: int, second: int) -> bool:
    if not len(model.pair_filter):
        return True
    low, high = model.ngrams.children[first + 1], model.ngrams.children[first + 2]
    bit = _bit_of(low, high - low, second)
    return bool(model.pair_filter[np.uint64(bit >> 3)] >> (bit & 7) & 1)


@inner_kernel
def token_of_mark(code: int) -> int:
    """The token of a passed-through symbol. A full stop or a line's end ends a sentence."""
    return SENTENCE_BOUNDARY if code in (LINE_END, FULL_STOP) else code


@inner_kernel
def predict(model: WordModel, state: int, token: int) -> tuple[float, int]:
    """The cost of `token` in this state, and the state after it."""
    previous = model.ngrams.tokens[state]
    if state == 0 or _may_be_pair(model, previous, token):
        cost, node = longest_match(model.ngrams, state, token)
    else:
        cost, node = backed_off(model.ngrams, state, token), token + 1
    if node == token + 1 and state != 0:
        cost -= _affinity(model.vectors, previous, token)
    if len(model.class_bigrams.classes):
        cost = _mixed_with_classes(model.class_bigrams, cost, previous, token)
    return cost, state_after(model.ngrams, node, token)


@inner_kernel
def prefetch_token(model: WordModel, token: int) -> None:
    """Start to fetch what `predict` reads of a token in every state."""
    prefetch(model.ngrams.costs, token + 1)
    prefetch(model.vectors.targets, model.vectors.rows[token])


@inner_kernel
def _affinity(vectors: WordVectors, previous: int, token: int) -> float:
    left, right = vectors.rows[previous], vectors.rows[token]
    return dot(vectors.contexts[left], vectors.targets[right]) * _PRODUCT_STEP


@inner_kernel
def _mixed_with_classes(bigrams: ClassBigrams, cost: float, previous: int, token: int) -> float:
    transition = bigrams.transitions[bigrams.classes[previous], bigrams.classes[token]]
    by_class = transition * bigrams.emissions[token]
    return -log(np.float32((1 - _CLASS_SHARE) * exp(np.float32(-cost)) + _CLASS_SHARE * by_class))


@dataclass(frozen=True)
class Language:
    """Word `w` is token `w` of the model if it has a unigram, and else UNKNOWN_TOKEN."""

    word_model: WordModel
    unigrams: Floats  # the cost of each token out of context, for the search's look-ahead
    spellings: Spellings

    @classmethod
    def of(cls, word_model: WordModel, unigrams: Floats, spellings: list[str]) -> "Language":
        return cls(word_model, unigrams, Spellings.of(spellings))

    @classmethod
    def from_part(cls, part: Part) -> "Language":
        """Raises ValueError if the arrays do not fit together."""
        ngrams = ngrams_from_part(part)
        tokens = vocabulary_size(ngrams)
        unigrams = part.array("unigram_costs", np.uint8, tokens) * np.float32(COST_STEP)
        model = WordModel(
            ngrams, _vectors(part, tokens), _class_bigrams(part, unigrams), _filter_of_pairs(ngrams)
        )
        language = cls(model, unigrams, Spellings.from_part(part))
        require(FIRST_NATIVE <= tokens <= language.word_count, "a token has no spelling")
        return language

    def to_part(self) -> Part:
        ngrams, vectors, class_bigrams, _ = self.word_model
        arrays: dict[str, NDArray[Any]] = {
            "unigram_costs": np.rint(self.unigrams / COST_STEP).clip(0, 255).astype(np.uint8),
            "letters": self.spellings.letters(),
            "vector_rows": vectors.rows,
            "context_vectors": vectors.contexts,
            "target_vectors": vectors.targets,
        }
        if len(class_bigrams.classes):
            steps = np.rint(-np.log(class_bigrams.transitions) / COST_STEP).astype(np.uint8)
            arrays |= {"classes": class_bigrams.classes, "transition_costs": steps}
        return Part({"vocabulary": self.checksum}, ngrams_to_arrays(ngrams) | arrays)

    @property
    def checksum(self) -> int:
        return self.spellings.checksum

    @property
    def word_count(self) -> int:
        return len(self.spellings)


def _vectors(part: Part, tokens: int) -> WordVectors:
    contexts = part.array("context_vectors", np.int8, None, DIMENSIONS)
    targets = part.array("target_vectors", np.int8, len(contexts), DIMENSIONS)
    return WordVectors(_indices(part, "vector_rows", tokens, len(contexts)), contexts, targets)


def _class_bigrams(part: Part, unigrams: Floats) -> ClassBigrams:
    if "classes" not in part.arrays:
        return NO_CLASSES
    count = len(part.array("transition_costs", np.uint8, None, None))
    steps = part.array("transition_costs", np.uint8, count, count)
    classes, probabilities = _indices(part, "classes", len(unigrams), count), np.exp(-unigrams)
    emissions = probabilities / np.bincount(classes, probabilities)[classes]
    transitions = np.exp(steps * np.float32(-COST_STEP))
    return ClassBigrams(classes, transitions, emissions.astype(np.float32))


def _indices(part: Part, name: str, length: int, limit: int) -> Ints:
    indices = part.array(name, np.int32, length)
    require(indices.min() >= 0 and indices.max() < limit, f"'{name}' points outside its table")
    return indices
