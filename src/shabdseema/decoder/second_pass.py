"""The second pass: run the language model over the lattices, across the joins between them.

A node is a gap with a state of the language model. An arc takes one node along a
lattice edge to another. Every line ends in a single node, from which the next line starts.
Lines never depend on one another: a recording's are given their neighbours' words beforehand.
"""

from math import exp, log, log1p
from typing import Any, NamedTuple

import numpy as np

from shabdseema.arrays import Bools, Doubles, Ints, Records
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.hindi.alphabets import LINE_END, PUNCTUATION
from shabdseema.lm.ngrams import BOUNDARY, START, follow, order_of
from shabdseema.lm.word_model import WordModel, predict, prefetch_token

_PREFETCHED_EDGES = 4
_MAX_ACTIVE = 16
"""With more nodes than this at a gap, the beam narrows."""
_ABOVE_BEST_WEIGHT = 0.8
"""An edge that the first pass found unlikely is tried after the likeliest histories alone."""
_BREAK_BONUS = log(4)
"""A sentence is this much likelier to end where a recording's segment does than elsewhere."""

NEIGHBOURS = np.dtype([("earlier", np.int32), ("last", np.int32), ("next", np.int32)])
"""The tokens of the two words before a line, and of the one after it; BOUNDARY if there is none."""
NODE = np.dtype([("cost", np.float64), ("state", np.int32), ("arc", np.int32)])
ARC = np.dtype(
    [("source", np.int32), ("target", np.int32), ("edge", np.int32), ("cost", np.float32)]
)


class Graph(NamedTuple):
    """Arcs are in the order of their edges. A node holds the last arc of its best path."""

    edges: Records
    nodes: Records
    arcs: Records


def rescore(
    edges: Records,
    language: WordModel,
    beam: float,
    cuts: Bools | None = None,
    neighbours: Records | None = None,
) -> Graph:
    """Given the `cuts`, arcs that every path takes may be left without the model's cost.

    `neighbours` has an element for each line, if the lines are from a recording.
    """
    is_alone = neighbours is None
    neighbours = np.zeros(1, NEIGHBOURS) if neighbours is None else neighbours
    settled = np.zeros(len(edges), np.bool_)
    if cuts is not None:
        _mark_settled(edges, cuts, max(order_of(language.ngrams) - 1, 1), is_alone, settled)
    gaps = int(edges["end"][-1]) + 1
    room = 8 * len(edges)
    while True:
        graph = Graph(edges, np.empty(room, NODE), np.empty(room, ARC))
        ranges = np.zeros((gaps, 2), np.int32)
        nodes, arcs = _rescore(graph, settled, neighbours, language, beam, ranges, np.empty(gaps))
        if arcs < room:
            return Graph(edges, graph.nodes[:nodes], graph.arcs[:arcs])
        room *= 4


@kernel
def _mark_settled(
    edges: Records, cuts: Bools, history: int, is_alone: bool, settled: Bools
) -> None:
    """Mark the edges that begin a run of `history` words that are each a subsentence's only one.

    What came before such an edge can change the cost of no word that is in doubt.
    """
    run = 0
    for index in range(len(edges) - 1, -1, -1):
        edge = edges[index]
        is_whole = cuts[edge.start] and (edge.end == len(cuts) or cuts[edge.end])
        is_first = index == 0 or edges[index - 1].end == edge.start
        is_last = index + 1 == len(edges) or edges[index + 1].start == edge.end
        run = run + (edge.token != PUNCTUATION) if is_whole and is_first and is_last else 0
        if edge.word == LINE_END:
            run = history if is_alone else 0
        settled[index] = run >= history


