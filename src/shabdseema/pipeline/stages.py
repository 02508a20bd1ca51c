"""The pipeline, from a recogniser's output to its words.

`find_words` has the stages for some lines, and `decode_batch` those of the search inside it.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import repeat

from shabdseema.decoder.nbest import Hypothesis, best_hypotheses
from shabdseema.decoder.second_pass import Graph
from shabdseema.pipeline.acoustics import Acoustics
from shabdseema.pipeline.best_path import BestPath, merge
from shabdseema.pipeline.cleaning import clean
from shabdseema.pipeline.confidence import word_confidences
from shabdseema.pipeline.context import Context
from shabdseema.pipeline.detection import Batch, split_by_profile
from shabdseema.pipeline.explanation import weighted_scores
from shabdseema.pipeline.featurising import featurise
from shabdseema.pipeline.gaps import GapScores, score_gaps
from shabdseema.pipeline.last_pass import with_neural_score
from shabdseema.pipeline.listed_words import with_listed_words
from shabdseema.pipeline.observation import Heard, observe
from shabdseema.pipeline.probe import probe_batch, probe_features, verdict
from shabdseema.pipeline.recording import learn_recording
from shabdseema.pipeline.runners_up import runners_up
from shabdseema.pipeline.scores import score_edges
from shabdseema.pipeline.search import (
    Searched,
    allowed_edits,
    best_words,
    caution_cost,
    decide_each_gap,
    first_pass,
    second_pass,
    subsentence_cuts,
    with_caution,
)
from shabdseema.pipeline.task import Task
from shabdseema.pipeline.windows import Window, windows
from shabdseema.pipeline.words import Transcribed, texts_of_paths, words_of_paths
from shabdseema.pipeline.writers import write, write_texts
from shabdseema.rescoring.reranker import Featurised, risk_lattice
from shabdseema.text.notations import ROMAN
from shabdseema.text.symbols import Symbols
from shabdseema.threads import threaded_map
from shabdseema.utterance import Utterance

_N_BEST_WIDENING = 6.0
_SPARE_HYPOTHESES = 4
"""Different words can be written alike, so a few more are kept than were asked for."""


def transcribe(
    utterances: Sequence[Utterance], task: Task, *, is_recording: bool = False, jobs: int = 1
) -> list[Transcribed]:
    """Unless the lines are a recording, none of their results depends on the others."""
    return write(find_words(utterances, task, is_recording, jobs), task, is_recording)


def find_words(
    utterances: Sequence[Utterance], task: Task, is_recording: bool = False, jobs: int = 1
) -> list[Transcribed]:
    cleaned = clean([each.text for each in utterances], utterances, task, is_recording)
    heard = observe(cleaned.texts, cleaned.utterances, task.resources)
    task, contexts = first_reading(heard, task, jobs) if is_recording else (task, repeat(None))
    paths = [search(each, task, its, jobs) for each, its in zip(heard, contexts, strict=False)]
    found = cleaned.restored(words_of_paths(heard, paths, task))
    if task.options.notation != ROMAN:
        return found
    from shabdseema.pipeline.roman import read_roman

    return read_roman(found, task)


def transcribe_texts(lines: Sequence[str], task: Task, *, jobs: int = 1) -> list[str]:
    """The texts that `transcribe` gives with no writers, without the cost of making `Word`s."""
    cleaned = clean(lines, (), task, False)
    heard = observe(cleaned.texts, (), task.resources)
    paths = [search(each, task, None, jobs) for each in heard]
    texts = cleaned.restored_texts(texts_of_paths(heard, paths, task))
    return write_texts(texts, task, cleaned.originals.keys() - cleaned.edited.keys())


def first_reading(heard: Sequence[Heard], task: Task, jobs: int) -> tuple[Task, list[Context]]:
    """Learn a recording's own words, and how far to trust its recogniser."""
    resources = task.resources.asking(n_best=1, explain=False, rescore=None)
    plain = replace(task, resources=resources, detailed=True)
    probed = probe(heard, plain) if task.resources.profiles().probe else None
    paths = [search(each, plain, None, jobs) for each in heard]
    judged = verdict(probe_features(probed), task) if probed else None
    return learn_recording(heard, paths, judged, task)


def probe(heard: Sequence[Heard], task: Task) -> Featurised | None:
    """What a search through the sounds of real words makes of a sample of the recording."""
    if (batch := probe_batch(heard, task)) is None:
        return None
    gaps = score_gaps(batch, task)
    return featurise(search_lattice(batch, gaps, task).graph, batch, gaps, task.resources)


