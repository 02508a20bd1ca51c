"""The probability that a word is right, from a logistic model fitted on held-out text.

The lattice's own posterior is too sure: it knows nothing of what was pruned or never a candidate.
"""

import numpy as np

from shabdseema.arrays import Bools, Floats, Ints
from shabdseema.boundaries.gaps import fixed_gaps, open_gaps
from shabdseema.boundaries.scorer import probabilities
from shabdseema.lexical.lattice import UNKNOWN
from shabdseema.pipeline.findings import Findings
from shabdseema.script.alphabets import FIRST_NATIVE, Alphabet
from shabdseema.script.symbols import Symbols

_SUREST = 1e-4


def task_name(alphabet: Alphabet, method: str, repair: bool) -> str:
    """Which of the model's sets of weights applies."""
    task = "correct" if repair else "lexical" if method == "lexical" else "fast"
    return f"{alphabet.name}-{task}"


def word_features(symbols: Symbols, findings: Findings, boundaries: Bools) -> Floats:
    """A row for each boundary but the last."""
    starts = boundaries.nonzero()[0]
    firsts = starts[:-1]
    odds = findings.scorer + findings.space
    surprises = np.logaddexp(0, np.where(boundaries, -odds, odds), dtype=np.float32)
    surprises *= open_gaps(symbols, fixed_gaps(symbols.codes))
    by_scorer = _log_odds(np.exp(-np.add.reduceat(surprises, starts)[:-1] - surprises[starts[1:]]))
    by_lattice = _log_odds(findings.posteriors[firsts])
    level, unknown = np.sqrt(findings.levels[firsts]), findings.words[firsts] == UNKNOWN
    commonness = np.log1p(findings.words[firsts] * ~unknown, dtype=np.float32)
    repaired = findings.repaired[firsts]
    columns = (by_lattice, by_scorer, level, level * by_lattice, level * by_scorer, commonness)
    return np.array(
        [*columns, unknown, unknown * level, repaired, np.ones_like(level)], np.float32
    ).T


def confidences(symbols: Symbols, features: Floats, firsts: Ints, weights: list[float]) -> Floats:
    """Numbers and foreign words are passed through, so they are as right as they were."""
    odds = (features * np.array(weights, np.float32)).sum(axis=1)
    return np.where(symbols.codes[firsts] >= FIRST_NATIVE, probabilities(odds), np.float32(1))


def _log_odds(probability: Floats) -> Floats:
    probability = probability.clip(_SUREST, 1 - _SUREST)
    return np.log(probability / (1 - probability))
