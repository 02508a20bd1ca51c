"""Run the segmenter on a sample, with parts of it switched off."""

import math
from dataclasses import dataclass, replace

import numpy as np

from shabdseema.arrays import Bools
from shabdseema.evaluation.experiments.sample import Sample
from shabdseema.pipeline.acoustics import Acoustics
from shabdseema.pipeline.blocks import BLOCK_CHARACTERS
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.stages import decode
from shabdseema.pipeline.task import Task
from shabdseema.threads import threaded_map


@dataclass(frozen=True, slots=True)
class Variant:
    """A method, with other weights and limits for its engine profiles."""

    method: str
    config: tuple[tuple[str, float], ...] = ()


def _lexical(**changes: float) -> Variant:
    return Variant("lexical", tuple(changes.items()))


# The scorer also makes the cuts and closes the hopeless gaps.
_NO_SCORER = {"scorer": 0, "sure_odds": math.inf, "hopeless_odds": -math.inf}

METHODS = {method: Variant(method) for method in ("clues", "fast", "lexical")}
SOURCES = {
    "clues": METHODS["clues"],
    "scorer": METHODS["fast"],
    "lexicon": _lexical(**_NO_SCORER, clues=0),
    "lexicon + clues": _lexical(**_NO_SCORER, clues=1),
    "lexicon + scorer": _lexical(clues=0),
    "lexicon + scorer + clues": METHODS["lexical"],
}
CUTS = {
    "nowhere": _lexical(sure_odds=math.inf),
    # Any clue then passes the threshold, and the scorer never does.
    "clues": _lexical(clues=1e4, sure_odds=100),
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
        options, method=variant.method, config=variant.config, error_level=sample.level
    )
    task = Task(Resources(options), repair=False, detailed=False)
    with threaded_map(options.jobs) as map_:
        found = list(
            map_(
                lambda symbols: decode(symbols, Acoustics.none(symbols), task),
                sample.blocks(BLOCK_CHARACTERS),
            )
        )
    return Trial(
        np.concatenate([decoding.boundaries for decoding in found]),
        np.concatenate([decoding.cuts for decoding in found]),
        sum(decoding.expansions for decoding in found),
    )
