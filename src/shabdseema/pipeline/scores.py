"""The named scores of a word. Each is a cost in nats, and the word's cost is their weighted sum.

To add one, add a row to SCORES. It then counts with its default weight, `--explain` shows it, and
training fits its weight for each engine profile.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Floats, Ints, Records, are_within
from shabdseema.decoder.lattice import UNKNOWN, Lattice, Weights
from shabdseema.pipeline.pieces import Slips, piece_costs

if TYPE_CHECKING:
    from shabdseema.pipeline.detection import Batch
    from shabdseema.pipeline.gaps import GapScores

Column = Callable[[Records, "Batch", "GapScores"], NDArray[Any] | None]
"""A value for each edge, or None if the batch has no such evidence."""


_USUAL_WORD_COST = np.float32(8)


class Score(NamedTuple):
    default_weight: float
    column: Column


def _of_gap(source: str) -> Column:
    """The log-odds against a boundary where the word begins."""

    def column(edges: Records, _: Batch, gaps: GapScores) -> Floats | None:
        return -gaps.odds[source].take(edges["start"]) if source in gaps.odds else None

    return column


def _joined_spaces(edges: Records, batch: Batch, gaps: GapScores) -> Ints | None:
    if "space" not in gaps.odds and "engine_space" not in gaps.odds:
        return None
    spaces = np.cumsum(batch.symbols.spaced, dtype=np.int32)
    inside = spaces.take(edges["end"] - 1) - spaces.take(edges["start"])
    return np.asarray(inside * (edges["word"] == UNKNOWN))


def _said_elsewhere(edges: Records, batch: Batch, _: GapScores) -> Floats | None:
    return -batch.context.log_boosts(edges) if batch.context else None


def _rarity_of_repairs(edges: Records, batch: Batch, _: GapScores) -> Floats:
    """A recogniser's own language model gets common words right more often than rare ones."""
    costs = batch.resources.language().unigrams[edges["token"]]
    return np.asarray((_USUAL_WORD_COST - costs) * (edges["edit_cost"] > 0))


def _pieces(edges: Records, batch: Batch, _: GapScores) -> Floats | None:
    if "subwords" not in batch.profile.traits:
        return None
    alphabet, costs = batch.symbols.alphabet, np.empty(len(edges), np.float32)
    slips = Slips.of(batch.resources.error_model(batch.profile.errors, alphabet))
    for chosen, own, forms in batch.resources.with_forms(edges, alphabet):
        costs[chosen] = piece_costs(own, batch.codes, batch.acoustics.pieces, forms, slips)
    return costs


def _listed(edges: Records, batch: Batch, _: GapScores) -> Floats | None:
    """Where an engine wrote no words of its own to respect, the glossary counts for more."""
    numbers = batch.resources.glossary_numbers()
    if not numbers or not batch.profile.is_real or "spaced" in batch.profile.traits:
        return None
    return -are_within(edges["word"], numbers).astype(np.float32)


SCORES = {
    "scorer": Score(0.5, _of_gap("scorer")),  # below 1: the language model knows much of the same
    "clues": Score(0.05, _of_gap("clues")),
    "space": Score(1.0, _of_gap("space")),
    "no_space": Score(1.0, _of_gap("no_space")),
    "engine_space": Score(0.5, _of_gap("engine_space")),
    "prosody": Score(1.0, _of_gap("prosody")),
    "word": Score(0.0, lambda edges, *_: np.ones(len(edges), np.float32)),
    "form": Score(1.0, lambda edges, *_: edges["form_cost"] * (edges["word"] != UNKNOWN)),
    "edits": Score(1.0, lambda edges, *_: edges["edit_cost"].copy()),
    "pieces": Score(0.5, _pieces),
    "repair": Score(0.0, lambda edges, *_: edges["edit_cost"] > 0),
    "repair_rarity": Score(0.0, _rarity_of_repairs),
    "unknown": Score(0.0, lambda edges, *_: edges["word"] == UNKNOWN),
    "spelling": Score(1.0, lambda edges, *_: edges["form_cost"] * (edges["word"] == UNKNOWN)),
    "unknown_join": Score(4.0, _joined_spaces),
    "glossary": Score(2.2, _listed),
    "recording": Score(1.0, _said_elsewhere),
}
DEFAULT_WEIGHTS = {name: score.default_weight for name, score in SCORES.items()}


def score_edges(edges: Records, batch: Batch, gaps: GapScores, weights: Weights) -> Lattice:
    columns = ((name, score.column(edges, batch, gaps)) for name, score in SCORES.items())
    return Lattice.weighed(edges, {name: it for name, it in columns if it is not None}, weights)
