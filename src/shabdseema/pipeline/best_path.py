"""What the search found for some lines, as arrays."""

from collections.abc import Iterable
from dataclasses import dataclass, fields

import numpy as np

from shabdseema.arrays import Bools, Floats, Ints, Records
from shabdseema.decoder.nbest import Hypothesis


@dataclass(frozen=True, slots=True)
class BestPath:
    """Each array has an element for each symbol. What holds for a word is at its first symbol."""

    boundaries: Bools
    words: Ints
    edit_costs: Floats
    confidences: Floats
    cuts: Bools  # a subsentence begins here
    error_rates: Floats
    scores: Floats  # [symbol, name]; it has no columns unless the words are to be explained
    runners_up: Records  # [symbol, rank]; it has no columns unless they are to be kept
    n_best: list[list[Hypothesis]]  # of each line or window, if more than one is wanted
    expansions: int  # how many hypotheses the search expanded


def merge(size: int, parts: Iterable[tuple[Bools | slice, BestPath, slice]]) -> BestPath:
    """Put parts together. Each comes with its place in the whole, and the slice of it to take."""
    arrays: dict[str, np.ndarray] = {}
    n_best: list[list[Hypothesis]] = []
    expansions = 0
    for place, part, taken in parts:
        for field in fields(part):
            if isinstance(values := getattr(part, field.name), np.ndarray):
                if field.name not in arrays:
                    arrays[field.name] = np.empty((size, *values.shape[1:]), values.dtype)
                arrays[field.name][place] = values[taken]
        if part.n_best:
            moved = np.full(len(part.boundaries), -1, np.int32)
            moved[taken] = np.arange(size, dtype=np.int32)[place]
            own = ([hypothesis.moved(moved) for hypothesis in line] for line in part.n_best)
            n_best += (line for line in own if len(line[0].edges))
        expansions += part.expansions
    n_best.sort(key=lambda line: line[0].edges["start"][0])
    return BestPath(**arrays, n_best=n_best, expansions=expansions)
