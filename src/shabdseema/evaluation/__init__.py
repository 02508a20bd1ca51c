"""Score output against a reference."""

from shabdseema.evaluation.normalisation import normalise
from shabdseema.evaluation.report import html_report
from shabdseema.evaluation.scores import Scores, evaluate

__all__ = ["Scores", "evaluate", "html_report", "normalise"]
