"""A back-off n-gram model as an automaton, for words and for the symbols inside them.

Each n-gram is a node, and node 0 is the empty context. Nodes are sorted by length, then by parent,
then by token, so a node's children lie side by side and token `t` alone is node `t + 1`. A model
that holds an n-gram also holds it without its first token, and without its last.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Codes, Ints
from shabdseema.compiled import inner_kernel, kernel

BOUNDARY = 0
"""The token before and after every sentence, or every word in a model of symbols."""
START = BOUNDARY + 1
"""The state that follows it."""
COST_STEP = 0.08
"""Costs are negative natural log-probabilities, stored as bytes in this unit."""

SignedBytes = NDArray[np.int8]


class Ngrams(NamedTuple):
    children: Ints  # node n has the children from children[n] up to children[n + 1]
    tokens: Ints
    costs: Codes
    backoffs: SignedBytes  # the cost of leaving a context for its suffix
    suffixes: Ints  # the node without its first token


def vocabulary_size(ngrams: Ngrams) -> int:
    return int(ngrams.children[1]) - 1


def order_of(ngrams: Ngrams) -> int:
    """The length of the longest n-grams."""
    order, first = 1, int(ngrams.children[1])
    while first < len(ngrams.tokens):
        order, first = order + 1, int(ngrams.children[first])
    return order


def link(child_counts: Ints, tokens: Ints, costs: Codes, backoffs: SignedBytes) -> Ngrams:
    """Make a model of its nodes, by finding each one's children and suffix."""
    children = np.ones(len(tokens) + 1, np.int32)
    np.cumsum(child_counts, out=children[1:], dtype=np.int32)
    children[1:] += 1
    ngrams = Ngrams(children, tokens, costs, backoffs, np.zeros(len(tokens), np.int32))
    _link_suffixes(ngrams)
    return ngrams


@kernel
def _link_suffixes(ngrams: Ngrams) -> None:
    for parent in range(1, len(ngrams.tokens)):
        for node in range(ngrams.children[parent], ngrams.children[parent + 1]):
            ngrams.suffixes[node] = child(ngrams, ngrams.suffixes[parent], ngrams.tokens[node])


@inner_kernel
def child(ngrams: Ngrams, node: int, token: int) -> int:
    """The n-gram that is `node` followed by `token`, or 0."""
    if node == 0:
        return token + 1
    low = int(ngrams.children[node])
    # Common words have low tokens, and no more than `token` siblings can come before this one.
    count = min(int(ngrams.children[node + 1]) - low, token + 1)
    if count == 0:
        return 0
    while count > 1:
        half = count >> 1
        low += half * int(ngrams.tokens[np.uint64(low + half)] <= token)
        count -= half
    return low if ngrams.tokens[low] == token else 0


@inner_kernel
def longest_match(ngrams: Ngrams, state: int, token: int) -> tuple[float, int]:
    """The cost of `token` in this state, and the n-gram that gave it."""
    steps = 0
    node = child(ngrams, state, token)
    while node == 0:
        steps += int(ngrams.backoffs[state])
        state = ngrams.suffixes[state]
        node = child(ngrams, state, token)
    return (steps + int(ngrams.costs[node])) * COST_STEP, node


@inner_kernel
def backed_off(ngrams: Ngrams, state: int, token: int) -> float:
    """The cost of `token` in a state that has no n-gram with it."""
    steps, last = int(ngrams.costs[token + 1]), ngrams.tokens[state] + 1
    # A trigram model's states take no turn of the loop, and so no branch that is mispredicted.
    steps += int(ngrams.backoffs[last]) + int(ngrams.backoffs[state]) * (state != last)
    between = ngrams.suffixes[state]
    while between > last:
        steps, between = steps + int(ngrams.backoffs[between]), ngrams.suffixes[between]
    return float(steps * COST_STEP)


@inner_kernel
def state_after(ngrams: Ngrams, node: int, token: int) -> int:
    """The state after the n-gram `node`, which ends in `token`.

    Contexts that the model cannot tell apart are one state, so that their paths merge. A state
    always keeps its last token.
    """
    if token == BOUNDARY:
        return START
    while (
        node > token + 1
        and ngrams.children[node] == ngrams.children[node + 1]
        and ngrams.backoffs[node] == 0
    ):
        node = ngrams.suffixes[node]
    return node


@inner_kernel
def follow(ngrams: Ngrams, state: int, token: int) -> tuple[float, int]:
    """The cost of `token` in this state, and the state after it."""
    cost, node = longest_match(ngrams, state, token)
    return cost, state_after(ngrams, node, token)
