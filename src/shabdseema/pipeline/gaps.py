"""Each source's log-odds that a gap between two symbols is a word boundary."""

from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Bools, Floats
from shabdseema.boundaries.gaps import fixed_gaps, is_dependent, open_gaps, space_evidence
from shabdseema.decoder.error_model import WORD_SPACE
from shabdseema.hindi.alphabets import LETTERS
from shabdseema.hindi.syllables import possible_word_edges
from shabdseema.pipeline.alternatives import BEFORE
from shabdseema.pipeline.detection import Batch
from shabdseema.pipeline.task import Task

SPACE_SOURCES = ("space", "no_space", "engine_space")


@dataclass(frozen=True, slots=True)
class GapScores:
    """An element for the gap before each symbol. A gap neither fixed nor open is no boundary."""

    fixed: Bools
    open: Bools
    odds: dict[str, Floats]  # by source, for the sources that the batch has
    total: Floats  # the scorer's odds, and the other sources' at their weights


def score_gaps(batch: Batch, task: Task) -> GapScores:
    resources, symbols, profile = task.resources, batch.symbols, batch.profile
    fixed = fixed_gaps(symbols.codes)
    open_ = open_gaps(symbols, fixed)
    if task.repair and symbols.alphabet is LETTERS:
        # A sign after a space may have lost its consonant.
        open_ |= symbols.spaced & ~fixed & is_dependent(symbols.codes, LETTERS)
    if task.options.syllable_edges:
        open_ &= possible_word_edges(symbols.codes, symbols.alphabet) | symbols.spaced

    scorer = resources.scorer(profile.scorer).odds(batch.codes)
    for listed in resources.user_words(symbols.alphabet, joins_phrases=task.repair):
        listed.protect(batch.codes, scorer, fixed | open_, symbols.spaced)
    others = _space_odds(batch, scorer, open_)
    if batch.acoustics.prosody.any():
        others["prosody"] = batch.acoustics.prosody
    total = scorer
    for source, odds in others.items():
        total = total + np.float32(profile.weights[source]) * odds
    if task.method == "lexical" or (task.method == "clues" and task.detailed):
        others["clues"] = resources.spotter(symbols.alphabet).evidence(symbols.codes)
        total = total + np.float32(profile.weights["clues"]) * others["clues"]
    return GapScores(fixed | batch.acoustics.forced, open_, {"scorer": scorer, **others}, total)


def _space_odds(batch: Batch, scorer: Floats, open_: Bools) -> dict[str, Floats]:
    """The input's spaces. CTC posteriors that have a word space give its odds in every gap."""
    symbols, limits, odds = batch.symbols, batch.profile.limits, {}
    if symbols.spaced.any():
        most = limits.most_space_odds, limits.most_no_space_odds
        either = space_evidence(symbols, scorer, open_, *most)
        odds = {"space": np.maximum(either, 0), "no_space": np.minimum(either, 0)}
    if batch.acoustics.alternatives.size:
        against = batch.acoustics.alternatives[:, BEFORE, WORD_SPACE]
        odds = {source: each * (against == 0) for source, each in odds.items()}
        wrong = np.log(against + (against == 0))
        odds["engine_space"] = np.where(symbols.spaced, -wrong, wrong)
    return odds
