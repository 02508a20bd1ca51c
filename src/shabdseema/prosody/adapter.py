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
from shabdseema.prosody.audio import read_audio
from shabdseema.prosody.combination import hypothesis_contours
from shabdseema.prosody.detectors import Detectors, all_hypotheses
from shabdseema.prosody.features import check_times_fit, extract_features
from shabdseema.prosody.gap_inputs import Signal, hypothesis_inputs, signal_inputs, time_inputs
from shabdseema.prosody.hearing import Hearing, hear
from shabdseema.prosody.hypotheses import checked
from shabdseema.prosody.parts import speech_part
from shabdseema.prosody.timeline import NOWHERE, Timeline, spoken_sounds, token_timeline
from shabdseema.prosody.vowel_alignment import guess_timeline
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
    hearing, signal = _listen(utterance, model)
    timeline, single_sounds = token_timeline(symbols, utterance)
    name = "times" if signal is None else "audio"
    if len(timeline) and hearing is not None:
        check_times_fit(timeline.starts[-1], hearing.features, utterance.audio)
    elif hearing is not None:
        timeline, name = guess_timeline(*spoken_sounds(symbols), hearing) or timeline, "untimed"
    elif utterance.boundaries and utterance.audio is None and not _is_timed(utterance):
        raise InputError("boundaries cannot be placed in this text; give timed tokens or the audio")

    evidence = np.zeros(len(symbols), np.float32)
    if len(timeline) < 2:
        return evidence
    if single_sounds:
        weight = LETTERS_WEIGHT if symbols.alphabet is LETTERS else WEIGHTS[name]
        odds = weight * Network.from_part(part, name)(gap_inputs(timeline, signal))[:, 0]
    else:
        pauses = timeline.starts[1:] - timeline.ends[:-1]
        odds = np.interp(pauses, PAUSE_SECONDS, PAUSE_ODDS).astype(np.float32)
    odds += _hypothesis_odds(timeline, utterance.boundaries, part)
    written = timeline.places[1:] != NOWHERE
    evidence[timeline.places[1:][written]] = odds[written]
    return evidence


def gap_inputs(timeline: Timeline, signal: Signal | None) -> Floats:
    times = time_inputs(timeline)
    return times if signal is None else np.hstack([times, signal_inputs(timeline, signal)])


def _is_timed(utterance: Utterance) -> bool:
    return any(token.start_time is not None for token in utterance.tokens)


def _hypothesis_odds(timeline: Timeline, boundaries: Sequence[Boundary], part: Part) -> Doubles:
    words = [boundary for boundary in map(checked, boundaries) if boundary.kind != "syllable"]
    if not words:
        return np.zeros(len(timeline) - 1)
    odds = Network.from_part(part, "hypotheses")(hypothesis_inputs(timeline, words))[:, 0]
    # A detector of pauses alone says nothing against the other gaps.
    floor = 0 if all(boundary.kind == "phrase" for boundary in words) else -np.inf
    return np.maximum(odds, floor, dtype=np.float64)


def _listen(utterance: Utterance, model: Path) -> tuple[Hearing, Signal] | tuple[None, None]:
    """Nothing where there is no recording, or no speech in it."""
    if utterance.audio is None:
        return None, None
    path = Path(utterance.audio)
    return _heard(path.absolute(), path.stat().st_mtime_ns if path.exists() else 0, model)


# A long recording often has many utterances, one after another.
@lru_cache(maxsize=1)
def _heard(path: Path, _modified: int, model: Path) -> tuple[Hearing, Signal] | tuple[None, None]:
    detectors = Detectors.load(model)
    hearing = hear(extract_features(read_audio(path)), detectors.landmarks)
    if not len(hearing.phrases):
        return None, None
    hypotheses = all_hypotheses(hearing, detectors.accent, detectors.morae)
    return hearing, Signal.of(hearing, hypothesis_contours(hypotheses, len(hearing.features)))
