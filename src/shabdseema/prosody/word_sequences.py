"""The ways to read an utterance as up to three words, given its boundary candidates."""

from collections.abc import Sequence
from itertools import pairwise

from shabdseema.utterance import Boundary

SHORTEST_INNER_WORD = 0.2
CHOICES: dict[int, tuple[tuple[int, ...], ...]] = {
    0: ((),),
    1: ((), (0,)),
    2: ((0,), (1,), (0, 1)),
    3: ((0,), (1,), (2,), (0, 1), (0, 2), (1, 2)),
    4: ((0, 2), (1, 2), (1, 3)),
}
"""For each number of candidates, the sets of them that the paper tries as boundaries."""

WordSequence = tuple[tuple[float, float], ...]


def word_sequences(
    start: float, end: float, candidates: Sequence[Boundary]
) -> tuple[WordSequence, ...]:
    """Each reading as the (start, end) of its words. There is none beyond four candidates."""
    readings = (
        tuple(pairwise([start, *(candidates[index].time for index in choice), end]))
        for choice in CHOICES.get(len(candidates), ())
    )
    return tuple(
        words
        for words in readings
        if all(round(last - first, 6) >= SHORTEST_INNER_WORD for first, last in words[1:-1])
    )
