"""Train the speech parts of a model, from aligned speech and from a real engine's timed output."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np

from shabdseema.errors import InputError, optional_library
from shabdseema.hindi.alphabets import PHONEMES
from shabdseema.models.store import write_part
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.prosody.adapter.evidence import AnalysedRecording
from shabdseema.prosody.adapter.model import ADAPTER_PART, Adapter
from shabdseema.prosody.detectors import DETECTORS_PART, Detectors
from shabdseema.prosody.signal.audio import read_audio
from shabdseema.prosody.signal.features import check_times_fit, extract_features
from shabdseema.training.speech.adapter import (
    real_examples,
    simulated_examples,
    train_boundary_networks,
)
from shabdseema.training.speech.conditions import change_tempo, vary
from shabdseema.training.speech.corpus import Clip, read_corpus
from shabdseema.training.speech.detectors import DetectedClip, train_detectors
from shabdseema.training.speech.edit_networks import train_edit_networks
from shabdseema.training.speech.engine_output import (
    LabelledOutput,
    has_transcripts,
    read_transcripts,
)
from shabdseema.training.speech.landmarks import AnalysedClip
from shabdseema.training.speech.weights import Recordings, fit_weights

FEWEST_CLIPS = 6
VARIED_COPIES = 3
_RUNS, _HELD_OUT_EVERY = 60, 5
"""Recordings that sort together mostly share a speaker, so whole runs of them are held out."""


def train_speech(
    folders: Path | Sequence[Path], output: Path, *, report: Callable[[str], None] = lambda _: None
) -> None:
    """Write the prosody parts of the model `output`, telling `report` of each stage.

    A folder has either a TextGrid beside each recording, with the tiers `words` and `phones`, or
    an engine's CTM files and the references in `text.tsv`. The detectors train on the first kind,
    in any language. The adapter trains on both, and only on Hindi. For the second kind, `output`
    must hold the model's text parts already.
    """
    optional_library("hmmlearn", "train")
    folders = [folders] if isinstance(folders, Path) else folders
    clips: list[Clip] = []
    transcripts: list[LabelledOutput] = []
    for folder in folders:
        if has_transcripts(folder):
            transcripts += (found := read_transcripts(folder, Resources(Options(model=output))))
            _check_enough(len({it.audio for it in found}), folder)
        else:
            clips += (aligned := read_corpus(folder))
            _check_enough(len(aligned), folder)

    report("Analysing the recordings")
    detected: list[DetectedClip] = []
    if clips:
        rng = np.random.default_rng(0)
        analysed = [copy for clip in clips for copy in _varied_copies(clip, rng)]
        if not any(features.voiced.any() for _, features in analysed):
            raise InputError("there is no speech in these recordings; check the files", folders[0])
        report("Training the boundary detectors")
        detectors, detected = train_detectors(analysed)
        write_part(output, DETECTORS_PART, detectors.to_part())
    recordings = _analyse(transcripts, Detectors.load(output))
    report("Training the acoustic adapter")
    if adapter := train_adapter(detected, transcripts, recordings, output):
        write_part(output, ADAPTER_PART, adapter.to_part())
    else:
        warnings.warn("the phones are not Hindi in IPA, so no adapter was trained", stacklevel=2)


def train_adapter(
    clips: Sequence[DetectedClip],
    transcripts: Sequence[LabelledOutput],
    recordings: Recordings,
    model: Path,
) -> Adapter | None:
    """None if there is no Hindi to learn from. What needs real errors is kept if there are none."""
    training, held_out = _split([it for it in transcripts if it.audio in recordings])
    detectors = Detectors.load(model)
    boundaries = train_boundary_networks(
        chain(
            simulated_examples(clips, detectors, model),
            real_examples(training, recordings, detectors, model),
        )
    )
    if boundaries is None:
        return None
    adapter = replace(Adapter.load(model), boundaries=boundaries)
    phones = [
        [it for it in part if it.symbols.alphabet is PHONEMES] for part in (training, held_out)
    ]
    if all(phones):
        spectra = {audio: recording.spectrum for audio, recording in recordings.items()}
        adapter = replace(adapter, edits=train_edit_networks(phones[0], phones[1], spectra))
    return (
        replace(adapter, weights=fit_weights(adapter, held_out, recordings, model))
        if held_out
        else adapter
    )


def _check_enough(recordings: int, folder: Path) -> None:
    if recordings < FEWEST_CLIPS:
        raise InputError(
            f"{recordings} recordings are too few; give at least {FEWEST_CLIPS}", folder
        )


def _varied_copies(clip: Clip, rng: np.random.Generator) -> Sequence[AnalysedClip]:
    """The recording as it is, in other voices and rooms, and at another pace."""
    samples = read_audio(clip.audio)
    features = extract_features(samples)
    check_times_fit(clip.phones[-1].end, features.duration, clip.audio)
    copies = [(clip, features)]
    for _ in range(VARIED_COPIES if features.voiced.any() else 0):
        varied = vary(samples, features, rng)
        copies.append((clip.stretched(varied.duration / features.duration), varied))
    return [*copies, change_tempo(*copies[rng.integers(len(copies))], rng)]


def _analyse(transcripts: Sequence[LabelledOutput], detectors: Detectors) -> Recordings:
    """The recordings that have speech in them."""
    recordings = {}
    for audio, transcript in {it.audio: it for it in transcripts}.items():
        features = extract_features(read_audio(audio))
        check_times_fit(transcript.timed.starts[-1], features.duration, audio)
        if recording := AnalysedRecording.of(features, detectors):
            recordings[audio] = recording
    if transcripts and not recordings:
        raise InputError("there is no speech in these recordings; check the files", audio.parent)
    return recordings


def _split(
    transcripts: Sequence[LabelledOutput],
) -> tuple[list[LabelledOutput], list[LabelledOutput]]:
    """Those to train on, and those of the held-out recordings."""
    paths = sorted({it.audio for it in transcripts})
    run_length = max(len(paths) // _RUNS, 1)
    held = {path for at, path in enumerate(paths) if at // run_length % _HELD_OUT_EVERY == 0}
    return (
        [it for it in transcripts if it.audio not in held],
        [it for it in transcripts if it.audio in held],
    )
