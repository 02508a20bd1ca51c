"""Train the network that marks vowels, syllable starts and word starts in the signal."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shabdseema.arrays import Doubles, Floats
from shabdseema.models.network import Network
from shabdseema.prosody.phones import syllable_starts
from shabdseema.prosody.signal.contours import FRAME_RATE, Frames, frame_count, to_frames
from shabdseema.prosody.signal.features import Features
from shabdseema.prosody.signal.landmarks import (
    CENTRE_SPREAD,
    SYLLABLE_SPREAD,
    WORD_SPREAD,
    FrameView,
)
from shabdseema.training.network import NetworkConfig, fit_network
from shabdseema.training.speech.corpus import Clip

AnalysedClip = tuple[Clip, Features]

CONFIG = NetworkConfig((192, 96), 12, input_dropout=0.2, dropout=0.3, weight_decay=0.1, batch=512)
FOLD_CONFIG = replace(CONFIG, epochs=6)
"""For the networks that only stand in for the final one while the later stages are trained."""
MOST_FRAMES = 600_000
_FRAME_STEP = 3
_SILENCE_KEPT = 0.3


def train_landmarks(clips: Sequence[AnalysedClip], config: NetworkConfig = CONFIG) -> Network:
    step = max(_FRAME_STEP, sum(len(features) for _, features in clips) // MOST_FRAMES)
    inputs, targets = [], []
    for number, (clip, features) in enumerate(clips):
        frames = _spoken_frames(clip)[number % step :: step]
        inputs.append(FrameView(features).rows(frames))
        targets.append(_targets(clip, frames))
    return fit_network(np.concatenate(inputs), np.concatenate(targets), config)


def _spoken_frames(clip: Clip) -> Frames:
    first, last = to_frames([clip.phones[0].start, clip.phones[-1].end])
    return np.arange(first - frame_count(_SILENCE_KEPT), last + frame_count(_SILENCE_KEPT))


def _targets(clip: Clip, frames: Frames) -> Floats:
    """A column for each field of Landmarks."""
    times = frames / FRAME_RATE
    vowels = clip.vowels
    columns = [
        np.searchsorted(vowels.ravel(), times, side="right") % 2,
        _bells(times, vowels.mean(axis=1), CENTRE_SPREAD),
        _bells(times, np.array(syllable_starts(clip.phones)), SYLLABLE_SPREAD),
        _bells(times, clip.boundaries.mean(axis=1), WORD_SPREAD),
    ]
    return np.column_stack(columns).astype(np.float32)


def _bells(times: Doubles, centres: Doubles, spread: float) -> Doubles:
    edges = np.concatenate([[-np.inf], centres, [np.inf]])
    after = np.searchsorted(edges, times)
    distance = np.minimum(edges[after] - times, times - edges[after - 1])
    return np.asarray(np.exp(-0.5 * (distance / spread) ** 2))
