"""Train the acoustic adapter to add what the text leaves open.

The text scorer's log-odds are an offset in the loss, so the networks gain nothing from learning
what the phones alone already say.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from shabdseema.arrays import Floats
from shabdseema.boundaries.scorer import Scorer
from shabdseema.hindi.alphabets import PHONEMES
from shabdseema.models.network import Network
from shabdseema.models.store import Part
from shabdseema.prosody.adapter.evidence import gap_inputs
from shabdseema.prosody.adapter.gap_inputs import AcousticContours, hypothesis_inputs
from shabdseema.prosody.adapter.vowel_alignment import estimate_times
from shabdseema.prosody.combination import combine
from shabdseema.prosody.detectors import Detectors
from shabdseema.prosody.parts import speech_part
from shabdseema.training.network import NetworkConfig, fit_ensemble, fit_network
from shabdseema.training.speech.detectors import DetectedClip
from shabdseema.training.speech.timing import STYLES, TimedPhonemes, exact

TEXT_SCORER = "phonemes-noisy-scorer"
LEVELS = (0.0, 0.15, 0.25, 0.35, 0.5, 0.5)
EXACT_SHARE = 0.4
"""The other examples have their times spoilt in one of the STYLES."""
MISMATCHED_SHARE = 0.06
"""So many takes get the wrong transcript, to teach that audio which disagrees is to be ignored."""
MOST_TAKES = 3000
ENSEMBLE = 3
# Strong decay keeps the networks from learning the training sentences by their rhythm.
RECIPES = {
    "times": NetworkConfig((24,), 3, input_dropout=0.05, dropout=0.3, weight_decay=1.0, batch=512),
    "audio": NetworkConfig(
        (192, 64), 4, input_dropout=0.25, dropout=0.3, weight_decay=1.0, batch=512
    ),
    "untimed": NetworkConfig(
        (48,), 3, input_dropout=0.15, dropout=0.3, weight_decay=1.0, batch=512
    ),
}
_LINEAR = NetworkConfig((), 3, input_dropout=0, weight_decay=0, learning_rate=0.03, batch=512)

Example = tuple[str, Floats, Floats, Floats]
"""A network's name, and for some gaps its inputs, the text's log-odds and the truth."""


def train_adapter(heard: Sequence[DetectedClip], detectors: Detectors, model: Path) -> Part | None:
    """None if no clip has Hindi phones. `model` gives the text scorer, if it has one."""
    scorer = Scorer.from_part(speech_part(model, TEXT_SCORER))
    rng = np.random.default_rng(0)
    gathered: dict[str, list[list[Floats]]] = defaultdict(list)
    for number in rng.permutation(len(heard))[:MOST_TAKES]:
        take = heard[number]
        if rng.random() < MISMATCHED_SHARE:
            take = replace(take, clip=heard[int(rng.integers(len(heard)))].clip)
        for name, *columns in _examples(take, detectors, scorer, rng):
            gathered[name].append(columns)
    if not gathered.keys() >= {*RECIPES, "hypotheses"}:
        return None
    tables = {
        name: [np.concatenate(column) for column in zip(*gathered.pop(name), strict=True)]
        for name in list(gathered)
    }
    calibrated = fit_network(tables["times"][1], tables["times"][2], _LINEAR)
    networks: dict[str, Network] = {}
    for name, recipe in RECIPES.items():
        inputs, text_odds, truth = tables[name]
        networks[name] = fit_ensemble(inputs, truth, recipe, ENSEMBLE, calibrated(text_odds))
    # A user's hypotheses come on top of the times.
    inputs, text_odds, truth = tables["hypotheses"]
    offsets = calibrated(text_odds) + networks["times"](tables["times"][0])
    networks["hypotheses"] = fit_network(inputs, truth, _LINEAR, offsets)
    return Part({}, {k: v for name, it in networks.items() for k, v in it.arrays(name).items()})


def _examples(
    take: DetectedClip, detectors: Detectors, scorer: Scorer, rng: np.random.Generator
) -> Iterator[Example]:
    clean = TimedPhonemes.of(take.clip)
    if clean is None:
        return
    signal = AcousticContours.of(take.speech, take.contours)
    found = combine(take.speech, take.hypotheses, detectors.combination)
    for level in LEVELS:
        noisy = clean.misheard(level, rng)
        style = exact if rng.random() < EXACT_SHARE else STYLES[rng.integers(1, len(STYLES))]
        timed = noisy.timed_sounds(style, rng)
        if len(timed) < 2:
            continue
        gaps = timed.places[1:, None]
        text_odds = scorer.odds(PHONEMES.fold[noisy.line])[gaps]
        truth = noisy.opens_word[gaps].astype(np.float32)
        yield "times", gap_inputs(timed, None), text_odds, truth
        yield "audio", gap_inputs(timed, signal), text_odds, truth
        yield "hypotheses", hypothesis_inputs(timed, found), text_odds, truth
        if guess := estimate_times(timed.places, timed.phonemes, take.speech):
            yield "untimed", gap_inputs(guess, signal), text_odds, truth
