"""Learn what a whole recording tells: how wrong its recogniser is, and how to mend real words."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np
from rapidfuzz.distance import Levenshtein

from shabdseema.evaluation import normalise
from shabdseema.pipeline.observation import observe
from shabdseema.pipeline.probe import probe_features
from shabdseema.pipeline.profiles import FLUENT
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.stages import first_reading, probe
from shabdseema.pipeline.task import Task
from shabdseema.training.batches import ScoredBatch, batches_of_block, scored_batches
from shabdseema.training.engines.pairs import Recogniser

_LINES = (10, 120)  # in a recording
_LEAST_FITTING_RATE = 0.12
_FITTING_RECORDINGS = 60


def letter_error_rate(recording: Recogniser) -> float:
    """Spaces do not count."""
    pairs = zip(recording.references, recording.texts, strict=True)
    bare = [[normalise(text).replace(" ", "") for text in pair] for pair in pairs]
    return sum(Levenshtein.distance(*pair) for pair in bare) / (sum(len(it[0]) for it in bare) + 1)


def as_recordings(recogniser: Recogniser) -> Iterator[Recogniser]:
    """A recogniser's separate lines, taken some at a time."""
    rng, first = np.random.default_rng(0), 0
    while first < len(recogniser):
        after = first + int(rng.integers(*_LINES))
        yield recogniser.where(range(len(recogniser))[first:after])
        first = after


def fluent_batches(recordings: Sequence[Recogniser], resources: Resources) -> Iterator[ScoredBatch]:
    """Some of the poor ones, each at its true error rate."""
    poor = (each for each in recordings if letter_error_rate(each) > _LEAST_FITTING_RATE)
    for each in islice(poor, _FITTING_RECORDINGS):
        told = resources.with_options(error_level=min(letter_error_rate(each), 0.5))
        yield from scored_batches(each, Task(told, repair=True, detailed=False), FLUENT)


def fit_probe(recordings: Sequence[Recogniser], resources: Resources) -> dict[str, float]:
    """Least squares for the root of the error rate, which weighs the good recognisers most."""
    rows, roots, task = [], [], Task(resources, repair=True, detailed=False)
    for each in recordings:
        if probed := probe(observe(each.texts, each.lines, resources), task):
            rows.append(probe_features(probed))
            roots.append(letter_error_rate(each) ** 0.5)
    weights = np.linalg.lstsq([list(row.values()) for row in rows], roots, rcond=None)[0]
    return dict(zip(rows[0], weights.round(4).tolist(), strict=True))


def recording_batches(recording: Recogniser, resources: Resources) -> Iterator[ScoredBatch]:
    """The lines as the second reading of a recording meets them."""
    recording = replace(recording.plain(), notation="devanagari")
    resources = resources.with_options(notation="devanagari")
    (heard,) = observe(recording.texts, recording.lines, resources)
    task, (context,) = first_reading([heard], Task(resources, repair=True, detailed=True), 1)
    return batches_of_block(recording, heard.block, heard.acoustics, task, None, context)
