"""Hypotheses of out-of-vocabulary words.

Such a word is spelt by the model of symbols, or else is noise, in which every symbol is alike.
Noise gains nothing by swallowing a real word beside it, as a badly spelt word would.
"""

import numpy as np

from shabdseema.arrays import Records
from shabdseema.compiled import inner_kernel
from shabdseema.lm.ngrams import BOUNDARY, START, Ngrams, follow

OOV_HYPOTHESIS = np.dtype(
    [
        ("state", np.int32),
        ("start", np.int32),
        ("cost", np.float32),  # before + weight * min(spelt, noise)
        ("before", np.float32),  # of the way to its start, and of the word but for its symbols
        ("spelt", np.float32),
        ("noise", np.float32),
    ]
)
MOST_HYPOTHESES = 8
"""In a run of one repeated syllable every start is as good as another, and none would be pruned."""
NOISE_COST, NOISE_COST_A_SYMBOL = 5.0, 4.5


@inner_kernel
def begin(hypotheses: Records, count: int, start: int, cost: float) -> int:
    """Begin an unknown word. If the array is full, it takes the place of a costlier one."""
    place = count
    if count == len(hypotheses):
        place = 0
        for index in range(count):
            place = index if hypotheses[index].cost > hypotheses[place].cost else place
        if hypotheses[place].cost <= cost:
            return count
    new = hypotheses[place]
    new.state, new.start, new.cost, new.before = START, start, cost, cost
    new.spelt, new.noise = 0, NOISE_COST
    return max(count, place + 1)


@inner_kernel
def surcharge(hypotheses: Records, cost: float) -> None:
    for hypothesis in hypotheses:
        hypothesis.cost, hypothesis.before = hypothesis.cost + cost, hypothesis.before + cost


@inner_kernel
def extend(
    spelling: Ngrams, hypotheses: Records, code: int, weight: float, limit: float
) -> tuple[int, float]:
    """Returns how many survive, and the least cost. The best always does, so some path does."""
    least = np.inf
    for hypothesis in hypotheses:
        least = min(least, hypothesis.cost)
    count, best = 0, np.inf
    for index in range(len(hypotheses)):
        old, new = hypotheses[index], hypotheses[count]
        if old.cost <= max(limit, least):
            cost, new.state = follow(spelling, old.state, code)
            new.start, new.before = old.start, old.before
            new.spelt, new.noise = old.spelt + cost, old.noise + NOISE_COST_A_SYMBOL
            new.cost = new.before + weight * min(new.spelt, new.noise)
            count, best = count + 1, min(best, new.cost)
    return count, best


@inner_kernel
def form_cost(spelling: Ngrams, hypotheses: Records, index: int) -> float:
    """Of the word's symbols, if it ends here."""
    hypothesis = hypotheses[index]
    closing, _ = follow(spelling, hypothesis.state, BOUNDARY)
    return float(min(hypothesis.spelt + closing, hypothesis.noise))
