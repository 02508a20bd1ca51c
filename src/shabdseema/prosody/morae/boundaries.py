"""Word boundaries from hidden Markov models of mora F0 shapes (Hirose and Iwano, 1997)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from shabdseema.arrays import Doubles
from shabdseema.models.store import Part, require
from shabdseema.prosody.morae.hmm import HmmSet
from shabdseema.prosody.morae.shapes import (
    FIRST_SHAPE_CODE,
    PAUSE_CODE,
    SHAPE_POINTS,
    encode,
    shapes,
)
from shabdseema.prosody.morae.units import Mora, unit_places
from shabdseema.prosody.signal.contours import Frames, at, to_frames
from shabdseema.prosody.signal.features import Features
from shabdseema.utterance import Boundary

CLASSES = ("B", "N1", "N2", "N3")
"""A word boundary at this gap; at the one before; at the one after; at none of them."""
MORAE_EACH_SIDE = 2
REFINED_SHAPE_COUNT = 16
THRESHOLD, REFINED_THRESHOLD = 0.5, 0.6
STEP_WEIGHT = 3.0
GREATEST_STEP = 3.0


@dataclass(frozen=True, eq=False)
class MoraModel:
    """The shape codes' cluster centres, and for each of CLASSES, its HMM and its share of gaps."""

    centres: Doubles
    hmms: HmmSet
    priors: Doubles

    def arrays(self, name: str) -> dict[str, Doubles]:
        return {
            f"{name}.centres": self.centres,
            f"{name}.transitions": self.hmms.transitions,
            f"{name}.emissions": self.hmms.emissions,
            f"{name}.priors": self.priors,
        }

    @classmethod
    def from_part(cls, part: Part, name: str, *, refined: bool) -> "MoraModel":
        centres = part.array(f"{name}.centres", np.float64, None, SHAPE_POINTS + refined)
        classes, states, codes = len(CLASSES), 2 * MORAE_EACH_SIDE, FIRST_SHAPE_CODE + len(centres)
        transitions = part.array(f"{name}.transitions", np.float64, classes, states, states)
        emissions = part.array(f"{name}.emissions", np.float64, classes, states, codes)
        priors = part.array(f"{name}.priors", np.float64, classes)
        are_probabilities = all(
            table.min() >= 0 and np.allclose(table.sum(axis=-1), 1)
            for table in (transitions, emissions, priors)
        )
        require(are_probabilities and emissions.min() > 1e-30, f"'{name}' has wrong probabilities")
        require(len(centres) > 0 and np.abs(centres).max() < 1e3, f"'{name}' has wrong centres")
        return cls(centres, HmmSet(transitions, emissions), priors)


def mora_vectors(features: Features, morae: Sequence[Mora], *, refined: bool) -> Doubles:
    """Each mora's normalised contour.

    Normalising loses the step in F0 from the mora before, which is Hindi's chief mark of a new
    word. The refined variant adds it as one more dimension.
    """
    tones = np.where(features.voiced, features.semitones, np.nan)
    spans = to_frames([(mora.start, mora.end) for mora in morae]).reshape(-1, 2)
    frames = [np.arange(start, max(end, start + 1)) for start, end in spans]
    vectors = shapes([at(tones, inside) for inside in frames])
    if not refined or not morae:
        return vectors
    weights = 10 ** (features.energy / 20) * (features.voicing + 0.01)
    levels = [np.average(at(features.semitones, f), weights=at(weights, f)) for f in frames]
    steps = np.clip(np.diff(levels, prepend=levels[0]), -GREATEST_STEP, GREATEST_STEP)
    return np.column_stack([vectors, STEP_WEIGHT * steps])


def observations(morae: Sequence[Mora], codes: Frames) -> Frames:
    """For the gap before each mora but the first, the codes of the units on both sides."""
    places = unit_places(morae) + MORAE_EACH_SIDE
    row = np.full(places[-1] + 1 + MORAE_EACH_SIDE, PAUSE_CODE)
    row[places] = codes
    return at(row, places[1:, None] + np.arange(-MORAE_EACH_SIDE, MORAE_EACH_SIDE))


def gap_times(morae: Sequence[Mora]) -> Doubles:
    return np.array([(first.end + second.start) / 2 for first, second in pairwise(morae)])


def mora_boundaries(
    features: Features, morae: Sequence[Mora], model: MoraModel, *, refined: bool
) -> list[Boundary]:
    """The gaps at which B is the likeliest model, or, refined, has enough posterior probability."""
    if len(morae) < 2:
        return []
    codes = encode(mora_vectors(features, morae, refined=refined), model.centres)
    likelihoods = np.exp(model.hmms.log_likelihoods(observations(morae, codes)))
    if refined:
        joint = likelihoods * model.priors
        scores = joint[:, 0] / joint.sum(axis=1) * [mora.may_start_word for mora in morae[1:]]
    else:
        scores = likelihoods[:, 0] / (likelihoods[:, 0] + likelihoods[:, 1:].max(axis=1))
    pairs = zip(gap_times(morae).tolist(), scores.tolist(), strict=True)
    threshold = REFINED_THRESHOLD if refined else THRESHOLD
    return [Boundary(time, "word", score) for time, score in pairs if score > threshold]
