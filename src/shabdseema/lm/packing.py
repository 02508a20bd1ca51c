"""Store an n-gram model compactly, and check it as it is read back.

An n-gram is stored as the place of its suffix among the children of its parent's suffix (Pibiri
and Venturini, 2017). That number is small, and gives the token and the suffix without a search.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Codes, Ints
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.lm.ngrams import Ngrams
from shabdseema.models.store import Part, require

_MORE = 0x80
"""In a variable-length integer, the bit that says that another byte follows."""
DAMAGED = "the n-grams do not form a tree"


def ngrams_to_arrays(ngrams: Ngrams) -> dict[str, NDArray[Any]]:
    """The nodes after the last context have no child count and no back-off weight."""
    child_counts = np.diff(ngrams.children)
    contexts = int(np.flatnonzero(child_counts | ngrams.backoffs)[-1]) + 1
    return {
        "context_sizes": _varints(child_counts[:contexts]),
        "suffix_steps": _varints(_suffix_steps(ngrams)),
        "costs": ngrams.costs,
        "backoffs": ngrams.backoffs[:contexts],
    }


def ngrams_from_part(part: Part) -> Ngrams:
    """Raises ValueError unless every look-up in the model stays in bounds and comes to an end."""
    costs = part.array("costs", np.uint8, None)
    backoffs = part.array("backoffs", np.int8, None)
    sizes, steps = (part.array(n, np.uint8, None) for n in ("context_sizes", "suffix_steps"))
    nodes = len(costs)
    require(0 < len(backoffs) <= nodes < 2**31 - 1, DAMAGED)
    children, tokens, suffixes = (np.zeros(nodes + extra, np.int32) for extra in (1, 0, 0))
    ngrams = Ngrams(children, tokens, costs, np.zeros(nodes, np.int8), suffixes)
    ngrams.backoffs[: len(backoffs)] = backoffs
    require(_unpack(ngrams, len(backoffs), sizes, steps), DAMAGED)
    return ngrams


@kernel
def _suffix_steps(ngrams: Ngrams) -> Ints:
    """For each node longer than a unigram, how many nodes its suffix is past its sibling's."""
    first = ngrams.children[1]
    steps = np.empty(len(ngrams.tokens) - first, np.int32)
    for parent in range(1, len(ngrams.tokens)):
        expected = ngrams.children[ngrams.suffixes[parent]]
        for node in range(ngrams.children[parent], ngrams.children[parent + 1]):
            steps[node - first] = ngrams.suffixes[node] - expected
            expected = ngrams.suffixes[node] + 1
    return steps


@kernel
def _varints(values: Ints) -> Codes:
    """Seven bits of a value in each byte, the lowest first."""
    packed, size = np.empty(5 * len(values), np.uint8), 0
    for value in values:
        rest = int(value)
        while rest >= _MORE:
            packed[size], rest, size = rest % _MORE | _MORE, rest >> 7, size + 1
        packed[size], size = rest, size + 1
    return packed[:size].copy()


@inner_kernel
def _next_varint(packed: Codes, at: int) -> tuple[int, int]:
    """A value and the place after it. One that is cut short reads as too large for any model."""
    value = shift = 0
    while at < len(packed) and shift < 35:
        byte = int(packed[at])
        value, shift, at = value | (byte & _MORE - 1) << shift, shift + 7, at + 1
        if byte < _MORE:
            return value, at
    return 1 << 35, at


@kernel
def _unpack(ngrams: Ngrams, contexts: int, sizes: Codes, steps: Codes) -> bool:
    """Fill in the children, tokens and suffixes. Returns whether they are sound."""
    children, tokens, suffixes = ngrams.children, ngrams.tokens, ngrams.suffixes
    size, size_at = _next_varint(sizes, 0)
    if not 0 < size < len(tokens):
        return False
    for token in range(size):
        tokens[token + 1] = token
    children[0], node, step_at = 1, size + 1, 0
    for parent in range(1, contexts):
        children[parent] = node
        size, size_at = _next_varint(sizes, size_at)
        if parent >= node or node + size > len(tokens):
            return False
        suffix, end = int(children[suffixes[parent]]), children[suffixes[parent] + 1]
        for _ in range(size):
            step, step_at = _next_varint(steps, step_at)
            suffix += step
            if suffix >= end:
                return False
            suffixes[node], node, suffix = suffix, node + 1, suffix + 1
    for parent in range(contexts, len(children)):
        children[parent] = node
    # In a loop of their own, these scattered reads overlap.
    for longer in range(children[1], node):
        tokens[longer] = tokens[suffixes[longer]]
    return node == len(tokens)
