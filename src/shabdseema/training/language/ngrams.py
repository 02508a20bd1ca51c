"""Estimate n-gram models by interpolated Kneser-Ney smoothing of weighted counts."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Bools, Codes, Doubles, Floats, Ints, totals
from shabdseema.compiled import kernel
from shabdseema.lm.ngrams import BOUNDARY, COST_STEP, START, Ngrams, SignedBytes, follow, link

GAP = -1
"""In a text, parts two stretches without ending a sentence. No n-gram spans it."""
_LONGEST_SAMPLE = 25


@dataclass(slots=True)
class Order:
    """N-grams of one length. `parents` and `suffixes` index the order below."""

    parents: Ints
    tokens: Ints
    suffixes: Ints

    @classmethod
    def of_unigrams(cls, size: int) -> "Order":
        root = np.zeros(size, np.int32)
        return cls(root, np.arange(size, dtype=np.int32), root)


@dataclass(slots=True)
class CountedOrder(Order):
    counts: Ints
    masses: Doubles  # the counts, by weight

    def discounted(self, discounts: Sequence[float]) -> Doubles:
        """The masses, less the discounts for counts of one, two and more."""
        taken = np.array([0, *discounts])[self.counts.clip(max=3)]
        return np.asarray(self.masses * (1 - taken / self.counts.clip(1)))

    def sum_over_siblings(self, values: Doubles) -> Doubles:
        return totals(self.parents, values)[self.parents]


def estimate(
    tokens: Ints,
    weights: Floats,
    prior: Doubles,
    *,
    prior_share: float,
    least_counts: Sequence[int],
    discount: float | None = None,
) -> Ngrams:
    """A model of `tokens`, in which BOUNDARY ends each sentence.

    `prior` is a distribution over the vocabulary that the unigrams are mixed with. An n-gram is
    kept if it occurs `least_counts[n - 2]` times or more. A `discount` serves for every count, in
    place of the three that are estimated for each order.
    """
    orders = count_ngrams(tokens, weights, len(prior), len(least_counts) + 1)
    kept = [order.counts >= least for order, least in zip(orders[1:], least_counts, strict=True)]
    kept = with_contexts(orders, kept)
    count_continuations(orders)
    counted, *masses = (
        order.discounted([discount] * 3 if discount else _discounts(order.counts))
        for order in orders
    )
    unigrams = (1 - prior_share) * counted / max(counted.sum(), 1e-9) + prior_share * prior
    shares = [
        keep * mass / order.sum_over_siblings(order.masses)
        for order, mass, keep in zip(orders[1:], masses, kept, strict=True)
    ]
    return assemble(orders, *interpolate(orders, unigrams, shares), kept)


def count_ngrams(tokens: Ints, weights: Floats, size: int, longest: int) -> list[CountedOrder]:
    """The n-grams of a text, from its unigrams up. Each has the weight of its last token."""
    weights, orders = np.r_[np.float32(0), weights], []
    for order, places, ending in find_ngrams(tokens, size, longest):
        counts = np.bincount(ending, minlength=len(order.tokens)).astype(np.int32)
        masses = totals(ending, weights[places], len(order.tokens))
        orders.append(CountedOrder(order.parents, order.tokens, order.suffixes, counts, masses))
    return orders


def find_ngrams(tokens: Ints, size: int, longest: int) -> Iterator[tuple[Order, Ints, Ints]]:
    """For each order, its n-grams, the places where one ends, and which one ends at each.

    Place 0 is a BOUNDARY before the text.
    """
    text = np.r_[np.int32(BOUNDARY), tokens]
    places = np.flatnonzero(text != GAP).astype(np.int32)
    order, ending = Order.of_unigrams(size), text[places]
    yield order, places, ending
    for length in range(2, longest + 1):
        goes_on = (np.diff(places) == 1) & ((text[places[:-1]] != BOUNDARY) | (length == 2))
        places = places[1:][goes_on]
        order, ending = merge_ngrams(Order(ending[:-1][goes_on], text[places], ending[1:][goes_on]))
        yield order, places, ending


def merge_ngrams(ngrams: Order) -> tuple[Order, Ints]:
    """The distinct n-grams, sorted, and the place among them of each given one."""
    keys = ngrams.parents.astype(np.int64) << 32 | ngrams.tokens
    by_key = np.argsort(keys)
    keys = keys[by_key]
    is_new = np.ones(len(keys), np.bool_)
    is_new[1:] = keys[1:] != keys[:-1]
    places = np.empty(len(keys), np.int32)
    places[by_key] = np.cumsum(is_new, dtype=np.int32) - 1
    first = by_key[is_new]
    return Order(ngrams.parents[first], ngrams.tokens[first], ngrams.suffixes[first]), places


def count_continuations(orders: list[CountedOrder]) -> None:
    """Below the top order, count the contexts that an n-gram follows instead of its occurrences."""
    for order, above in pairwise(orders):
        size = len(order.counts)
        contexts = np.bincount(above.suffixes, minlength=size).astype(np.int32)
        masses = totals(above.suffixes, above.masses / above.counts, size)
        # What opens a sentence has no context, and keeps its own count.
        order.counts = np.where(contexts > 0, contexts, order.counts)
        order.masses = np.where(contexts > 0, masses, order.masses)


def _discounts(counts: Ints) -> list[float]:
    """Chen and Goodman's three discounts, for counts of one, two and more."""
    n1, n2, n3, n4 = (np.count_nonzero(counts == count) + 1 for count in (1, 2, 3, 4))
    ratio = n1 / (n1 + 2 * n2)
    discounts = [ratio, 2 - 3 * ratio * n3 / n2, 3 - 4 * ratio * n4 / n3]
    return list(np.clip(discounts, [0.3, 0.5, 0.5], [0.95, 1.9, 2.8]))


