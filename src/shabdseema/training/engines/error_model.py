"""Fit a recogniser's edit costs to aligned lines, starting from another recogniser's.

The count of each edit is Poisson, at a rate that is the prior model's times some factors: one for
all edits of its kind, and finer ones for its symbols and their context. Each factor has a
log-normal prior, so a few lines change only the coarse factors, and little data does no harm.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Bools, Codes, Doubles, totals
from shabdseema.decoder.error_model import EditTables, ErrorModel, contexts
from shabdseema.decoder.observations import NOTHING
from shabdseema.hindi.alphabets import FIRST_NATIVE, Alphabet
from shabdseema.training.engines.alignment import HEARD, LOST_AFTER, LOST_BEFORE, ForcedAlignment

_SWEEPS = 3
_NEWTON_STEPS = 6
_PRIOR_SYMBOLS = 30


class Freedom(NamedTuple):
    """The variances of the log-factors: how far each kind may move from the prior."""

    overall: float = 0.3
    symbol: float = 0.5
    edit: float = 1.5
    doubling: float = 2.0  # beside the same symbol
    beside_class: float = 0.3
    beside_symbol: float = 0.4
    insertions: float = 1.0  # scales the others, but for doubling, where a symbol is inserted


KNOWN = Freedom()
GUESSED = Freedom(beside_class=0.02, beside_symbol=0.02, insertions=0.005)
"""For guessed references. Contexts and insertions would learn the decoder's mistakes."""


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
    freedom: Freedom = KNOWN,
) -> ErrorModel:
    """`weights` are for the alignment's steps."""
    alphabet = alignment.symbols.alphabet
    steps = _Steps.of(alignment, np.ones(len(alignment.steps)) if weights is None else weights)
    said = steps.count(steps.meant, where=steps.meant != NOTHING)
    wrong = steps.weights[steps.is_wrong].sum()
    level = float((wrong + _PRIOR_SYMBOLS * prior.level) / (said.sum() + _PRIOR_SYMBOLS))
    # The decoder compares the readings of one heard symbol, so rates are put against that one's.
    right = steps.count(steps.meant, where=~steps.is_wrong)
    kept = (right + 5 * max(1 - level, 0.2)) / (said + 5) * (np.arange(len(said)) >= FIRST_NATIVE)

    rates = [np.exp(-table.astype(np.float64)) for table in prior.tables]
    _fit_substitutions(rates[0], rates[1], steps, kept, _substitution_factors(alphabet, freedom))
    lost = steps.count(steps.before, steps.after, steps.meant, where=~steps.is_heard)
    _fit(rates[2], _gap_factors(alphabet, freedom, 1), lost, steps.chances())
    _fit(rates[3], _gap_factors(alphabet, freedom, freedom.insertions), *_insertions(steps, kept))
    tables = EditTables(*(-np.log(table).astype(np.float32) for table in rates))
    return replace(prior, tables=tables, level=round(min(max(level, 0.001), 0.9), 4))


@dataclass(frozen=True, slots=True)
class _Steps:
    """An alignment's steps, with the heard symbols on either side of each."""

    size: int
    meant: Codes
    heard: Codes
    before: Codes
    after: Codes
    is_heard: Bools
    is_wrong: Bools
    weights: Doubles

    @classmethod
    def of(cls, alignment: ForcedAlignment, weights: Doubles) -> "_Steps":
        at, kind = alignment.steps["at"], alignment.steps["kind"]
        before, after = contexts(alignment.codes, alignment.symbols.spaced)
        heard = alignment.codes[at]
        return cls(
            len(alignment.symbols.alphabet),
            alignment.steps["meant"],
            heard,
            np.where(kind == LOST_AFTER, heard, before[at]),
            np.where(kind == LOST_BEFORE, heard, after[at]),
            kind == HEARD,
            alignment.is_wrong(),
            weights,
        )

    def count(self, *axes: Codes, where: Bools) -> Doubles:
        shape = (self.size,) * len(axes)
        cells = np.ravel_multi_index([axis[where] for axis in axes], shape)
        return totals(cells, self.weights[where], self.size ** len(axes)).reshape(shape)

    def chances(self) -> Doubles:
        """[before, after, meant]: how often each symbol was said in each context."""
        return self.count(self.before, self.after, self.meant, where=self.meant != NOTHING)


