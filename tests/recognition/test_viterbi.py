import itertools

import numpy as np
import pytest
from scipy.stats import norm

from shabdseema.recognition.hmms import PAUSE, Hmms, Mixtures, state_count
from shabdseema.recognition.segments import alignment_costs, search_costs
from shabdseema.recognition.viterbi import BoundaryCosts, Pronunciation, SearchGraph

WORDS = [
    Pronunciation(1, (("a",),)),
    Pronunciation(2, (("b", "a"),)),
    Pronunciation(2, (("b",), ("a",))),
]


def random_hmms(rng):
    sizes = rng.integers(1, 4, state_count(2, 1)).astype(np.int32)
    weights, means, variances = (
        rng.uniform(0.2, 2, shape).astype(np.float32)
        for shape in (sizes.sum(), (sizes.sum(), 2), (sizes.sum(), 2))
    )
    self_loops = rng.uniform(0.1, 0.9, len(sizes)).astype(np.float32)
    mixtures = Mixtures(sizes, weights, means, variances)
    return Hmms(("a", "b"), (("b", "a"),), mixtures, self_loops, None)


def every_path(hmms, emissions, bigrams, boundaries):
    """The cost, the words and the states of every way through the frames."""
    length = len(emissions)

    def extend(cost, words, states, pending):
        now, last = len(states), WORDS[words[-1]].word if words else 0
        state = states[-1] if states else PAUSE
        left = cost - np.log(1 - hmms.self_loops[state]) if states else cost
        if now == length:
            if not pending:
                yield left + bigrams[last, 0], words, states
            return
        moves = [(cost - np.log(hmms.self_loops[state]), words, state, pending)]
        if pending:
            (following, opens), *rest = pending
            moves.append((left + opens * boundaries.syllables[now], words, following, rest))
        else:
            moves += [(left, words, PAUSE, [])] * (state != PAUSE)
            for index, word in enumerate(WORDS):
                chains = map(hmms.syllable_states, word.syllables)
                (first, _), *rest = [(it, it == chain[0]) for chain in chains for it in chain]
                entry = bigrams[last, word.word] + boundaries.words[now]
                moves.append((left + entry, [*words, index], first, rest))
        for total, said, entered, rest in moves:
            if len(rest) < length - now:
                yield from extend(total + emissions[now, entered], said, [*states, entered], rest)

    return extend(0.0, [], [], [])


@pytest.mark.parametrize("seed", range(12))
def test_the_search_finds_the_best_of_all_paths(seed):
    rng = np.random.default_rng(seed)
    hmms = random_hmms(rng)
    hmms.mixtures.means[: hmms.mixtures.sizes[PAUSE]] += 0.7  # or most paths would be one pause
    frames = rng.uniform(0, 2, (10, 2)).astype(np.float32)
    bigrams = rng.uniform(0, 1, (3, 3))
    boundaries = BoundaryCosts(*rng.uniform(-2, 1, (2, 10)).astype(np.float32))
    _, words, states = min(every_path(hmms, hmms.mixtures.costs(frames), bigrams, boundaries))
    path = SearchGraph(hmms, WORDS, bigrams).best_path(frames, boundaries)
    assert (path.words[:, 0].tolist(), path.states.tolist()) == (words, states)


def test_a_state_costs_what_its_best_gaussian_does():
    rng = np.random.default_rng(0)
    mixtures, frames = random_hmms(rng).mixtures, rng.normal(size=(4, 2)).astype(np.float32)
    densities = norm.logpdf(frames[:, None], mixtures.means, np.sqrt(mixtures.variances)).sum(2)
    costs = -densities - np.log(mixtures.weights)
    edges = itertools.pairwise([0, *np.cumsum(mixtures.sizes)])
    expected = np.column_stack([costs[:, first:end].min(axis=1) for first, end in edges])
    assert mixtures.costs(frames) == pytest.approx(expected, abs=1e-3)


def test_hard_boundaries_start_words_only_at_segments_and_leave_fewer_states_active():
    rng = np.random.default_rng(1)
    graph = SearchGraph(random_hmms(rng), WORDS, np.zeros((3, 3)))
    frames, starts = rng.uniform(0, 2, (90, 2)).astype(np.float32), np.array([7, 31, 62])
    free = graph.best_path(frames, beam=8.0)
    hard = graph.best_path(frames, search_costs(starts, 90, "hard"), beam=8.0)
    assert set() < set(hard.words[:, 1]) <= set(starts)
    assert set(free.words[:, 1]) - set(starts)
    assert hard.active_states.sum() < free.active_states.sum()


def test_soft_costs_rise_away_from_a_segment_up_to_a_limit():
    costs = search_costs(np.array([20]), 60, "soft").words
    assert costs[18:23].tolist() == [0] * 5
    assert 0 < costs[23] < costs[26] < costs[40] == costs[59] < np.inf


def test_alignment_can_always_start_a_word():
    assert np.isfinite(alignment_costs(np.array([], int), 5, "hard")).all()
