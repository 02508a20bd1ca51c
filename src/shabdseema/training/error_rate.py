"""Train the estimator of a line's error level."""

from collections.abc import Sequence

import numpy as np

from shabdseema.arrays import Doubles
from shabdseema.boundaries.error_rate import ErrorRateEstimator
from shabdseema.hindi.alphabets import FIRST_NATIVE, LINE_END
from shabdseema.training.alignment import GAP, align, spaced_codes
from shabdseema.training.examples import shuffled, textless
from shabdseema.training.noise import Pairs
from shabdseema.training.scorer import Examples, train_scorer

_ROWS = 1 << 18
_KNOTS = 24


def train_estimator(
    training: Sequence[Pairs],
    held_out: Sequence[tuple[Pairs, float | None]],
    rng: np.random.Generator,
) -> ErrorRateEstimator:
    """Each held-out set has a level, or else each of its lines has its share of wrong symbols."""
    marked = [_marked(pairs) for pairs in training]
    codes = np.concatenate([examples.codes for examples in marked])
    wrong = np.concatenate([examples.truth for examples in marked])

    def draw() -> Examples:
        lines = shuffled(textless(training[0].said.alphabet, codes, wrong), rng)
        return Examples(lines.codes, lines.spaced, (lines.codes >= FIRST_NATIVE).astype(np.float32))

    unfitted = ErrorRateEstimator(train_scorer(draw, rows=_ROWS, epochs=2), [], [])
    means, levels = [], []
    for pairs, level in held_out:
        examples = _marked(pairs)
        lines = textless(pairs.said.alphabet, examples.codes, examples.truth).lines()
        means.append(unfitted.mean_posteriors(examples.codes, lines))
        shares = lines.sum(examples.truth) / lines.lengths
        levels.append(shares if level is None else np.full_like(shares, level))
    return ErrorRateEstimator(
        unfitted.scorer, *_curve(np.concatenate(means), np.concatenate(levels))
    )


def _marked(pairs: Pairs) -> Examples:
    """The heard symbols, true at those that are wrong or follow a lost one."""
    alignment = align(spaced_codes(pairs.said), spaced_codes(pairs.heard), pairs.said.alphabet)
    meant, heard = alignment.meant, alignment.heard
    wrong = (meant != heard) | np.roll((heard == GAP) & (meant >= FIRST_NATIVE), 1)
    kept = (heard != GAP) & ((heard >= FIRST_NATIVE) | (heard == LINE_END))
    return Examples(heard[kept], wrong[kept], np.ones(kept.sum(), np.float32))


def _curve(means: Doubles, levels: Doubles) -> tuple[list[float], list[float]]:
    """The mean level of the lines in each band of mean error posterior, made to rise."""
    bands = np.array_split(np.argsort(means, kind="stable"), min(_KNOTS, len(means)))
    knots = np.array([(means[band].mean(), levels[band].mean()) for band in bands], np.float64)
    return knots[:, 0].round(5).tolist(), np.maximum.accumulate(knots[:, 1]).clip(0.001, 0.6).round(
        4
    ).tolist()
