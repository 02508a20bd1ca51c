"""The search stages: the two passes, reranking, and the best path."""

from dataclasses import dataclass, replace
from math import log

import numpy as np

from shabdseema.arrays import Bools, Doubles, Floats, Ints, Records, are_within, totals
from shabdseema.decoder.first_pass import BeamConfig, SearchModels, match_words
from shabdseema.decoder.lattice import UNKNOWN, Lattice, identities
from shabdseema.decoder.observations import EditCosts, Observations
from shabdseema.decoder.second_pass import Graph, best_path, edge_posteriors, rescore
from shabdseema.hindi.alphabets import FIRST_NATIVE, LINE_END
from shabdseema.lm.word_model import WordModel
from shabdseema.pipeline.detection import Batch
from shabdseema.pipeline.edit_costs import editable_rates, price_edits
from shabdseema.pipeline.gaps import GapScores
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.task import Task
from shabdseema.rescoring.candidates import Candidates, InputWords
from shabdseema.rescoring.confusions import KINDS, Keys, confusion_keys
from shabdseema.rescoring.features import LineContext, RecordingContext, describe, mend_a_name
from shabdseema.rescoring.reranker import Featurised

_MOST_HYPOTHESES = 4096
_CAUTION_SCALE = 1.5
"""What a repair costs, in nats, for each unit of the caution's log-odds."""
_LISTED_ERROR_RATE, _LISTED_WIDENING = 0.15, 4.0
_LISTED_VOWEL_COST, _LISTED_STARTS_BEAM = 6.0, 16.0
_SHORT_SPOT, _SURE_SPOT_EDITS = 3, 1.5  # symbols, and nats for each further one
_MOST_LOST = 6
_BOLDEST, _MOST_CAUTIOUS = 0.1, 0.999


@dataclass(frozen=True, slots=True)
class WordPath:
    """One reading of some lines. What holds for a word is at its first symbol."""

    boundaries: Bools
    words: Ints
    edit_costs: Floats
    posteriors: Floats

    @classmethod
    def unknown(cls, boundaries: Bools) -> "WordPath":
        size = len(boundaries)
        words = np.full(size, UNKNOWN, np.int32)
        return cls(boundaries, words, np.zeros(size, np.float32), np.zeros(size, np.float32))

    @classmethod
    def of_edges(cls, edges: Records, span: slice) -> "WordPath":
        """The edges cover the symbols in `span`."""
        path = cls.unknown(np.zeros(span.stop - span.start, np.bool_))
        starts = edges["start"] - span.start
        path.boundaries[starts] = True
        path.words[starts], path.edit_costs[starts] = edges["word"], edges["edit_cost"]
        return path


@dataclass(frozen=True, slots=True)
class Searched:
    """A lattice, the graph of its paths, and where its subsentences begin."""

    lattice: Lattice
    graph: Graph
    cuts: Bools
    expansions: int
    probabilities: Floats | None = None  # a reranker's, that each edge is right


def decide_each_gap(batch: Batch, gaps: GapScores, task: Task) -> WordPath:
    """The methods that use no lexicon to find the boundaries."""
    symbols = batch.symbols
    if task.method == "clues":
        chosen = task.resources.spotter(symbols.alphabet).boundaries(symbols.codes) | symbols.spaced
    else:
        chosen = gaps.total > 0
    path = WordPath.unknown(gaps.fixed | (gaps.open & chosen))
    if task.detailed:
        np.copyto(path.words, symbols.codes, where=symbols.codes < FIRST_NATIVE)
        task.resources.look_up(symbols.alphabet, batch.codes, path.boundaries, path.words)
    return path


def caution_cost(caution: float) -> float:
    caution = min(max(caution, _BOLDEST), _MOST_CAUTIOUS)
    return _CAUTION_SCALE * log(caution / (1 - caution))


def with_caution(batch: Batch, task: Task) -> Batch:
    """Below caution 0.5 unknown words get dearer, since a reward would bring needless edits."""
    cost = caution_cost(task.options.caution)
    if not (task.repair and cost) or batch.profile.reranker:
        return batch
    score = "repair" if cost > 0 else "unknown"
    return batch.with_settings(**{score: batch.profile.weights[score] + abs(cost)})


def allowed_edits(batch: Batch, task: Task) -> EditCosts:
    alphabet, options = batch.symbols.alphabet, task.options
    rates = editable_rates(batch, spares_clean=not task.repair and options.error_level is None)
    if not rates.any() or (task.repair and options.caution == 1):
        return EditCosts.none(len(alphabet))
    return price_edits(batch, rates, task.resources.error_model(batch.profile.errors, alphabet))


def subsentence_cuts(batch: Batch, gaps: GapScores) -> Bools:
    return gaps.fixed | (gaps.open & (gaps.total > batch.profile.limits.sure_odds))


