"""The likeliest hypotheses of each line in a rescored lattice.

Any path is the best path to the line's end with some detours (Eppstein, 1998), so paths are listed
by adding one detour at a time, and no more of them are held than can still be asked for.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Doubles, Ints, Records
from shabdseema.compiled import kernel
from shabdseema.decoder.lattice import UNKNOWN
from shabdseema.decoder.second_pass import Graph, forward_costs
from shabdseema.hindi.alphabets import LINE_END

_PATHS_FOR_EACH_HYPOTHESIS = 30
"""Many paths differ only in how they align, and give the same words."""


@dataclass(frozen=True, slots=True)
class Hypothesis:
    """The words of a line. Hypotheses with one `key` are written alike."""

    edges: Records
    probability: float  # of its best path
    key: int

    def moved(self, places: Ints) -> "Hypothesis":
        """The words whose first symbols have a place, which is -1 for those that have none."""
        edges = self.edges.copy()
        edges["start"] = places[edges["start"]]
        return replace(self, edges=edges[edges["start"] >= 0])


class RankedPath(NamedTuple):
    edges: Ints
    cost: float
    probability: float


def best_hypotheses(graph: Graph, wanted: int, *, by_words: bool) -> list[list[Hypothesis]]:
    """Each line's hypotheses, best first. They differ in their words, or else in their spans."""
    lines = []
    for paths in paths_of_lines(graph, wanted * _PATHS_FOR_EACH_HYPOTHESIS):
        hypotheses: dict[int, Hypothesis] = {}
        for path, _, probability in paths:
            edges = graph.edges[path]
            starts, words = edges["start"], edges["word"]
            spans = edges["end"].astype(np.int64) << 32 | starts
            key = hash(np.where((words != UNKNOWN) & by_words, words, spans).tobytes())
            hypotheses.setdefault(key, Hypothesis(edges, probability, key))
            if len(hypotheses) == wanted:
                break
        lines.append(list(hypotheses.values()))
    return lines


def paths_of_lines(graph: Graph, most: int) -> Iterator[Iterator[RankedPath]]:
    """For each line, its `most` cheapest paths."""
    last_edges = np.flatnonzero(graph.edges["word"] == LINE_END)
    bounds = [0, *np.searchsorted(graph.arcs["edge"], last_edges, "right").tolist()]
    summed = forward_costs(graph)
    for first, after in pairwise(bounds):
        yield islice(_paths_by_cost(graph, first, after, summed, most), most)


def _paths_by_cost(
    graph: Graph, first: int, after: int, summed: Doubles, most: int
) -> Iterator[RankedPath]:
    arcs = graph.arcs[first:after]
    origin, goal = int(arcs["source"][0]), int(arcs["target"][-1])
    sources, targets = arcs["source"] - origin, arcs["target"] - origin
    best_arcs = graph.nodes["arc"][origin : goal + 1] - first
    best = _best_costs(best_arcs, sources, arcs["cost"].astype(np.float64))
    detour_costs = np.maximum(best[sources] + arcs["cost"] - best[targets], 0)
    is_detour = best_arcs[targets] != np.arange(len(arcs))

    queue: list[tuple[float, tuple[int, ...]]] = [(best[-1], ())]
    while queue:
        cost, detours = heapq.heappop(queue)
        last_arcs = best_arcs.copy()
        last_arcs[targets[list(detours)]] = detours
        path = _trace(last_arcs, sources)
        yield RankedPath(arcs["edge"][path], cost, min(float(np.exp(summed[goal] - cost)), 1.0))
        # A further detour must end before the latest one begins, or a path would be listed twice.
        may_end = np.zeros(len(best_arcs), np.bool_)
        may_end[targets[path]] = True
        if detours:
            may_end[sources[detours[-1]] + 1 :] = False
        further = np.flatnonzero(is_detour & may_end[targets])
        for arc in further[np.argsort(detour_costs[further], kind="stable")[:most]].tolist():
            heapq.heappush(queue, (cost + detour_costs[arc], (*detours, arc)))
        if len(queue) > 4 * most:
            queue = heapq.nsmallest(most, queue)


@kernel
def _best_costs(best_arcs: Ints, sources: Ints, costs: Doubles) -> Doubles:
    best = np.zeros(len(best_arcs))
    for node in range(1, len(best_arcs)):
        best[node] = best[sources[best_arcs[node]]] + costs[best_arcs[node]]
    return best


@kernel
def _trace(last_arcs: Ints, sources: Ints) -> Ints:
    """The arcs of the path to the last node that reaches each node by its arc in `last_arcs`."""
    path = np.empty(len(last_arcs), np.int32)
    first, node = len(path), len(last_arcs) - 1
    while node:
        first -= 1
        path[first] = last_arcs[node]
        node = sources[last_arcs[node]]
    return path[first:]
