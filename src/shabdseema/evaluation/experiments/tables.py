"""The paper's Tables I and III, its Figures 5 to 7 as tables, and what each evidence is worth."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from shabdseema.arrays import Bools, Ints
from shabdseema.clues import CLASSES, LEXICAL_CLUES, ClueSpotter, Hits, Verifier
from shabdseema.evaluation.experiments.sample import Sample
from shabdseema.evaluation.experiments.trials import CUTS, METHODS, SOURCES, Trial, Variant
from shabdseema.files.lines import FilePath
from shabdseema.hindi.alphabets import PHONEMES

Trials = Sequence[tuple[Sample, Mapping[Variant, Trial]]]
"""Each sample, with the variants that were run on it."""


def lexical_clue_table(clean: Sample) -> pd.DataFrame:
    """Table I(a): the share of true boundaries that satisfy each lexical clue."""
    verifier = Verifier.shipped(PHONEMES)
    gaps = np.flatnonzero(clean.truth).astype(np.int32)
    return pd.DataFrame(
        {
            "clue": f"LC{number}",
            "rule": rule,
            "correctness": verifier.passes(clean.codes, gaps, number).mean(),
        }
        for number, rule in LEXICAL_CLUES.items()
    )


def pattern_clue_table(clean: Sample, clues: FilePath | None) -> pd.DataFrame:
    """Table I(b): each clue's unverified true hypotheses, over all boundaries and over its own."""
    spotter = ClueSpotter(PHONEMES, clues=clues, verify=False)
    made = _hypotheses(clean, spotter).groupby("clue")["true"].agg(["size", "sum"])
    made = made.reindex(range(len(spotter.clues)), fill_value=0)
    table = pd.DataFrame(
        {
            "clue": [clue.form for clue in spotter.clues],
            "class": [clue.word_class for clue in spotter.clues],
            "hypotheses": made["size"].to_numpy(),
            "frequency": (made["sum"] / clean.truth.sum()).to_numpy(),
            "correctness": (made["sum"] / made["size"]).to_numpy(),
        }
    )
    return table.sort_values("frequency", ascending=False, kind="stable", ignore_index=True)


def class_table(clean: Sample, clues: FilePath | None) -> pd.DataFrame:
    """Table III: located and correct for each class alone, without and with verification."""
    listed = {clue.word_class for clue in ClueSpotter(PHONEMES, clues=clues).clues}
    choices = {name: [name] for name in CLASSES if name in listed} | {"all": list(CLASSES)}
    rows = []
    for verify in (False, True):
        for name, classes in choices.items():
            spotter = ClueSpotter(PHONEMES, clues=clues, classes=classes, verify=verify)
            scores = clean.scores(spotter.boundaries(clean.codes))
            rows.append((name, len(spotter.clues), verify, scores.located, scores.correct))
    return pd.DataFrame(rows, columns=["class", "clues", "verified", "located", "correct"])


def clue_error_table(
    clean: Sample, samples: Sequence[Sample], clues: FilePath | None
) -> pd.DataFrame:
    """The verified hypotheses for each hundred true boundaries, and Σf(1−p)^L of Figure 5(b).

    A hypothesis is `intact` if a pattern behind it was really said, and `new` if errors made it.
    """
    spotter = ClueSpotter(PHONEMES, clues=clues)
    located = _hypotheses(clean, spotter).query("true")
    # Two clues that locate one boundary share it, so that the frequencies add up to `located`.
    frequencies = 100 / clean.truth.sum() / located.groupby("gap")["gap"].transform("size")
    rows = []
    for sample in samples:
        gaps = _hypotheses(sample, spotter).groupby("gap")[["true", "intact"]].any()
        true, intact = gaps["true"], gaps["intact"]
        kinds = {
            "true_intact": true & intact,
            "true_new": true & ~intact,
            "false_intact": ~true & intact,
            "false_new": ~true & ~intact,
        }
        predicted = (frequencies * (1 - sample.level) ** located["length"]).sum()
        shares = {name: 100 * kind.sum() / sample.truth.sum() for name, kind in kinds.items()}
        rows.append({"level": sample.level, "predicted": predicted, **shares})
    return pd.DataFrame(rows)


def _hypotheses(sample: Sample, spotter: ClueSpotter) -> pd.DataFrame:
    """A row for each boundary that an accepted hit puts inside a sentence."""
    hits = spotter.hits(sample.codes)
    accepted = hits.refused_by == 0
    before = np.flatnonzero(accepted & spotter.gives_before[hits.clue])
    after = np.flatnonzero(accepted & spotter.gives_after[hits.clue])
    hit = np.concatenate([before, after])
    gaps = np.concatenate([hits.start[before], hits.end[after]])
    nothing_lost = (
        sample.origins[hits.end - 1] - sample.origins[hits.start] == hits.end - 1 - hits.start
    )
    table = pd.DataFrame(
        {
            "gap": gaps,
            "clue": hits.clue[hit],
            "true": sample.truth[gaps],
            "length": _count_inside(hits, sample.phonemes)[hit],
            "intact": (nothing_lost & (_count_inside(hits, sample.altered) == 0))[hit],
        }
    )
    return table.iloc[np.flatnonzero(sample.inner[gaps])]


def _count_inside(hits: Hits, marked: Bools) -> Ints:
    before = np.append(0, np.cumsum(marked))
    return np.asarray(before[hits.end] - before[hits.start], np.int32)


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
