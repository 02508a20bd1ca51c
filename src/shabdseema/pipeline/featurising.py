"""Gather what the reranker reads of a searched batch."""

import numpy as np

from shabdseema.arrays import Ints, Records, are_within
from shabdseema.decoder.second_pass import Graph
from shabdseema.pipeline.detection import Batch
from shabdseema.pipeline.gaps import GapScores
from shabdseema.pipeline.resources import Resources
from shabdseema.rescoring.candidates import Candidates, InputWords
from shabdseema.rescoring.confusions import KINDS, Keys, confusion_keys
from shabdseema.rescoring.features import LineContext, RecordingContext, describe, mend_a_name
from shabdseema.rescoring.reranker import Featurised

_MOST_LOST = 6


def featurise(graph: Graph, batch: Batch, gaps: GapScores, resources: Resources) -> Featurised:
    """The lattice's distinct words and the input's own, with the reranker's features."""
    alphabet, codes = batch.symbols.alphabet, batch.codes
    boundaries = gaps.fixed | (batch.symbols.spaced & gaps.open)
    given = InputWords.of(codes, boundaries, resources.search_models(alphabet))
    given = _with_listed(given, graph.edges, resources.language().word_count)
    candidates = Candidates.of(graph, given, batch.profile.limits.least_posterior)
    wrong = resources.error_rate_estimator(alphabet).error_posteriors(codes)
    line = LineContext(codes, gaps.fixed, gaps.odds["scorer"], batch.error_rates, wrong)
    features = describe(candidates, line, resources.language(), _of_recording(candidates, batch))
    keys, features["lost_letters"] = _against_input(candidates.edges, batch, resources)
    listed = are_within(candidates.edges["word"], resources.glossary_numbers())
    if batch.context:
        starts, words = candidates.edges["start"], candidates.edges["word"]
        is_open = batch.context.was_left[starts] | (batch.context.first_words[starts] == words)
        listed |= mend_a_name(candidates, features) & is_open
    return Featurised(candidates, features, keys, codes, batch.acoustics.masked, listed)


def _of_recording(candidates: Candidates, batch: Batch) -> RecordingContext:
    if (context := batch.context) is None:
        return RecordingContext(np.zeros(len(candidates.edges), np.float32))
    elsewhere, verdict = context.counts_elsewhere(candidates.edges), context.verdict
    if verdict is None:
        return RecordingContext(elsewhere)
    is_fluent = "fluent" in batch.profile.traits
    return RecordingContext(elsewhere, True, is_fluent, verdict.error_rate, verdict.unknown_share)


def _with_listed(given: InputWords, edges: Records, first_listed: int) -> InputWords:
    """An input word that is spelt like a listed one is that word."""
    exact = edges[(edges["word"] >= first_listed) & (edges["edit_cost"] == 0)]
    exact = exact[given.are_spanned_by(exact)]
    given.edges[given.of_symbols[exact["start"]]] = exact
    return given


def _against_input(edges: Records, batch: Batch, resources: Resources) -> tuple[Keys, Ints]:
    """Each word's confusions, and how many letters fewer it has than were heard."""
    keys, lost = np.empty((len(edges), len(KINDS)), np.uint32), edges["end"] - edges["start"]
    for chosen, own, forms in resources.with_forms(edges, batch.symbols.alphabet):
        keys[chosen] = confusion_keys(own, batch.codes, forms)
        lost[chosen] -= forms.ends[own["word"]] - forms.starts[own["word"]]
    return keys, (lost * (edges["edit_cost"] > 0)).clip(-_MOST_LOST, _MOST_LOST)
