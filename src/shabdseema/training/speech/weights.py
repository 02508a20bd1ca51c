"""Fit the adapter's weights by decoding held-out speech, and counting the word errors."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from shabdseema.arrays import Doubles, Ints
from shabdseema.evaluation import evaluate
from shabdseema.hindi.alphabets import LETTERS, PHONEMES
from shabdseema.lm.ngrams import COST_STEP, Ngrams, vocabulary_size
from shabdseema.lm.word_model import UNKNOWN_TOKEN, Language
from shabdseema.pipeline.acoustics import gather_acoustics
from shabdseema.pipeline.blocks import Block
from shabdseema.pipeline.observation import Heard
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.stages import decode
from shabdseema.pipeline.task import Task
from shabdseema.pipeline.words import texts_of_paths
from shabdseema.prosody.adapter.evidence import AnalysedRecording, weigh_evidence
from shabdseema.prosody.adapter.model import DEFAULT_WEIGHTS, Adapter
from shabdseema.training.language.ngrams import costs_of
from shabdseema.training.speech.engine_output import LabelledOutput
from shabdseema.utterance import Utterance

TRIED = np.array([0.0, 0.5, 1.0, 1.5, 2.0])
FEWEST_WORDS = 500
"""With fewer held-out words, the default weights are better than fitted ones."""
_UNFAMILIAR_SHARE = 0.6
_PRIOR_ERRORS = 8.0
"""The networks are calibrated, so a weight leaves 1 only to save more errors than chance would."""

Recordings = Mapping[Path, AnalysedRecording]


def fit_weights(
    adapter: Adapter, held_out: Sequence[LabelledOutput], recordings: Recordings, model: Path
) -> dict[str, float]:
    """One weight at a time, each on the kind of input that it serves."""
    task = Task(Resources(Options(model=model)), repair=True, detailed=False)
    phones, letters = (
        _unfamiliar(
            [it for it in held_out if it.symbols.alphabet is alphabet], task.resources.language()
        )
        for alphabet in (PHONEMES, LETTERS)
    )
    untimed = [replace(it, utterance=replace(it.utterance, tokens=())) for it in phones]
    trials: list[tuple[Sequence[LabelledOutput], Recordings, tuple[str, ...]]] = [
        (phones, {}, ("times", "edit-times")),
        (phones, recordings, ("audio", "edit-audio")),
        (untimed, recordings, ("untimed",)),
        (letters, recordings, ("letters",)),
    ]
    weights = dict(DEFAULT_WEIGHTS)
    for transcripts, audio, names in trials:
        words = sum(len(it.reference.split()) for it in transcripts)
        if words >= FEWEST_WORDS:
            error_rate = _error_rate(transcripts, audio, task)
            for name in names:
                tried = (replace(adapter, weights=weights | {name: weight}) for weight in TRIED)
                weights[name] = _lowest_point(np.array(list(map(error_rate, tried))) * words / 100)
    return weights


def _error_rate(
    transcripts: Sequence[LabelledOutput], recordings: Recordings, task: Task
) -> Callable[[Adapter], float]:
    """The WER of `correct` on the transcripts, as a function of the adapter."""
    notation = transcripts[0].notation
    transcripts = [it for it in transcripts if it.notation == notation]
    utterances: list[Utterance] = [replace(it.utterance, audio=None) for it in transcripts]
    block = Block.read([it.text for it in utterances], notation)
    acoustics = gather_acoustics(block, utterances, None)
    heard = Heard(range(len(utterances)), block, utterances, acoustics)

    def error_rate(adapter: Adapter) -> float:
        for it, span in zip(transcripts, block.spans(), strict=True):
            recording = recordings.get(it.audio)
            acoustics.put(span, weigh_evidence(it.symbols, it.utterance, recording, adapter))
        texts = texts_of_paths([heard], [decode(block.symbols, acoustics, task)], task)
        return evaluate([it.reference for it in transcripts], texts).wer

    return error_rate


def _lowest_point(errors: Doubles) -> float:
    """Of a parabola through the word errors at TRIED, which a few more or less move little."""
    weights = np.linspace(TRIED[0], TRIED[-1], 41)
    smoothed = np.polyval(np.polyfit(TRIED, errors, 2), weights)
    return round(float(weights[(smoothed + _PRIOR_ERRORS * (weights - 1) ** 2).argmin()]), 2)


def _unfamiliar(transcripts: Sequence[LabelledOutput], language: Language) -> list[LabelledOutput]:
    """Those whose sentences the n-grams predict least.

    Sentences that are in the language model's text need little help from the sound, and would
    give weights that are too low for new ones.
    """
    tokens = {
        word: token
        for token, word in enumerate(
            language.spellings[: vocabulary_size(language.word_model.ngrams)]
        )
    }

    def familiarity(transcript: LabelledOutput) -> float:
        words = [tokens.get(word, UNKNOWN_TOKEN) for word in transcript.reference.split()]
        return _context_gain(language.word_model.ngrams, np.array(words, np.int32)) / len(words)

    return sorted(transcripts, key=familiarity)[: round(_UNFAMILIAR_SHARE * len(transcripts))]


def _context_gain(ngrams: Ngrams, tokens: Ints) -> float:
    """How much less a sentence costs by the n-grams than by the unigrams."""
    return float((ngrams.costs[tokens + 1] * COST_STEP - costs_of(ngrams, tokens)).sum())
