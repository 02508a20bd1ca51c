"""Train the acoustic adapter to add what the text leaves open."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from shabdseema.arrays import Floats
from shabdseema.models.store import Part
from shabdseema.prosody.adapter import gap_inputs
from shabdseema.prosody.combination import combine
from shabdseema.prosody.detectors import Detectors
from shabdseema.prosody.gap_inputs import Signal, hypothesis_inputs
from shabdseema.prosody.vowel_alignment import guess_timeline
from shabdseema.training.speech_detectors import Heard
from shabdseema.training.speech_network import Recipe, fit_network
from shabdseema.training.speech_timing import STYLES, TimedPhonemes, exact

LEVELS = (0.0, 0.15, 0.25, 0.35, 0.5, 0.5)
RECIPES = {
    "times": Recipe((64,), 3),
    "audio": Recipe((128,), 3),
    "untimed": Recipe((32,), 3),
    "hypotheses": Recipe((), 10, input_dropout=0, weight_decay=0, learning_rate=0.02),
}


def train_adapter(heard: Sequence[Heard], detectors: Detectors, model: Path) -> Part | None:
    rng = np.random.default_rng(0)
    rows: dict[str, list[tuple[Floats, Floats]]] = {name: [] for name in RECIPES}
    for take in heard:
        if (clean := TimedPhonemes.of(take.clip)) is None:
            continue
        signal = Signal.of(take.hearing, take.contours)
        found = combine(take.hearing, take.hypotheses, detectors.combination)
        for level in (0.25, 0.5):
            noisy = clean.misheard(level, rng)
            line = noisy.timeline(exact if rng.random() < 0.5 else STYLES[rng.integers(7)], rng)
            truth = noisy.opens_word[line.places[1:], None].astype(np.float32)
            rows["times"].append((gap_inputs(line, None), truth))
            rows["audio"].append((gap_inputs(line, signal), truth))
            if found:
                rows["hypotheses"].append((hypothesis_inputs(line, found), truth))
            if guess := guess_timeline(line.places, line.phonemes, take.hearing):
                rows["untimed"].append((gap_inputs(guess, signal), truth))
    arrays: dict[str, Floats] = {}
    for name, recipe in RECIPES.items():
        inputs, truth = map(np.concatenate, zip(*rows[name], strict=True))
        network = fit_network(inputs, truth, recipe, np.full_like(truth, -1.1))
        network.layers[-1][:] *= 0.5
        arrays |= network.arrays(name)
    return Part({}, arrays)
