"""Train a scorer: choose the n-grams worth a row, then fit their weights by logistic regression."""

from collections.abc import Callable
from dataclasses import dataclass
from math import exp

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Bools, Codes, Floats, Ints
from shabdseema.boundaries.scorer import (
    CHECK,
    LANES,
    LONGEST,
    Scorer,
    check_of,
    extended,
    first_gap,
    hash_of,
    row_of,
)
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.hindi.alphabets import LINE_END
from shabdseema.training.logistic import fit_logistic

MARGIN = 16  # room around a line, for the lanes that fall outside it
_STEP = 1 / 16
_RATE = 0.4
_FINE_TUNING_INERTIA = 10.0
_SKETCH_LENGTH = 4
_NEED_COUNTERS = 1 << 25
_SEEN = LANES  # the column in which a row sums its squared gradients, for AdaGrad


@dataclass(frozen=True, slots=True)
class Examples:
    """Lines of folded codes, the truth for each gap, and how much each gap counts (0: ignored)."""

    codes: Codes
    truth: Bools
    weights: Floats


def train_scorer(draw: Callable[[], Examples], *, rows: int, epochs: int) -> Scorer:
    """`draw` gives the examples of one epoch, in a new order and with new noise."""
    examples = draw()
    checks = _choose_ngrams(examples, rows)
    weights = np.zeros((rows, LANES + 1), np.float32)
    for epoch in range(epochs):
        examples = draw() if epoch else examples
        _run_epoch(examples, checks, weights, LONGEST, _RATE * (1 - epoch / epochs))
    return Scorer(_table(weights, checks, _STEP), _STEP, 0.0)


def fine_tuned(scorer: Scorer, examples: Examples) -> Scorer:
    """Take small steps towards new text, with the n-grams that the scorer has."""
    checks = scorer.table[:, CHECK].copy()
    weights = scorer.table * np.float32(scorer.step)
    weights[:, _SEEN] = _FINE_TUNING_INERTIA
    for _ in range(2):
        _run_epoch(examples, checks, weights, LONGEST, _RATE)
    return Scorer(_table(weights, checks, scorer.step), scorer.step, scorer.bias)


def _table(weights: Floats, checks: NDArray[np.int8], step: float) -> NDArray[np.int8]:
    table: NDArray[np.int8] = np.clip(np.rint(weights / step), -127, 127).astype(np.int8)
    table[:, CHECK] = np.where(table[:, :LANES].any(axis=1), checks, 0)
    return table


def calibrated(scorer: Scorer, held_out: Examples) -> Scorer:
    """Rescale the scorer so that its probabilities come true on text that it has not seen."""
    counted = held_out.weights > 0
    odds = scorer.odds(held_out.codes)[counted]
    slope, bias = fit_logistic(np.c_[odds, np.ones_like(odds)], held_out.truth[counted])
    return Scorer(scorer.table, scorer.step * slope, scorer.bias * slope + bias)


def _choose_ngrams(examples: Examples, rows: int) -> NDArray[np.int8]:
    """Give each row to the n-gram that covers the most errors of a rough, short-sighted scorer."""
    sketch = np.zeros((rows, LANES + 1), np.float32)
    errors = _run_epoch(examples, np.zeros(0, np.int8), sketch, _SKETCH_LENGTH, 0.1)
    nearby = np.convolve(np.abs(errors), np.ones(3, np.float32), "same")
    needs = np.zeros(_NEED_COUNTERS, np.float32)
    checks = np.zeros(rows, np.int8)
    _sum_needs(examples.codes, nearby, needs)
    _claim_rows(examples.codes, needs, np.zeros(rows, np.float32), checks)
    return checks


@kernel
def _sum_needs(codes: Codes, errors: Floats, needs: Floats) -> None:
    history, reach = extended(np.uint64(0), LINE_END), 1
    for at in range(len(codes)):
        history, reach = extended(history, codes[at]), min(reach + 1, LONGEST)
        for length in range(1, reach + 1):
            middle = min(max(first_gap(at, length) + LANES // 2, 0), len(codes) - 1)
            needs[row_of(hash_of(history, length), len(needs))] += errors[middle]
        if codes[at] == LINE_END:
            reach = 1


@kernel
def _claim_rows(codes: Codes, needs: Floats, claims: Floats, checks: NDArray[np.int8]) -> None:
    history, reach = extended(np.uint64(0), LINE_END), 1
    for at in range(len(codes)):
        history, reach = extended(history, codes[at]), min(reach + 1, LONGEST)
        for length in range(1, reach + 1):
            hashed = hash_of(history, length)
            need, row = needs[row_of(hashed, len(needs))], row_of(hashed, len(checks))
            if need > claims[row]:
                claims[row], checks[row] = need, check_of(hashed)
        if codes[at] == LINE_END:
            reach = 1


def _run_epoch(
    examples: Examples,
    checks: NDArray[np.int8],
    weights: Floats,
    longest: int,
    rate: float,
) -> Floats:
    """One step of AdaGrad for each line. Returns the gradient that each gap had."""
    edges = np.r_[0, np.flatnonzero(examples.codes == LINE_END) + 1].astype(np.int32)
    gradients = examples.weights.copy()
    _learn_lines(examples.codes, examples.truth, edges, gradients, checks, weights, longest, rate)
    return gradients


@kernel
def _learn_lines(
    codes: Codes,
    truth: Bools,
    edges: Ints,
    gradients: Floats,
    checks: NDArray[np.int8],
    weights: Floats,
    longest: int,
    rate: float,
) -> None:
    room = np.max(edges[1:] - edges[:-1])
    sums = np.empty(room + 2 * MARGIN, np.float32)
    found = np.empty((room * LONGEST, 2), np.int32)
    for line in range(len(edges) - 1):
        start, end = edges[line], edges[line + 1]
        count = _find_ngrams(codes[start:end], checks, len(weights), longest, found)
        sums[: end - start + 2 * MARGIN] = 0
        for index in range(count):
            for lane in range(LANES):
                sums[found[index, 1] + lane] += weights[found[index, 0], lane]
        for gap in range(start, end):
            probability = 1 / (1 + exp(-sums[MARGIN + gap - start]))
            gradients[gap] *= truth[gap] - probability
            sums[MARGIN + gap - start] = gradients[gap]
        sums[:MARGIN] = sums[MARGIN + end - start : 2 * MARGIN + end - start] = 0
        _step(found[:count], sums, weights, rate)


@inner_kernel
def _find_ngrams(
    line: Codes, checks: NDArray[np.int8], rows: int, longest: int, found: Ints
) -> int:
    """List the row and first gap of each n-gram. With no `checks`, every n-gram has a row."""
    count = 0
    history = extended(np.uint64(0), LINE_END)
    for at in range(len(line)):
        history = extended(history, line[at])
        for length in range(1, min(longest, at + 2) + 1):
            hashed = hash_of(history, length)
            row = row_of(hashed, rows)
            found[count, 0], found[count, 1] = row, MARGIN + first_gap(at, length)
            count += len(checks) == 0 or checks[row] == check_of(hashed)
    return count


@inner_kernel
def _step(found: Ints, gradients: Floats, weights: Floats, rate: float) -> None:
    for index in range(len(found)):
        row, gap = found[index, 0], found[index, 1]
        squares = np.float32(0)
        for lane in range(LANES):
            squares += gradients[gap + lane] ** 2
        if squares > 1e-6:
            weights[row, _SEEN] += squares
            size = np.float32(rate) / np.sqrt(weights[row, _SEEN] + np.float32(0.1))
            for lane in range(LANES):
                weights[row, lane] += size * gradients[gap + lane]
