"""The third stage: what each edit costs at each symbol."""

import numpy as np

from shabdseema.arrays import Floats
from shabdseema.decoder.observations import EditCosts
from shabdseema.pipeline.conditions import Batch, Task
from shabdseema.pipeline.config import CLEAN_LEVELS

_LEAST_COST = np.float32(0.1)
"""No edit is free, so that a word with none can be told from a repaired one."""
_MOST_TRUST = 2.0
"""The most that an engine's own confidence adds to the cost of editing a symbol, or takes off."""


def price_edits(batch: Batch, task: Task) -> EditCosts:
    config, alphabet, acoustics = batch.condition.config, batch.symbols.alphabet, batch.acoustics
    levels = _levels(batch, task)
    has_alternatives = (acoustics.alternative_rows >= 0).nonzero()[0]
    forbidden = task.repair and task.resources.options.caution == 1
    if forbidden or not (levels.any() or len(has_alternatives)):
        return EditCosts.none(len(alphabet))

    errors = task.resources.error_model(batch.condition.errors, alphabet)
    surcharges = errors.surcharges(levels) * np.float32(config.level_weight)
    rated = (~np.isnan(acoustics.confidences) & (levels > 0)).nonzero()[0]
    own = errors.surcharges((1 - acoustics.confidences[rated]).clip(0.001, 0.999))
    surcharges[rated] += ((own - surcharges[rated]) / 2).clip(-_MOST_TRUST, _MOST_TRUST)

    costs = errors.costs(batch.codes, batch.symbols.spaced)
    for rows in costs:
        rows *= np.float32(config.edit_weight)
        rows += surcharges[:, None]
        np.maximum(rows, _LEAST_COST, out=rows)
    heard = np.arange(len(batch.codes)), batch.codes
    lost_double = np.where(levels > 0, config.lost_double, np.inf)
    for rows in (costs.delete_before, costs.delete_after):
        rows[heard] = np.minimum(rows[heard], lost_double)
    costs.substitute[has_alternatives] = np.minimum(
        costs.substitute[has_alternatives],
        acoustics.alternatives[acoustics.alternative_rows[has_alternatives]],
    )
    costs.substitute[heard] = np.inf
    return costs


def _levels(batch: Batch, task: Task) -> Floats:
    levels = np.minimum(batch.error_rates, np.float32(batch.condition.config.highest_level))
    if not task.repair and task.resources.options.error_level is None:
        levels *= levels >= CLEAN_LEVELS[batch.symbols.alphabet.name]
    return levels
