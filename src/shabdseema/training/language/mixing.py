"""Interpolate two word models into one."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Doubles, Ints, totals
from shabdseema.compiled import kernel
from shabdseema.lm.word_model import UNKNOWN_TOKEN, WordModel, WordVectors, predict
from shabdseema.training.language.ngrams import Order, assemble, merge_ngrams, orders_of
from shabdseema.training.language.word_vectors import affinities, normalisers

_LEAST_UNSPENT = 0.01
"""Costs are rounded, so what a context leaves for backing off is not known more finely."""
_NOTHING = np.zeros(0, np.int32)


class Component(NamedTuple):
    model: WordModel
    numbers: Ints  # of each of its tokens in the mixture
    share: float


def mix(components: Sequence[Component], vectors: WordVectors) -> WordModel:
    """A model of all the components' n-grams, which backs off to `vectors`.

    A component gives a token that it lacks no probability, and takes it for unknown in a context.
    """
    size = len(vectors.rows)
    orders = _union(components, size)
    probabilities = [np.zeros(len(order.tokens)) for order in orders]
    for model, numbers, share in components:
        own, is_known = np.full(size, UNKNOWN_TOKEN, np.int32), np.zeros(size, np.bool_)
        own[numbers], is_known[numbers] = np.arange(len(numbers)), True
        states = np.zeros(1, np.int32)
        for order, mixed in zip(orders, probabilities, strict=True):
            states = states[order.parents]
            mixed += share * is_known[order.tokens] * _advance(model, states, own[order.tokens])

    backoffs = []
    for order, shorter, longer in zip(orders[1:], probabilities, probabilities[1:], strict=False):
        below, sums = shorter[order.suffixes], np.ones(len(shorter))
        if order is orders[1]:
            sums = normalisers(vectors, shorter)
            below *= affinities(vectors, order.parents, order.tokens) / sums[order.parents]
        unspent, unspent_below = (
            (1 - totals(order.parents, spent, len(shorter))).clip(_LEAST_UNSPENT)
            for spent in (longer, below)
        )
        backoffs.append(unspent / unspent_below / sums)
    backoffs.append(np.ones(len(probabilities[-1])))
    return WordModel(assemble(orders, probabilities, backoffs), vectors)


def _union(components: Sequence[Component], size: int) -> list[Order]:
    orders = [Order.of_unigrams(size)]
    # For each component, where its n-grams of the last order are in the union.
    places = [component.numbers for component in components]
    every_order = (orders_of(component.model.ngrams) for component in components)
    for level in zip_longest(*every_order, fillvalue=Order(_NOTHING, _NOTHING, _NOTHING)):
        renumbered = [
            (place[order.parents], component.numbers[order.tokens], place[order.suffixes])
            for order, place, component in zip(level, places, components, strict=True)
        ]
        union, ranks = merge_ngrams(Order(*map(np.concatenate, zip(*renumbered, strict=True))))
        places = np.split(ranks, np.cumsum([len(order.tokens) for order in level[:-1]]))
        orders.append(union)
    return orders


@kernel
def _advance(model: WordModel, states: Ints, tokens: Ints) -> Doubles:
    """The probability of each token in its state, which then moves on."""
    probabilities = np.empty(len(tokens))
    for at in range(len(tokens)):
        cost, states[at] = predict(model, states[at], tokens[at])
        probabilities[at] = np.exp(-cost)
    return probabilities
