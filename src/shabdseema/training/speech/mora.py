"""Train the shape codes and boundary models of the mora detector, in any language."""

from collections.abc import Sequence

import numpy as np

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
from shabdseema.prosody.morae.units import Mora
from shabdseema.prosody.signal.contours import Frames
from shabdseema.prosody.signal.features import Features
from shabdseema.training.speech.corpus import Clip
from shabdseema.training.speech.measures import nearest_to_boundaries

Example = tuple[Clip, Features, Sequence[Mora]]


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
