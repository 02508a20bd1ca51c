"""Track F0 with SwiftF0, on the frames that the other contours use."""

from functools import cache
from typing import Any

import numpy as np

from shabdseema.arrays import Floats
from shabdseema.errors import optional_library
from shabdseema.prosody.signal.audio import SAMPLE_RATE
from shabdseema.prosody.signal.contours import FRAME_RATE, median_smooth

FLOOR_HZ, CEILING_HZ = 55, 550
VOICING_THRESHOLD = 0.5
OCTAVE_ERROR = 0.7
"""How many octaves from its surroundings F0 must lie to count as doubled or halved."""
_SURROUNDING_FRAMES = 51
_BLOCK_FRAMES = 1000
_CONTEXT_FRAMES = 24
_HOP_SAMPLES = SAMPLE_RATE // FRAME_RATE


@cache
def _tracker() -> Any:
    # Callers run recordings in parallel, so the tracker keeps to one core.
    return optional_library("swift_f0", "audio").SwiftF0(threads=1, spin=False)


def track_pitch(samples: Floats) -> tuple[Floats, Floats]:
    """For each frame, F0 in Hz (0 where unvoiced) and the probability of voicing."""
    count = len(samples) // _HOP_SAMPLES + 1
    f0, voicing = np.zeros((2, count), np.float32)
    for first in range(0, count, _BLOCK_FRAMES):
        last = min(first + _BLOCK_FRAMES, count)
        lead_in = min(first, _CONTEXT_FRAMES)
        piece = samples[(first - lead_in) * _HOP_SAMPLES : (last + _CONTEXT_FRAMES) * _HOP_SAMPLES]
        if not piece.any():
            continue
        # The tracker has a fixed threshold for silence, which a quiet recording would fall under.
        track = _tracker().detect(piece / np.abs(piece).max(), SAMPLE_RATE, FLOOR_HZ, CEILING_HZ)
        sure = track.confidence >= VOICING_THRESHOLD
        times = (np.arange(last - first) + lead_in) / FRAME_RATE
        voicing[first:last] = np.interp(times, track.timestamps, track.confidence)
        if sure.any():
            f0[first:last] = np.interp(times, track.timestamps[sure], track.pitch_hz[sure])
    f0[voicing < VOICING_THRESHOLD] = 0
    return f0, voicing


def mend_octaves(f0: Floats) -> None:
    voiced = np.flatnonzero(f0)
    if len(voiced):
        octaves = np.log2(f0[voiced])
        away = octaves - median_smooth(octaves, _SURROUNDING_FRAMES)
        f0[voiced] /= 2 ** np.where(np.abs(away) > OCTAVE_ERROR, np.rint(away), 0)
