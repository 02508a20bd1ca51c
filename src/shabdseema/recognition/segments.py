"""Turn the group-delay segments of a recording into costs for the search."""

from typing import Literal, get_args

import numpy as np

from shabdseema.models.store import SHIPPED_MODEL
from shabdseema.prosody.analysis import Variant, analyse_features
from shabdseema.prosody.signal.contours import Frames, to_frames
from shabdseema.prosody.signal.features import Features
from shabdseema.recognition.viterbi import BoundaryCosts

Boundaries = Literal["soft", "hard", "none"]
"""Whether a search prefers the boundaries found in the signal, keeps to them, or ignores them."""
BOUNDARIES: tuple[Boundaries, ...] = get_args(Boundaries)

_FREE_FRAMES = 2
_COST_PER_FRAME, _GREATEST_SOFT_COST = 3.0, 24.0
_HARD_COST = 50.0
"""Finite, so that a syllable whose segment was missed does not shift all the later ones."""


def segment_starts(features: Features, segments: Variant) -> Frames:
    """The first frame of each syllable-like segment."""
    found = analyse_features(features, "syllables", segments, (), SHIPPED_MODEL)
    return to_frames([syllable.start for syllable in found.syllables])


def alignment_costs(starts: Frames, length: int, boundaries: Boundaries) -> BoundaryCosts:
    """Costs that pair the syllables of a known sentence with the segments, as far as they can."""
    distances = np.abs(np.arange(length)[:, None] - starts).min(axis=1, initial=length)
    costs = np.zeros(length, np.float32)
    if boundaries == "soft":
        costs[:] = np.clip(_COST_PER_FRAME * (distances - _FREE_FRAMES), 0, _GREATEST_SOFT_COST)
    elif boundaries == "hard":
        costs[distances > 0] = _HARD_COST
    return BoundaryCosts(words=costs, syllables=costs)


def search_costs(starts: Frames, length: int, boundaries: Boundaries) -> BoundaryCosts:
    """The same costs, but with hard boundaries a word can start only where a segment does."""
    costs = alignment_costs(starts, length, boundaries)
    if boundaries == "hard":
        return costs._replace(words=np.where(costs.words > 0, np.inf, costs.words))
    return costs
