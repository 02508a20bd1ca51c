"""Learn what times and audio say about a real engine's wrong, inserted and lost phones.

As for boundaries, what the written phones and their confidences already tell is an offset in the
loss. The decoder has that from its error model, and must not count it twice.
"""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from shabdseema.arrays import Bools, Codes, Doubles, Floats, log_odds
from shabdseema.decoder.observations import NOTHING
from shabdseema.hindi.alphabets import FIRST_NATIVE, PHONEMES
from shabdseema.models.network import Network
from shabdseema.prosody.adapter.edit_odds import (
    EditNetworks,
    audio_terms,
    odds_from_times,
    timed_symbols,
)
from shabdseema.prosody.adapter.gap_inputs import spacing_inputs
from shabdseema.prosody.adapter.phone_classifier import PhoneClassifier, classifier_inputs
from shabdseema.prosody.signal.contours import FRAME_RATE, at, to_frames
from shabdseema.prosody.signal.features import MEL_BANDS
from shabdseema.training.logistic import fit_logistic
from shabdseema.training.network import NetworkConfig, fit_ensemble, fit_network
from shabdseema.training.speech.engine_output import LabelledOutput

CLASSIFIER = NetworkConfig((256, 128), 5, 0.05, dropout=0.1, weight_decay=0.1, batch=512)
TIMING = NetworkConfig((32,), 6, input_dropout=0.02, dropout=0.1, weight_decay=0.3, batch=512)
_FROM_TEXT = NetworkConfig((48,), 6, input_dropout=0, dropout=0.2, weight_decay=0.3, batch=512)
_VARIED_COPIES = 4
_MOST_FRAMES = 600_000
_TARGET_SPREAD, _JITTER = 0.03, 0.015
"""In seconds. Each phoneme is taught as a bell around its time."""
_PSEUDO_COUNT = 0.1

Spectra = Mapping[Path, Floats]
"""The normalised spectrum of each recording."""


def train_edit_networks(
    training: Sequence[LabelledOutput], held_out: Sequence[LabelledOutput], spectra: Spectra
) -> EditNetworks:
    """The classifier's scores are calibrated on speech that it was not trained on."""
    timing, classifier = _train_timing(training), _train_classifier(training, spectra)
    return EditNetworks(
        timing, classifier, **_calibrate(classifier, timing, training, held_out, spectra)
    )


def _train_timing(transcripts: Sequence[LabelledOutput]) -> Network:
    text, spacings, truth = (
        np.concatenate(list(map(rows, transcripts)))
        for rows in (_text_inputs, lambda it: spacing_inputs(it.timed), _timing_targets)
    )
    offsets = fit_network(text, truth, _FROM_TEXT)(text)
    return fit_ensemble(spacings, truth, TIMING, 2, offsets)


def _text_inputs(transcript: LabelledOutput) -> Floats:
    """For each gap, the sound before it and the two after, with their confidences."""
    places = transcript.timed.places
    sounds = np.column_stack(
        [np.eye(len(PHONEMES))[transcript.written[places]], _confidence_odds(transcript)[places]]
    )
    around = at(sounds, np.arange(1, len(places))[:, None] + np.array([-1, 0, 1]))
    return around.reshape(len(around), -1).astype(np.float32)


def _timing_targets(transcript: LabelledOutput) -> Floats:
    """A column for each of TIMING_OUTPUTS."""
    places = transcript.timed.places[1:]
    lost, meant = transcript.lost[places], transcript.meant[places]
    columns = [
        lost[:, PHONEMES.is_vowel].any(axis=1),
        lost[:, PHONEMES.is_consonant].any(axis=1),
        meant == NOTHING,
        (meant != NOTHING) & (meant != transcript.written[places]),
    ]
    return np.column_stack(columns).astype(np.float32)


def _confidence_odds(transcript: LabelledOutput) -> Doubles:
    return log_odds(transcript.confidences, 0.005)


