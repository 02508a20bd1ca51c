"""Let a pretrained language model, or the user's function, score the doubtful spans.

Its opinion is one more score on the lattice, so it chooses only among our own readings.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Doubles, Floats, Ints, Records, are_within, totals
from shabdseema.decoder.lattice import UNKNOWN, Lattice, line_numbers
from shabdseema.decoder.second_pass import Graph, best_path
from shabdseema.hindi.alphabets import FIRST_NATIVE, FULL_STOP, LINE_END, PUNCTUATION
from shabdseema.lm.neural import Choice, choice_scorer
from shabdseema.lm.word_model import UNKNOWN_TOKEN
from shabdseema.pipeline.detection import Batch
from shabdseema.pipeline.search import Searched
from shabdseema.pipeline.spelling import spell_unknown
from shabdseema.pipeline.task import Task
from shabdseema.rescoring.rivals import Rival, find_rivals


class Trust(NamedTuple):
    """How far to look for rivals, and the weight of each of their terms against their cost."""

    most_extra_cost: float
    weights: tuple[float, ...]


class Compared(NamedTuple):
    """A rival, what it would write for the words `first:stop`, and its terms less the best path's.

    They are the model's cost, then the unigram cost and the number of words, since the model counts
    a word's rarity a second time. They count for less in a line that needed no repair.
    """

    rival: Rival
    difference: tuple[int, int, str]
    terms: Doubles


# tools/rescoring_weights.py fits the weights.
BY_LATTICE = Trust(6.0, (0.43, -0.59, 2.05))
BY_RISK = Trust(16.0, (1.59, -0.28, 7.8))
_IN_A_CLEAN_LINE = 0.5
_CONTEXT_WORDS = 7
_WORDS_FOR_EACH_RIVAL = 1.7
_NEVER = 1e3
_MARKS = {LINE_END: "।", FULL_STOP: "।", PUNCTUATION: ","}
_Key = tuple[int, int, str]


def with_neural_score(searched: Searched, batch: Batch, task: Task) -> Searched:
    if task.options.rescore is None or not task.repair:
        return searched
    trust = BY_RISK if batch.profile.reranker else BY_LATTICE
    edges = searched.graph.edges.copy()
    # Along a rival, the edges' costs add up to its own. A model with no opinion changes nothing.
    column, is_set = np.zeros(len(edges), np.float32), np.zeros(len(edges), np.bool_)
    for rival, _, terms in compare_rivals(searched.graph, batch, task, trust.most_extra_cost):
        own = np.array(rival.edges)
        if terms[0] and len(free := own[~is_set[own]]):
            column[free] = (terms @ trust.weights - column[own].sum()) / len(free)
            is_set[free] = True
    edges["cost"] += column.clip(-_NEVER, _NEVER, out=column)
    return searched.repriced(Lattice(edges, {**searched.lattice.scores, "neural": column}), batch)


def compare_rivals(
    graph: Graph, batch: Batch, task: Task, most_extra_cost: float
) -> list[Compared]:
    best, text_of = best_path(graph), edge_texts(graph, batch)
    words, lines = list(map(text_of, best.tolist())), line_numbers(graph.edges[best])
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
    table = _terms_of_edges(graph.edges, task.resources.language().unigrams)
    shares = np.where(totals(lines, graph.edges["edit_cost"][best]) > 0, 1, _IN_A_CLEAN_LINE)[lines]

    def compared(rival: Rival, key: _Key) -> Compared:
        gained = table[list(rival.edges)].sum(axis=0) - table[best[rival.replaced]].sum(axis=0)
        return Compared(rival, key, np.r_[costs[key], gained] * shares[key[0]])

    return [compared(rival, key) for rival, key in rivals if key in costs]


def edge_texts(graph: Graph, batch: Batch) -> Callable[[int], str]:
    spellings = batch.resources.spellings()

    @cache
    def text_of(edge: int) -> str:
        start, end, word = graph.edges[edge].item()[:3]
        if word == UNKNOWN:
            return spell_unknown(batch.symbols[start:end])
        return spellings[word] if word >= FIRST_NATIVE else _MARKS.get(word, "…")

    return text_of


def _terms_of_edges(edges: Records, unigrams: Floats) -> Doubles:
    words = edges["word"]
    tokens = np.where(are_within(words, range(len(unigrams))), words, UNKNOWN_TOKEN)
    costs = unigrams[tokens] + edges["form_cost"]
    return np.column_stack([costs, np.ones(len(edges))])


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
