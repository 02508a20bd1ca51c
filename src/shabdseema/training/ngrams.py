"""Estimate n-gram models by Kneser-Ney smoothing of weighted counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Doubles, Floats, Ints, totals
from shabdseema.compiled import kernel
from shabdseema.lm.ngrams import BOUNDARY, COST_STEP, START, Ngrams, follow, link

Longs = NDArray[np.int64]


@dataclass(slots=True)
class _Order:
    """The n-grams of one length. `parents` and `suffixes` index the order below."""

    parents: Longs
    tokens: Longs
    suffixes: Longs
    counts: Doubles
    masses: Doubles  # the counts, by weight


def estimate(
    tokens: Ints,
    weights: Floats,
    prior: Doubles,
    *,
    prior_share: float,
    least_counts: Sequence[int],
) -> Ngrams:
    """A model of `tokens`, in which BOUNDARY ends each sentence.

    `prior` is a distribution over the vocabulary that the unigrams are mixed with. An n-gram is
    kept if it occurs `least_counts[n - 2]` times or more.
    """
    text = np.r_[BOUNDARY, tokens].astype(np.int64)
    orders = _count(text, np.r_[0, weights], len(prior), len(least_counts) + 1)
    kept = [np.ones(len(prior), np.bool_)]
    kept += [order.counts >= least for order, least in zip(orders[1:], least_counts, strict=True)]
    _count_continuations(orders)

    unigrams = orders[0].masses * (1 - _discounts(orders[0].counts) / orders[0].counts.clip(1))
    probabilities = [(1 - prior_share) * unigrams / max(unigrams.sum(), 1e-9) + prior_share * prior]
    for order, keep in zip(orders[1:], kept[1:], strict=True):
        below = probabilities[-1]
        own = keep * order.masses * (1 - _discounts(order.counts) / order.counts)
        own /= np.bincount(order.parents, order.masses)[order.parents]
        left_over = 1 - np.bincount(order.parents, own)[order.parents]
        probabilities.append(own + left_over * below[order.suffixes])

    numbers = np.cumsum(np.concatenate(kept))
    firsts = np.cumsum([0] + [len(keep) for keep in kept])
    parents = [np.zeros(len(prior), np.int64)]
    parents += [numbers[first + o.parents] for first, o in zip(firsts, orders[1:], strict=False)]
    chosen = np.concatenate(kept)
    return assemble(
        np.concatenate(parents)[chosen],
        np.concatenate([order.tokens for order in orders])[chosen],
        np.concatenate(probabilities)[chosen],
    )


def _count(tokens: Longs, weights: Doubles, size: int, longest: int) -> list[_Order]:
    nothing = np.zeros(size, np.int64)
    counts = totals(tokens, size=size)
    orders = [_Order(nothing, np.arange(size), nothing, counts, totals(tokens, weights, size))]
    # For each place where an n-gram of the last order ends, which n-gram that is.
    places, ending = np.arange(len(tokens)), tokens
    for length in range(2, longest + 1):
        goes_on = np.flatnonzero(np.diff(places) == 1)
        if length > 2:
            goes_on = goes_on[tokens[places[goes_on]] != BOUNDARY]
        places, suffixes = places[goes_on + 1], ending[goes_on + 1]
        keys, first, ending = np.unique(
            ending[goes_on] * size + tokens[places], return_index=True, return_inverse=True
        )
        counts, masses = totals(ending), totals(ending, weights[places])
        orders.append(_Order(keys // size, keys % size, suffixes[first], counts, masses))
    return orders


def _count_continuations(orders: list[_Order]) -> None:
    """Below the top order, count the contexts that an n-gram follows instead of its occurrences."""
    for order, above in pairwise(orders):
        size = len(order.counts)
        contexts = np.bincount(above.suffixes, minlength=size)
        masses = np.bincount(above.suffixes, above.masses / above.counts, size)
        # What opens a sentence has no context, and keeps its own count.
        order.counts = np.where(contexts > 0, contexts, order.counts)
        order.masses = np.where(contexts > 0, masses, order.masses)


def _discounts(counts: Doubles) -> Doubles:
    """Chen and Goodman's three discounts, for counts of one, two and more."""
    n1, n2, n3, n4 = (np.count_nonzero(counts == count) + 1 for count in (1, 2, 3, 4))
    ratio = n1 / (n1 + 2 * n2)
    discounts = [0, ratio, 2 - 3 * ratio * n3 / n2, 3 - 4 * ratio * n4 / n3]
    bounded = np.clip(discounts, [0, 0.3, 0.5, 0.5], [0, 0.95, 1.9, 2.8])
    return np.asarray(bounded[counts.clip(max=3).astype(np.intp)])


def assemble(parents: Longs, tokens: Longs, probabilities: Doubles) -> Ngrams:
    """Nodes 1 onwards, in order, become a model whose back-off weights make it sum to one."""
    child_counts = np.bincount(parents, minlength=len(parents) + 1).astype(np.int32)
    probabilities, parents = np.r_[1, probabilities], np.r_[0, parents]
    backoffs = np.zeros(len(parents), np.uint8)
    model = link(
        child_counts, np.r_[0, tokens].astype(np.int32), cost_steps(probabilities), backoffs
    )
    unspent = 1 - np.bincount(parents, probabilities, len(parents))
    unspent_below = 1 - np.bincount(parents, probabilities[model.shorter], len(parents))
    backoffs[1:] = cost_steps(unspent[1:].clip(1e-6) / unspent_below[1:].clip(1e-6))
    return model


def cost_steps(probabilities: Doubles) -> NDArray[np.uint8]:
    return np.asarray(
        np.rint(-np.log(probabilities.clip(1e-30)) / COST_STEP).clip(0, 255), np.uint8
    )


@kernel
def costs_of(model: Ngrams, tokens: Ints) -> Doubles:
    """The cost of each token of a text."""
    costs = np.empty(len(tokens))
    state = START
    for at in range(len(tokens)):
        costs[at], state = follow(model, state, tokens[at])
    return costs
