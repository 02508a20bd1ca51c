"""Run all the experiments, and hold their results."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from shabdseema import formats
from shabdseema.errors import InputError
from shabdseema.evaluation.experiments import LEVELS, tables
from shabdseema.evaluation.experiments.sample import Sample, sentences_of
from shabdseema.evaluation.experiments.trials import CUTS, METHODS, SOURCES, run_trial
from shabdseema.files.output import open_binary_output, open_output
from shabdseema.pipeline.options import HIGHEST_LEVEL, Options
from shabdseema.text.notations import Notation

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DOTS_PER_INCH = 100


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Experiment:
    """The paper's tables and the data of its figures. `level` is a share of the phonemes.

    Attributes:
        lexical_clues: Table I(a), the share of true boundaries that pass each of LC1 to LC4.
        pattern_clues: Table I(b), each clue's frequency and correctness, as shares.
        classes: Table III, located and correct by class, without and with verification.
        error_levels: Figures 5 and 7, each method's scores and mean subsentence length.
        clue_errors: Figure 5(b)'s prediction, and the clues' hypotheses by kind.
        lengths: Figure 6, the number of subsentences of each length.
        evidence: The scores of each source of evidence, alone and together.
        search: The decoder's work and accuracy, for each way of cutting subsentences.
    """

    lexical_clues: pd.DataFrame
    pattern_clues: pd.DataFrame
    classes: pd.DataFrame
    error_levels: pd.DataFrame
    clue_errors: pd.DataFrame
    lengths: pd.DataFrame
    evidence: pd.DataFrame
    search: pd.DataFrame

    def tables(self) -> dict[str, pd.DataFrame]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def figures(self) -> dict[str, "Figure"]:
        """Matplotlib figures by name. They need the `plot` extra."""
        from shabdseema.evaluation.experiments import plots

        return {
            "figure-5": plots.error_level_figure(self.error_levels, self.clue_errors),
            "figure-6": plots.length_figure(self.lengths),
            "figure-7": plots.mean_length_figure(self.error_levels),
            "clue-errors": plots.clue_error_figure(self.clue_errors),
            "evidence": plots.evidence_figure(self.evidence),
        }

    def save(self, folder: str | PathLike[str]) -> None:
        """Write each table as CSV, and then each figure as PNG."""
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name, table in self.tables().items():
            with open_output(Path(folder, f"{name.replace('_', '-')}.csv")) as stream:
                table.to_csv(stream, index=False, float_format="%.6g", lineterminator="\n")
        for name, figure in self.figures().items():
            with open_binary_output(Path(folder, f"{name}.png")) as picture:
                figure.savefig(picture, format="png", dpi=_DOTS_PER_INCH)


def experiment(
    corpus: str | PathLike[str] | Iterable[str],
    *,
    levels: Iterable[float] = LEVELS,
    methods: Iterable[str] = tuple(METHODS),
    seed: int = 0,
    notation: Notation = "auto",
    clues: str | PathLike[str] | None = None,
    model: str | PathLike[str] | None = None,
    jobs: int = 1,
    on_progress: Callable[[float], None] | None = None,
) -> Experiment:
    """Rerun Ramana Rao and Yegnanarayana (1991) on clean, spaced Hindi: a file, or its lines.

    The text becomes phonemes, gets the phonetic engine's errors at each of `levels`, and loses its
    spaces. `on_progress` is told the share of the whole work that each step was.
    """
    levels, methods = sorted(set(map(float, levels))), set(methods)
    if not levels or not all(0 <= level <= HIGHEST_LEVEL for level in levels):
        raise InputError(f"the levels are {levels}; give one or more, from 0 to {HIGHEST_LEVEL}")
    if not methods or not methods <= METHODS.keys():
        raise InputError(f"the methods are {sorted(methods)}; choose from {', '.join(METHODS)}")
    options = Options(
        notation=notation,
        clues=None if clues is None else Path(clues),
        model=None if model is None else Path(model),
        jobs=jobs,
    )
    if isinstance(corpus, str | PathLike):
        corpus = [utterance.text for utterance in formats.read(corpus)]
    sentences = sentences_of(corpus, notation)
    clean = Sample.at(0, sentences, seed)
    if not clean.truth.any():
        raise InputError(
            "the corpus has no spaces between Hindi words; give clean, spaced text, "
            "and name its notation if that is ITRANS or WX"
        )

    samples = [Sample.at(level, sentences, seed) for level in levels]
    trials = _trials(samples, methods, options, on_progress)
    return Experiment(
        tables.lexical_clue_table(clean),
        tables.pattern_clue_table(clean, clues),
        tables.class_table(clean, clues),
        tables.error_level_table(trials),
        tables.clue_error_table(clean, samples, clues),
        tables.length_table(trials),
        tables.evidence_table(trials),
        tables.search_table(trials),
    )


def _trials(
    samples: list[Sample],
    methods: set[str],
    options: Options,
    on_progress: Callable[[float], None] | None,
) -> tables.Trials:
    every = dict.fromkeys([*SOURCES.values(), *CUTS.values()])
    variants = [variant for variant in every if variant.method in methods]
    trials = []
    for sample in samples:
        done = {}
        for variant in variants:
            done[variant] = run_trial(sample, variant, options)
            if on_progress:
                on_progress(1 / len(samples) / len(variants))
        trials.append((sample, done))
    return trials
