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
from shabdseema.pipeline.conditions import Batch, Task
from shabdseema.pipeline.config import CLEAN_LEVELS
from shabdseema.pipeline.evidence import GapScores
from shabdseema.pipeline.search import Words

_FEATURES = 10
_LEAST = 1e-5


def task_name(alphabet: Alphabet, method: str, repair: bool) -> str:
    """Which of the model's sets of weights applies."""
    task = "correct" if repair else "lexical" if method == "lexical" else "fast"
    return f"{alphabet.name}-{task}"


def word_features(words: Words, batch: Batch, gaps: GapScores) -> Floats:
    """A row for each boundary. Clean lines and noisy ones have columns of their own."""
    rows = np.empty((np.count_nonzero(words.boundaries), _FEATURES), np.float32)
    odds, rates = gaps.scorer + gaps.space, batch.error_rates
    of_words = words.ids, words.repaired
    _describe(words.boundaries, gaps.open, odds, words.posteriors, rates, of_words, rows)
    clean = rates[words.boundaries, None] < CLEAN_LEVELS[batch.symbols.alphabet.name]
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


def word_confidences(words: Words, batch: Batch, gaps: GapScores, task: Task) -> Floats:
    """Numbers and foreign words are passed through, so they are as right as they were."""
    if task.method == "lexical" and batch.condition.reranker:
        return words.posteriors
    name = task_name(batch.symbols.alphabet, task.method, task.repair)
    weights = np.array(task.resources.confidence_weights()[name], np.float32)
    confidences = np.zeros_like(words.posteriors)
    odds = (word_features(words, batch, gaps) * weights).sum(axis=1)
    confidences[words.boundaries] = logistic(odds)
    confidences[batch.codes < FIRST_NATIVE] = 1
    return confidences
