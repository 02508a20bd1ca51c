"""A word lattice, whose cost is the weighted sum of named scores. Costs are in nats."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Ints, Records
from shabdseema.hindi.alphabets import LINE_END

UNKNOWN = -1
"""The word of an edge that is not in the lexicon."""

EDGE = np.dtype(
    [
        ("start", np.int32),
        ("end", np.int32),
        ("word", np.int32),  # below FIRST_NATIVE, the code of a passed-through symbol
        ("token", np.int32),  # the word, as the language model knows it
        ("cost", np.float32),  # the weighted sum of its scores
        ("edit_cost", np.float32),  # of hearing the word's form as these symbols
        (
            "form_cost",
            np.float32,
        ),  # of that form, given the token; for an unknown word, its spelling
        ("above_best", np.float32),  # the cost of its best path above the best of all, by unigrams
    ]
)

Scores = Mapping[str, NDArray[Any]]
"""A column for each named score, with an element for each edge."""
Weights = Mapping[str, float]


@dataclass(frozen=True, slots=True)
class Lattice:
    """The edges are in the order of their ends. The second pass adds the language model's cost."""

    edges: Records
    scores: Scores

    @classmethod
    def weighed(cls, edges: Records, scores: Scores, weights: Weights) -> "Lattice":
        """The lattice takes over `edges`, and sets their cost."""
        cost = np.zeros(len(edges), np.float32)
        for name, column in scores.items():
            cost += np.float32(weights[name]) * column
        edges["cost"] = cost
        return cls(edges, scores)


def identities(edges: Records, word: str) -> NDArray[np.int64]:
    """A number for each span and word. No word is as long as 256 symbols."""
    span = edges["start"].astype(np.int64) << 8 | (edges["end"] - edges["start"]).clip(max=255)
    return np.asarray(span << 28 | (edges[word] + 1))


def line_numbers(edges: Records) -> Ints:
    """The line that each edge is in. A line's end is its last edge."""
    ends_line = edges["word"] == LINE_END
    return np.asarray(np.cumsum(ends_line) - ends_line)


def joined(edges: Records, others: Records) -> Records:
    """Both, in the order of their ends."""
    both = np.concatenate([edges, others])
    return both[np.argsort(both["end"], kind="stable")]