def interpolate(
    orders: Sequence[Order],
    unigrams: Doubles,
    shares: list[Doubles],
    affinities: Doubles | float = 1.0,
) -> tuple[list[Doubles], list[Doubles]]:
    """For each order, its n-grams' probabilities and their back-off weights as contexts.

    From the bigrams up, each n-gram has its own share of its context's probability. The rest is
    spread as the order below spreads it. A bigram's affinity multiplies the unigram below it.
    """
    probabilities, backoffs = [unigrams], []
    for order, own in zip(orders[1:], shares, strict=True):
        below = probabilities[-1][order.suffixes] * (affinities if order is orders[1] else 1)
        backoffs.append(1 - totals(order.parents, own, len(probabilities[-1])))
        probabilities.append(own + backoffs[-1][order.parents] * below)
    return probabilities, [*backoffs, np.ones(len(probabilities[-1]))]


def with_contexts(orders: Sequence[Order], kept: list[Bools]) -> list[Bools]:
    """From the bigrams up, the `kept` n-grams with their parents and suffixes."""
    kept = [keep.copy() for keep in kept]
    for order, (below, keep) in reversed([*zip(orders[2:], pairwise(kept), strict=True)]):
        below[order.parents[keep]] = below[order.suffixes[keep]] = True
    return kept


def assemble(
    orders: Sequence[Order],
    probabilities: Sequence[Doubles],
    backoffs: Sequence[Doubles],
    kept: list[Bools] | None = None,
) -> Ngrams:
    """A model of sorted n-grams. `kept` says which to keep, from the bigrams up."""
    everything = [np.ones(len(order.tokens), np.bool_) for order in orders]
    kept = everything if kept is None else [everything[0], *kept]
    child_counts = [
        np.bincount(above.parents[keep_above], minlength=len(keep)).astype(np.int32)
        for keep, above, keep_above in zip(kept, orders[1:], kept[1:], strict=False)
    ]

    def nodes(root: np.generic, values: Iterable[NDArray[Any]]) -> NDArray[Any]:
        return np.concatenate([[root], *(of[keep] for of, keep in zip(values, kept, strict=True))])

    return link(
        nodes(np.int32(len(kept[0])), [*child_counts, np.zeros(len(kept[-1]), np.int32)]),
        nodes(np.int32(0), (order.tokens for order in orders)),
        nodes(np.uint8(0), map(_cost_steps, probabilities)),
        nodes(np.int8(0), map(_backoff_steps, backoffs)),
    )


def orders_of(model: Ngrams) -> Iterator[Order]:
    """The model's n-grams, from the bigrams up."""
    first, last = 1, int(model.children[1])
    while last < len(model.tokens):
        child_counts, end = np.diff(model.children[first : last + 1]), int(model.children[last])
        parents = np.arange(len(child_counts), dtype=np.int32).repeat(child_counts)
        yield Order(parents, model.tokens[last:end], model.suffixes[last:end] - first)
        first, last = last, end


def sample_sentences(model: Ngrams, count: int, rng: np.random.Generator) -> Ints:
    """Sentences drawn from the model, each ended by BOUNDARY. Long ones are cut short."""
    cumulative = np.cumsum(np.exp(np.arange(256) * -COST_STEP)[model.costs])
    drawn = np.zeros((count, _LONGEST_SAMPLE + 1), np.int32)
    states = np.full(count, START, np.int32)
    for place in range(_LONGEST_SAMPLE):
        waiting = np.arange(count)
        while len(waiting):
            low, high = (cumulative[model.children[states[waiting] + end] - 1] for end in (0, 1))
            points = low + rng.random(len(waiting)) * np.where(states[waiting], 1, high - low)
            is_found = points < high
            found = np.searchsorted(cumulative, points, side="right")
            states[waiting] = np.where(is_found, found, model.suffixes[states[waiting]])
            waiting = waiting[~is_found]
        drawn[:, place] = model.tokens[states]
    is_end = drawn == BOUNDARY
    return np.asarray(drawn[np.cumsum(is_end, axis=1) - is_end == 0])


def _cost_steps(probabilities: Doubles) -> Codes:
    return np.asarray(_steps(probabilities).clip(0, 255), np.uint8)


def _backoff_steps(weights: Doubles) -> SignedBytes:
    return np.asarray(_steps(weights).clip(-128, 127), np.int8)


def _steps(values: Doubles) -> Doubles:
    return np.asarray(np.rint(-np.log(values.clip(1e-30)) / COST_STEP))


@kernel
def costs_of(model: Ngrams, tokens: Ints) -> Doubles:
    """The cost of each token of a text."""
    costs = np.empty(len(tokens))
    state = START
    for at in range(len(tokens)):
        costs[at], state = follow(model, state, tokens[at])
    return costs
