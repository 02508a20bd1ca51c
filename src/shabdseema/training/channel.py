"""Count a recogniser's edit costs from aligned pairs.

Each edit's rate is estimated with no context, then with the symbol heard before it, and with the
one heard after it. Each finer estimate falls back on the coarser where it has little to go on.
"""

import numpy as np

from shabdseema.arrays import Bools, Codes, Doubles, Floats, totals
from shabdseema.decoder.error_model import EditTables, ErrorModel
from shabdseema.hindi.alphabets import FIRST_NATIVE, LINE_END, Alphabet
from shabdseema.training.alignment import GAP, Alignment

_LOST = LINE_END  # the column for a symbol that was not heard at all
_PRIOR_ERRORS = 2.0
"""A coarser estimate counts as much as having seen this many errors of the kind."""
_UNSEEN_ERRORS = 0.1
_NEVER = 1e-7


def learn_channel(
    alignment: Alignment, alphabet: Alphabet, level: float | None = None
) -> ErrorModel:
    """`level` is the share of wrong symbols unless it is given."""
    meant, heard, size = alignment.meant, alignment.heard, len(alphabet)
    before, after = _heard_neighbours(heard)
    said = (meant >= FIRST_NATIVE) & (meant != GAP)
    outcome = np.where(heard == GAP, _LOST, heard)

    def table(*axes: Codes, where: Bools) -> Doubles:
        cells = np.ravel_multi_index([axis[where] for axis in axes], (size,) * len(axes))
        return totals(cells, size=size ** len(axes)).reshape((size,) * len(axes))

    outcomes = table(outcome, meant, where=said)
    plain = _plain_odds(outcomes)
    left = _odds_in_context(table(before, outcome, meant, where=said), plain)
    right = _odds_in_context(table(after, outcome, meant, where=said), plain)

    # A lost symbol stands between two heard ones: it is weighed against how often they adjoin.
    delete = left[:, None, _LOST] * right[None, :, _LOST] / plain[_LOST]
    lost = table(before, after, meant, where=said & (heard == GAP))
    delete = _refined(lost, table(before, after, meant, where=said & (heard != GAP)), delete)

    written = (heard >= FIRST_NATIVE) & (heard != GAP)
    insert = _insertion_odds(
        table(before, after, heard, where=written & (meant == GAP)),
        table(heard, after, where=heard != GAP),
    )
    # The decoder compares readings of one heard symbol, so the odds are put against that one.
    kept = (outcomes.diagonal() + 1) / (outcomes.sum(axis=0) + 1)
    half = np.sqrt(kept / kept[:, None] / plain)
    costs = EditTables(*map(_costs, (left * half, right * half, delete * kept, insert / kept)))
    wrong = int(((meant != heard) & (said | written)).sum()) / max(int(said.sum()), 1)
    return ErrorModel(costs, level or round(min(max(wrong, 0.001), 0.9), 4))


def _heard_neighbours(heard: Codes) -> tuple[Codes, Codes]:
    places = np.arange(len(heard))
    latest = np.maximum.accumulate(np.where(heard != GAP, places, -1))
    following = np.minimum.accumulate(np.where(heard != GAP, places, len(heard))[::-1])[::-1]
    return heard[np.roll(latest, 1)], heard[np.roll(following, -1)]


def _plain_odds(counts: Doubles) -> Doubles:
    """[heard, meant]: how often the one is heard for the other, for each time it is heard right."""
    right = counts.diagonal()
    wrong = counts - np.diag(right)
    usual = (wrong.sum(axis=1, keepdims=True) + 1) / (right.sum() + len(counts))
    odds = (wrong + _UNSEEN_ERRORS) / (right + _UNSEEN_ERRORS / usual)
    odds[:, :FIRST_NATIVE] = _NEVER
    return np.asarray(odds)


def _odds_in_context(counts: Doubles, plain: Doubles) -> Doubles:
    """[context, heard, meant]"""
    right = counts.diagonal(axis1=1, axis2=2)[:, None, :]
    wrong = counts * (1 - np.eye(len(plain)))
    # A context that disturbs one symbol tends to disturb it in every way.
    expected = right * plain * (1 - np.eye(len(plain)))
    losses = np.arange(len(plain))[:, None] == _LOST
    trouble = [
        ((wrong * kind).sum(1, keepdims=True) + _PRIOR_ERRORS)
        / ((expected * kind).sum(1, keepdims=True) + _PRIOR_ERRORS)
        for kind in (losses, ~losses)
    ]
    return _refined(wrong, right, plain * np.where(losses, *trouble))


def _insertion_odds(inserted: Doubles, chances: Doubles) -> Doubles:
    """[before, after, heard]"""
    plain = (inserted.sum((0, 1)) + _UNSEEN_ERRORS) / chances.sum()
    left = _refined(inserted.sum(1), chances.sum(1)[:, None], plain)
    right = _refined(inserted.sum(0), chances.sum(0)[:, None], plain)
    return _refined(inserted, chances[:, :, None], left[:, None] * right / plain)


def _refined(errors: Doubles, chances: Doubles, coarser: Doubles) -> Doubles:
    return (errors + _PRIOR_ERRORS) / (chances + _PRIOR_ERRORS / coarser)


def _costs(odds: Doubles) -> Floats:
    return -np.log(odds).astype(np.float32)
