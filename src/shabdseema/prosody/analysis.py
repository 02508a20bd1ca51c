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
from shabdseema.prosody import accent, combination, pitch_energy, syllable_rate, syllables
from shabdseema.prosody.accent import Accent
from shabdseema.prosody.audio import convert_samples, read_audio
from shabdseema.prosody.contours import FRAME_RATE, Frames
from shabdseema.prosody.detectors import Detectors, all_hypotheses, run_mora, syllable_boundaries
from shabdseema.prosody.features import Features, check_times_fit, extract_features
from shabdseema.prosody.hearing import Hearing, hear
from shabdseema.prosody.phones import Phone, spoken_phones
from shabdseema.prosody.phrases import phrase_boundaries
from shabdseema.prosody.resynthesis import Hold, prosody_only
from shabdseema.prosody.word_sequences import WordSequence, word_sequences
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
    """What was heard in a recording, in time order. A pause is one boundary, at its middle.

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
    features = extract_features(_samples(audio, sample_rate))
    return analyse_features(features, method, variant, spoken_phones(phones), model_folder(model))


def resynthesise(
    audio: Audio, *, sample_rate: int | None = None, hold: Hold | None = None
) -> Floats:
    """Samples at 16 kHz with only the pitch and energy of `audio`, one of them held if asked."""
    if hold is not None and hold not in get_args(Hold):
        raise InputError(f"cannot hold {hold!r}; choose pitch or energy")
    return prosody_only(extract_features(_samples(audio, sample_rate)), hold)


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
    hearing = hear(features, detectors.landmarks)
    if not len(hearing.phrases):
        return Prosody(features.duration)
    if phones:
        check_times_fit(phones[-1].start, features)
    rows, accents, refined = hearing.syllables, [], variant == "refined"
    if method == "all":
        hypotheses = all_hypotheses(hearing, detectors.accent, detectors.morae, phones)
        accents = accent.refined_accents(hearing)
        found = combination.combine(hearing, hypotheses, detectors.combination)
    elif method == "accent" and refined:
        accents = accent.refined_accents(hearing)
        found = accent.refined_boundaries(hearing, detectors.accent)
    elif method == "accent":
        accents, found = accent.paper_accents(features, hearing.phrases)
    elif method == "pitch-energy":
        detect = pitch_energy.refined_boundaries if refined else pitch_energy.paper_boundaries
        found = detect(features, hearing.phrases)
    elif method == "mora":
        found = run_mora(hearing, detectors.morae, phones, refined=refined)
    else:
        rows = _syllables(hearing, variant)
        found = syllable_boundaries(rows)

    phrases = _spans(hearing.phrases, features.duration)
    boundaries = _with_pauses(found, hearing.phrases)
    spans = _spans(rows[:, ::2], features.duration)
    sequences: tuple[WordSequence, ...] = ()
    if method == "pitch-energy":
        sequences = word_sequences(phrases[0].start, phrases[-1].end, boundaries)
    return Prosody(features.duration, boundaries, phrases, spans, tuple(accents), sequences)


def _samples(audio: Audio, sample_rate: int | None) -> Floats:
    if isinstance(audio, str | os.PathLike):
        return read_audio(audio)
    if sample_rate is None:
        raise InputError("give the sample_rate of these samples")
    return convert_samples(audio, sample_rate)


def _syllables(hearing: Hearing, variant: Variant) -> Frames:
    features, phrases = hearing.features, hearing.phrases
    if variant == "refined":
        return hearing.syllables
    if variant == "paper":
        return syllables.with_onsets(features, phrases)
    if variant == "fixed-scale":
        return syllables.at_scale(features, phrases, syllables.FIXED_SCALE)
    estimate = syllable_rate.energy_rate if variant == "energy-rate" else syllable_rate.onset_rate
    scale = syllable_rate.window_scale(estimate(features, phrases))
    return syllables.at_scale(features, phrases, scale)


def _with_pauses(found: Sequence[Boundary], phrases: Frames) -> tuple[Boundary, ...]:
    """A pause's own boundary takes the place of any that a detector put outside the phrases."""
    times = [boundary.time for boundary in found]
    inside = np.searchsorted(phrases.ravel() / FRAME_RATE, times) % 2
    kept = [boundary for boundary, keep in zip(found, inside, strict=True) if keep]
    return tuple(sorted([*kept, *phrase_boundaries(phrases)], key=lambda boundary: boundary.time))


def _spans(rows: Frames, duration: float) -> tuple[Span, ...]:
    return tuple(Span(*row) for row in np.minimum(rows / FRAME_RATE, duration).tolist())
