"""Why each word was chosen: its weighted scores, and the clues that fired or were refused."""

from collections import defaultdict

import numpy as np

from shabdseema.arrays import Codes, Floats, Ints, Records
from shabdseema.clues import ClueSpotter
from shabdseema.decoder.lattice import EDGE, UNKNOWN
from shabdseema.decoder.second_pass import rescore
from shabdseema.hindi.alphabets import FIRST_NATIVE, FULL_STOP
from shabdseema.lm.word_model import SENTENCE_BOUNDARY, UNKNOWN_TOKEN
from shabdseema.pipeline.detection import Batch
from shabdseema.pipeline.gaps import SPACE_SOURCES, GapScores
from shabdseema.pipeline.scores import SCORES, score_edges
from shabdseema.pipeline.search import WordPath, neighbours
from shabdseema.pipeline.task import Task
from shabdseema.segmentation import Evidence

_NAMES = (*SCORES, "language_model", "risk", "neural")
"""The risk is what a reranker made of the word, and chose it by."""


def weighted_scores(
    path: WordPath, edges: Records | None, batch: Batch, gaps: GapScores, task: Task
) -> Floats:
    """[symbol, name], if the words are to be explained. The quick methods have no `edges`."""
    scores = np.zeros((len(batch.codes), len(_NAMES) * task.options.explain), np.float32)
    if not task.options.explain:
        return scores
    starts, weights = path.boundaries.nonzero()[0], batch.profile.weights
    if edges is None:
        weights = {"clues": 1} if task.method == "clues" else {**weights, "scorer": 1}
        columns = {name: -odds[starts] * weights.get(name, 0) for name, odds in gaps.odds.items()}
    else:
        lattice = score_edges(edges.copy(), batch, gaps, weights)
        columns = {name: column * weights[name] for name, column in lattice.scores.items()}
        columns["language_model"] = _language_model_costs(edges, batch, task)
        if task.options.rescore and not batch.profile.reranker:
            columns["neural"] = edges["cost"] - lattice.edges["cost"]
        columns["risk"] = edges["cost"] * bool(batch.profile.reranker)
    for name, column in columns.items():
        # No evidence is weighed for a boundary that is certain.
        scores[starts, _NAMES.index(name)] = column * ~(gaps.fixed[starts] & (name in gaps.odds))
    return scores


def _language_model_costs(path: Records, batch: Batch, task: Task) -> Floats:
    language, words = task.resources.language(), path["word"]
    edges = np.zeros(len(path), EDGE)
    edges[["start", "end", "word"]] = path[["start", "end", "word"]]
    is_mark = (words >= 0) & (words < FIRST_NATIVE)
    has_token = (words != UNKNOWN) & (words < len(language.unigrams))
    edges["token"] = np.where(has_token, words, UNKNOWN_TOKEN)
    edges["token"][is_mark & (words <= FULL_STOP)] = SENTENCE_BOUNDARY
    graph = rescore(edges, language.word_model, np.inf, None, neighbours(batch))
    return np.asarray(graph.arcs["cost"])


def evidence_of(
    firsts: Ints, scores: Floats, codes: Codes, spotter: ClueSpotter | None
) -> list[Evidence]:
    """For each word, given its first symbol."""
    fired: defaultdict[int, list[str]] = defaultdict(list)
    refused: defaultdict[int, list[tuple[str, str]]] = defaultdict(list)
    if spotter:
        hits = spotter.hits(codes)
        for gap, clue in zip(*spotter.hypotheses(hits), strict=True):
            fired[gap].append(spotter.clues[clue].form)
        for hit in np.flatnonzero(hits.refused_by):
            first = firsts[np.searchsorted(firsts, hits.start[hit], "right") - 1]
            refused[first].append((spotter.clues[hits.clue[hit]].form, f"LC{hits.refused_by[hit]}"))

    def evidence(first: int, row: list[float]) -> Evidence:
        costs = dict(zip(_NAMES, row, strict=True))
        space = sum(costs[name] for name in SPACE_SOURCES)
        odds = (0.0 - cost for cost in (costs["clues"], costs["scorer"], space, costs["prosody"]))
        clues, scorer, space, prosody = (round(each, 2) for each in odds)
        named = tuple(item for item in costs.items() if item[1])
        return Evidence(clues, scorer, space, prosody, (*fired[first],), (*refused[first],), named)

    return list(map(evidence, firsts.tolist(), scores[firsts].astype(np.float64).round(2).tolist()))
