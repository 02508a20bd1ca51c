"""Train the adapter's networks for word boundaries, to add what the text leaves open.

The text's log-odds are an offset in the loss, so the networks gain nothing from learning what the
symbols alone already say.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Floats
from shabdseema.boundaries.scorer import Scorer
from shabdseema.hindi.alphabets import PHONEMES
from shabdseema.models.network import Network
from shabdseema.prosody.adapter.evidence import AnalysedRecording
from shabdseema.prosody.adapter.gap_inputs import AcousticContours, gap_inputs, hypothesis_inputs
from shabdseema.prosody.adapter.timed_sounds import TimedSounds
from shabdseema.prosody.adapter.vowel_alignment import estimate_times
from shabdseema.prosody.combination import combine
from shabdseema.prosody.detectors import Detectors
from shabdseema.prosody.parts import speech_part
from shabdseema.prosody.syllables.segmentation import SegmentedSpeech
from shabdseema.training.logistic import fit_logistic
from shabdseema.training.network import NetworkConfig, fit_ensemble, fit_network
from shabdseema.training.speech.detectors import DetectedClip
from shabdseema.training.speech.timing import STYLES, TimedPhonemes, exact
from shabdseema.training.speech.transcripts import Transcript
from shabdseema.utterance import Boundary

LEVELS = (0.0, 0.2, 0.35, 0.5)
EXACT_SHARE = 0.45
"""The other simulated examples have their times spoilt in one of the STYLES."""
MISMATCHED_SHARE = 0.06
"""So many clips get the wrong transcript, to teach that audio which disagrees is to be ignored."""
UNTIMED_SHARE = 0.5
"""So many strings also serve with their times taken away and estimated, which is slow."""
MOST_CLIPS = 3000
ENSEMBLE = 2
# Strong decay keeps the networks from learning the training sentences by their rhythm.
NETWORKS = {
    "times": NetworkConfig((64,), 5, input_dropout=0.02, dropout=0.2, weight_decay=0.3, batch=512),
    "audio": NetworkConfig((192, 64), 4, 0.15, dropout=0.3, weight_decay=1.0, batch=512),
    "untimed": NetworkConfig((48,), 3, 0.15, dropout=0.3, weight_decay=1.0, batch=512),
}
_LINEAR = NetworkConfig((), 3, input_dropout=0, weight_decay=0, learning_rate=0.03, batch=512)


class BoundaryExample(NamedTuple):
    """The gaps of one string. The text's odds are calibrated for each `source` apart."""

    source: str
    inputs: Mapping[str, Floats]  # for each network that the string can teach
    text: Floats  # [gap, term]: the scorer's log-odds, and whether the engine wrote a space
    truth: Floats


def train_boundary_networks(examples: Iterable[BoundaryExample]) -> dict[str, Network] | None:
    """None if some network has no examples."""
    tables = _tables(examples)
    if not tables.keys() >= {*NETWORKS, "hypotheses"}:
        return None
    networks = {
        name: fit_ensemble(inputs, truth, config, ENSEMBLE, offsets)
        for name, config in NETWORKS.items()
        for inputs, truth, offsets in [tables[name]]
    }
    # A user's hypotheses come on top of the times.
    inputs, truth, offsets = tables["hypotheses"]
    offsets = offsets + networks["times"](tables["times"][0])
    return networks | {"hypotheses": fit_network(inputs, truth, _LINEAR, offsets)}


def _tables(examples: Iterable[BoundaryExample]) -> dict[str, list[Floats]]:
    """Each network's inputs, truth and offsets."""
    by_source = defaultdict(list)
    for example in examples:
        by_source[example.source].append(example)
    rows = defaultdict(list)
    for own in by_source.values():
        text, truth = (
            np.concatenate([it.text for it in own]),
            np.concatenate([it.truth for it in own]),
        )
        *slopes, bias = fit_logistic(np.column_stack([text, np.ones(len(text))]), truth > 0)
        for example in own:
            offsets = (example.text @ slopes + bias).astype(np.float32)
            for name, inputs in example.inputs.items():
                rows[name].append((inputs, example.truth[:, None], offsets[:, None]))
    return {name: list(map(np.concatenate, zip(*own, strict=True))) for name, own in rows.items()}


def simulated_examples(
    clips: Sequence[DetectedClip], detectors: Detectors, model: Path
) -> Iterator[BoundaryExample]:
    """Aligned Hindi phones, with simulated errors and every style of times."""
    scorer = speech_part(model, "phonemes-noisy-scorer", Scorer.from_part)
    rng = np.random.default_rng(0)
    for number in rng.permutation(len(clips))[:MOST_CLIPS]:
        detected = clips[number]
        said = clips[int(rng.integers(len(clips)))] if rng.random() < MISMATCHED_SHARE else detected
        if (clean := TimedPhonemes.of(said.clip)) is None:
            continue
        contours = AcousticContours.of(detected.speech, detected.contours)
        words = combine(detected.speech, detected.hypotheses, detectors.combination)
        for level in LEVELS:
            noisy = clean.misheard(level, rng)
            style = exact if rng.random() < EXACT_SHARE else STYLES[rng.integers(1, len(STYLES))]
            if len(timed := noisy.timed_sounds(style, rng)) > 1:
                gaps = timed.places[1:]
                odds = scorer.odds(PHONEMES.fold[noisy.line])[gaps]
                yield BoundaryExample(
                    "simulated",
                    _inputs(timed, detected.speech, contours, words, rng),
                    np.column_stack([odds, np.zeros_like(odds)]),
                    noisy.opens_word[gaps].astype(np.float32),
                )


def real_examples(
    transcripts: Sequence[Transcript],
    recordings: Mapping[Path, AnalysedRecording],
    detectors: Detectors,
    model: Path,
) -> Iterator[BoundaryExample]:
    rng = np.random.default_rng(0)
    for transcript in transcripts:
        symbols, timed, recording = (
            transcript.symbols,
            transcript.timed,
            recordings[transcript.audio],
        )
        scorer = speech_part(model, f"{symbols.alphabet.name}-noisy-scorer", Scorer.from_part)
        words = combine(recording.speech, recording.hypotheses, detectors.combination)
        inputs = _inputs(timed, recording.speech, recording.contours, words, rng)
        gaps = timed.places[1:]
        yield BoundaryExample(
            symbols.alphabet.name,
            inputs,
            np.column_stack([scorer.odds(transcript.written), symbols.spaced])[gaps],
            transcript.opens_word[gaps].astype(np.float32),
        )


def _inputs(
    timed: TimedSounds,
    speech: SegmentedSpeech,
    contours: AcousticContours,
    words: Sequence[Boundary],
    rng: np.random.Generator,
) -> dict[str, Floats]:
    inputs = {
        "times": gap_inputs(timed, None),
        "audio": gap_inputs(timed, contours),
        "hypotheses": hypothesis_inputs(timed, words),
    }
    is_chosen = rng.random() < UNTIMED_SHARE
    if is_chosen and (estimated := estimate_times(timed.places, timed.phonemes, speech)):
        inputs["untimed"] = gap_inputs(estimated, contours)
    return inputs
