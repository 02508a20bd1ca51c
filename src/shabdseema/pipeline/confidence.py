"""The probability that a word is right, from a logistic model fitted on held-out text.

The lattice's own posterior is too sure: it knows nothing of what was pruned or never a candidate.
"""

from math import exp, log, sqrt

import numpy as np

from shabdseema.arrays import Bools, Floats, Ints
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.decoder.lattice import UNKNOWN
from shabdseema.hindi.alphabets import FIRST_NATIVE, Alphabet
from shabdseema.odds import logistic
from shabdseema.pipeline.findings import Findings
from shabdseema.pipeline.tuning import CLEAN_LEVELS
from shabdseema.text.symbols import Symbols

_FEATURES = 10
_LEAST = 1e-5


def task_name(alphabet: Alphabet, method: str, repair: bool) -> str:
    """Which of the model's sets of weights applies."""
    task = "correct" if repair else "lexical" if method == "lexical" else "fast"
    return f"{alphabet.name}-{task}"


def word_features(findings: Findings, open_: Bools, alphabet: Alphabet) -> Floats:
    """A row for each boundary. Clean lines and noisy ones have columns of their own."""
    rows = np.empty((np.count_nonzero(findings.boundaries), _FEATURES), np.float32)
    odds, of_words = findings.scorer + findings.space, (findings.words, findings.repaired)
    _describe(
        findings.boundaries, open_, odds, findings.posteriors, findings.levels, of_words, rows
    )
    clean = findings.levels[findings.boundaries, None] < CLEAN_LEVELS[alphabet.name]
    return np.concatenate([rows * clean, rows * ~clean], axis=1)


@kernel
def _describe(
    boundaries: Bools,
    open_: Bools,
    odds: Floats,
    posteriors: Floats,
    levels: Floats,
    of_words: tuple[Ints, Bools],
    rows: Floats,
) -> None:
    """Going backwards, `agreement` is the scorer's probability for the gaps of the word so far."""
    words, repaired = of_words
    row, agreement = len(rows), 1.0
    for at in range(len(boundaries) - 1, -1, -1):
        own = 1 / (1 + exp(-odds[at] if boundaries[at] else odds[at])) if open_[at] else 1.0
        agreement *= own
        if boundaries[at]:
            by_lattice, by_scorer = _log_odds(posteriors[at]), _log_odds(agreement)
            level, unknown = sqrt(1.0 * levels[at]), 1.0 * (words[at] == UNKNOWN)
            rarity = log(1.0 + max(words[at], 0))
            row, agreement = row - 1, own
            of_evidence = by_lattice, by_scorer, level, level * by_lattice, level * by_scorer
            of_word = rarity, unknown, unknown * level, 1.0 * repaired[at], 1.0
            for column in range(len(of_word)):
                rows[row, column] = of_evidence[column]
                rows[row, len(of_evidence) + column] = of_word[column]


@inner_kernel
def _log_odds(probability: float) -> float:
    bounded = min(max(probability, _LEAST), 1 - _LEAST)
    return log(bounded / (1 - bounded))


def add_confidences(
    findings: Findings, symbols: Symbols, open_: Bools, weights: list[float]
) -> None:
    """Numbers and foreign words are passed through, so they are as right as they were."""
    odds = (word_features(findings, open_, symbols.alphabet) * np.array(weights, np.float32)).sum(
        axis=1
    )
    findings.confidences[findings.boundaries] = logistic(odds)
    findings.confidences[symbols.codes < FIRST_NATIVE] = 1