@kernel
def _rescore(
    graph: Graph,
    settled: Bools,
    neighbours: Records,
    language: WordModel,
    beam: float,
    ranges: Ints,
    best: Doubles,
) -> tuple[int, int]:
    """`ranges` and `best` become each gap's nodes and least cost. Stops when out of room."""
    edges, nodes, arcs = graph
    line, line_start, beside = 0, 0, neighbours[0]
    nodes[0].cost, nodes[0].state, nodes[0].arc = 0, _opening_state(language, beside), -1
    ranges[0, 1], best[0] = 1, 0
    count, arc_count, end = 1, 0, 0
    for index in range(len(edges)):
        edge = edges[index]
        prefetch_token(language, edges[min(index + _PREFETCHED_EDGES, len(edges) - 1)].token)
        if edge.end != end:
            end = edge.end
            ranges[end, 0], best[end] = count, np.inf
        is_settled = settled[index] and ranges[edge.start, 1] - ranges[edge.start, 0] == 1
        source_limit = best[edge.start] + max(beam - _ABOVE_BEST_WEIGHT * edge.above_best, 0.0)
        for source in range(ranges[edge.start, 0], ranges[edge.start, 1]):
            before = nodes[source]
            if before.cost > source_limit:
                continue
            cost, state = 0.0, int(before.state)
            if edge.token != PUNCTUATION and is_settled:
                state = edge.token + 1
            elif edge.token != PUNCTUATION:
                token = beside.next if edge.word == LINE_END else edge.token
                may_break = edge.start == line_start or edge.word == LINE_END
                cost, state = _predict(language, state, token, may_break)
            state = START if edge.word == LINE_END else state
            total = before.cost + cost + edge.cost
            if total > best[end] + beam / max((count - ranges[end, 0]) / _MAX_ACTIVE, 1):
                continue
            if arc_count + 1 == len(arcs):
                return count, len(arcs)
            target = _node_with(nodes, ranges[end, 0], count, state)
            count = max(count, target + 1)
            if total < nodes[target].cost:
                nodes[target].cost, nodes[target].arc = total, arc_count
                best[end] = min(best[end], total)
            arc = arcs[arc_count]
            arc.source, arc.target, arc.edge, arc.cost = source, target, index, cost + edge.cost
            arc_count += 1
        ranges[end, 1] = count
        if edge.word == LINE_END:
            # Rounding must not depend on the lines before, or batching could change a result.
            nodes[count - 1].cost = best[end] = 0
            line, line_start = line + 1, end
            beside = neighbours[min(line, len(neighbours) - 1)]
            nodes[count - 1].state = _opening_state(language, beside)
    return count, arc_count


@inner_kernel
def _opening_state(language: WordModel, beside: Any) -> int:
    if beside.last == BOUNDARY:
        return START
    return follow(language.ngrams, beside.earlier + 1, beside.last)[1]


@inner_kernel
def _predict(language: WordModel, state: int, token: int, may_break: bool) -> tuple[float, int]:
    """Between two segments of a recording, a sentence may or may not have ended."""
    cost, after = predict(language, state, token)
    if may_break and state != START and token != BOUNDARY:
        closing = max(follow(language.ngrams, state, BOUNDARY)[0] - _BREAK_BONUS, 0.0)
        opening, afresh = follow(language.ngrams, START, token)
        if closing + opening < cost:
            return closing + opening, afresh
    return cost, after


@inner_kernel
def _node_with(nodes: Records, first: int, count: int, state: int) -> int:
    for index in range(first, count):
        if nodes[index].state == state:
            return index
    nodes[count].state, nodes[count].cost = state, np.inf
    return count


def best_path(graph: Graph) -> Ints:
    """The edges of the best path, in order."""
    path = np.empty(len(graph.edges), np.int32)
    return path[_trace_back(graph, path) :]


@kernel
def _trace_back(graph: Graph, path: Ints) -> int:
    first, node = len(path), len(graph.nodes) - 1
    while node:
        arc = graph.arcs[graph.nodes[node].arc]
        first, node = first - 1, arc.source
        path[first] = arc.edge
    return first


def forward_costs(graph: Graph) -> Doubles:
    """For each node, the cost of all the paths to it from the start of its line, summed."""
    forward = np.full(len(graph.nodes), np.inf)
    _forward(graph, forward)
    return forward


def edge_posteriors(graph: Graph) -> Doubles:
    """For each edge, the share of its line's probability that passes through it."""
    posteriors = np.zeros(len(graph.edges))
    _backward(graph, forward_costs(graph), np.zeros(len(graph.nodes)), posteriors)
    return posteriors


@kernel
def _forward(graph: Graph, forward: Doubles) -> None:
    """The end of a line has one forward cost for arriving, and starts the next line from 0."""
    for arc in graph.arcs:
        total = _leaving(graph, forward, arc.source) + arc.cost
        known = forward[arc.target]
        forward[arc.target] = min(known, total) - log1p(exp(-abs(known - total)))


@kernel
def _backward(graph: Graph, forward: Doubles, through: Doubles, posteriors: Doubles) -> None:
    edges, arcs = graph.edges, graph.arcs
    for index in range(len(arcs) - 1, -1, -1):
        arc = arcs[index]
        arriving = 1.0 if edges[arc.edge].word == LINE_END else through[arc.target]
        total = _leaving(graph, forward, arc.source) + arc.cost
        share = arriving * exp(forward[arc.target] - total)
        through[arc.source] += share
        posteriors[arc.edge] += share


@inner_kernel
def _leaving(graph: Graph, forward: Doubles, node: int) -> float:
    last_edge = graph.arcs[graph.nodes[node].arc].edge
    starts_line = node == 0 or graph.edges[last_edge].word == LINE_END
    return 0.0 if starts_line else float(forward[node])