def first_pass(
    batch: Batch, gaps: GapScores, cuts: Bools, edits: EditCosts, models: SearchModels
) -> tuple[Records, int]:
    """The plausible words of each subsentence, and how many hypotheses were expanded."""
    limits, weights = batch.profile.limits, batch.profile.weights
    rewards = gaps.total - np.float32(1 - weights["scorer"]) * gaps.odds["scorer"]
    hopeless = (gaps.total < limits.hopeless_odds) & ~batch.symbols.spaced
    rewards = np.where((hopeless | ~gaps.open) & ~cuts, np.float32(-np.inf), rewards * ~cuts)
    # The search spends its time where the errors are.
    beams = limits.beam + limits.beam_per_error * batch.error_rates
    beams += np.float32(limits.unknown_widening) * batch.is_unknown
    heard = Observations(batch.codes, batch.symbols.spaced, cuts, rewards, beams, edits)
    config = BeamConfig._make(
        float(weights[name] if name in weights else getattr(limits, name))
        for name in BeamConfig._fields
    )
    return match_words(heard, models, config, _MOST_HYPOTHESES)


def with_listed_words(
    edges: Records, cuts: Bools, batch: Batch, gaps: GapScores, task: Task
) -> tuple[Records, Bools]:
    """Spot each list's words, even in a line that looks clean. A cut that one spans is dropped."""
    lists = task.resources.user_words(batch.symbols.alphabet, joins_phrases=task.repair)
    if not lists:
        return edges, cuts
    rates = np.maximum(batch.error_rates, np.float32(_LISTED_ERROR_RATE * task.repair))
    wide = replace(batch, error_rates=rates).widened(_LISTED_WIDENING)
    # The words before a listed one are dear to spell, and must not be taken into it for that.
    wide = wide.with_settings(node_beam=_LISTED_STARTS_BEAM, lattice_beam=_LISTED_STARTS_BEAM)
    edits, models = allowed_edits(wide, task), task.resources.search_models(batch.symbols.alphabet)
    # An error model has met few names, whose vowels are what people disagree on most.
    is_vowel = batch.symbols.alphabet.is_vowel
    if len(edits.substitute) and task.repair:
        swaps = is_vowel[batch.codes, None] & is_vowel & (edits.substitute < np.inf)
        np.minimum(edits.substitute, _LISTED_VOWEL_COST, out=edits.substitute, where=swaps)
    spotted = [
        first_pass(wide, gaps, gaps.fixed, edits, models._replace(lexicon=listed.lexicon))[0]
        for listed in lists
    ]
    # Not knowing a word, the first pass may have kept no neighbour that ends where it begins.
    sure = np.concatenate(spotted)
    least = _SURE_SPOT_EDITS * (sure["end"] - sure["start"] - _SHORT_SPOT)
    sure = sure[(sure["word"] >= lists[0].numbers.start) & (sure["edit_cost"] < least)]
    if len(lacking := np.setdiff1d([sure["start"], sure["end"]], edges["start"])):
        forced = cuts.copy()
        forced[lacking] = True
        edges = _union(
            edges, first_pass(batch, gaps, forced, allowed_edits(batch, task), models)[0]
        )
    for listed, own in zip(lists, spotted, strict=True):
        edges = listed.among(
            edges, own, is_trusted=listed.numbers.start in task.resources.glossary_numbers()
        )
    opened = np.bincount(edges["start"] + 1, minlength=len(cuts) + 1)
    return edges, cuts & (np.cumsum(opened - np.bincount(edges["end"]))[:-1] == 0)


def _union(edges: Records, others: Records) -> Records:
    is_new = ~np.isin(identities(others, "word"), identities(edges, "word"))
    joined = np.concatenate([edges, others[is_new]])
    return joined[np.argsort(joined["end"], kind="stable")]


def second_pass(lattice: Lattice, batch: Batch, cuts: Bools, language: WordModel) -> Graph:
    beam = float(batch.profile.limits.rescoring_beam)
    return rescore(lattice.edges, language, beam, cuts, neighbours(batch))


def neighbours(batch: Batch) -> Records | None:
    return batch.context.neighbours[batch.codes == LINE_END] if batch.context else None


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
        listed |= (
            mend_a_name(candidates, features) & batch.context.was_left[candidates.edges["start"]]
        )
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


def best_words(searched: Searched, task: Task) -> tuple[WordPath, Records]:
    """The best path, and its edges."""
    graph, probabilities = searched.graph, searched.probabilities
    best = best_path(graph)
    edges = graph.edges.take(best)
    path = WordPath.of_edges(edges, slice(0, len(searched.cuts)))
    if probabilities is not None:
        path.posteriors[edges["start"]] = probabilities[best]
    elif task.detailed:
        path.posteriors[edges["start"]] = _agreeing_posteriors(graph, edges, same_word=task.repair)
    return path, edges


def _agreeing_posteriors(graph: Graph, path: Records, same_word: bool) -> Doubles:
    """For each word of `path`, the probability of all the edges that agree with it.

    An edge agrees if it has the same span, or else if it is the same known word at about the place.
    """
    edges = graph.edges
    overlapped = path["end"].searchsorted((edges["start"] + edges["end"] - 1) // 2, "right")
    chosen = path.take(overlapped)
    agree = (chosen["start"] == edges["start"]) & (chosen["end"] == edges["end"])
    if same_word:
        agree = (chosen["word"] == edges["word"]) & (agree | (edges["word"] != UNKNOWN))
    return np.minimum(totals(overlapped, edge_posteriors(graph) * agree, len(path)), 1)
