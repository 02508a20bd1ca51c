"""Train the estimator of a line's error rate, and the detector of a real engine's phones."""

from collections.abc import Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein

from shabdseema.arrays import Bools, Doubles
from shabdseema.boundaries.error_rate import EngineDetector, ErrorRateEstimator
from shabdseema.boundaries.scorer import Scorer
from shabdseema.hindi.alphabets import FIRST_NATIVE, LINE_END
from shabdseema.text.symbols import Symbols
from shabdseema.training.logistic import fit_logistic
from shabdseema.training.scorers.examples import joined, shuffled, textless
from shabdseema.training.scorers.noise import Pairs
from shabdseema.training.scorers.scorer import Examples, train_scorer

_ROWS = 1 << 18
_DETECTOR_ROWS = 1 << 16
_KNOTS = 24


def train_estimator(
    training: Sequence[Pairs],
    held_out: Sequence[tuple[Pairs, float | None]],
    rng: np.random.Generator,
) -> ErrorRateEstimator:
    """Each held-out set has one rate, or else each of its lines has its share of wrong symbols."""
    unfitted = ErrorRateEstimator(_train(list(map(_marked, training)), _ROWS, rng), [], [])
    means, rates = [], []
    for pairs, rate in held_out:
        marked = _marked(pairs)
        lines = marked.lines()
        means.append(unfitted.mean_posteriors(marked.codes, lines))
        shares = lines.sum(marked.spaced) / lines.lengths
        rates.append(shares if rate is None else np.full_like(shares, rate))
    return ErrorRateEstimator(
        unfitted.scorer, *_curve(np.concatenate(means), np.concatenate(rates))
    )


def train_detector(
    training: tuple[Symbols, Symbols], held_out: tuple[Symbols, Symbols], rng: np.random.Generator
) -> EngineDetector:
    """Each pair has clean and simulated lines, and then an imitation of a real engine's."""
    marked = [
        _folded(lines, np.full(len(lines), is_real))
        for is_real, lines in zip((False, True), training, strict=True)
    ]
    unfitted = EngineDetector(_train(marked, _DETECTOR_ROWS, rng), 1.0, 0.0)
    others, real = (
        unfitted.odds(each.alphabet.fold[each.codes], each.lines()) for each in held_out
    )
    odds = np.r_[others, real]
    slope, bias = fit_logistic(np.c_[odds, np.ones_like(odds)], np.arange(len(odds)) >= len(others))
    return EngineDetector(unfitted.scorer, slope, bias + np.log(len(others) / len(real)))


def _train(marked: Sequence[Symbols], rows: int, rng: np.random.Generator) -> Scorer:
    """A scorer of the marks, which stand in `spaced`."""
    whole = joined(marked)

    def draw() -> Examples:
        lines = shuffled(whole, rng)
        return Examples(lines.codes, lines.spaced, (lines.codes >= FIRST_NATIVE).astype(np.float32))

    return train_scorer(draw, rows=rows, epochs=2)


def _folded(symbols: Symbols, marks: Bools) -> Symbols:
    """The native symbols and line ends, folded, with their `marks`."""
    kept = (symbols.codes >= FIRST_NATIVE) | (symbols.codes == LINE_END)
    return textless(symbols.alphabet, symbols.alphabet.fold[symbols.codes[kept]], marks[kept])


def _marked(pairs: Pairs) -> Symbols:
    """The heard symbols, marked where they are wrong or follow a lost one."""
    said, heard = (
        _folded(each, np.zeros(len(each), np.bool_)) for each in (pairs.said, pairs.heard)
    )
    if pairs.said is not pairs.heard:
        lines = (each.codes.tobytes().split(bytes([LINE_END])) for each in (said, heard))
        for first, meant, written in zip(heard.lines().firsts.tolist(), *lines, strict=False):
            heard.spaced[
                [first + edit.dest_pos for edit in Levenshtein.editops(meant, written)]
            ] = True
    return heard


def _curve(means: Doubles, rates: Doubles) -> tuple[list[float], list[float]]:
    """The mean error rate of the lines in each band of mean error posterior, made to rise."""
    bands = np.array_split(np.argsort(means, kind="stable"), min(_KNOTS, len(means)))
    knots = np.array([(means[band].mean(), rates[band].mean()) for band in bands], np.float64)
    rising = np.maximum.accumulate(knots[:, 1]).clip(0.001, 0.6)
    return knots[:, 0].round(5).tolist(), rising.round(4).tolist()
