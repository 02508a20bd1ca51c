"""Group words that keep the same company, by the exchange algorithm (Kneser and Ney, 1993)."""

import numpy as np

from shabdseema.arrays import Doubles, Ints
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.hindi.alphabets import FIRST_NATIVE

_ROUNDS = 4


def cluster(tokens: Ints, vocabulary_size: int, classes: int) -> Ints:
    """The class of each token. Those below FIRST_NATIVE keep classes of their own."""
    text = tokens.astype(np.int64)
    pairs, counts = np.unique(text[:-1] * vocabulary_size + text[1:], return_counts=True)
    left, right = (side.astype(np.int32) for side in np.divmod(pairs, vocabulary_size))
    # A pair counts for less than its frequency, so that the classes serve the rarer words too.
    counts = np.rint(counts**0.75).astype(np.int32) * (left != right)

    classes = min(classes, vocabulary_size)
    class_of = np.arange(vocabulary_size, dtype=np.int32)
    class_of[FIRST_NATIVE:] = FIRST_NATIVE + np.arange(vocabulary_size - FIRST_NATIVE) % max(
        classes - FIRST_NATIVE, 1
    )
    if classes <= FIRST_NATIVE:
        return class_of
    table = np.zeros((2, classes, classes), np.int32)
    np.add.at(table[0], (class_of[left], class_of[right]), counts)
    table[1] = table[0].T
    by_right = np.argsort(right, kind="stable")
    words = np.arange(vocabulary_size + 1)
    edges = np.stack([np.searchsorted(left, words), np.searchsorted(right[by_right], words)])
    neighbours = np.stack([right, left[by_right]])
    weights = np.stack([counts, counts[by_right]]).astype(np.int32)
    amounts = np.arange(counts.sum() + 1.0)
    n_log_n = amounts * np.log(amounts.clip(1))
    for _ in range(_ROUNDS):
        _exchange(class_of, edges.astype(np.int32), neighbours, weights, table, n_log_n)
    return class_of


@kernel
def _exchange(
    class_of: Ints, edges: Ints, neighbours: Ints, weights: Ints, table: Ints, n_log_n: Doubles
) -> None:
    """Move each word to the class that makes the class bigrams likeliest.

    The first axis of each array is the side: 0 for what follows a word, 1 for what precedes it.
    """
    classes = table.shape[1]
    totals = table.sum(axis=2)
    company = np.zeros((2, classes), np.int32)
    gains = np.zeros(classes)
    for word in range(FIRST_NATIVE, len(class_of)):
        company[:] = 0
        for side in range(2):
            for pair in range(edges[side, word], edges[side, word + 1]):
                company[side, class_of[neighbours[side, pair]]] += weights[side, pair]
        _move(table, totals, company, class_of[word], -1)
        gains[:] = 0
        for side in range(2):
            own = company[side].sum()
            for other in range(classes):
                gains[other] -= n_log_n[totals[side, other] + own] - n_log_n[totals[side, other]]
                if company[side, other]:
                    for to in range(classes):
                        count = table[1 - side, other, to]
                        gains[to] += n_log_n[count + company[side, other]] - n_log_n[count]
        class_of[word] = FIRST_NATIVE + gains[FIRST_NATIVE:].argmax()
        _move(table, totals, company, class_of[word], 1)


@inner_kernel
def _move(table: Ints, totals: Ints, company: Ints, to: int, sign: int) -> None:
    for side in range(2):
        for other in range(company.shape[1]):
            amount = sign * company[side, other]
            table[side, to, other] += amount
            table[1 - side, other, to] += amount
            totals[side, to] += amount
