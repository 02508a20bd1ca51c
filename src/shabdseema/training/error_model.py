"""Fit a recogniser's edit costs to aligned lines, starting from another recogniser's.

The count of each edit is Poisson, at a rate that is the prior model's times some factors: one for
all edits of its kind, and finer ones for its symbols and their context. Each factor has a
log-normal prior, so a few lines change only the coarse factors, and little data does no harm.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Doubles, totals
from shabdseema.decoder.error_model import EditTables, ErrorModel, contexts
from shabdseema.decoder.observations import NOTHING
from shabdseema.hindi.alphabets import FIRST_NATIVE, Alphabet
from shabdseema.training.alignment import HEARD, LOST_AFTER, LOST_BEFORE, ForcedAlignment

_SWEEPS = 3
_NEWTON_STEPS = 6
_PRIOR_SYMBOLS = 30
# The variances of the log-factors, from the coarsest down. They were chosen by cross-validation.
_VARIANCES = {
    "all": 0.3,
    "one": 0.5,
    "pair": 1.5,
    "cls": 0.3,
    "two": 0.4,
    "three": 0.5,
    "same": 2.0,
}


@dataclass(slots=True)
class _Factor:
    """One log-factor for each group of a table's cells."""

    groups: NDArray[np.intp]
    variance: float
    logs: Doubles

    @classmethod
    def by(cls, size: int, variance: float, *keys: NDArray[Any]) -> "_Factor":
        """Cells that agree in all the `keys` are one group."""
        groups = np.zeros((size,) * 3, np.intp)
        for key in keys:
            groups = groups * (int(key.max()) + 1) + key
        return cls(groups.ravel(), variance, np.zeros(groups.max() + 1))

    def refit(self, counts: Doubles, expected: Doubles) -> Doubles:
        """Maximise the posterior. Returns what each cell's rate is to be multiplied by."""
        seen, due = (totals(self.groups, table.ravel()) for table in (counts, expected))
        due *= np.exp(-self.logs)
        # Newton's method converges from above, and no maximum lies above either of these bounds.
        logs = np.minimum(seen * self.variance, np.log(np.maximum(seen / (due + 1e-12), 1)))
        for _ in range(_NEWTON_STEPS):
            rate = due * np.exp(logs)
            logs += (seen - rate - logs / self.variance) / (rate + 1 / self.variance)
        change, self.logs = np.exp(logs - self.logs), logs
        return np.asarray(change[self.groups].reshape(counts.shape))


def flat_error_model(alphabet: Alphabet) -> ErrorModel:
    """Knows only that a vowel is more often heard for a vowel, and a consonant for a consonant."""
    classes, shape = _classes(alphabet), (len(alphabet),) * 3
    halves = np.broadcast_to(np.where(classes[:, None] == classes, 3.0, 4.5), shape)
    tables = (halves, halves, np.full(shape, 4.0), np.full(shape, 7.0))
    return ErrorModel(EditTables(*(table.astype(np.float32) for table in tables)), 0.1)


