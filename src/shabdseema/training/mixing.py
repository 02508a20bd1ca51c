"""Interpolate two n-gram models into one."""

from collections.abc import Iterator

import numpy as np

from shabdseema.arrays import Doubles, Ints
from shabdseema.compiled import kernel
from shabdseema.lm.ngrams import Ngrams, follow
from shabdseema.training.ngrams import Longs, assemble


def mix(base: Ngrams, own: Ngrams, own_share: float, *, stand_in: int) -> Ngrams:
    """`own` may have more tokens than `base`, which takes them for `stand_in` in a context."""
    size, base_size = int(own.children[1]) - 1, int(base.children[1]) - 1
    parents: list[Longs] = []
    tokens, probabilities = [], []
    shorter, first_of_shorter = np.zeros(1, np.int64), 0
    for base_keys, own_keys in zip(_keys(base, size), _keys(own, size), strict=True):
        keys = np.union1d(base_keys, own_keys)
        length = len(parents) + 1
        rows = np.stack(np.unravel_index(keys, (size,) * length), axis=1).astype(np.int32)
        by_base = _probabilities(base, np.where(rows < base_size, rows, np.int32(stand_in)))
        by_base *= rows[:, -1] < base_size
        probabilities.append((1 - own_share) * by_base + own_share * _probabilities(own, rows))
        parents.append(first_of_shorter + np.searchsorted(shorter, keys // size))
        tokens.append(keys % size)
        shorter, first_of_shorter = keys, first_of_shorter + len(shorter)
    return assemble(np.concatenate(parents), np.concatenate(tokens), np.concatenate(probabilities))


def _keys(model: Ngrams, size: int) -> Iterator[Longs]:
    """The unigrams, bigrams and trigrams, each as a number with its tokens for digits."""
    keys, first, last = np.zeros(1, np.int64), 0, 1
    for _ in range(3):
        counts = np.diff(model.children[first : last + 1])
        first, last = model.children[first], model.children[last]
        keys = np.repeat(keys, counts) * size + model.tokens[first:last]
        yield keys


@kernel
def _probabilities(model: Ngrams, rows: Ints) -> Doubles:
    """Of each row's last token, after the others."""
    costs = np.empty(len(rows))
    for row in range(len(rows)):
        state = 0
        for token in rows[row]:
            costs[row], state = follow(model, state, token)
    return np.exp(-costs)
