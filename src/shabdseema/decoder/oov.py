"""Partial matches of words that the lexicon lacks.

Such a word is spelt by the model of symbols, or else is noise, in which every symbol is alike.
Noise gains nothing by swallowing a real word beside it, as a badly spelt word would.
"""

import numpy as np

from shabdseema.arrays import Records
from shabdseema.compiled import inner_kernel
from shabdseema.lm.ngrams import BOUNDARY, START, Ngrams, follow

SPELLER = np.dtype(
    [("state", np.int32), ("start", np.int32), ("spelt", np.float32), ("noise", np.float32)]
)
MOST_SPELLERS = 8
"""In a run of one repeated syllable every start is as good as another, and none would be pruned."""
NOISE_COST, NOISE_COST_A_SYMBOL = 5.0, 4.5


@inner_kernel
def cost_so_far(spellers: Records, index: int) -> float:
    return float(min(spellers[index].spelt, spellers[index].noise))


@inner_kernel
def begin(spellers: Records, count: int, start: int, cost: float) -> int:
    """Begin an unknown word. If the array is full, it takes the place of a costlier one."""
    place = count
    if count == len(spellers):
        place = 0
        for index in range(count):
            place = index if cost_so_far(spellers, index) > cost_so_far(spellers, place) else place
        if cost_so_far(spellers, place) <= cost:
            return count
    speller = spellers[place]
    speller.state, speller.start, speller.spelt, speller.noise = (
        START,
        start,
        cost,
        cost + NOISE_COST,
    )
    return max(count, place + 1)


@inner_kernel
def surcharge(spellers: Records, cost: float) -> None:
    for speller in spellers:
        speller.spelt, speller.noise = speller.spelt + cost, speller.noise + cost


@inner_kernel
def extend(
    spelling: Ngrams, spellers: Records, code: int, weight: float, limit: float
) -> tuple[int, float]:
    """Returns how many survive, and the least cost. The best always does, so some path does."""
    least = np.inf
    for index in range(len(spellers)):
        least = min(least, cost_so_far(spellers, index))
    count, best = 0, np.inf
    for index in range(len(spellers)):
        if cost_so_far(spellers, index) <= max(limit, least):
            speller, kept = spellers[index], spellers[count]
            cost, kept.state = follow(spelling, speller.state, code)
            kept.start, kept.spelt = speller.start, speller.spelt + weight * cost
            kept.noise = speller.noise + NOISE_COST_A_SYMBOL
            count, best = count + 1, min(best, cost_so_far(spellers, count))
    return count, best


@inner_kernel
def final_cost(spelling: Ngrams, spellers: Records, index: int, weight: float) -> float:
    speller = spellers[index]
    closing, _ = follow(spelling, speller.state, BOUNDARY)
    return float(min(speller.spelt + weight * closing, speller.noise))
