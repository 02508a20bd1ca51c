"""Score output against a reference, and rerun the paper's experiments."""

import importlib
from typing import TYPE_CHECKING

from shabdseema.evaluation.changes import Changes, compare
from shabdseema.evaluation.normalisation import normalise
from shabdseema.evaluation.report import html_report
from shabdseema.evaluation.scores import Scores, evaluate

if TYPE_CHECKING:
    from shabdseema.evaluation.experiments.experiment import Experiment, experiment

__all__ = [
    "Changes",
    "Experiment",
    "Scores",
    "compare",
    "evaluate",
    "experiment",
    "html_report",
    "normalise",
]


def __getattr__(name: str) -> object:
    # Loaded on demand, so that scoring does not import pandas.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.experiments.experiment"), name)
