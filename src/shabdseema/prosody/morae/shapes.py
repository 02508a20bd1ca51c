"""Give each mora a code for the shape of its F0 contour (Hirose and Iwano, 1997)."""

from collections.abc import Sequence

import numpy as np

from shabdseema.arrays import Doubles
from shabdseema.prosody.signal.contours import Contour, Frames

PAUSE_CODE, VOICELESS_CODE, FIRST_SHAPE_CODE = 0, 1, 2
SHAPE_COUNT = 9
SHAPE_POINTS = 8
WARPED_FRAMES = 10
"""Every contour is warped to this length, and its F0 by the same factor, to keep its slope."""
VOICELESS_SHARE = 0.1
STEEPEST_SEMITONES = 4.0
"""Values further from the mean are cut, lest pitch errors take clusters of their own."""
_LEADER_RADIUS = 0.5
_REFINING_ROUNDS = 20


def shape(semitones: Contour) -> Doubles:
    """A mora's contour, normalised. Both are NaN where there is no voicing."""
    voiced = ~np.isnan(semitones)
    if voiced.sum() <= VOICELESS_SHARE * len(semitones):
        return np.full(SHAPE_POINTS, np.nan)
    places = np.linspace(0, len(semitones) - 1, SHAPE_POINTS)
    known = np.flatnonzero(voiced)
    points = np.interp(places, known, semitones[known] - semitones[known].mean())
    points[~voiced[np.rint(places).astype(int)]] = np.nan
    points *= WARPED_FRAMES / len(semitones)
    return np.asarray(np.clip(points, -STEEPEST_SEMITONES, STEEPEST_SEMITONES))


def shapes(contours: Sequence[Contour]) -> Doubles:
    return np.array([shape(contour) for contour in contours]).reshape(-1, SHAPE_POINTS)


def encode(vectors: Doubles, centres: Doubles) -> Frames:
    """The code of the nearest cluster, leaving voiceless points out of the distance."""
    codes = FIRST_SHAPE_CODE + _distances(vectors, centres).argmin(axis=1)
    return np.where(np.isnan(vectors).all(axis=1), VOICELESS_CODE, codes)


def cluster(vectors: Doubles, count: int) -> Doubles:
    """Centres from the wholly voiced rows: the leader method's largest clusters, then refined."""
    whole = vectors[~np.isnan(vectors).any(axis=1)]
    if not len(whole):
        return np.zeros((count, vectors.shape[1]))
    leaders = whole[:1]
    radius = _LEADER_RADIUS**2 * whole.var(axis=0).sum()
    for vector in whole:
        if ((leaders - vector) ** 2).sum(axis=1).min() > radius:
            leaders = np.vstack([leaders, vector])
    sizes = np.bincount(_distances(whole, leaders).argmin(axis=1), minlength=len(leaders))
    centres = leaders[np.resize(np.argsort(-sizes, kind="stable"), count)]
    for _ in range(_REFINING_ROUNDS):
        nearest = _distances(whole, centres).argmin(axis=1)
        for index in np.unique(nearest):
            centres[index] = whole[nearest == index].mean(axis=0)
    return centres


def _distances(vectors: Doubles, centres: Doubles) -> Doubles:
    """Squared, less a term that is the same for every centre."""
    known = ~np.isnan(vectors)
    return np.asarray(known @ centres.T**2 - 2 * np.nan_to_num(vectors) @ centres.T)
