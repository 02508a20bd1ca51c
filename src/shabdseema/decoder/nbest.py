"""The cheapest few paths through one line's part of the search graph."""

import heapq
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from shabdseema.arrays import Records
from shabdseema.decoder.rescoring import Graph
from shabdseema.hindi.alphabets import LINE_END


def paths_of_lines(graph: Graph) -> Iterator[Iterator[tuple[Records, float]]]:
    """For each line, its paths' edges and probabilities. Edges count from the line's start."""
    last_edges = np.flatnonzero(graph.edges["word"] == LINE_END)
    arcs = [0, *np.searchsorted(graph.arcs["edge"], last_edges, "right").tolist()]
    return (_paths_by_cost(graph, first, last) for first, last in pairwise(arcs))


def _paths_by_cost(graph: Graph, first: int, last: int) -> Iterator[tuple[Records, float]]:
    """A* from the line's end. The cost of the best way back to its start is known exactly."""
    arcs = graph.arcs[first:last].tolist()
    origin, goal = arcs[0][0], arcs[-1][1]
    arriving: dict[int, list[tuple[int, int, float]]] = {}
    best, summed = {origin: 0.0}, {origin: 0.0}
    for source, target, edge, cost in arcs:
        arriving.setdefault(target, []).append((source, edge, cost))
        best[target] = min(best.get(target, np.inf), best[source] + cost)
        summed[target] = np.logaddexp(summed.get(target, -np.inf), summed[source] - cost)

    # A partial path is a linked list, so that extending it copies nothing.
    links: list[tuple[int, int]] = []
    queue = [(best[goal], 0, goal, -1)]
    while queue:
        total, depth, hypothesis, link = heapq.heappop(queue)
        if hypothesis == origin:
            edges = graph.edges[list(_edges(links, link))]
            edges["end"] -= edges["start"][0]
            edges["start"] -= edges["start"][0]
            yield edges, float(np.exp(-total - summed[goal]))
        for source, edge, cost in arriving.get(hypothesis, ()):
            links.append((edge, link))
            detour = best[source] + cost - best[hypothesis]
            heapq.heappush(queue, (total + detour, depth - 1, source, len(links) - 1))


def _edges(links: list[tuple[int, int]], link: int) -> Iterator[int]:
    while link >= 0:
        edge, link = links[link]
        yield edge
