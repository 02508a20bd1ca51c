"""A back-off n-gram model as an automaton, for words and for the symbols inside them.

Each n-gram is a node, and node 0 is the empty context. Nodes are sorted by length, then by parent,
then by token, so a node's children lie side by side and token `t` alone is node `t + 1`.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Codes, Ints
from shabdseema.compiled import inner_kernel, kernel

BOUNDARY = 0
"""The token before and after every sentence, or every word in a model of symbols."""
START = BOUNDARY + 1
"""The state that follows it."""
COST_STEP = 0.08
"""Costs are negative log-probabilities, stored as bytes in this unit."""


class Ngrams(NamedTuple):
    children: Ints  # node n has the children from children[n] up to children[n + 1]
    tokens: Ints
    costs: Codes
    backoffs: Codes
    shorter: Ints  # the node without its first token


def link(child_counts: Ints, tokens: Ints, costs: Codes, backoffs: Codes) -> Ngrams:
    children = np.ones(len(tokens) + 1, np.int32)
    np.cumsum(child_counts, out=children[1:], dtype=np.int32)
    children[1:] += 1
    ngrams = Ngrams(children, tokens, costs, backoffs, np.zeros(len(tokens), np.int32))
    _link_shorter(ngrams)
    return ngrams


def ngrams_to_arrays(ngrams: Ngrams) -> dict[str, NDArray[Any]]:
    """Tokens go as differences and integers as byte planes, which halves the compressed size."""
    return {
        "child_counts": _byte_planes(np.diff(ngrams.children)),
        "token_steps": _byte_planes(np.diff(ngrams.tokens, prepend=0) % ngrams.children[1]),
        "costs": ngrams.costs,
        "backoffs": ngrams.backoffs,
    }


def ngrams_from_arrays(arrays: Mapping[str, NDArray[Any]]) -> Ngrams:
    child_counts = _integers(arrays["child_counts"])
    tokens = np.cumsum(_integers(arrays["token_steps"]), dtype=np.int64) % (child_counts[0] + 1)
    return link(child_counts, tokens.astype(np.int32), arrays["costs"], arrays["backoffs"])


def _byte_planes(values: NDArray[Any]) -> Codes:
    return np.stack([(values >> shift).astype(np.uint8) for shift in (0, 8, 16)])


def _integers(planes: Codes) -> Ints:
    low, middle, high = planes.astype(np.int32)
    return np.asarray(low | middle << 8 | high << 16)


@kernel
def _link_shorter(ngrams: Ngrams) -> None:
    for parent in range(1, len(ngrams.tokens)):
        for node in range(ngrams.children[parent], ngrams.children[parent + 1]):
            ngrams.shorter[node] = child(ngrams, ngrams.shorter[parent], ngrams.tokens[node])


@inner_kernel
def child(ngrams: Ngrams, node: int, token: int) -> int:
    """The n-gram that is `node` followed by `token`, or 0."""
    if node == 0:
        return token + 1
    low = int(ngrams.children[node])
    count = ngrams.children[node + 1] - low
    if count == 0:
        return 0
    while count > 1:
        half = count >> 1
        low += half * (ngrams.tokens[low + half] <= token)
        count -= half
    return low if ngrams.tokens[low] == token else 0


@inner_kernel
def follow(ngrams: Ngrams, state: int, token: int) -> tuple[float, int]:
    """The cost of `token` in this state, and the state after it."""
    steps = 0
    node = child(ngrams, state, token)
    while node == 0:
        steps += ngrams.backoffs[state]
        state = ngrams.shorter[state]
        node = child(ngrams, state, token)
    cost = (steps + ngrams.costs[node]) * COST_STEP
    if token == BOUNDARY:
        return cost, START
    # Contexts that the model cannot tell apart are one state, so that their paths merge.
    # A state always keeps its last token.
    while node > token + 1 and ngrams.children[node] == ngrams.children[node + 1]:
        node = ngrams.shorter[node]
    return cost, node
