"""The probability that a word is right, from a logistic model fitted on held-out lines.

The lattice's own posterior is too sure: it knows nothing of what was pruned or never a candidate.
"""

import numpy as np

from shabdseema.arrays import Floats, log_odds, logistic
from shabdseema.decoder.lattice import UNKNOWN
from shabdseema.errors import ModelError
from shabdseema.hindi.alphabets import FIRST_NATIVE
from shabdseema.pipeline.detection import Batch
from shabdseema.pipeline.gaps import SPACE_SOURCES, GapScores
from shabdseema.pipeline.search import WordPath
from shabdseema.rescoring.features import Features

_BY_RECORDING = ("bias", "lattice_odds", "lattice_posterior", "line_in_doubt")
_UNCALIBRATED = {
    "fast": {"scorer_odds": 1.0},
    "lexical": {"lattice_odds": 1.0},
    "correct": {"lattice_odds": 1.0},
}


def word_features(path: WordPath, batch: Batch, gaps: GapScores, task: str) -> Features:
    """A value of each feature for each boundary."""
    starts = path.boundaries.nonzero()[0]
    lengths = np.diff(starts, append=len(batch.codes))
    weights, spaces = batch.profile.weights, gaps.odds.keys() & SPACE_SOURCES
    odds = gaps.odds["scorer"] + sum(weights[name] * gaps.odds[name] for name in sorted(spaces))
    against = np.where(gaps.open, np.logaddexp(0, np.where(path.boundaries, -odds, odds)), 0)
    # The scorer's probability for the word's own gaps, and for the gap after it.
    agreement = np.exp(
        -np.add.reduceat(against, starts) - against.take(starts + lengths, mode="clip")
    )
    posteriors, ids, edits = path.posteriors[starts], path.words[starts], path.edit_costs[starts]
    by_lattice, by_scorer = log_odds(posteriors), log_odds(agreement)
    level, is_unknown = np.sqrt(batch.error_rates[starts]), ids == UNKNOWN

    lines = batch.symbols.lines()
    line_of = lines.firsts.searchsorted(starts, "right") - 1
    is_word = batch.codes[starts] >= FIRST_NATIVE
    word_counts = np.bincount(line_of, is_word)[line_of] + 1
    doubts = (1 - posteriors) * is_word
    features: Features = {
        "bias": np.ones_like(level),
        "lattice_odds": by_lattice,
        "lattice_posterior": posteriors,
        "scorer_odds": by_scorer,
        "scorer_probability": agreement,
        "level": level,
        "level_by_lattice_odds": level * by_lattice,
        "level_by_scorer_odds": level * by_scorer,
        "log_rank": np.log1p(ids.clip(0)),
        "is_unknown": is_unknown,
        "level_if_unknown": level * is_unknown,
        "is_repaired": edits > 0,
        "edit_cost_a_symbol": np.minimum(edits / lengths, 5),
        "log_length": np.log(np.minimum(lengths, 20)),
        "neighbours_in_doubt": np.roll(doubts, 1) + np.roll(doubts, -1) * is_word,
        "line_in_doubt": np.bincount(line_of, doubts)[line_of] / word_counts,
        "line_unknown": np.bincount(line_of, is_unknown)[line_of] / word_counts,
        "line_edit_cost": np.bincount(line_of, edits)[line_of] / lines.lengths[line_of],
    }
    if task != "correct":
        return features | _of_doubtful_spans(features)
    features["line_edit_cost_squared"] = features["line_edit_cost"] ** 2
    # In a recording that was judged, a reranker's odds already tell the state of the line.
    is_judged = bool(batch.context and batch.context.verdict)
    return features | {f"{name}_if_judged": features[name] * is_judged for name in _BY_RECORDING}


def _of_doubtful_spans(features: Features) -> Features:
    """A span has few alternatives, so the chosen one is often right however low its odds."""
    is_unknown = features["is_unknown"]
    odds = ("lattice_odds", "scorer_odds")
    return {
        **{f"{name}_if_negative": np.minimum(features[name], 0) for name in odds},
        **{f"{name}_if_unknown": features[name] * is_unknown for name in (*odds, "log_length")},
    }


def word_confidences(path: WordPath, batch: Batch, gaps: GapScores, task: str) -> Floats:
    """Numbers and foreign words are passed through, so they are as right as they were."""
    weights = batch.profile.confidence.get(task, _UNCALIBRATED[task])
    features = word_features(path, batch, gaps, task)
    if unknown := weights.keys() - features.keys():
        raise ModelError(f"confidences need the feature {min(unknown)!r}; upgrade shabdseema")
    odds = np.zeros(len(features["bias"]))
    for name, weight in weights.items():
        odds += weight * features[name]
    confidences = np.zeros_like(path.posteriors)
    confidences[path.boundaries] = logistic(odds)
    confidences[batch.codes < FIRST_NATIVE] = 1
    return confidences
