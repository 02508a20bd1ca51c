"""Turn times, audio and boundary hypotheses into evidence for the gaps of a symbol string."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from shabdseema.arrays import Doubles, Floats
from shabdseema.errors import InputError
from shabdseema.hindi.alphabets import LETTERS
from shabdseema.models.network import Network
from shabdseema.models.store import Part
from shabdseema.prosody.adapter.gap_inputs import (
    AcousticContours,
    hypothesis_inputs,
    signal_inputs,
    time_inputs,
)
from shabdseema.prosody.adapter.timed_sounds import NOWHERE, TimedSounds, spoken_sounds, token_times
from shabdseema.prosody.adapter.vowel_alignment import estimate_times
from shabdseema.prosody.combination import hypothesis_contours
from shabdseema.prosody.detectors import Detectors, all_hypotheses
from shabdseema.prosody.parts import speech_part
from shabdseema.prosody.signal.audio import read_audio
from shabdseema.prosody.signal.features import check_times_fit, extract_features
from shabdseema.prosody.syllables.segmentation import SegmentedSpeech, segment_speech
from shabdseema.prosody.user_boundaries import checked
from shabdseema.text.symbols import Symbols
from shabdseema.utterance import Boundary, Utterance

PART = "prosody-adapter"
WEIGHTS = {"times": 1.5, "audio": 1.2, "untimed": 1.5}
"""Above 1, because the decoder's path scores are surer of themselves than they should be."""
LETTERS_WEIGHT = 0.5
"""The networks were trained on phones, whose timing letters follow only roughly."""
PAUSE_SECONDS, PAUSE_ODDS = (0.1, 0.3), (0.0, 3.0)
"""Between tokens as long as words, a pause is all that the times can tell."""


def acoustic_evidence(symbols: Symbols, utterance: Utterance, model: Path) -> Floats:
    """What the sound adds to the text's log-odds of a word boundary, in the gap before each symbol.

    It is 0 for a gap inside a timed token, which has no time of its own.
    """
    part = speech_part(model, PART)
    speech, signal = _analysed_audio(utterance, model)
    timed, single_sounds = token_times(symbols, utterance)
    name = "times" if signal is None else "audio"
    if len(timed) and speech is not None:
        check_times_fit(timed.starts[-1], speech.features.duration, utterance.audio)
    elif speech is not None:
        timed, name = estimate_times(*spoken_sounds(symbols), speech) or timed, "untimed"
    elif utterance.boundaries and utterance.audio is None and not _is_timed(utterance):
        raise InputError("boundaries cannot be placed in this text; give timed tokens or the audio")

    evidence = np.zeros(len(symbols), np.float32)
    if len(timed) < 2:
        return evidence
    if single_sounds:
        weight = LETTERS_WEIGHT if symbols.alphabet is LETTERS else WEIGHTS[name]
        odds = weight * Network.from_part(part, name)(gap_inputs(timed, signal))[:, 0]
    else:
        pauses = timed.starts[1:] - timed.ends[:-1]
        odds = np.interp(pauses, PAUSE_SECONDS, PAUSE_ODDS).astype(np.float32)
    odds += _hypothesis_odds(timed, utterance.boundaries, part)
    written = timed.places[1:] != NOWHERE
    evidence[timed.places[1:][written]] = odds[written]
    return evidence


def gap_inputs(timed: TimedSounds, signal: AcousticContours | None) -> Floats:
    times = time_inputs(timed)
    return times if signal is None else np.hstack([times, signal_inputs(timed, signal)])


def _is_timed(utterance: Utterance) -> bool:
    return any(token.start_time is not None for token in utterance.tokens)


def _hypothesis_odds(timed: TimedSounds, boundaries: Sequence[Boundary], part: Part) -> Doubles:
    words = [boundary for boundary in map(checked, boundaries) if boundary.kind != "syllable"]
    if not words:
        return np.zeros(len(timed) - 1)
    odds = Network.from_part(part, "hypotheses")(hypothesis_inputs(timed, words))[:, 0]
    # A detector of pauses alone says nothing against the other gaps.
    floor = 0 if all(boundary.kind == "phrase" for boundary in words) else -np.inf
    return np.maximum(odds, floor, dtype=np.float64)


def _analysed_audio(
    utterance: Utterance, model: Path
) -> tuple[SegmentedSpeech, AcousticContours] | tuple[None, None]:
    """Nothing where there is no recording, or no speech in it."""
    if utterance.audio is None:
        return None, None
    path = Path(utterance.audio)
    return _analyse_recording(
        path.absolute(), path.stat().st_mtime_ns if path.exists() else 0, model
    )


# A long recording often has many utterances, one after another.
@lru_cache(maxsize=1)
def _analyse_recording(
    path: Path, _modified: int, model: Path
) -> tuple[SegmentedSpeech, AcousticContours] | tuple[None, None]:
    detectors = Detectors.load(model)
    speech = segment_speech(extract_features(read_audio(path)), detectors.landmarks)
    if not len(speech.phrases):
        return None, None
    hypotheses = all_hypotheses(speech, detectors.accent, detectors.morae)
    return speech, AcousticContours.of(
        speech, hypothesis_contours(hypotheses, len(speech.features))
    )