def search_lattice(batch: Batch, gaps: GapScores, task: Task) -> Searched:
    """Match each subsentence against the lexicon, score its words, and run the language model."""
    resources, batch = task.resources, with_caution(batch, task)
    cuts, edits = subsentence_cuts(batch, gaps), allowed_edits(batch, task)
    models = resources.search_models(batch.symbols.alphabet)
    edges, expansions = first_pass(batch, gaps, cuts, edits, models)
    edges, cuts = with_listed_words(edges, cuts, batch, gaps, task)
    lattice = score_edges(edges, batch, gaps, batch.profile.weights)
    return Searched(lattice, second_pass(lattice, batch, cuts), cuts, expansions)


def rerank(searched: Searched, batch: Batch, gaps: GapScores, task: Task) -> Searched:
    """Price the words by their risk, if the profile has a reranker. The guards apply here."""
    if batch.profile.reranker is None:
        return searched
    resources = task.resources
    featurised = featurise(searched.graph, batch, gaps, resources)
    judgement = resources.reranker(batch.profile.reranker).judge(featurised)
    weights = batch.profile.risk_weights(is_judged=bool(batch.context and batch.context.verdict))
    weights["change"] = caution_cost(task.options.caution)
    risks = risk_lattice(featurised, judgement, weights)
    return replace(searched, probabilities=judgement.right).repriced(risks, batch)


def decode_batch(batch: Batch, task: Task) -> BestPath:
    gaps = score_gaps(batch, task)
    if task.method == "lexical":
        searched = rerank(search_lattice(batch, gaps, task), batch, gaps, task)
        searched = with_neural_score(searched, batch, task)
        path, edges = best_words(searched, task)
    else:
        searched, path, edges = None, decide_each_gap(batch, gaps, task), None
    return BestPath(
        path.boundaries,
        path.words,
        path.edit_costs,
        word_confidences(path, batch, gaps, task.name) if task.detailed else path.posteriors,
        searched.cuts if searched else path.boundaries,
        batch.error_rates,
        weighted_scores(path, edges, with_caution(batch, task), gaps, task),
        runners_up(searched if task.keeps_runners_up else None, len(batch.codes)),
        _n_best(searched.graph, batch, gaps, task) if searched and task.detailed else [],
        searched.expansions if searched else 0,
    )


def decode(
    symbols: Symbols, acoustics: Acoustics, task: Task, context: Context | None = None
) -> BestPath:
    """Decode whole lines, each by its engine profile."""
    batches = split_by_profile(symbols, acoustics, task, context)
    parts = [(chosen, decode_batch(batch, task), slice(None)) for chosen, batch in batches]
    return parts[0][1] if len(parts) == 1 else merge(len(symbols), parts)


def search(heard: Heard, task: Task, context: Context | None, jobs: int) -> BestPath:
    """Decode any number of symbols, a window at a time."""

    def decode_window(window: Window) -> tuple[slice, BestPath, slice]:
        own = context and context[window.seen]
        return window.place, decode(window.symbols, window.acoustics, task, own), window.taken

    listed = windows(heard.block.symbols, heard.acoustics, task)
    if len(listed) == 1:
        return decode(heard.block.symbols, heard.acoustics, task, context)
    with threaded_map(jobs) as map_:
        return merge(len(heard.block.symbols), map_(decode_window, listed))


def _n_best(graph: Graph, batch: Batch, gaps: GapScores, task: Task) -> list[list[Hypothesis]]:
    """The n best of each line. Where its lattice has too few, a wider search supplies them."""
    wanted = task.options.n_best
    if wanted == 1:
        return []
    narrow = best_hypotheses(graph, wanted + _SPARE_HYPOTHESES, by_words=task.repair)
    if all(len(listed) > wanted for listed in narrow):
        return narrow
    batch = batch.widened(_N_BEST_WIDENING)
    graph = rerank(search_lattice(batch, gaps, task), batch, gaps, task).graph
    wide = best_hypotheses(graph, wanted + _SPARE_HYPOTHESES, by_words=task.repair)
    # The result must not depend on n, so a wider search that overturns it is not used.
    return [
        more if len(few) <= wanted and more[0].key == few[0].key else few
        for few, more in zip(narrow, wide, strict=True)
    ]
