"""The words of a lattice that were likely, kept for a combination with other recognisers."""

from collections.abc import Iterator

import numpy as np

from shabdseema.arrays import Records
from shabdseema.decoder.second_pass import edge_posteriors
from shabdseema.hindi.alphabets import FIRST_NATIVE
from shabdseema.lm.spellings import Spellings
from shabdseema.pipeline.search import Searched
from shabdseema.segmentation import Word
from shabdseema.text.symbols import Symbols

RUNNER_UP = np.dtype([("word", np.int32), ("length", np.int32), ("probability", np.float32)])
_MOST_FOR_A_SYMBOL = 8
_LEAST_PROBABILITY = 0.002
_FLATTENING = 0.6
"""A lattice is too sure of its best path."""


def runners_up(searched: Searched | None, size: int) -> Records:
    """[symbol, rank]: the likeliest known words that begin there. No lattice gives no columns."""
    if searched is None:
        return np.zeros((size, 0), RUNNER_UP)
    graph, arcs = searched.graph, searched.graph.arcs.copy()
    arcs["cost"] *= _FLATTENING
    judged = searched.probabilities
    shares = edge_posteriors(graph._replace(arcs=arcs)) if judged is None else judged
    is_allowed = searched.lattice.scores.get("forbidden", 0) == np.zeros(len(shares))
    chosen = is_allowed & (shares > _LEAST_PROBABILITY) & (graph.edges["word"] >= FIRST_NATIVE)
    order = np.lexsort((-shares[chosen], graph.edges["start"][chosen]))
    edges, shares = graph.edges[chosen][order], shares[chosen][order]
    ranks = np.arange(len(edges)) - edges["start"].searchsorted(edges["start"])
    listed = np.rec.fromarrays([edges["word"], edges["end"] - edges["start"], shares], RUNNER_UP)
    table, fits = np.zeros((size, _MOST_FOR_A_SYMBOL), RUNNER_UP), ranks < _MOST_FOR_A_SYMBOL
    table[edges["start"][fits], ranks[fits]] = listed[fits]
    return table


def as_words(table: Records, symbols: Symbols, origin: int, spellings: Spellings) -> Iterator[Word]:
    """`origin` is the offset of the line that the symbols are of."""
    starts, ends = (symbols.starts - origin).tolist(), (symbols.ends - origin).tolist()
    is_used = table["length"] > 0
    for first, (word, length, share) in zip(
        is_used.nonzero()[0].tolist(), table[is_used].tolist(), strict=True
    ):
        end = ends[min(first + length, len(ends)) - 1]
        yield Word(spellings[word], starts[first], end, share, known=True, repaired=True)
