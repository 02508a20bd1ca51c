"""The figures of Ramana Rao and Yegnanarayana (1991), and a summary of ours beside them."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from shabdseema.evaluation.experiments.experiment import Experiment


class ClassFigures(NamedTuple):
    """A row of the paper's Table III, in per cent."""

    label: str
    located: float
    correct: float
    verified_located: float
    verified_correct: float


PAPER_LEXICAL_CLUES = (0.95, 0.92, 0.90, 0.96)
"""Table I(a): the share of true boundaries that pass each of LC1 to LC4."""
PAPER_CLASSES = {
    "case": ClassFigures("case markers", 38.2, 86.2, 35.2, 92.2),
    "verb": ClassFigures("verb endings", 4.6, 80.8, 4.5, 89.4),
    "conjunction": ClassFigures("conjunctions", 11.4, 80.0, 10.4, 89.0),
    "pronoun": ClassFigures("pronouns", 15.4, 74.8, 14.6, 80.2),
    "other": ClassFigures("adjectives, adverbs, auxiliaries", 9.0, 80.4, 8.2, 84.5),
    "all": ClassFigures("all", 67.1, 83.0, 62.2, 89.0),
}
_WIDTH = 42


def summary(results: "Experiment") -> str:
    return "\n".join([*_clean_text(results), "", *_with_errors(results)])


def _clean_text(results: "Experiment") -> Iterator[str]:
    yield f"{'On text without errors, in per cent':<{_WIDTH}}{'here':>7}{'paper':>7}"
    totals = results.classes[results.classes["class"] == "all"].sort_values("verified")
    ours = totals[["located", "correct"]].to_numpy().ravel()
    labels = [
        f"{clues}: {measure}"
        for clues in ("clues", "verified clues")
        for measure in ("located (recall)", "correct (precision)")
    ]
    rows = list(zip(labels, ours, PAPER_CLASSES["all"][1:], strict=True))
    lexical = results.lexical_clues[["clue", "correctness"]].to_numpy()
    for (clue, share), theirs in zip(lexical, PAPER_LEXICAL_CLUES, strict=True):
        rows.append((f"true boundaries that pass {clue}", 100 * share, 100 * theirs))
    for label, here, paper in rows:
        yield f"{label:<{_WIDTH}}{here:7.1f}{paper:7.1f}"


def _with_errors(results: "Experiment") -> Iterator[str]:
    table = results.error_levels
    levels = "".join(f"{level:>14.0%}" for level in table["level"].unique())
    yield f"{'Located / correct':<18}{levels}  of phonemes wrong"
    for method, rows in table.groupby("method", sort=False):
        cells = (f"{row.located:.1f} / {row.correct:.1f}" for row in rows.itertuples())
        yield f"{method:<18}{''.join(f'{cell:>14}' for cell in cells)}"
    yield "In the paper, the clues locate fewer boundaries as errors rise, but stay as correct."
