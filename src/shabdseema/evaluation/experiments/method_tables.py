"""Figures 5 to 7 of the paper as tables, and what the evidence and the subsentences are worth."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from shabdseema.evaluation.experiments.sample import Sample
from shabdseema.evaluation.experiments.trials import CUTS, METHODS, SOURCES, Trial, Variant

Trials = Sequence[tuple[Sample, Mapping[Variant, Trial]]]
"""Each sample, with the variants that were run on it."""


def error_level_table(trials: Trials) -> pd.DataFrame:
    return _summary(trials, METHODS, "method").drop(columns="steps")


def evidence_table(trials: Trials) -> pd.DataFrame:
    return _summary(trials, SOURCES, "sources").drop(columns=["mean_words", "mean_phonemes"])


def search_table(trials: Trials) -> pd.DataFrame:
    """`steps` are the decoder's moves for each phoneme, and `saved` is in per cent of uncut."""
    table = _summary(trials, CUTS, "cut_at")[["cut_at", "level", "mean_words", "f1", "steps"]]
    uncut = table[table["cut_at"] == "nowhere"].set_index("level")["steps"]
    return table.assign(saved=100 * (1 - table["steps"] / table["level"].map(uncut)))


def length_table(trials: Trials) -> pd.DataFrame:
    """How many subsentences there are of each length. The method "none" cuts nothing."""
    uncut = [("none", sample, np.zeros_like(sample.truth)) for sample, _ in trials]
    cut = [(method, sample, trial.cuts) for method, sample, trial in _named(trials, METHODS)]
    rows = [
        (method, sample.level, phonemes, count)
        for method, sample, cuts in uncut + cut
        for phonemes, count in zip(
            *np.unique(sample.lengths(cuts), return_counts=True), strict=True
        )
    ]
    return pd.DataFrame(rows, columns=["method", "level", "phonemes", "count"])


def _named(trials: Trials, variants: Mapping[str, Variant]) -> Iterator[tuple[str, Sample, Trial]]:
    for name, variant in variants.items():
        yield from ((name, sample, done[variant]) for sample, done in trials if variant in done)


def _summary(trials: Trials, variants: Mapping[str, Variant], heading: str) -> pd.DataFrame:
    rows = []
    for name, sample, trial in _named(trials, variants):
        scores, lengths = sample.scores(trial.boundaries), sample.lengths(trial.cuts)
        means = sample.words / len(lengths), lengths.mean()
        steps = trial.steps / lengths.sum()
        rows.append((name, sample.level, scores.located, scores.correct, scores.f1, *means, steps))
    measures = ["located", "correct", "f1", "mean_words", "mean_phonemes", "steps"]
    return pd.DataFrame(rows, columns=[heading, "level", *measures])
