"""The second stage: each source's log-odds that a gap between two symbols is a word boundary."""

from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Bools, Floats
from shabdseema.boundaries.gaps import fixed_gaps, is_dependent, open_gaps, space_evidence
from shabdseema.decoder.error_model import WORD_SPACE
from shabdseema.hindi.syllables import possible_word_edges
from shabdseema.pipeline.alternatives import BEFORE
from shabdseema.pipeline.conditions import Batch, Task


@dataclass(frozen=True, slots=True)
class GapScores:
    """An element for the gap before each symbol. A gap neither fixed nor open is no boundary."""

    fixed: Bools
    open: Bools
    scorer: Floats
    clues: Floats
    space: Floats
    total: Floats


def score_gaps(batch: Batch, task: Task) -> GapScores:
    resources, symbols, config = task.resources, batch.symbols, batch.condition.config
    fixed = fixed_gaps(symbols.codes)
    open_ = open_gaps(symbols, fixed)
    if batch.acoustics.alternatives.size and task.repair:
        # A sign after a space may have lost its consonant to the blank.
        open_ |= symbols.spaced & ~fixed & is_dependent(symbols.codes, symbols.alphabet)
    if resources.options.syllable_edges:
        open_ &= possible_word_edges(symbols.codes, symbols.alphabet) | symbols.spaced

    scorer = resources.scorer(batch.condition.scorer).odds(batch.codes)
    if resources.options.words:
        resources.user_words(symbols.alphabet).protect(batch.codes, scorer, fixed | open_)
    space = clues = np.zeros_like(scorer)
    if symbols.spaced.any():
        space = space_evidence(symbols, scorer, open_, config.space_odds, config.join_odds)
    if batch.acoustics.alternatives.size:
        space = _with_engine_odds(space, batch)
    total = scorer + space + batch.acoustics.prosody
    if task.method == "lexical" or (task.method == "clues" and task.detailed):
        clues = resources.spotter(symbols.alphabet).evidence(symbols.codes)
        total += np.float32(config.clue_weight) * clues
    return GapScores(fixed | batch.acoustics.forced, open_, scorer, clues, space, total)


def _with_engine_odds(space: Floats, batch: Batch) -> Floats:
    """CTC posteriors that have a word space give its odds in every gap."""
    against = batch.acoustics.alternatives[:, BEFORE, WORD_SPACE]
    odds = np.log(against + (against == 0)) * np.float32(batch.condition.config.engine_space_weight)
    return np.where(against > 0, np.where(batch.symbols.spaced, -odds, odds), space)


def weighed_sources(batch: Batch, gaps: GapScores, method: str) -> Floats:
    """[gap, source]: the clues, scorer, space and prosody, as `method` weighed them."""
    config = batch.condition.config
    weights = {
        "lexical": (config.clue_weight, config.scorer_weight, 1, 1),
        "fast": (0, 1, 1, 1),
        "clues": (1, 0, 0, 0),
    }[method]
    sources = np.stack([gaps.clues, gaps.scorer, gaps.space, batch.acoustics.prosody], axis=1)
    return np.asarray(sources * np.array(weights, np.float32) * ~gaps.fixed[:, None])
