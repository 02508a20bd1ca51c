"""The search stages: a word lattice for each subsentence, rescoring, and reranking."""

from dataclasses import dataclass
from math import log

import numpy as np

from shabdseema.arrays import Bools, Doubles, Floats, Ints, Records, totals
from shabdseema.decoder.lattice import UNKNOWN, BeamConfig, SearchModels, build_lattice
from shabdseema.decoder.observations import EditCosts, Observations
from shabdseema.decoder.rescoring import Graph, best_path, edge_posteriors, rescore
from shabdseema.pipeline.conditions import Batch, Task
from shabdseema.pipeline.evidence import GapScores
from shabdseema.rerank.features import Candidates, LineContext, describe
from shabdseema.rerank.reranker import risk_lattice

# What a repair costs, in nats, for each unit of the caution's log-odds.
_CAUTION_SCALE = 1.5
_BOLDEST, _MOST_CAUTIOUS = 0.1, 0.999


@dataclass(frozen=True, slots=True)
class Search:
    """The rescored lattice, where subsentences begin, and how many hypotheses were moved."""

    graph: Graph
    cuts: Bools
    steps: int
    probabilities: Floats | None = None  # the reranker's, that each edge is right


@dataclass(frozen=True, slots=True)
class Words:
    """One reading of some lines. What holds for a word is at its first symbol."""

    boundaries: Bools
    ids: Ints
    repaired: Bools
    posteriors: Floats

    @classmethod
    def unknown(cls, boundaries: Bools) -> "Words":
        size = len(boundaries)
        ids = np.full(size, UNKNOWN, np.int32)
        return cls(boundaries, ids, np.zeros(size, np.bool_), np.zeros(size, np.float32))


def search_lexicon(batch: Batch, gaps: GapScores, edits: EditCosts, task: Task) -> Search:
    """Cut the lines at their sure gaps, and run the decoder's two passes."""
    resources, config, alphabet = task.resources, batch.condition.config, batch.symbols.alphabet
    cuts = gaps.fixed | (gaps.open & (gaps.total > config.sure_odds))
    rewards = _boundary_rewards(batch, gaps, cuts)
    observations = Observations(batch.codes, batch.symbols.spaced, cuts, rewards, edits)
    beams = {name: float(getattr(config, name)) for name in BeamConfig._fields}
    if task.repair and not batch.condition.reranker:
        beams["repair_cost"] += _caution_cost(task)
    models = SearchModels(resources.lexicon(alphabet), resources.word_forms(alphabet).spelling)
    edges, steps = build_lattice(observations, models, BeamConfig(**beams), config.most_hypotheses)
    graph = rescore(edges, resources.language().word_model, float(config.rescoring_beam))
    return Search(graph, cuts, steps)


def list_candidates(search: Search, batch: Batch, gaps: GapScores, task: Task) -> Candidates:
    """The lattice's distinct words, with the reranker's features."""
    resources = task.resources
    estimator = resources.error_rate_estimator(batch.symbols.alphabet)
    context = LineContext(
        batch.symbols,
        batch.codes,
        gaps.fixed,
        gaps.open,
        gaps.scorer,
        batch.error_rates,
        estimator.error_posteriors(batch.codes),
    )
    least, unigrams = batch.condition.config.least_posterior, resources.language().unigrams
    return describe(search.graph, least, context, unigrams, resources.spellings())


def rerank(search: Search, batch: Batch, gaps: GapScores, task: Task) -> Search:
    """A lattice whose best path has the fewest expected word errors, if there is a reranker."""
    if batch.condition.reranker is None:
        return search
    candidates = list_candidates(search, batch, gaps, task)
    probabilities = task.resources.reranker(batch.condition.reranker).score(candidates)
    edges = risk_lattice(candidates, probabilities, _caution_cost(task))
    graph = rescore(edges, task.resources.language().word_model, np.inf)
    return Search(graph, search.cuts, search.steps, probabilities)


def _boundary_rewards(batch: Batch, gaps: GapScores, cuts: Bools) -> Floats:
    config = batch.condition.config
    rewards = gaps.total - np.float32(1 - config.scorer_weight) * gaps.scorer
    hopeless = (gaps.total < config.hopeless_odds) & ~batch.symbols.spaced
    rewards[hopeless | ~gaps.open] = -np.inf
    rewards[cuts] = 0
    return rewards


def _caution_cost(task: Task) -> float:
    caution = min(max(task.resources.options.caution, _BOLDEST), _MOST_CAUTIOUS)
    return _CAUTION_SCALE * log(caution / (1 - caution))


def best_words(search: Search, task: Task) -> Words:
    best = best_path(search.graph)
    path = search.graph.edges[best]
    words = Words.unknown(np.zeros_like(search.cuts))
    starts = path["start"]
    words.boundaries[starts] = True
    words.ids[starts] = path["word"]
    words.repaired[starts] = path["edits"] > 0
    if search.probabilities is not None:
        words.posteriors[starts] = search.probabilities[best]
    elif task.detailed:
        words.posteriors[:] = _agreeing_posteriors(search.graph, path, same_word=task.repair)
    return words


def _agreeing_posteriors(graph: Graph, path: Records, same_word: bool) -> Doubles:
    """At the start of each chosen word, the probability of all the edges that agree with it."""
    edges, field = graph.edges, "word" if same_word else "end"
    chosen = np.zeros(path["end"][-1], np.int32)
    chosen[path["start"]] = path[field]
    agree = chosen[edges["start"]] == edges[field]
    return totals(edges["start"], edge_posteriors(graph) * agree)
