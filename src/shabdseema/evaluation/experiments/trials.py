"""Run the segmenter on a sample, with parts of it switched off."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from shabdseema.arrays import Bools
from shabdseema.evaluation.experiments.sample import Sample
from shabdseema.pipeline.analysis import Analyser
from shabdseema.pipeline.blocks import BLOCK_CHARACTERS
from shabdseema.pipeline.hints import Hints
from shabdseema.pipeline.knowledge import Knowledge
from shabdseema.pipeline.options import Options


@dataclass(frozen=True, slots=True)
class Variant:
    """A method, with changes to its `Tuning`."""

    method: str
    tuning: tuple[tuple[str, float], ...] = ()


def _lexical(**changes: float) -> Variant:
    return Variant("lexical", tuple(changes.items()))


# The scorer also makes the cuts and closes the hopeless gaps.
_NO_SCORER = {"scorer_weight": 0, "sure_odds": math.inf, "hopeless_odds": -math.inf}

METHODS = {method: Variant(method) for method in ("clues", "fast", "lexical")}
SOURCES = {
    "clues": METHODS["clues"],
    "scorer": METHODS["fast"],
    "lexicon": _lexical(**_NO_SCORER, clue_weight=0),
    "lexicon + clues": _lexical(**_NO_SCORER, clue_weight=1),
    "lexicon + scorer": _lexical(clue_weight=0),
    "lexicon + scorer + clues": METHODS["lexical"],
}
CUTS = {
    "nowhere": _lexical(sure_odds=math.inf),
    # Any clue then passes the threshold, and the scorer never does.
    "clues": _lexical(clue_weight=1e6, sure_odds=1e3),
    "sure gaps": METHODS["lexical"],
}


@dataclass(frozen=True, slots=True)
class Trial:
    """The gaps that became word boundaries and subsentence ends, and the search that it took."""

    boundaries: Bools
    cuts: Bools
    steps: int


def run_trial(sample: Sample, variant: Variant, options: Options) -> Trial:
    """The segmenter is told the sample's error level."""
    options = replace(
        options, method=variant.method, tuning=variant.tuning, error_level=sample.level
    )
    analyser = Analyser(Knowledge(options), repair=False, detailed=False)
    with ThreadPoolExecutor(options.jobs) as pool:
        found = list(
            pool.map(
                lambda symbols: analyser.analyse(symbols, Hints.none(symbols)),
                sample.blocks(BLOCK_CHARACTERS),
            )
        )
    return Trial(
        np.concatenate([findings.boundaries for findings in found]),
        np.concatenate([findings.cuts for findings in found]),
        sum(findings.steps for findings in found),
    )
