"""Train everything that listens, from recordings with aligned words and phones."""

import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from shabdseema.errors import InputError
from shabdseema.extras import optional_library
from shabdseema.models.store import write_part
from shabdseema.prosody import detectors
from shabdseema.prosody.adapter import evidence as adapter
from shabdseema.prosody.signal.audio import read_audio
from shabdseema.prosody.signal.features import check_times_fit, extract_features
from shabdseema.training.speech.adapter import train_adapter
from shabdseema.training.speech.conditions import change_tempo, vary
from shabdseema.training.speech.corpus import Clip, read_corpus
from shabdseema.training.speech.detectors import train_detectors
from shabdseema.training.speech.landmarks import AnalysedClip

FEWEST_CLIPS = 6
VARIED_COPIES = 3


def train_speech(
    folder: Path, output: Path, *, report: Callable[[str], None] = lambda _: None
) -> None:
    """Write the prosody parts of the model `output`, telling `report` of each stage.

    Each recording in `folder` has a TextGrid beside it, with the tiers `words` and `phones`. The
    detectors train on any language; the adapter only on Hindi phones in IPA.
    """
    optional_library("hmmlearn", "train")
    clips = read_corpus(folder)
    if len(clips) < FEWEST_CLIPS:
        raise InputError(
            f"{len(clips)} recordings are too few; give at least {FEWEST_CLIPS}", folder
        )
    report(f"Analysing {len(clips)} recordings")
    rng = np.random.default_rng(0)
    takes = [take for clip in clips for take in _takes(clip, rng)]
    if not any(features.voiced.any() for _, features in takes):
        raise InputError("there is no speech in these recordings; check the files", folder)
    report("Training the boundary detectors")
    trained, heard = train_detectors(takes)
    write_part(output, detectors.PART, trained.to_part())
    report("Training the acoustic adapter")
    if part := train_adapter(heard, trained, output):
        write_part(output, adapter.PART, part)
    else:
        warnings.warn("the phones are not Hindi in IPA, so no adapter was trained", stacklevel=2)


def _takes(clip: Clip, rng: np.random.Generator) -> Sequence[AnalysedClip]:
    """The recording as it is, in other voices and rooms, and at another pace."""
    samples = read_audio(clip.audio)
    features = extract_features(samples)
    check_times_fit(clip.phones[-1].end, features.duration, clip.audio)
    copies = [vary(samples, rng) for _ in range(VARIED_COPIES)] if features.voiced.any() else []
    takes = [(clip, features), *((clip.stretched(by), extract_features(x)) for x, by in copies)]
    return [*takes, change_tempo(*takes[rng.integers(len(takes))], rng)]