def _train_classifier(transcripts: Sequence[LabelledOutput], spectra: Spectra) -> PhoneClassifier:
    rng = np.random.default_rng(0)
    inputs: list[Floats] = []
    targets: list[Floats] = []
    frames_left = _MOST_FRAMES
    for number in np.tile(rng.permutation(len(transcripts)), _VARIED_COPIES):
        times, phonemes = _spoken_phonemes(transcripts[number])
        between = rng.uniform(times.min() - 0.1, times.max() + 0.1, len(times) // 3)
        seen = np.concatenate([rng.normal(times, _JITTER), between])
        spectrum, stretch = _in_another_voice(spectra[transcripts[number].audio], rng)
        frames = to_frames(stretch * seen)
        distances = (frames[:, None] / FRAME_RATE / stretch - times) / _TARGET_SPREAD
        bells = np.exp(-0.5 * distances**2) @ np.eye(len(PHONEMES))[phonemes]
        inputs.append(classifier_inputs(spectrum, frames))
        targets.append(np.minimum(bells, 1).astype(np.float32))
        if (frames_left := frames_left - len(frames)) < 0:
            break
    truth = np.concatenate(targets)
    network = fit_network(np.concatenate(inputs), truth, CLASSIFIER)
    return PhoneClassifier(network, np.log(truth.mean(axis=0) + np.float32(1e-4)))


def _spoken_phonemes(transcript: LabelledOutput) -> tuple[Doubles, Codes]:
    """The time of each phoneme that was said. A lost one is put midway between its neighbours."""
    places, _, frames = timed_symbols(transcript.symbols, transcript.timed)
    meant = transcript.meant[places]
    gaps, lost = np.nonzero(transcript.lost[places[1:]])
    frames = np.concatenate([frames[meant != NOTHING], (frames[gaps] + frames[gaps + 1]) // 2])
    return frames / FRAME_RATE, np.concatenate([meant[meant != NOTHING], lost]).astype(np.uint8)


def _in_another_voice(spectrum: Floats, rng: np.random.Generator) -> tuple[Floats, float]:
    """With another vocal tract length, channel and pace; and how much longer it has become."""
    bands = np.arange(MEL_BANDS)
    warped = np.minimum(bands + rng.uniform(-1, 1) * np.minimum(bands / 6, 1), bands[-1])
    levels = spectrum[:, bands] @ np.maximum(1 - np.abs(bands[:, None] - warped), 0)
    levels = levels * rng.uniform(0.85, 1.15) + rng.normal(0, 0.15, MEL_BANDS)
    varied = np.column_stack([levels, spectrum[:, MEL_BANDS:]]).astype(np.float32)
    stretch = rng.uniform(0.8, 1.25)
    return at(varied, np.rint(np.arange(len(varied) * stretch) / stretch).astype(np.intp)), stretch


def _calibrate(
    classifier: PhoneClassifier,
    timing: Network,
    training: Sequence[LabelledOutput],
    held_out: Sequence[LabelledOutput],
    spectra: Spectra,
) -> dict[str, Network]:
    """For each kind of edit, a logistic regression of its log-odds on the classifier's scores."""
    counted = _counted_odds(training)
    examples: dict[str, list[tuple[Floats, Floats, Bools]]] = {}
    for transcript in held_out:
        _, written, frames = timed_symbols(transcript.symbols, transcript.timed)
        scores = classifier.scores(spectra[transcript.audio], written, frames)
        terms = audio_terms(scores, written, classifier.log_priors)
        for name, known, truth, counts in _possible_edits(transcript, counted, timing):
            examples.setdefault(name, []).append(
                (known[counts], terms[name][counts], truth[counts])
            )
    return {
        name: _added_odds(*map(np.concatenate, zip(*rows, strict=True)))
        for name, rows in examples.items()
    }


def _counted_odds(transcripts: Sequence[LabelledOutput]) -> tuple[Doubles, Doubles]:
    """[written, meant]: the log-odds of each substitution, and of each loss before the symbol."""
    substituted, lost = np.full((2, len(PHONEMES), len(PHONEMES)), _PSEUDO_COUNT)
    for transcript in transcripts:
        np.add.at(substituted, (transcript.written, transcript.meant), 1)
        np.add.at(lost, transcript.written, transcript.lost)
    right = substituted.diagonal()[:, None] + 1
    return np.log(substituted / right), np.log(lost / right)


def _possible_edits(
    transcript: LabelledOutput, counted: tuple[Doubles, Doubles], timing: Network
) -> Iterator[tuple[str, Floats, Bools, Bools]]:
    """For each kind of edit, by symbol and meant phoneme: what is known of it without audio,
    whether it was made, and whether it is an example. An edit competes with the symbol being right.
    """
    places, written, _ = timed_symbols(transcript.symbols, transcript.timed)
    by_times = odds_from_times(timing, transcript.symbols, transcript.timed)
    confidence = _confidence_odds(transcript)[places, None]
    substitute, delete = (
        np.stack(np.broadcast_arrays(odds[written], more[places], confidence), -1, dtype=np.float32)
        for odds, more in zip(counted, by_times, strict=True)
    )
    codes, meant = np.arange(len(PHONEMES)), transcript.meant[places, None]
    is_phoneme = np.broadcast_to(codes >= FIRST_NATIVE, delete.shape[:2])
    made = (codes == meant) & (meant != written[:, None])
    counts = made | ((meant == written[:, None]) & (codes != meant))
    yield "substitution", substitute, made, counts & is_phoneme
    yield "insertion", substitute[:, [NOTHING]], made[:, [NOTHING]], counts[:, [NOTHING]]
    yield "deletion", delete, transcript.lost[places], is_phoneme


def _added_odds(known: Floats, terms: Floats, truth: Bools) -> Network:
    """The linear function of `terms` that best adds to the log-odds that `known` gives."""
    ones = np.ones((len(truth), 1), np.float32)
    without = np.hstack([known, ones])
    offsets = without @ fit_logistic(without, truth)
    weights = fit_logistic(np.hstack([terms, ones]), truth, offsets)
    return Network((np.array(weights, np.float32)[:, None],))
