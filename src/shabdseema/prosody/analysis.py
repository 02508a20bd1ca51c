"""Find the boundaries in one recording."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from shabdseema.arrays import Floats
from shabdseema.errors import InputError
from shabdseema.models.store import model_folder
from shabdseema.prosody import combination
from shabdseema.prosody.accents import Accent, paper_accents, refined_accents, refined_boundaries
from shabdseema.prosody.detectors import Detectors, all_hypotheses, run_mora, syllable_boundaries
from shabdseema.prosody.morae.kana import align_morae, kana_morae
from shabdseema.prosody.phones import Phone, spoken_phones
from shabdseema.prosody.pitch_energy.candidates import (
    WordSequence,
    paper_candidates,
    refined_candidates,
    word_sequences,
)
from shabdseema.prosody.signal.audio import convert_samples, read_audio
from shabdseema.prosody.signal.contours import FRAME_RATE, Frames
from shabdseema.prosody.signal.features import Features, check_times_fit, extract_features
from shabdseema.prosody.signal.phrases import phrase_boundaries
from shabdseema.prosody.signal.resynthesis import Hold, prosody_only
from shabdseema.prosody.syllables import segmentation
from shabdseema.prosody.syllables.segmentation import SegmentedSpeech, segment_speech
from shabdseema.utterance import Boundary

Audio = str | os.PathLike[str] | ArrayLike
Method = Literal["all", "accent", "pitch-energy", "mora", "syllables"]
Variant = Literal["refined", "paper", "fixed-scale", "energy-rate", "onset-rate"]
METHODS: tuple[Method, ...] = get_args(Method)
VARIANTS: tuple[Variant, ...] = get_args(Variant)


@dataclass(frozen=True, slots=True)
class Span:
    """A stretch of a recording, in seconds."""

    start: float
    end: float


@dataclass(frozen=True, slots=True)
class Prosody:
    """What was found in a recording, in time order. A pause is one boundary, at its middle.

    `accents` come from the methods `accent` and `all`. `word_sequences` come from `pitch-energy`,
    for a short utterance: each is one way to read it as up to three words.
    """

    duration: float
    boundaries: tuple[Boundary, ...] = ()
    phrases: tuple[Span, ...] = ()
    syllables: tuple[Span, ...] = ()
    accents: tuple[Accent, ...] = ()
    word_sequences: tuple[WordSequence, ...] = ()


def analyse(
    audio: Audio,
    *,
    sample_rate: int | None = None,
    method: Method = "all",
    variant: Variant = "refined",
    phones: Iterable[Phone] = (),
    model: str | os.PathLike[str] | None = None,
) -> Prosody:
    """Find boundaries in a file, or in samples at `sample_rate`. This needs the `audio` extra.

    The variant `paper` is a method as published; `syllables` also has the paper's weaker ones.
    Timed `phones` give the mora detector its units.
    """
    check_choice(method, variant)
    features = extract_features(audio_samples(audio, sample_rate))
    return analyse_features(features, method, variant, spoken_phones(phones), model_folder(model))


def resynthesise(
    audio: Audio, *, sample_rate: int | None = None, hold: Hold | None = None
) -> Floats:
    """Samples at 16 kHz with only the pitch and energy of `audio`, one of them held if asked."""
    if hold is not None and hold not in get_args(Hold):
        raise InputError(f"cannot hold {hold!r}; choose pitch or energy")
    return prosody_only(extract_features(audio_samples(audio, sample_rate)), hold)


def mora_contours(audio: Audio, reading: str, *, sample_rate: int | None = None) -> list[Floats]:
    """The F0 of each mora of one recorded Japanese word, as AccentTypeClassifier takes it.

    `reading` is the word in kana.
    """
    morae = kana_morae(reading)
    features = extract_features(audio_samples(audio, sample_rate))
    return [features.f0[start:end] for start, end in align_morae(features, morae)]


def check_choice(method: Method, variant: Variant) -> None:
    if method not in METHODS:
        raise InputError(f"there is no method {method!r}; choose {', '.join(METHODS)}")
    offered = {"all": VARIANTS[:1], "syllables": VARIANTS}.get(method, VARIANTS[:2])
    if variant not in offered:
        raise InputError(
            f"the method {method!r} has no variant {variant!r}; choose {', '.join(offered)}"
        )


def analyse_features(
    features: Features, method: Method, variant: Variant, phones: Sequence[Phone], model: Path
) -> Prosody:
    detectors = Detectors.load(model)
    speech = segment_speech(features, detectors.landmarks)
    if not len(speech.phrases):
        return Prosody(features.duration)
    if phones:
        check_times_fit(phones[-1].start, features.duration)
    rows, accents, refined = speech.syllables, [], variant == "refined"
    if method == "all":
        hypotheses = all_hypotheses(speech, detectors.accent, detectors.morae, phones)
        accents = refined_accents(speech)
        found = combination.combine(speech, hypotheses, detectors.combination)
    elif method == "accent" and refined:
        accents = refined_accents(speech)
        found = refined_boundaries(speech, detectors.accent)
    elif method == "accent":
        accents, found = paper_accents(features, speech.phrases)
    elif method == "pitch-energy":
        detect = refined_candidates if refined else paper_candidates
        found = detect(features, speech.phrases)
    elif method == "mora":
        found = run_mora(speech, detectors.morae, phones, refined=refined)
    else:
        rows = _syllables(speech, variant)
        found = syllable_boundaries(rows)

    phrases = _spans(speech.phrases, features.duration)
    boundaries = _with_pauses(found, speech.phrases)
    spans = _spans(rows[:, ::2], features.duration)
    sequences: tuple[WordSequence, ...] = ()
    if method == "pitch-energy":
        sequences = word_sequences(phrases[0].start, phrases[-1].end, boundaries)
    return Prosody(features.duration, boundaries, phrases, spans, tuple(accents), sequences)


def audio_samples(audio: Audio, sample_rate: int | None) -> Floats:
    if isinstance(audio, str | os.PathLike):
        return read_audio(audio)
    if sample_rate is None:
        raise InputError("give the sample_rate of these samples")
    return convert_samples(audio, sample_rate)


def _syllables(speech: SegmentedSpeech, variant: Variant) -> Frames:
    features, phrases = speech.features, speech.phrases
    if variant == "refined":
        return speech.syllables
    if variant == "paper":
        return segmentation.with_onsets(features, phrases)
    if variant == "fixed-scale":
        return segmentation.at_scale(features, phrases, segmentation.FIXED_SCALE)
    estimate = segmentation.energy_rate if variant == "energy-rate" else segmentation.onset_rate
    scale = segmentation.window_scale(estimate(features, phrases))
    return segmentation.at_scale(features, phrases, scale)


def _with_pauses(found: Sequence[Boundary], phrases: Frames) -> tuple[Boundary, ...]:
    """A pause's own boundary takes the place of any that a detector put outside the phrases."""
    times = [boundary.time for boundary in found]
    inside = np.searchsorted(phrases.ravel() / FRAME_RATE, times) % 2
    kept = [boundary for boundary, keep in zip(found, inside, strict=True) if keep]
    return tuple(sorted([*kept, *phrase_boundaries(phrases)], key=lambda boundary: boundary.time))


def _spans(rows: Frames, duration: float) -> tuple[Span, ...]:
    return tuple(Span(*row) for row in np.minimum(rows / FRAME_RATE, duration).tolist())
