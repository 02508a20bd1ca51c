"""Turn an utterance's times, recording and boundary hypotheses into evidence for the decoder."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Doubles, Floats
from shabdseema.errors import InputError
from shabdseema.hindi.alphabets import LETTERS, PHONEMES
from shabdseema.models.network import Network
from shabdseema.prosody.adapter.edit_odds import EditOdds, odds_from_times
from shabdseema.prosody.adapter.gap_inputs import AcousticContours, gap_inputs, hypothesis_inputs
from shabdseema.prosody.adapter.model import Adapter
from shabdseema.prosody.adapter.phone_classifier import normalised_spectrum
from shabdseema.prosody.adapter.timed_sounds import NOWHERE, TimedSounds, spoken_sounds, token_times
from shabdseema.prosody.adapter.vowel_alignment import estimate_times
from shabdseema.prosody.combination import Hypotheses, hypothesis_contours
from shabdseema.prosody.detectors import Detectors, all_hypotheses
from shabdseema.prosody.signal.audio import read_audio
from shabdseema.prosody.signal.features import Features, check_times_fit, extract_features
from shabdseema.prosody.syllables.segmentation import SegmentedSpeech, segment_speech
from shabdseema.prosody.user_boundaries import checked
from shabdseema.text.symbols import Symbols
from shabdseema.utterance import Boundary, Utterance

_PAUSE_LENGTHS, _PAUSE_ODDS = (0.1, 0.3), (0.0, 3.0)
"""Between tokens as long as words, a pause is all that the times can tell."""


class AcousticEvidence(NamedTuple):
    """Log-odds to add to those of the text. There are `edits` only for timed phones."""

    boundaries: Floats  # for the gap before each symbol
    edits: EditOdds | None = None


@dataclass(frozen=True, eq=False)
class AnalysedRecording:
    speech: SegmentedSpeech
    hypotheses: Hypotheses
    contours: AcousticContours
    spectrum: Floats

    @classmethod
    def of(cls, features: Features, detectors: Detectors) -> "AnalysedRecording | None":
        """None if there is no speech in it."""
        speech = segment_speech(features, detectors.landmarks)
        if not len(speech.phrases):
            return None
        hypotheses = all_hypotheses(speech, detectors.accent, detectors.morae)
        contours = AcousticContours.of(speech, hypothesis_contours(hypotheses, len(features)))
        return cls(speech, hypotheses, contours, normalised_spectrum(features))


def acoustic_evidence(symbols: Symbols, utterance: Utterance, model: Path) -> Floats:
    """What the sound adds to the text's log-odds of a word boundary, in the gap before each symbol.

    It is 0 for a gap inside a timed token, which has no time of its own.
    """
    return all_acoustic_evidence(symbols, utterance, model).boundaries


def all_acoustic_evidence(symbols: Symbols, utterance: Utterance, model: Path) -> AcousticEvidence:
    """The evidence for word boundaries, and for the engine's errors."""
    recording = None if utterance.audio is None else analyse_recording(Path(utterance.audio), model)
    return weigh_evidence(symbols, utterance, recording, Adapter.load(model))


def weigh_evidence(
    symbols: Symbols, utterance: Utterance, recording: AnalysedRecording | None, adapter: Adapter
) -> AcousticEvidence:
    timed, single_sounds = token_times(symbols, utterance)
    given = "times" if recording is None else "audio"
    if len(timed) and recording:
        check_times_fit(timed.starts[-1], recording.speech.features.duration, utterance.audio)
    elif recording:
        timed, given = estimate_times(*spoken_sounds(symbols), recording.speech) or timed, "untimed"
    elif utterance.boundaries and utterance.audio is None and not _is_timed(utterance):
        raise InputError("boundaries cannot be placed in this text; give timed tokens or the audio")

    boundaries = np.zeros(len(symbols), np.float32)
    if len(timed) < 2:
        return AcousticEvidence(boundaries)
    if single_sounds:
        inputs = gap_inputs(timed, recording.contours if recording else None)
        weight = adapter.weights["letters" if symbols.alphabet is LETTERS else given]
        odds = weight * adapter.boundaries[given](inputs)[:, 0]
    else:
        pauses = timed.starts[1:] - timed.ends[:-1]
        odds = np.interp(pauses, _PAUSE_LENGTHS, _PAUSE_ODDS).astype(np.float32)
    odds += _hypothesis_odds(timed, utterance.boundaries, adapter.boundaries["hypotheses"])
    written = timed.places[1:] != NOWHERE
    boundaries[timed.places[1:][written]] = odds[written]
    # An engine's posteriors already say what it may have lost or misheard between its spikes.
    has_timed_phones = single_sounds and given != "untimed" and symbols.alphabet is PHONEMES
    if has_timed_phones and utterance.posteriors is None:
        return AcousticEvidence(boundaries, _edit_odds(symbols, timed, recording, adapter))
    return AcousticEvidence(boundaries)


def analyse_recording(path: Path, model: Path) -> AnalysedRecording | None:
    return _analysed(path.absolute(), path.stat().st_mtime_ns if path.exists() else 0, model)


# A long recording often has many utterances, one after another.
@lru_cache(maxsize=1)
def _analysed(path: Path, _modified: int, model: Path) -> AnalysedRecording | None:
    return AnalysedRecording.of(extract_features(read_audio(path)), Detectors.load(model))


def _is_timed(utterance: Utterance) -> bool:
    return any(token.start_time is not None for token in utterance.tokens)


def _hypothesis_odds(
    timed: TimedSounds, boundaries: Sequence[Boundary], network: Network
) -> Doubles:
    words = [boundary for boundary in map(checked, boundaries) if boundary.kind != "syllable"]
    if not words:
        return np.zeros(len(timed) - 1)
    odds = network(hypothesis_inputs(timed, words))[:, 0]
    # A detector of pauses alone says nothing against the other gaps.
    floor = 0 if all(boundary.kind == "phrase" for boundary in words) else -np.inf
    return np.maximum(odds, floor, dtype=np.float64)


def _edit_odds(
    symbols: Symbols, timed: TimedSounds, recording: AnalysedRecording | None, adapter: Adapter
) -> EditOdds | None:
    if adapter.edits is None:
        return None
    odds = odds_from_times(adapter.edits.timing, symbols, timed)
    for table in odds:
        table *= adapter.weights["edit-times"]
    if recording:
        by_audio = adapter.edits.from_audio(symbols, timed, recording.spectrum)
        for table, more in zip(odds, by_audio, strict=True):
            table += adapter.weights["edit-audio"] * more
    return odds