def fit_error_model(
    alignment: ForcedAlignment,
    prior: ErrorModel,
    weights: Doubles | None = None,
) -> ErrorModel:
    """`weights` are for the alignment's steps."""
    alphabet, steps = alignment.symbols.alphabet, alignment.steps
    size, meant, kind = len(alphabet), steps["meant"], steps["kind"]
    weights = np.ones(len(steps)) if weights is None else weights
    heard = alignment.codes[steps["at"]]
    before, after = (
        side[steps["at"]] for side in contexts(alignment.codes, alignment.symbols.spaced)
    )
    before = np.where(kind == LOST_AFTER, heard, before)
    after = np.where(kind == LOST_BEFORE, heard, after)

    def table(*axes: NDArray[Any], where: NDArray[Any]) -> Doubles:
        cells = np.ravel_multi_index([axis[where] for axis in axes], (size,) * len(axes))
        return totals(cells, weights[where], size ** len(axes)).reshape((size,) * len(axes))

    said, wrong = meant != NOTHING, alignment.is_wrong()
    chances = table(before, after, meant, where=said)
    right = table(meant, where=~wrong)
    level = float(
        (weights[wrong].sum() + _PRIOR_SYMBOLS * prior.level) / (chances.sum() + _PRIOR_SYMBOLS)
    )
    # The decoder compares the readings of one heard symbol, so rates are put against that one's.
    kept = (right + 5 * max(1 - level, 0.2)) / (chances.sum(axis=(0, 1)) + 5)
    left, right_, delete, insert = (np.exp(-each.astype(np.float64)) for each in prior.tables)

    swapped = said & wrong & (kind == HEARD)
    possible = (1 - np.eye(size)) * kept[:, None] * (np.arange(size) >= FIRST_NATIVE)[:, None]
    sides = [
        (left, right_, table(before, heard, meant, where=swapped), chances),
        (right_, left, table(after, heard, meant, where=swapped), chances.transpose(1, 0, 2)),
    ]
    factors = [_substitution_factors(alphabet, shared) for shared in (True, False)]
    for _ in range(_SWEEPS):
        for (own, other, counts, by_side), its_factors in zip(sides, factors, strict=True):
            exposure = (by_side.transpose(2, 0, 1) @ other.transpose(2, 0, 1)).transpose(1, 2, 0)
            _sweep(own, its_factors, counts, exposure * possible)

    lost = table(before, after, meant, where=kind != HEARD)
    added = table(before, after, heard, where=~said)
    adjoining = table(heard, after, where=(kind == HEARD) & said)
    adjoining += table(before, heard, where=(kind == HEARD) & (before < FIRST_NATIVE))
    native_kept = kept * (np.arange(size) >= FIRST_NATIVE)
    for rates, counts, exposure in (
        (delete, lost, chances),
        (insert, added, (adjoining + added.sum(axis=2))[:, :, None] * native_kept),
    ):
        its_factors = _gap_factors(alphabet)
        for _ in range(_SWEEPS):
            _sweep(rates, its_factors, counts, exposure)

    costs = (-np.log(rates).astype(np.float32) for rates in (left, right_, delete, insert))
    return ErrorModel(
        EditTables(*costs), round(min(max(level, 0.001), 0.9), 4), prior.mixture, prior.calibration
    )


def _sweep(rates: Doubles, factors: Sequence[_Factor], counts: Doubles, exposure: Doubles) -> None:
    for factor in factors:
        rates *= factor.refit(counts, rates * exposure)


def _substitution_factors(alphabet: Alphabet, shared: bool) -> list[_Factor]:
    size, classes = len(alphabet), _classes(alphabet)
    context, heard, meant = np.indices((size,) * 3, sparse=True)
    plain = [
        (_VARIANCES["all"], ()),
        (_VARIANCES["one"], (meant,)),
        (_VARIANCES["one"], (heard,)),
        (_VARIANCES["pair"], (heard, meant)),
    ]
    in_context = [
        (_VARIANCES["same"], (context == heard, context == meant)),
        (_VARIANCES["cls"], (classes[context], classes[heard], classes[meant])),
        (_VARIANCES["cls"], (classes[context], heard, meant)),
        (_VARIANCES["two"], (context, meant)),
        (_VARIANCES["two"], (context, heard)),
        (_VARIANCES["three"], (context, heard, meant)),
    ]
    listed = plain * shared + in_context
    return [_Factor.by(size, variance, *keys) for variance, keys in listed]


def _gap_factors(alphabet: Alphabet) -> list[_Factor]:
    size, classes = len(alphabet), _classes(alphabet)
    before, after, symbol = np.indices((size,) * 3, sparse=True)
    listed = [
        (_VARIANCES["all"], ()),
        (_VARIANCES["pair"], (symbol,)),
        (_VARIANCES["same"], (before == symbol, after == symbol, classes[symbol])),
        (_VARIANCES["one"], (classes[before], classes[after], classes[symbol])),
        (_VARIANCES["cls"], (classes[before], classes[after], symbol)),
        (_VARIANCES["two"], (before, symbol)),
        (_VARIANCES["two"], (after, symbol)),
        (_VARIANCES["three"], (before, after, symbol)),
    ]
    return [_Factor.by(size, variance, *keys) for variance, keys in listed]


def _classes(alphabet: Alphabet) -> NDArray[np.intp]:
    """Edges, vowels, vowel signs, other signs and consonants."""
    return np.asarray(alphabet.is_vowel + 2 * alphabet.is_dependent + 4 * alphabet.is_consonant)
