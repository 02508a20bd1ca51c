"""Hypotheses of out-of-vocabulary words.

Such a word is spelt by the model of symbols, or else is noise, in which every symbol is alike.
Noise gains nothing by swallowing a real word beside it, as a badly spelt word would.
"""

import numpy as np

from shabdseema.arrays import Records
from shabdseema.compiled import inner_kernel
from shabdseema.lm.ngrams import BOUNDARY, START, Ngrams, follow

OOV_HYPOTHESIS = np.dtype(
    [("state", np.int32), ("start", np.int32), ("spelt", np.float32), ("noise", np.float32)]
)
MOST_HYPOTHESES = 8
"""In a run of one repeated syllable every start is as good as another, and none would be pruned."""
NOISE_COST, NOISE_COST_A_SYMBOL = 5.0, 4.5


@inner_kernel
def cost_so_far(hypotheses: Records, index: int) -> float:
    return float(min(hypotheses[index].spelt, hypotheses[index].noise))


@inner_kernel
def begin(hypotheses: Records, count: int, start: int, cost: float) -> int:
    """Begin an unknown word. If the array is full, it takes the place of a costlier one."""
    place = count
    if count == len(hypotheses):
        place = 0
        for index in range(count):
            place = (
                index if cost_so_far(hypotheses, index) > cost_so_far(hypotheses, place) else place
            )
        if cost_so_far(hypotheses, place) <= cost:
            return count
    hypothesis = hypotheses[place]
    hypothesis.state, hypothesis.start, hypothesis.spelt, hypothesis.noise = (
        START,
        start,
        cost,
        cost + NOISE_COST,
    )
    return max(count, place + 1)


@inner_kernel
def surcharge(hypotheses: Records, cost: float) -> None:
    for hypothesis in hypotheses:
        hypothesis.spelt, hypothesis.noise = hypothesis.spelt + cost, hypothesis.noise + cost


@inner_kernel
def extend(
    spelling: Ngrams, hypotheses: Records, code: int, weight: float, limit: float
) -> tuple[int, float]:
    """Returns how many survive, and the least cost. The best always does, so some path does."""
    least = np.inf
    for index in range(len(hypotheses)):
        least = min(least, cost_so_far(hypotheses, index))
    count, best = 0, np.inf
    for index in range(len(hypotheses)):
        if cost_so_far(hypotheses, index) <= max(limit, least):
            hypothesis, kept = hypotheses[index], hypotheses[count]
            cost, kept.state = follow(spelling, hypothesis.state, code)
            kept.start, kept.spelt = hypothesis.start, hypothesis.spelt + weight * cost
            kept.noise = hypothesis.noise + NOISE_COST_A_SYMBOL
            count, best = count + 1, min(best, cost_so_far(hypotheses, count))
    return count, best


@inner_kernel
def final_cost(spelling: Ngrams, hypotheses: Records, index: int, weight: float) -> float:
    hypothesis = hypotheses[index]
    closing, _ = follow(spelling, hypothesis.state, BOUNDARY)
    return float(min(hypothesis.spelt + weight * closing, hypothesis.noise))
