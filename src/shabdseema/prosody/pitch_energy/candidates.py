"""Word boundaries at the ends of hat-shaped pitch patterns, moved to energy valleys.

The method comes from a study of connected Japanese digits, whose authors our copy does not name.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from shabdseema.arrays import Doubles
from shabdseema.prosody.pitch_energy.patterns import (
    FALL,
    REWRITING_RULES,
    WORD,
    PatternRule,
    merge_runs,
    rewrite,
    slope_runs,
    small_dips,
    with_lengths,
)
from shabdseema.prosody.signal.contours import (
    FRAME_RATE,
    Contour,
    Frames,
    frame_count,
    median_smooth,
    peaks,
    smooth,
)
from shabdseema.prosody.signal.features import VOWEL_BAND_HZ, Features
from shabdseema.utterance import Boundary

MEDIAN_POINTS = 5
STEP_FRAMES = 3
STEEP_HZ = 2.0
"""The change in a step that parts a rise or fall from a level stretch. The paper gives no value."""
VALLEY_BEFORE, VALLEY_AFTER = 0.15, 0.09
SHORTEST_WORD = 0.12
REFERENCE_HZ = 130.0
"""The refined variant moves each voice to this median, so that slopes in Hz compare."""
REFINED_RULES = (
    *with_lengths(REWRITING_RULES, (3, 40)),
    PatternRule("", "+-", "", WORD, (3, 40)),
)
REFINED_FALL_HZ = 5.0
REFINED_VALLEY_DB = 3.0
_SCORE_DB = 10.0
SHORTEST_INNER_WORD = 0.2
CHOICES: dict[int, tuple[tuple[int, ...], ...]] = {
    0: ((),),
    1: ((), (0,)),
    2: ((0,), (1,), (0, 1)),
    3: ((0,), (1,), (2,), (0, 1), (0, 2), (1, 2)),
    4: ((0, 2), (1, 2), (1, 3)),
}
"""For each number of candidates, the sets of them that the paper tries as boundaries."""

WordSequence = tuple[tuple[float, float], ...]


def paper_candidates(features: Features, phrases: Frames) -> list[Boundary]:
    """Candidates at both ends of each word pattern, and at the small dips."""
    f0 = median_smooth(features.f0, MEDIAN_POINTS)
    energy = smooth(features.energy, 5)
    boundaries = []
    for start, end in phrases:
        contour = _sampled(f0[start:end])
        runs = slope_runs(contour, STEEP_HZ)
        patterns = rewrite(merge_runs(runs, contour), REWRITING_RULES, contour)
        ends = [step for run in patterns if run.symbol == WORD for step in (run.start, run.end)]
        boundaries += _at_valleys([*ends, *small_dips(runs)], energy[start:end], start, 0)
    return boundaries


def refined_candidates(features: Features, phrases: Frames) -> list[Boundary]:
    """F0 is drawn across consonants, and a word may be longer than a digit.

    A fall runs on into the next word, so the candidate is its steepest point and not its end.
    """
    f0 = REFERENCE_HZ * 2 ** (smooth(features.semitones, 7) / 12)
    energy = smooth(features.band_energy(*VOWEL_BAND_HZ), 5)
    boundaries = []
    for start, end in phrases:
        contour = _sampled(f0[start:end])
        runs = merge_runs(slope_runs(contour, STEEP_HZ), contour)
        falls = [
            run.start + 1 + int(np.diff(piece).argmin())
            for run in rewrite(runs, REFINED_RULES, contour)
            if run.symbol in (WORD, FALL)
            and (piece := contour[run.start : run.end + 1]).max() - piece[-1] > REFINED_FALL_HZ
        ]
        boundaries += _at_valleys(falls, energy[start:end], start, REFINED_VALLEY_DB)
    return boundaries


def _sampled(f0: Contour) -> Doubles:
    """Every STEP_FRAMES, with a silent sample at each end."""
    return np.concatenate([[0], f0[::STEP_FRAMES], [0]])


def _at_valleys(
    steps: list[int], energy: Contour, offset: int, least_depth: float
) -> list[Boundary]:
    """Move each candidate to the lowest valley in reach, or drop it if there is none."""
    shortest = frame_count(SHORTEST_WORD)
    valleys = peaks(-energy)
    valleys = valleys[(valleys >= shortest) & (valleys < len(energy) - shortest)]
    reach = np.array([-frame_count(VALLEY_BEFORE), frame_count(VALLEY_AFTER) + 1])
    found = set()
    for step in steps:
        first, last = np.searchsorted(valleys, (step - 1) * STEP_FRAMES + reach)
        if last > first:
            found.add(int(valleys[first + energy[valleys[first:last]].argmin()]))
    kept: list[tuple[int, float]] = []
    for valley in sorted(found):
        sides = energy[valley - shortest : valley], energy[valley : valley + shortest]
        depth = float(min(side.max() for side in sides) - energy[valley])
        if depth < least_depth:
            continue
        if not kept or valley - kept[-1][0] >= shortest:
            kept.append((valley, depth))
        elif depth > kept[-1][1]:
            kept[-1] = valley, depth
    return [
        Boundary(float(offset + valley) / FRAME_RATE, "word", _score(depth))
        for valley, depth in kept
    ]


def _score(depth_db: float) -> float:
    return 1 - 0.5 * _SCORE_DB / (_SCORE_DB + depth_db)


def word_sequences(
    start: float, end: float, candidates: Sequence[Boundary]
) -> tuple[WordSequence, ...]:
    """Each reading as the (start, end) of its words. There is none beyond four candidates."""
    readings = (
        tuple(pairwise([start, *(candidates[index].time for index in choice), end]))
        for choice in CHOICES.get(len(candidates), ())
    )
    return tuple(
        words
        for words in readings
        if all(round(last - first, 6) >= SHORTEST_INNER_WORD for first, last in words[1:-1])
    )
