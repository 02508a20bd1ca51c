"""Fit the weights that turn the evidence for a word into the probability that it is right."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate, islice, pairwise

import numpy as np
from rapidfuzz.distance import Levenshtein

from shabdseema.arrays import Bools, Doubles
from shabdseema.hindi.alphabets import FIRST_NATIVE, NUMBER
from shabdseema.pipeline.confidence import task_name, word_features
from shabdseema.pipeline.decode import decide_each_gap
from shabdseema.pipeline.resources import ConfidenceWeights
from shabdseema.pipeline.search import best_words
from shabdseema.training.engines.pairs import hindi_words, spelling_key
from shabdseema.training.logistic import fit_logistic
from shabdseema.training.trials import Trial

_FEWEST_WORDS = 1000
"""With fewer to fit on, the base model's weights are the better ones."""


def fit_confidence(held_out: Iterable[Trial], base: ConfidenceWeights) -> ConfidenceWeights:
    """For `segment`, a trial's references are its own lines with their true spaces."""
    examples: defaultdict[tuple[str, str], list[tuple[Doubles, Bools]]] = defaultdict(list)
    names: dict[str, list[str]] = {}
    for trial in held_out:
        task = task_name(trial.task)
        names[task], features, truth = _examples(trial)
        examples[trial.batch.condition.name, task].append((features, truth))
    weights = {condition: dict(tasks) for condition, tasks in base.items()}
    for (condition, task), parts in examples.items():
        features, truth = (np.concatenate(column) for column in zip(*parts, strict=True))
        if len(truth) >= _FEWEST_WORDS:
            fitted = fit_logistic(features, truth)
            weights[condition][task] = dict(zip(names[task], fitted, strict=True))
    return weights


def _examples(trial: Trial) -> tuple[list[str], Doubles, Bools]:
    """The names of the features, their values for each Hindi word, and whether it is right."""
    task, batch = trial.task, trial.batch
    if task.method == "lexical":
        words = best_words(trial.search(), task)
    else:
        words = decide_each_gap(batch, trial.gaps, task)
    codes = batch.codes[words.boundaries]
    counts = batch.symbols.lines().sum(words.boundaries & (batch.codes >= NUMBER))
    found = iter(trial.written(words))
    truth: list[bool] = []
    for said, count in zip(trial.recogniser.references, counts.astype(int), strict=True):
        own = list(islice(found, count))
        truth += (
            right_words(hindi_words(said), own) if task.repair else right_spans(said.split(), own)
        )
    features, is_native = word_features(words, batch, trial.gaps, task), codes >= FIRST_NATIVE
    rows = np.array(list(features.values()), np.float64).T
    return list(features), rows[is_native], np.array(truth, np.bool_)[is_native[codes >= NUMBER]]


def right_words(said: Sequence[str], found: Sequence[str]) -> list[bool]:
    """Whether each found word aligns with the same word in what was said."""
    steps = Levenshtein.opcodes(list(map(spelling_key, said)), list(map(spelling_key, found)))
    return [step.tag == "equal" for step in steps for _ in range(step.dest_start, step.dest_end)]


def right_spans(true: Sequence[str], found: Sequence[str]) -> list[bool]:
    """Whether each found word has both its edges right. Both spell the same unspaced line."""
    true_spans, spans = (pairwise(accumulate(map(len, each), initial=0)) for each in (true, found))
    return list(map(set(true_spans).__contains__, spans))
