"""Add the words of a glossary, or the names of a recording, to a lattice."""

from dataclasses import replace

import numpy as np

from shabdseema.arrays import Bools, Records
from shabdseema.decoder.lattice import identities, joined
from shabdseema.pipeline.detection import Batch
from shabdseema.pipeline.gaps import GapScores
from shabdseema.pipeline.search import allowed_edits, first_pass
from shabdseema.pipeline.task import Task

_LISTED_ERROR_RATE, _LISTED_WIDENING = 0.15, 4.0
_LISTED_VOWEL_COST, _LISTED_STARTS_BEAM = 6.0, 16.0
_SHORT_SPOT, _SURE_SPOT_EDITS = 3, 1.5  # symbols, and nats for each further one


def with_listed_words(
    edges: Records, cuts: Bools, batch: Batch, gaps: GapScores, task: Task
) -> tuple[Records, Bools]:
    """Spot each list's words, even in a line that looks clean. A cut that one spans is dropped."""
    lists = task.resources.user_words(batch.symbols.alphabet, joins_phrases=task.repair)
    if not lists:
        return edges, cuts
    rates = np.maximum(batch.error_rates, np.float32(_LISTED_ERROR_RATE * task.repair))
    wide = replace(batch, error_rates=rates).widened(_LISTED_WIDENING)
    # The words before a listed one are dear to spell, and must not be taken into it for that.
    wide = wide.with_settings(node_beam=_LISTED_STARTS_BEAM, lattice_beam=_LISTED_STARTS_BEAM)
    edits, models = allowed_edits(wide, task), task.resources.search_models(batch.symbols.alphabet)
    # An error model has met few names, whose vowels are what people disagree on most.
    is_vowel = batch.symbols.alphabet.is_vowel
    if len(edits.substitute) and task.repair:
        swaps = is_vowel[batch.codes, None] & is_vowel & (edits.substitute < np.inf)
        np.minimum(edits.substitute, _LISTED_VOWEL_COST, out=edits.substitute, where=swaps)
    spotted = [
        first_pass(wide, gaps, gaps.fixed, edits, models._replace(lexicon=listed.lexicon))[0]
        for listed in lists
    ]
    # Not knowing a word, the first pass may have kept no neighbour that ends where it begins.
    sure = np.concatenate(spotted)
    least = _SURE_SPOT_EDITS * (sure["end"] - sure["start"] - _SHORT_SPOT)
    sure = sure[(sure["word"] >= lists[0].numbers.start) & (sure["edit_cost"] < least)]
    if len(lacking := np.setdiff1d([sure["start"], sure["end"]], edges["start"])):
        forced = cuts.copy()
        forced[lacking] = True
        edges = _union(
            edges, first_pass(batch, gaps, forced, allowed_edits(batch, task), models)[0]
        )
    for listed, own in zip(lists, spotted, strict=True):
        edges = listed.among(
            edges, own, is_trusted=listed.numbers.start in task.resources.glossary_numbers()
        )
    opened = np.bincount(edges["start"] + 1, minlength=len(cuts) + 1)
    return edges, cuts & (np.cumsum(opened - np.bincount(edges["end"]))[:-1] == 0)


def _union(edges: Records, others: Records) -> Records:
    is_new = ~np.isin(identities(others, "word"), identities(edges, "word"))
    return joined(edges, others[is_new])
