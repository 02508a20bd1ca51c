"""The pipeline: from the symbols of some lines to their words."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace

import numpy as np

from shabdseema.arrays import Bools, Floats, Ints
from shabdseema.decoder.lexicon import look_up
from shabdseema.decoder.nbest import Reading, best_readings
from shabdseema.hindi.alphabets import FIRST_NATIVE
from shabdseema.pipeline.acoustics import Acoustics
from shabdseema.pipeline.conditions import Batch, Task, split_by_condition
from shabdseema.pipeline.confidence import word_confidences
from shabdseema.pipeline.edits import price_edits
from shabdseema.pipeline.evidence import GapScores, score_gaps, weighed_sources
from shabdseema.pipeline.search import Search, Words, best_words, rerank, search_lexicon
from shabdseema.text.symbols import Symbols

_N_BEST_WIDENING = 6.0
_SPARE_READINGS = 4
"""Different words can be written alike, so a few more readings are kept than were asked for."""


@dataclass(frozen=True, slots=True)
class Decoding:
    """Each array has an element for each symbol. What holds for a word is at its first symbol."""

    boundaries: Bools
    words: Ints
    edit_costs: Floats
    confidences: Floats
    cuts: Bools  # a subsentence begins here
    error_rates: Floats
    gap_odds: Floats
    evidence: Floats  # [symbol, source]; it has no columns unless the words are to be explained
    readings: list[list[Reading]]  # the n best of each line or window, if more than one is wanted
    moves: int  # how many hypotheses the search moved


def decode(symbols: Symbols, acoustics: Acoustics, task: Task) -> Decoding:
    """Decode whole lines. No line's result depends on the others."""
    parts = [
        (chosen, decode_batch(batch, task))
        for chosen, batch in split_by_condition(symbols, acoustics, task)
    ]
    if len(parts) == 1:
        return parts[0][1]
    return merge(len(symbols), ((chosen, part, slice(None)) for chosen, part in parts))


def decode_batch(batch: Batch, task: Task) -> Decoding:
    """The stages, in order."""
    options = task.resources.options
    gaps = score_gaps(batch, task)
    search = None
    if task.method == "lexical":
        search = rerank(
            search_lexicon(batch, gaps, price_edits(batch, task), task), batch, gaps, task
        )
        words = best_words(search, task)
    else:
        words = decide_each_gap(batch, gaps, task)

    nothing = np.zeros((len(batch.codes), 0), np.float32)
    wants_readings = task.detailed and options.n_best > 1
    return Decoding(
        words.boundaries,
        words.ids,
        words.edit_costs,
        word_confidences(words, batch, gaps, task) if task.detailed else words.posteriors,
        search.cuts if search else words.boundaries,
        batch.error_rates,
        gaps.total,
        weighed_sources(batch, gaps, task.method) if options.explain else nothing,
        _readings(search, batch, gaps, task) if search and wants_readings else [],
        search.moves if search else 0,
    )


def decide_each_gap(batch: Batch, gaps: GapScores, task: Task) -> Words:
    """The methods that use no lexicon to find the boundaries."""
    symbols = batch.symbols
    if task.method == "fast":
        chosen = gaps.total > 0
    else:
        chosen = task.resources.spotter(symbols.alphabet).boundaries(symbols.codes) | symbols.spaced
    words = Words.unknown(gaps.fixed | (gaps.open & chosen))
    if task.detailed:
        np.copyto(words.ids, symbols.codes, where=symbols.codes < FIRST_NATIVE)
        look_up(task.resources.lexicon(symbols.alphabet), batch.codes, words.boundaries, words.ids)
    return words


def _readings(search: Search, batch: Batch, gaps: GapScores, task: Task) -> list[list[Reading]]:
    """The n best of each line. Where its lattice has too few, a wider search supplies them."""
    wanted = task.resources.options.n_best
    narrow = best_readings(search.graph, wanted + _SPARE_READINGS, by_words=task.repair)
    if all(len(readings) > wanted for readings in narrow):
        return narrow
    config = batch.condition.config.widened(_N_BEST_WIDENING)
    batch = replace(batch, condition=replace(batch.condition, config=config))
    graph = rerank(
        search_lexicon(batch, gaps, price_edits(batch, task), task), batch, gaps, task
    ).graph
    wide = best_readings(graph, wanted + _SPARE_READINGS, by_words=task.repair)
    # The result must not depend on n, so a wider search that overturns it is not used.
    return [
        more if len(few) <= wanted and more[0].key == few[0].key else few
        for few, more in zip(narrow, wide, strict=True)
    ]


def merge(size: int, parts: Iterable[tuple[Bools | slice, Decoding, slice]]) -> Decoding:
    """Put parts together. Each comes with its place in the whole, and the slice of it to take."""
    arrays: dict[str, np.ndarray] = {}
    readings: list[list[Reading]] = []
    moves = 0
    for place, part, taken in parts:
        for field in fields(part):
            if isinstance(values := getattr(part, field.name), np.ndarray):
                if field.name not in arrays:
                    arrays[field.name] = np.empty((size, *values.shape[1:]), values.dtype)
                arrays[field.name][place] = values[taken]
        if part.readings:
            moved = np.full(len(part.boundaries), -1, np.int32)
            moved[taken] = np.arange(size, dtype=np.int32)[place]
            own = ([reading.moved(moved) for reading in line] for line in part.readings)
            readings += (line for line in own if len(line[0].edges))
        moves += part.moves
    readings.sort(key=lambda line: line[0].edges["start"][0])
    return Decoding(**arrays, readings=readings, moves=moves)
