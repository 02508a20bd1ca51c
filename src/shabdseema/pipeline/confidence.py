"""The probability that a word is right, from a logistic model fitted on held-out text.

The lattice's own posterior is too sure: it knows nothing of what was pruned or never a candidate.
"""

import numpy as np

from shabdseema.arrays import Bools, Codes, Floats
from shabdseema.boundaries.scorer import log_odds, probabilities
from shabdseema.lexical.lattice import UNKNOWN
from shabdseema.pipeline.findings import Findings
from shabdseema.script.alphabets import FIRST_NATIVE, Alphabet


def task_name(alphabet: Alphabet, method: str, repair: bool) -> str:
    """Which of the model's sets of weights applies."""
    task = "correct" if repair else "lexical" if method == "lexical" else "fast"
    return f"{alphabet.name}-{task}"


def word_features(findings: Findings, open_: Bools) -> Floats:
    """A row for each boundary."""
    starts = findings.boundaries.nonzero()[0]
    odds = findings.scorer + findings.space
    surprises = np.logaddexp(0, np.where(findings.boundaries, -odds, odds)) * open_
    at_ends = np.append(surprises[starts[1:]], np.float32(0))
    by_scorer = log_odds(np.exp(-np.add.reduceat(surprises, starts) - at_ends))
    by_lattice = log_odds(findings.posteriors[starts])
    level, unknown = np.sqrt(findings.levels[starts]), findings.words[starts] == UNKNOWN
    rarity = np.log1p(findings.words[starts] * ~unknown)
    columns = (by_lattice, by_scorer, level, level * by_lattice, level * by_scorer, rarity, unknown)
    more = (unknown * level, findings.repaired[starts], np.ones_like(level))
    return np.array(columns + more, np.float32).T


def add_confidences(findings: Findings, codes: Codes, open_: Bools, weights: list[float]) -> None:
    """Numbers and foreign words are passed through, so they are as right as they were."""
    odds = (word_features(findings, open_) * np.array(weights, np.float32)).sum(axis=1)
    findings.confidences[findings.boundaries] = probabilities(odds)
    findings.confidences[codes < FIRST_NATIVE] = 1
