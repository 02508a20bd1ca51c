"""Fit the weights that turn the evidence for a word into the probability that it is right."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate, islice, pairwise

import numpy as np
from rapidfuzz.distance import Levenshtein

from shabdseema.arrays import Bools, Doubles
from shabdseema.evaluation import normalise
from shabdseema.hindi.alphabets import FIRST_NATIVE, NUMBER
from shabdseema.pipeline.confidence import word_features
from shabdseema.pipeline.profiles import EngineProfiles
from shabdseema.pipeline.search import best_words, decide_each_gap
from shabdseema.pipeline.stages import rerank
from shabdseema.training.batches import ScoredBatch
from shabdseema.training.engines.pairs import hindi_words
from shabdseema.training.logistic import fit_logistic

_FEWEST_WORDS = 1000
"""With fewer to fit on, weights would be no better than none."""


def fit_confidence(held_out: Iterable[ScoredBatch], base: EngineProfiles) -> EngineProfiles:
    """For `segment`, the references are its own lines with their true spaces."""
    examples: defaultdict[tuple[str, str], list[tuple[Doubles, Bools]]] = defaultdict(list)
    names: dict[str, list[str]] = {}
    for scored in held_out:
        task = scored.task.name
        names[task], features, truth = _examples(scored)
        examples[scored.batch.profile.name, task].append((features, truth))
    for (name, task), parts in examples.items():
        features, truth = (np.concatenate(column) for column in zip(*parts, strict=True))
        if len(truth) >= _FEWEST_WORDS:
            fitted = dict(zip(names[task], fit_logistic(features, truth), strict=True))
            base = base.with_profiles(
                replace(base[name], confidence={**base[name].confidence, task: fitted})
            )
    return base


def _examples(scored: ScoredBatch) -> tuple[list[str], Doubles, Bools]:
    """The names of the features, their values for each Hindi word, and whether it is right."""
    task, batch = scored.task, scored.batch
    if task.method == "lexical":
        words, _ = best_words(rerank(scored.search(), batch, scored.gaps, task), task)
    else:
        words = decide_each_gap(batch, scored.gaps, task)
    codes = batch.codes[words.boundaries]
    counts = batch.symbols.lines().sum(words.boundaries & (batch.codes >= NUMBER))
    found = iter(scored.written(words))
    truth: list[bool] = []
    for said, count in zip(scored.recogniser.references, counts.astype(int), strict=True):
        own = list(islice(found, count))
        truth += (
            right_words(hindi_words(said), own) if task.repair else right_spans(said.split(), own)
        )
    features, is_native = word_features(words, batch, scored.gaps, task.name), codes >= FIRST_NATIVE
    rows = np.array(list(features.values()), np.float64).T
    return list(features), rows[is_native], np.array(truth, np.bool_)[is_native[codes >= NUMBER]]


def right_words(said: Sequence[str], found: Sequence[str]) -> list[bool]:
    """Whether each found word aligns with the same word in what was said."""
    steps = Levenshtein.opcodes(list(map(normalise, said)), list(map(normalise, found)))
    return [step.tag == "equal" for step in steps for _ in range(step.dest_start, step.dest_end)]


def right_spans(true: Sequence[str], found: Sequence[str]) -> list[bool]:
    """Whether each found word has both its edges right. Both spell the same unspaced line."""
    true_spans, spans = (pairwise(accumulate(map(len, each), initial=0)) for each in (true, found))
    return list(map(set(true_spans).__contains__, spans))
