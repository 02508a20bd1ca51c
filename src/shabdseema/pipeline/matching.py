"""Cut weighed lines into subsentences, and run the decoder's two passes over them."""

from math import log

import numpy as np

from shabdseema.arrays import Floats, Records
from shabdseema.lexical.channel import Channel
from shabdseema.lexical.heard import Heard
from shabdseema.lexical.lattice import Matching, build_lattice
from shabdseema.lexical.nbest import paths_of_lines
from shabdseema.lexical.search import Graph, best_path, edge_posteriors, expand
from shabdseema.pipeline.findings import Findings, Weighed
from shabdseema.pipeline.knowledge import Knowledge
from shabdseema.pipeline.tuning import CLEAN_LEVEL, Regime, Tuning
from shabdseema.script.alphabets import LINE_END

_CAUTION_SCALE = 2.0
"""What a repair costs, in nats, for each unit of the caution's log-odds."""
_BOLDEST = 0.1
_MOST_TRUST = 2.0
"""The most that an engine's own reliability adds to the cost of editing a symbol, or takes off."""


def match(
    knowledge: Knowledge,
    weighed: Weighed,
    regime: Regime,
    findings: Findings,
    *,
    repair: bool,
    detailed: bool,
) -> None:
    """Add the cuts and the best words to `findings`."""
    symbols, hints, tuning, options = (
        weighed.symbols,
        weighed.hints,
        regime.tuning,
        knowledge.options,
    )
    findings.cuts = weighed.fixed | (weighed.open & (weighed.odds > tuning.sure_odds))
    levels = findings.levels
    if not repair and options.error_level is None:
        levels = levels * (levels >= CLEAN_LEVEL)
    surcharges = _surcharges(knowledge.model.channel(regime.errors), levels, hints.reliabilities)
    heard = Heard(
        weighed.codes,
        symbols.spaced,
        findings.cuts,
        _rewards(weighed, findings, tuning),
        surcharges * np.float32(tuning.edit_weight),
        hints.rival_rows,
        hints.rivals,
    )
    matching = Matching(
        float(tuning.beam),
        float(tuning.lattice_beam),
        float(tuning.repair_cost + (_caution_cost(options.caution) if repair else 0)),
        float(tuning.unknown_cost),
        float(tuning.spelling_weight),
    )
    if matching.repair_cost == np.inf:
        matching = matching._replace(repair_cost=0.0)
        heard = heard._replace(
            surcharges=np.full_like(surcharges, np.inf),
            rival_rows=np.full_like(hints.rival_rows, -1),
        )
    sources = knowledge.sources(symbols.alphabet, regime)
    edges, findings.steps = build_lattice(heard, sources, matching, int(tuning.most_tokens))
    graph = expand(edges, knowledge.model.language().ngrams, float(tuning.context_beam))
    path = edges[best_path(graph)]
    findings.take_path(path)
    if detailed:
        findings.posteriors = _word_posteriors(graph, path, repair)
        if options.n_best > 1:
            line_ends = symbols.ends[symbols.codes == LINE_END].tolist()
            findings.readings = dict(zip(line_ends, paths_of_lines(graph), strict=True))


def _rewards(weighed: Weighed, findings: Findings, tuning: Tuning) -> Floats:
    rewards = weighed.odds - np.float32(1 - tuning.scorer_weight) * findings.scorer
    rewards += np.float32(tuning.word_reward)
    hopeless = (weighed.odds < tuning.hopeless_odds) & ~weighed.symbols.spaced
    rewards[hopeless | ~weighed.open] = -np.inf
    rewards[findings.cuts] = 0
    return rewards


def _surcharges(channel: Channel, levels: Floats, reliabilities: Floats) -> Floats:
    surcharges = channel.surcharges(levels)
    rated = (~np.isnan(reliabilities) & (levels > 0)).nonzero()[0]
    if len(rated):
        own = channel.surcharges((1 - reliabilities[rated]).clip(0.001, 0.999))
        surcharges[rated] += ((own - surcharges[rated]) / 2).clip(-_MOST_TRUST, _MOST_TRUST)
    return surcharges


def _caution_cost(caution: float) -> float:
    if caution == 1:
        return np.inf
    caution = _BOLDEST + (1 - 2 * _BOLDEST) * caution if caution < 0.5 else caution
    return _CAUTION_SCALE * log(caution / (1 - caution))


def _word_posteriors(graph: Graph, path: Records, same_word: bool) -> Floats:
    """At the start of each chosen word, the probability of all the edges that agree with it."""
    edges = graph.edges
    chosen = np.zeros(path["end"][-1], path.dtype)
    chosen[path["start"]] = path
    rivals = chosen[edges["start"]]
    agree = rivals["word"] == edges["word"] if same_word else rivals["end"] == edges["end"]
    return np.bincount(edges["start"], edge_posteriors(graph) * agree).astype(np.float32)
