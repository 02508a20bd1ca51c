"""Judge a recording's recogniser, by what a search through the sounds of its words would change.

One line cannot tell whether its real words are to be trusted. A few hundred words can.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS
from shabdseema.pipeline.acoustics import gather_acoustics
from shabdseema.pipeline.blocks import Block
from shabdseema.pipeline.context import Verdict
from shabdseema.pipeline.detection import Batch, are_spaced, split_by_profile
from shabdseema.pipeline.observation import Heard
from shabdseema.pipeline.profiles import FLUENT
from shabdseema.pipeline.task import Task
from shabdseema.rescoring.reranker import Featurised

_FEWEST_WORDS, _MOST_WORDS = 50, 1200
_MOST_ERRORS = 0.22
"""Few made-up recordings are worse. At higher rates the search drops short words."""
_STRETCH = 30  # words
_ERROR_RATE = np.float32(0.12)


def probe_batch(heard: Sequence[Heard], task: Task) -> Batch | None:
    """Stretches from all over the recording, if it has enough of a recogniser's spaced text."""
    words: list[str] = []
    for own in heard:
        symbols = own.block.symbols
        if own.block.notation == "devanagari" and not own.acoustics.alternatives.size:
            spaced = zip(own.block.lines, are_spaced(symbols, symbols.lines()), strict=False)
            words += (word for line, is_spaced in spaced if is_spaced for word in line.split())
    if len(words) < _FEWEST_WORDS:
        return None
    step = max(_STRETCH * len(words) // _MOST_WORDS, _STRETCH)
    stretches = [" ".join(words[at : at + _STRETCH]) for at in range(0, len(words), step)]
    block = Block.read(stretches, "devanagari", LETTERS)
    acoustics = gather_acoustics(block, (), None)
    ((_, batch),) = split_by_profile(block.symbols, acoustics, task, known=FLUENT)
    return replace(batch, error_rates=np.full_like(batch.error_rates, _ERROR_RATE))


def probe_features(probed: Featurised) -> dict[str, float]:
    """Means over the input's Hindi words. Shares are under a root, as the error rate is."""
    candidates, features = probed.candidates, probed.features
    is_word = candidates.as_given & (probed.codes[candidates.edges["start"]] >= FIRST_NATIVE)

    def mean(values: np.ndarray) -> float:
        return float(values[is_word].sum() / max(is_word.sum(), 1))

    stands, is_known = features["first_stands"], features["first_is_known"]
    return {
        "bias": 1.0,
        "unknown": mean(~is_known) ** 0.5,
        "known_in_doubt": mean((1 - stands).clip(0) * is_known) ** 0.5,
        "unknown_in_doubt": mean((1 - stands).clip(0) * ~is_known) ** 0.5,
        "hopeless": mean(stands < 0.01) ** 0.5,
        "expected_errors": mean(features["first_expected_errors"]) ** 0.5,
        "context_gain": mean(features["first_context_gain"]),
    }


def verdict(features: dict[str, float], task: Task) -> Verdict:
    weights = task.resources.profiles().probe
    root = sum(weight * features.get(name, 0.0) for name, weight in weights.items())
    told = task.options.error_level
    return Verdict(
        min(max(root, 0.0), _MOST_ERRORS**0.5) ** 2 if told is None else told,
        features["unknown"] ** 2,
    )
