"""The doubtful spans of a best path: other words of the lattice that come close to winning."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Ints
from shabdseema.decoder.lattice import line_numbers
from shabdseema.decoder.second_pass import Graph
from shabdseema.hindi.alphabets import LINE_END


class Rival(NamedTuple):
    """`edges` would replace the words `replaced` of the best path, at `extra_cost`."""

    extra_cost: float
    replaced: range
    edges: tuple[int, ...]


def find_rivals(graph: Graph, best: Ints, most_extra_cost: float) -> Iterator[Rival]:
    """For each edge off the best path, the best path through it, cheapest first."""
    edges, arcs = graph.edges, graph.arcs.tolist()
    identities = edges[["start", "end", "word"]].tolist()
    on_path = {identities[edge] for edge in best.tolist()}
    ends_line = (edges["word"] == LINE_END).tolist()
    before, last_arcs = graph.nodes["cost"].tolist(), graph.nodes["arc"].tolist()
    after, next_arcs = [np.inf] * len(before), [0] * len(before)
    through = np.empty(len(arcs))
    for index in reversed(range(len(arcs))):
        source, target, edge, cost = arcs[index]
        rest = cost + (0 if ends_line[edge] else after[target])
        through[index] = before[source] + rest
        if rest < after[source]:
            after[source], next_arcs[source] = rest, index
    line_of = line_numbers(edges)[graph.arcs["edge"]]
    least = np.full(line_of[-1] + 1, np.inf)
    np.minimum.at(least, line_of, through)
    extra, starts = through - least[line_of], edges["start"][best]
    seen: set[int] = set()

    def detour(arc: int, node_side: int, steps: list[int]) -> list[int]:
        found = []
        while (arc := steps[arcs[arc][node_side]]) >= 0 and identities[arcs[arc][2]] not in on_path:
            found.append(arcs[arc][2])
        return found

    close = np.flatnonzero(extra < most_extra_cost)
    for arc in close[np.argsort(extra[close], kind="stable")].tolist():
        if (edge := arcs[arc][2]) not in seen and identities[edge] not in on_path:
            own = (*reversed(detour(arc, 0, last_arcs)), edge, *detour(arc, 1, next_arcs))
            seen.update(own)
            first, stop = starts.searchsorted([identities[own[0]][0], identities[own[-1]][1]])
            yield Rival(float(extra[arc]), range(first, stop), own)
