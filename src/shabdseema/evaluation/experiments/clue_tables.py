"""Tables I and III of the paper, and what errors do to the clues."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from shabdseema.arrays import Bools, Ints
from shabdseema.clues import CLASSES, LEXICAL_CLUES, ClueSpotter, Hits, Verifier
from shabdseema.evaluation.experiments.sample import Sample
from shabdseema.files.lines import FilePath
from shabdseema.hindi.alphabets import PHONEMES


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
