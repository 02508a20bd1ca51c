"""Let a pretrained language model, or the user's function, score the doubtful spans.

Its opinion is one more score on the lattice, so it chooses only among our own readings.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Floats, Ints
from shabdseema.decoder.lattice import UNKNOWN, Lattice, line_numbers
from shabdseema.decoder.second_pass import Graph, best_path
from shabdseema.hindi.alphabets import FIRST_NATIVE, FULL_STOP, LINE_END, PUNCTUATION
from shabdseema.lm.neural import Choice, choice_scorer
from shabdseema.pipeline.detection import Batch
from shabdseema.pipeline.search import Searched
from shabdseema.pipeline.spelling import spell_unknown
from shabdseema.pipeline.task import Task
from shabdseema.rescoring.rivals import Rival, find_rivals


class Trust(NamedTuple):
    """How the model's log-probabilities weigh against a lattice's costs, and how far to look."""

    weight: float
    most_extra_cost: float


# tools/rescoring_weights.py fits the weights.
BY_LATTICE, BY_RISK = Trust(0.27, 4.0), Trust(1.2, 16.0)
_CONTEXT_WORDS = 9
_WORDS_FOR_EACH_RIVAL = 1.5
_NEVER = 1e3
_MARKS = {LINE_END: "।", FULL_STOP: "।", PUNCTUATION: ","}
_Key = tuple[int, int, str]


def with_neural_score(searched: Searched, batch: Batch, task: Task) -> Searched:
    if task.options.rescore is None or not task.repair:
        return searched
    trust = BY_RISK if batch.profile.reranker else BY_LATTICE
    column = neural_costs(searched.graph, batch, task, trust.most_extra_cost)
    return weighed(searched, column, trust.weight, batch)


def weighed(searched: Searched, column: Floats, weight: float, batch: Batch) -> Searched:
    edges = searched.graph.edges.copy()
    edges["cost"] += np.float32(weight) * column
    return searched.repriced(Lattice(edges, {**searched.lattice.scores, "neural": column}), batch)


def neural_costs(graph: Graph, batch: Batch, task: Task, most_extra_cost: float) -> Floats:
    """For each edge. Along a rival they add up to how much less the model likes it."""
    spellings, best = task.resources.spellings(), best_path(graph)

    @cache
    def text_of(edge: int) -> str:
        start, end, word = graph.edges[edge].item()[:3]
        if word == UNKNOWN:
            return spell_unknown(batch.symbols[start:end])
        return spellings[word] if word >= FIRST_NATIVE else _MARKS.get(word, "…")

    words = list(map(text_of, best.tolist()))
    lines = line_numbers(graph.edges[best])
    rivals = [
        (rival, _difference(words, rival.replaced, list(map(text_of, rival.edges))))
        for rival in find_rivals(graph, best, most_extra_cost)
    ]
    readings: dict[tuple[int, int], list[str]] = {}
    for first, stop, text in _affordable(rivals, lines):
        readings.setdefault((first, stop), [" ".join(words[first:stop])]).append(text)
    contexts = _passages(batch)[lines]
    choices = [_choice(words, contexts, *span, tuple(texts)) for span, texts in readings.items()]
    scores = choice_scorer(task.options.rescore)(choices) if choices else []
    costs = {
        (*span, text): own[0] - score
        for (span, texts), own in zip(readings.items(), scores, strict=True)
        for text, score in zip(texts, own, strict=True)
    }
    column, is_set = np.zeros(len(graph.edges), np.float32), np.zeros(len(graph.edges), np.bool_)
    for rival, key in rivals:
        own = np.array(rival.edges)
        if key in costs and len(free := own[~is_set[own]]):
            column[free], is_set[free] = (costs[key] - column[own].sum()) / len(free), True
    return column.clip(-_NEVER, _NEVER)


def _passages(batch: Batch) -> Ints:
    """A number for each line. Those that follow each other in a recording share one."""
    symbols = batch.symbols
    firsts = symbols.lines().firsts
    follows = symbols.starts[firsts] - symbols.ends[firsts - 1] <= 1
    return np.cumsum(~follows | (batch.context is None), dtype=np.int32)


def _difference(words: Sequence[str], replaced: range, others: list[str]) -> _Key | None:
    """The words that really differ, with a neighbour if either side would have none."""
    first, stop = replaced.start, replaced.stop
    if words[first:stop] == others:
        return None
    while min(stop - first, len(others)) > 1 and words[first] == others[0]:
        first, others = first + 1, others[1:]
    while min(stop - first, len(others)) > 1 and words[stop - 1] == others[-1]:
        stop, others = stop - 1, others[:-1]
    return first, stop, " ".join(others)


def _affordable(rivals: Sequence[tuple[Rival, _Key | None]], lines: Ints) -> Iterator[_Key]:
    """The closest of each line, so that time is in proportion to its length."""
    room = Counter(lines.tolist())
    spent: Counter[int] = Counter()
    for key in dict.fromkeys(key for _, key in rivals if key):
        line = int(lines[key[0]])
        spent[line] += 1
        if spent[line] * _WORDS_FOR_EACH_RIVAL <= room[line]:
            yield key


def _choice(
    words: Sequence[str], contexts: Ints, first: int, stop: int, readings: tuple[str, ...]
) -> Choice:
    opening, end = contexts.searchsorted([contexts[first], contexts[first] + 1])
    left = words[max(first - _CONTEXT_WORDS, opening) : first]
    right = words[stop : min(stop + _CONTEXT_WORDS, end)]
    return Choice(_joined(left), readings, _joined(right))


def _joined(words: Sequence[str]) -> str:
    return " ".join(words).replace(" ।", "।").replace("।।", "।").replace(" ,", ",")