def _fit_substitutions(
    left: Doubles, right: Doubles, steps: _Steps, kept: Doubles, factors: Sequence[list[_Factor]]
) -> None:
    """A substitution's rate is a product over its two sides, which are fitted in turn."""
    swapped = steps.is_wrong & steps.is_heard & (steps.meant != NOTHING)
    chances, possible = steps.chances(), (1 - np.eye(steps.size)) * kept[:, None]
    sides = (
        (left, right, steps.before, chances.transpose(2, 0, 1)),
        (right, left, steps.after, chances.transpose(2, 1, 0)),
    )
    for _ in range(_SWEEPS):
        for (own, other, context, by_meant), its_factors in zip(sides, factors, strict=True):
            counts = steps.count(context, steps.heard, steps.meant, where=swapped)
            exposure = (by_meant @ other.transpose(2, 0, 1)).transpose(1, 2, 0)
            _fit(own, its_factors, counts, exposure * possible, sweeps=1)


def _insertions(steps: _Steps, kept: Doubles) -> tuple[Doubles, Doubles]:
    """[before, after, heard]: the insertions, and the gaps in which they could have been."""
    is_added = steps.meant == NOTHING
    added = steps.count(steps.before, steps.after, steps.heard, where=is_added)
    gaps = steps.count(steps.heard, steps.after, where=steps.is_heard & ~is_added)
    gaps += steps.count(
        steps.before, steps.heard, where=steps.is_heard & (steps.before < FIRST_NATIVE)
    )
    return added, (gaps + added.sum(axis=2))[:, :, None] * kept


def _fit(
    rates: Doubles,
    factors: Sequence[_Factor],
    counts: Doubles,
    exposure: Doubles,
    sweeps: int = _SWEEPS,
) -> None:
    for _ in range(sweeps):
        for factor in factors:
            rates *= factor.refit(counts, rates * exposure)


def _substitution_factors(alphabet: Alphabet, freedom: Freedom) -> list[list[_Factor]]:
    """Those of the left side, which also has the ones with no context, and those of the right."""
    size, classes = len(alphabet), _classes(alphabet)
    context, heard, meant = np.indices((size,) * 3, sparse=True)
    plain = [
        (freedom.overall, ()),
        (freedom.symbol, (meant,)),
        (freedom.symbol, (heard,)),
        (freedom.edit, (heard, meant)),
    ]
    in_context = [
        (freedom.doubling, (context == heard, context == meant)),
        (freedom.beside_class, (classes[context], classes[heard], classes[meant])),
        (freedom.beside_class, (classes[context], heard, meant)),
        (freedom.beside_symbol, (context, meant)),
        (freedom.beside_symbol, (context, heard)),
        (freedom.beside_symbol, (context, heard, meant)),
    ]
    return [
        [_Factor.by(size, variance, *keys) for variance, keys in side]
        for side in ([*plain, *in_context], in_context)
    ]


def _gap_factors(alphabet: Alphabet, freedom: Freedom, scale: float) -> list[_Factor]:
    size, classes = len(alphabet), _classes(alphabet)
    before, after, symbol = np.indices((size,) * 3, sparse=True)
    listed = [
        (freedom.overall, ()),
        (freedom.edit, (symbol,)),
        (freedom.doubling / scale, (before == symbol, after == symbol, classes[symbol])),
        (freedom.symbol, (classes[before], classes[after], classes[symbol])),
        (freedom.beside_class, (classes[before], classes[after], symbol)),
        (freedom.beside_symbol, (before, symbol)),
        (freedom.beside_symbol, (after, symbol)),
        (freedom.beside_symbol, (before, after, symbol)),
    ]
    return [_Factor.by(size, variance * scale, *keys) for variance, keys in listed]


def _classes(alphabet: Alphabet) -> NDArray[np.intp]:
    """Edges, vowels, vowel signs, other signs and consonants."""
    return np.asarray(alphabet.is_vowel + 2 * alphabet.is_dependent + 4 * alphabet.is_consonant)
