"""Cut weighed lines into subsentences, and run the decoder's passes over them."""

from dataclasses import dataclass, replace
from math import exp, log

import numpy as np

from shabdseema.arrays import Floats, Records
from shabdseema.decoder.lattice import Matching, build_lattice
from shabdseema.decoder.nbest import paths_of_lines
from shabdseema.decoder.observations import Heard
from shabdseema.decoder.rescoring import Graph, best_path, edge_posteriors, expand
from shabdseema.hindi.alphabets import LINE_END
from shabdseema.pipeline.findings import Findings, Weighed
from shabdseema.pipeline.knowledge import Knowledge
from shabdseema.pipeline.tuning import CLEAN_LEVELS, Regime
from shabdseema.rerank.features import Candidates, describe
from shabdseema.rerank.reranker import priced_by_errors

# What a repair costs, in nats, for each unit of the caution's log-odds.
_CAUTION_SCALE = 1.5
_BOLDEST, _MOST_CAUTIOUS = 0.1, 0.999
LEAST_POSTERIOR = 1e-3
"""The reviser is not asked about a word that is less likely."""
_N_BEST_WIDENING = 6.0
_MOST_TRUST = 2.0
"""The most that an engine's own reliability adds to the cost of editing a symbol, or takes off."""


@dataclass(frozen=True, slots=True)
class Matcher:
    """Matches lines of one regime, and puts what it finds in `findings`."""

    knowledge: Knowledge
    regime: Regime
    weighed: Weighed
    findings: Findings
    repair: bool

    def match(self, detailed: bool) -> None:
        findings = self.findings
        graph, right = self._final_graph(LEAST_POSTERIOR)
        best = best_path(graph)
        path = graph.edges[best]
        findings.take_path(path)
        if right is not None:
            findings.confidences[path["start"]] = right[best]
        elif detailed:
            findings.posteriors = _word_posteriors(graph, path, same_word=self.repair)
        if detailed and self.knowledge.options.n_best > 1:
            self._add_readings()

    def _final_graph(self, least_posterior: float) -> tuple[Graph, Floats | None]:
        """If the regime has a reviser, the graph comes with its probability for each edge."""
        graph = self.search()
        if not self.regime.revised:
            return graph, None
        candidates = self.candidates(graph, least_posterior)
        right = self.knowledge.model.reviser().judge(candidates)
        return self._expand(
            priced_by_errors(candidates, right, self._caution_cost()), np.inf
        ), right

    def _add_readings(self) -> None:
        """Runners-up need a wider search. It is a second one, so that the best does not change."""
        regime = replace(self.regime, tuning=self.regime.tuning.widened(_N_BEST_WIDENING))
        wide = replace(self, regime=regime, findings=replace(self.findings))
        graph, _ = wide._final_graph(LEAST_POSTERIOR * exp(-_N_BEST_WIDENING))
        symbols = self.weighed.symbols
        line_ends = symbols.ends[symbols.codes == LINE_END].tolist()
        self.findings.readings = dict(zip(line_ends, paths_of_lines(graph), strict=True))

    def search(self) -> Graph:
        weighed, findings, tuning = self.weighed, self.findings, self.regime.tuning
        findings.cuts = weighed.fixed | (weighed.open & (weighed.odds > tuning.sure_odds))
        may_edit = not (self.repair and self.knowledge.options.caution == 1)
        heard = Heard(
            weighed.codes,
            weighed.symbols.spaced,
            findings.cuts,
            self._rewards(),
            self._surcharges() if may_edit else np.full_like(weighed.odds, np.inf),
            weighed.hints.rival_rows if may_edit else np.full_like(weighed.hints.rival_rows, -1),
            weighed.hints.rivals,
            float(tuning.lost_double),
        )
        costs = {name: float(getattr(tuning, name)) for name in Matching._fields}
        if self.repair and not self.regime.revised:
            costs["repair_cost"] += self._caution_cost()
        sources = self.knowledge.sources(weighed.symbols.alphabet, self.regime)
        edges, findings.steps = build_lattice(heard, sources, Matching(**costs), tuning.most_tokens)
        return self._expand(edges, tuning.context_beam)

    def candidates(self, graph: Graph, least_posterior: float = LEAST_POSTERIOR) -> Candidates:
        model, weighed = self.knowledge.model, self.weighed
        doubts = model.gauge(weighed.symbols.alphabet).doubts_of(weighed.codes)
        unigrams, spellings = model.language().unigrams, self.knowledge.spellings()
        return describe(graph, least_posterior, weighed, self.findings, doubts, unigrams, spellings)

    def _expand(self, edges: Records, beam: float) -> Graph:
        return expand(edges, self.knowledge.model.language().word_model, float(beam))

    def _rewards(self) -> Floats:
        weighed, tuning = self.weighed, self.regime.tuning
        rewards = weighed.odds - np.float32(1 - tuning.scorer_weight) * self.findings.scorer
        hopeless = (weighed.odds < tuning.hopeless_odds) & ~weighed.symbols.spaced
        rewards[hopeless | ~weighed.open] = -np.inf
        rewards[self.findings.cuts] = 0
        return rewards

    def _surcharges(self) -> Floats:
        tuning, reliabilities = self.regime.tuning, self.weighed.hints.reliabilities
        levels = np.minimum(self.findings.levels, np.float32(tuning.highest_level))
        if not self.repair and self.knowledge.options.error_level is None:
            levels *= levels >= CLEAN_LEVELS[self.weighed.symbols.alphabet.name]
        if not levels.any():
            return np.full_like(levels, np.inf)
        channel = self.knowledge.model.channel(self.regime.errors)
        surcharges = channel.surcharges(levels) * np.float32(tuning.level_weight)
        rated = (~np.isnan(reliabilities) & (levels > 0)).nonzero()[0]
        if len(rated):
            own = channel.surcharges((1 - reliabilities[rated]).clip(0.001, 0.999))
            surcharges[rated] += ((own - surcharges[rated]) / 2).clip(-_MOST_TRUST, _MOST_TRUST)
        return surcharges

    def _caution_cost(self) -> float:
        caution = min(max(self.knowledge.options.caution, _BOLDEST), _MOST_CAUTIOUS)
        return _CAUTION_SCALE * log(caution / (1 - caution))


def _word_posteriors(graph: Graph, path: Records, same_word: bool) -> Floats:
    """At the start of each chosen word, the probability of all the edges that agree with it."""
    edges, field = graph.edges, "word" if same_word else "end"
    chosen = np.zeros(path["end"][-1], np.int32)
    chosen[path["start"]] = path[field]
    agree = chosen[edges["start"]] == edges[field]
    return np.bincount(edges["start"], edge_posteriors(graph) * agree).astype(np.float32)
