"""What each edit costs at each symbol.

A weak engine is confidently wrong, so its own scores do not replace the error model. Where it gives
any, an edit's cost is a learned mixture of the two.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Codes, Doubles, Floats
from shabdseema.decoder.error_model import ALTERNATIVES, CONFIDENCE, GAPS, ErrorModel
from shabdseema.decoder.observations import NOTHING, EditCosts
from shabdseema.hindi.alphabets import FIRST_NATIVE
from shabdseema.pipeline.acoustics import Acoustics
from shabdseema.pipeline.alternatives import BEFORE, INSTEAD
from shabdseema.pipeline.detection import CLEAN_RATES, Batch
from shabdseema.posteriors.spikes import LEAST_ODDS

_LEAST_COST = np.float32(0.1)
"""No edit is free, so that a word with none can be told from a repaired one."""
_TIE_COST, _TIE_SLOPE = np.float32(1.5), np.float32(3)
"""A near tie is cheap even between unlike symbols, of which the mixture has seen few."""
_USUAL_COST = np.float32(8)
_LEAST_SCORED_RATE = np.float32(0.02)
"""An engine's own scores are weighed even in a line that looks clean."""


class EngineCosts(NamedTuple):
    """What the engine's own scores make of one of the tables of `EditCosts`, at some symbols."""

    table: int
    mixture: int  # the row of the error model's `mixture` that applies
    places: NDArray[np.intp]
    costs: Floats


def editable_rates(batch: Batch, *, spares_clean: bool) -> Floats:
    """The error rate at which each symbol's edits are priced. At 0 it has none."""
    rates = np.minimum(batch.error_rates, np.float32(batch.profile.limits.highest_error_rate))
    if spares_clean:
        return rates * (rates >= CLEAN_RATES[batch.symbols.alphabet.name])
    return np.maximum(rates, _LEAST_SCORED_RATE * ~np.isnan(batch.acoustics.confidences))


def price_edits(batch: Batch, rates: Floats, errors: ErrorModel) -> EditCosts:
    limits, acoustics = batch.profile.limits, batch.acoustics
    costs = errors.costs(batch.codes, batch.symbols.spaced)
    surcharges = np.maximum(errors.surcharges(rates), np.float32(-limits.most_discount))
    scored = engine_costs(costs, batch.codes, acoustics, errors)
    for rows in costs:
        rows += surcharges[:, None]
    for table, mixture, places, by_engine in scored:
        editable = rates[places] > 0
        terms = mixture_terms(costs[table][places[editable]], by_engine[editable])
        mixed = np.asarray(sum(map(np.multiply, errors.mixture[mixture], terms)))
        if mixture == ALTERNATIVES:
            most = _TIE_COST + _TIE_SLOPE * by_engine[editable, FIRST_NATIVE:]
            np.minimum(mixed[:, FIRST_NATIVE:], most, out=mixed[:, FIRST_NATIVE:])
        costs[table][places[editable]] = mixed
    if acoustics.edit_odds.size:
        substituted, lost = acoustics.edit_odds.transpose(1, 0, 2)
        for rows, odds in zip(costs, (substituted, lost, np.roll(lost, -1, axis=0)), strict=True):
            rows -= odds
    for rows in costs:
        np.maximum(rows, _LEAST_COST, out=rows)
    if limits.lost_double < np.inf:
        _allow_lost_doubles(costs, batch.codes, np.where(rates > 0, limits.lost_double, np.inf))
    costs.substitute[np.arange(len(batch.codes)), batch.codes] = np.inf
    return costs


def _allow_lost_doubles(costs: EditCosts, codes: Codes, lost_double: Doubles) -> None:
    """A symbol may stand for two of its kind. At a word's edge, either word may have lost one."""
    places = np.arange(len(codes))
    for rows, beyond in ((costs.delete_before, 1), (costs.delete_after, -1)):
        for twin in (codes, np.roll(codes, beyond)):
            rows[places, twin] = np.minimum(
                rows[places, twin], np.where(twin < FIRST_NATIVE, np.inf, lost_double)
            )


def engine_costs(
    listed: EditCosts, codes: Codes, acoustics: Acoustics, errors: ErrorModel
) -> list[EngineCosts]:
    """An alternative also speaks for the symbols that it is like."""
    places = np.flatnonzero(~np.isnan(acoustics.confidences))
    if not len(places):
        return []
    # What probability the engine gave to no listed token is shared out by the error model.
    unlisted = 1 / acoustics.confidences[places].clip(0.01, 0.999) - 1
    shares, heard = np.exp(-listed.substitute[places]), (np.arange(len(places)), codes[places])
    shares[:, :NOTHING] = shares[heard] = 0
    shares /= shares.sum(axis=1, keepdims=True)
    if not acoustics.alternatives.size:
        return [EngineCosts(0, CONFIDENCE, places, _costs(shares * unlisted[:, None]))]

    instead = acoustics.alternatives[places, INSTEAD]
    odds = errors.spread(instead) + shares * (unlisted - instead.sum(axis=1)).clip(0)[:, None]
    costs = _costs(odds / (1 + odds[heard][:, None]))
    has_gap = acoustics.alternatives[:, BEFORE, NOTHING] > 0
    is_listed = instead.any(axis=1) | has_gap[places]
    gaps = np.flatnonzero(has_gap)
    lost = _costs(errors.spread(acoustics.alternatives[gaps, BEFORE]))
    return [
        EngineCosts(0, CONFIDENCE, places[~is_listed], costs[~is_listed]),
        EngineCosts(0, ALTERNATIVES, places[is_listed], costs[is_listed]),
        EngineCosts(1, GAPS, gaps, lost),
        EngineCosts(2, GAPS, gaps[gaps > 0] - 1, lost[gaps > 0]),
    ]


def _costs(odds: Floats) -> Floats:
    return np.asarray(-np.log(odds + np.float32(LEAST_ODDS)))


def mixture_terms(listed: Floats, by_engine: Floats) -> tuple[Floats, ...]:
    """What the error model's `mixture` weighs. Each term broadcasts to [symbol, meant]."""
    is_insertion = (np.arange(listed.shape[1]) == NOTHING).astype(np.float32)
    least, product = np.minimum(listed, by_engine), listed * by_engine / _USUAL_COST
    return listed, by_engine, least, product, np.ones_like(is_insertion), is_insertion
