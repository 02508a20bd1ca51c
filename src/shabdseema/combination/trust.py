"""How far to trust each recogniser, judged from its output alone."""

from collections.abc import Sequence

import numpy as np

from shabdseema.arrays import Doubles
from shabdseema.combination.voices import Voice

_USELESS_SHARE, _FULL_SHARE = 0.5, 0.8
"""Between these shares of the best recogniser's mean confidence, trust rises from none to full."""


def learn_trust(lines: Sequence[Sequence[Voice]]) -> Doubles:
    """For each recogniser, how many sounds it probably got right. Each line has a voice of each.

    So one that leaves much out counts for less, however fluent the rest. A copy counts for nothing.
    """
    outputs = list(zip(*lines, strict=True))
    right = np.array([sum(map(_right_sounds, output)) for output in outputs], np.float64)
    confidence = right / np.maximum([sum(map(len, output)) for output in outputs], 1)
    said = [
        [(vote.key, vote.probability) for it in output for vote in it.best] for output in outputs
    ]
    is_own = [said.index(each) == number for number, each in enumerate(said)]
    shares = (confidence + 1e-9) / (confidence.max() + 1e-9)
    return np.asarray(
        (right + 1) * is_own * np.interp(shares, (_USELESS_SHARE, _FULL_SHARE), (0, 1))
    )


def _right_sounds(voice: Voice) -> float:
    return sum(vote.probability * len(vote.sounds) for vote in voice.best)
