"""Score output against a reference."""

from shabdseema.evaluation.normalisation import normalise
from shabdseema.evaluation.scores import Scores, evaluate

__all__ = ["Scores", "evaluate", "normalise"]
