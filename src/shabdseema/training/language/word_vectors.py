"""Learn word vectors that say which words are likely to follow which.

The model is a log-bilinear bigram (Mnih and Hinton, 2007): the probability of a word after another
is in proportion to its unigram times the exponential of their vectors' dot product. A vector is
the sum of those of the word's features, so a rare word borrows from words of its stem and ending.
Training is by sampled softmax and AdaGrad.
"""

from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Doubles, Floats, Ints, totals
from shabdseema.compiled import kernel
from shabdseema.hindi.alphabets import NUMBER
from shabdseema.hindi.numbers import number_words
from shabdseema.lm.ngrams import SignedBytes
from shabdseema.lm.word_model import DIMENSIONS, VECTOR_STEP, WordVectors

_EPOCHS = 10
_GROUPS, _PAIRS_A_GROUP, _NEGATIVES_A_GROUP = 8, 128, 64
_LEARNING_RATE = 0.06
_WEIGHT_DECAY = 0.15
_INITIAL_SCALE = 0.05
_ROWS_AT_ONCE = 16
_LEAST_FOR_OWN_ROW = 5
_MOST_OWN_ROWS = 50_000
_STEM_LENGTH = 4


class _Embedding(NamedTuple):
    features: Ints  # [row, slot]
    weights: Floats  # [feature, dimension]
    squared_gradients: Floats  # [feature]


def share_rows(spellings: list[str], counts: Ints) -> tuple[Ints, Ints]:
    """The row of each token's vectors, and the features of each row.

    Rare words share the row of their ending, and rare number words that of their kind.
    """
    kinds = {word: number.kind for word, number in number_words().items()}
    rows: dict[str, int] = {}
    numbers: dict[tuple[int, str], int] = {}
    row_of, features = [], []
    for token, (word, count) in enumerate(zip(spellings, counts.tolist(), strict=True)):
        kind = "cardinal" if token == NUMBER else kinds.get(word)
        if not word:
            parts = (str(token),) * 3 + (kind or str(token),)
        elif count >= _LEAST_FOR_OWN_ROW and len(rows) < _MOST_OWN_ROWS:
            parts = (word, word[-1:], word[-2:], kind or word[:_STEM_LENGTH])
        else:
            parts = (kind or f"-{word[-2:]}", word[-1:], word[-2:], kind or "")
        if parts[0] not in rows:
            rows[parts[0]] = len(rows)
            features.append([numbers.setdefault(part, len(numbers)) for part in enumerate(parts)])
        row_of.append(rows[parts[0]])
    return np.array(row_of, np.int32), np.array(features, np.int32)


def train_vectors(pairs: Ints, weights: Doubles, rows: Ints, features: Ints) -> WordVectors:
    """`pairs` holds the first tokens, and then the second ones."""
    rng = np.random.default_rng(0)
    size = int(features.max()) + 1
    contexts, targets = (
        _Embedding(
            features,
            rng.normal(0, _INITIAL_SCALE, (size, DIMENSIONS)).astype(np.float32),
            np.full(size, 0.01, np.float32),
        )
        for _ in range(2)
    )
    lefts, rights = rows[pairs]
    batch_size = _GROUPS * _PAIRS_A_GROUP
    for epoch in range(_EPOCHS):
        times = (weights / weights.mean() + rng.random(len(weights))).astype(np.int32)
        drawn = rng.permutation(np.arange(len(weights), dtype=np.int32).repeat(times))
        batches = drawn[: len(drawn) - len(drawn) % batch_size].reshape(-1, batch_size)
        negatives = rng.choice(rights[drawn], (len(batches), _GROUPS * _NEGATIVES_A_GROUP))
        rate = _LEARNING_RATE * min(1, 2 - 2 * epoch / _EPOCHS)
        for batch, others in zip(batches, negatives, strict=True):
            _step(contexts, targets, lefts[batch], rights[batch], others, rate)
    return WordVectors(rows, _quantised(contexts), _quantised(targets))


def _step(
    contexts: _Embedding,
    targets: _Embedding,
    lefts: Ints,
    rights: Ints,
    negatives: Ints,
    rate: float,
) -> None:
    """Teach each left word to prefer its right word to the negatives of its group."""
    left, right, other = (
        _vectors(embedding, rows).reshape(_GROUPS, -1, DIMENSIONS)
        for embedding, rows in ((contexts, lefts), (targets, rights), (targets, negatives))
    )
    margins = left @ other.transpose(0, 2, 1).copy()
    margins -= np.einsum("gpd,gpd->gp", left, right)[..., None]
    shares = np.exp(np.minimum(margins, 30, out=margins), out=margins)
    against = shares @ np.ones((_NEGATIVES_A_GROUP, 1), np.float32)
    shares *= 1 / (1 + against)
    missed = against / (1 + against)
    _descend(contexts, lefts, shares @ other - missed * right, rate, _WEIGHT_DECAY)
    _descend(targets, rights, -missed * left, rate, _WEIGHT_DECAY)
    _descend(targets, negatives, shares.transpose(0, 2, 1) @ left, rate, 0.0)


@kernel
def _vectors(embedding: _Embedding, rows: Ints) -> Floats:
    vectors = np.zeros((len(rows), DIMENSIONS), np.float32)
    for at in range(len(rows)):
        for feature in embedding.features[rows[at]]:
            for dimension in range(embedding.weights.shape[1]):
                vectors[at, dimension] += embedding.weights[feature, dimension]
    return vectors


@kernel
def _descend(
    embedding: _Embedding, rows: Ints, gradients: Floats, rate: float, decay: float
) -> None:
    features, weights, squared_gradients = embedding
    gradients = gradients.reshape(-1, DIMENSIONS)
    for at in range(len(rows)):
        square = np.float32(0)
        for dimension in range(DIMENSIONS):
            square += gradients[at, dimension] ** 2
        for slot in range(features.shape[1]):
            feature = features[rows[at], slot]
            squared_gradients[feature] += square / DIMENSIONS
            step = np.float32(rate / np.sqrt(squared_gradients[feature]))
            kept = np.float32(1 - step * decay)
            for dimension in range(weights.shape[1]):
                weight = weights[feature, dimension]
                weights[feature, dimension] = kept * weight - step * gradients[at, dimension]


def _quantised(embedding: _Embedding) -> SignedBytes:
    vectors = _vectors(embedding, np.arange(len(embedding.features), dtype=np.int32))
    return np.asarray(np.rint(vectors / VECTOR_STEP).clip(-127, 127), np.int8)


def affinities(vectors: WordVectors, previous: Ints, tokens: Ints) -> Doubles:
    """The exponential of each pair's dot product."""
    left, right = vectors.contexts[vectors.rows[previous]], vectors.targets[vectors.rows[tokens]]
    return np.asarray(np.exp(np.einsum("pd,pd->p", left, right, dtype=np.int32) * VECTOR_STEP**2))


def normalisers(vectors: WordVectors, unigrams: Doubles) -> Doubles:
    """For each token, the sum over all that may follow it of their unigram times their affinity."""
    shares = totals(vectors.rows, unigrams, len(vectors.targets)).astype(np.float32)
    targets = np.ascontiguousarray(vectors.targets.T, np.float32) * np.float32(VECTOR_STEP**2)
    sums = [
        np.exp(vectors.contexts[first : first + _ROWS_AT_ONCE] @ targets) @ shares
        for first in range(0, len(vectors.contexts), _ROWS_AT_ONCE)
    ]
    return np.concatenate(sums, dtype=np.float64)[vectors.rows]
