"""Train the landmarks, the mora models and the combination."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Floats
from shabdseema.errors import InputError
from shabdseema.evaluation.timed import nearest_to_boundaries
from shabdseema.models.network import Network
from shabdseema.prosody.accents import join_inputs, join_times
from shabdseema.prosody.combination import Hypotheses, combination_inputs, hypothesis_contours
from shabdseema.prosody.detectors import Detectors, MoraModels, all_hypotheses, run_mora
from shabdseema.prosody.morae.boundaries import (
    CLASSES,
    REFINED_SHAPE_COUNT,
    MoraModel,
    gap_times,
    mora_vectors,
    observations,
)
from shabdseema.prosody.morae.hmm import HmmSet
from shabdseema.prosody.morae.shapes import FIRST_SHAPE_CODE, SHAPE_COUNT, cluster, encode
from shabdseema.prosody.morae.units import Mora, phone_morae, syllable_morae
from shabdseema.prosody.signal.contours import Frames
from shabdseema.prosody.signal.features import Features
from shabdseema.prosody.signal.phrases import by_phrase
from shabdseema.prosody.syllables.segmentation import SegmentedSpeech, segment_speech
from shabdseema.training.network import NetworkConfig, fit_network
from shabdseema.training.speech.corpus import Clip
from shabdseema.training.speech.landmarks import FOLD_CONFIG, AnalysedClip, train_landmarks

FOLDS = 3
ACCENT_CONFIG = NetworkConfig((32,), 15, input_dropout=0.05)
COMBINATION_CONFIG = NetworkConfig((32,), 10, input_dropout=0.03)

Example = tuple[Clip, Features, Sequence[Mora]]


@dataclass(frozen=True, eq=False)
class DetectedClip:
    """A clip with its syllables and the hypotheses of each detector."""

    clip: Clip
    speech: SegmentedSpeech
    hypotheses: Hypotheses

    @property
    def contours(self) -> Floats:
        return hypothesis_contours(self.hypotheses, len(self.speech.features))


def train_detectors(analysed: Sequence[AnalysedClip]) -> tuple[Detectors, list[DetectedClip]]:
    """The detectors, and what they find in each clip when they were not trained on it."""
    segmented = _segment_held_out(analysed)
    clips = [clip for clip, _ in analysed]
    units = {
        "phones": [(clip, features, phone_morae(clip.phones)) for clip, features in analysed],
        "syllables": [
            (clip, speech.features, syllable_morae(speech.syllables))
            for clip, speech in zip(clips, segmented, strict=True)
        ],
    }
    accent = _train_accent(clips, segmented)
    morae = {
        f"{unit}-{variant}": train_mora(examples, refined=variant == "refined")
        for unit, examples in units.items()
        for variant in ("paper", "refined")
    }
    detected = [
        DetectedClip(clip, speech, all_hypotheses(speech, accent, morae))
        for clip, speech in zip(clips, segmented, strict=True)
        if len(speech.phrases)
    ]
    return Detectors(
        train_landmarks(analysed), accent, _train_combination(detected, morae), morae
    ), detected


def _segment_held_out(analysed: Sequence[AnalysedClip]) -> list[SegmentedSpeech]:
    """Later stages would trust the landmarks too far on the speech that they were fitted to.

    Files that sort together mostly share a speaker, so each fold is a run of neighbours.
    """
    paths = sorted({clip.audio for clip, _ in analysed})
    fold_of = {path: number * FOLDS // len(paths) for number, path in enumerate(paths)}
    networks = [
        train_landmarks([each for each in analysed if fold_of[each[0].audio] != fold], FOLD_CONFIG)
        for fold in range(FOLDS)
    ]
    return [segment_speech(features, networks[fold_of[clip.audio]]) for clip, features in analysed]


def _train_accent(clips: Sequence[Clip], segmented: Sequence[SegmentedSpeech]) -> Network:
    inputs, targets = [], []
    for clip, speech in zip(clips, segmented, strict=True):
        for syllables in by_phrase(speech.syllables, speech.phrases):
            if len(syllables) > 1:
                inputs.append(join_inputs(speech.features, syllables))
                times = join_times(speech.features, syllables)
                targets.append(nearest_to_boundaries(clip.boundaries, times).astype(np.float32))
    if not inputs:
        raise InputError("these recordings have no connected speech; give whole sentences")
    return fit_network(np.concatenate(inputs), np.concatenate(targets)[:, None], ACCENT_CONFIG)


def _train_combination(detected: Sequence[DetectedClip], morae: MoraModels) -> Network:
    inputs, targets = [], []
    for number, each in enumerate(detected):
        # The mora detector is given phones for half of the clips, as some users will.
        mora = run_mora(each.speech, morae, each.clip.phones if number % 2 else ())
        times, rows = combination_inputs(each.speech, {**each.hypotheses, "mora": mora})
        if len(times):
            inputs.append(rows)
            targets.append(nearest_to_boundaries(each.clip.boundaries, times).astype(np.float32))
    return fit_network(np.concatenate(inputs), np.concatenate(targets)[:, None], COMBINATION_CONFIG)


def train_mora(examples: Sequence[Example], *, refined: bool) -> MoraModel:
    usable = [example for example in examples if len(example[2]) > 1]
    vectors = [mora_vectors(features, morae, refined=refined) for _, features, morae in usable]
    centres = cluster(np.concatenate(vectors), REFINED_SHAPE_COUNT if refined else SHAPE_COUNT)
    rows, classes = [], []
    for (clip, _, morae), shapes in zip(usable, vectors, strict=True):
        judged = [mora.may_start_word or not refined for mora in morae[1:]]
        rows.append(observations(morae, encode(shapes, centres))[judged])
        classes.append(_classes(clip, morae)[judged])
    by_class = [np.concatenate(rows)[np.concatenate(classes) == c] for c in range(len(CLASSES))]
    counts = np.array([len(members) + 1 for members in by_class])
    hmms = HmmSet.fit(by_class, FIRST_SHAPE_CODE + len(centres))
    return MoraModel(centres, hmms, counts / counts.sum())


def _classes(clip: Clip, morae: Sequence[Mora]) -> Frames:
    """Each gap's index in CLASSES."""
    is_boundary = nearest_to_boundaries(clip.boundaries, gap_times(morae))
    padded = np.pad(is_boundary, 1, constant_values=True)
    return np.select([is_boundary, padded[:-2], padded[2:]], [0, 1, 2], 3)
