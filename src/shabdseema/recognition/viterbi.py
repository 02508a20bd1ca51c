"""Viterbi beam search over chains of HMM states, for recognition and for forced alignment."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Bools, Floats, Ints
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.lm.ngrams import BOUNDARY
from shabdseema.recognition.hmms import PAUSE, Hmms, Syllable

_WORD_BEAM_SHARE = 0.6
"""A word's end must be within this share of the beam, since the next word will add its cost."""


class Pronunciation(NamedTuple):
    """One way to say the word with this number."""

    word: int
    syllables: tuple[Syllable, ...]

    @property
    def phones(self) -> list[str]:
        return [phone for syllable in self.syllables for phone in syllable]


class TimedWord(NamedTuple):
    """A word from frame `start` up to `end`. `score` is how well it fits there, at most 100."""

    text: str
    start: int
    end: int
    score: float


class BoundaryCosts(NamedTuple):
    """What it costs to start a word, or a later syllable of one, at each frame.

    The language model is consulted only at the frames where a word's cost is finite.
    """

    words: Floats
    syllables: Floats


class _Chains(NamedTuple):
    """A chain of nodes for each pronunciation, ending in a pause that a path may skip.

    Chain 0 is the pause before the first word.
    """

    firsts: Ints  # chain c has the nodes from firsts[c] up to firsts[c + 1]
    words: Ints
    columns: Ints  # for each node, its state's column in the emission costs
    opens_syllable: Bools
    stay_costs: Floats
    leave_costs: Floats
    bigram_costs: Floats


@dataclass(frozen=True, eq=False)
class BestPath:
    """The best path, frame by frame.

    `words` has a row for each word: its pronunciation's index, its first frame, and its end.
    `misfit` is how much more each frame costs in the path's state than in the best state.
    `active_states` counts the states that were within the beam.
    """

    states: Ints
    words: Ints
    misfit: Floats
    active_states: Ints


class SearchGraph:
    """`bigram_costs[a, b]` is the cost of word `b` after word `a`. Word 0 is a sentence's edge."""

    def __init__(
        self, hmms: Hmms, pronunciations: Sequence[Pronunciation], bigram_costs: Floats
    ) -> None:
        states, syllable_firsts, firsts = [PAUSE], [], [0, 1]
        for pronunciation in pronunciations:
            for syllable in pronunciation.syllables:
                syllable_firsts.append(len(states))
                states += hmms.syllable_states(syllable)
            states.append(PAUSE)
            firsts.append(len(states))
        self._states = np.array(states, np.int32)
        used, columns = np.unique(self._states, return_inverse=True)
        self._mixtures = hmms.mixtures.of_states(used)
        self._chains = _Chains(
            np.array(firsts, np.int32),
            np.array([BOUNDARY, *(it.word for it in pronunciations)], np.int32),
            columns.astype(np.int32),
            np.isin(np.arange(len(states)), syllable_firsts),
            -np.log(hmms.self_loops[states]),
            -np.log1p(-hmms.self_loops[states]),
            bigram_costs.astype(np.float32),
        )

    def best_path(
        self, frames: Floats, boundaries: BoundaryCosts | None = None, beam: float = np.inf
    ) -> BestPath:
        free = np.zeros(len(frames), np.float32)
        emissions = self._mixtures.costs(frames)
        nodes, active = _viterbi(
            self._chains, emissions, boundaries or BoundaryCosts(free, free), beam
        )
        states, firsts = self._states[nodes], self._chains.firsts
        entered = np.diff(nodes, prepend=0) != 0
        starts = np.flatnonzero(entered & np.isin(nodes, firsts))
        stops = np.r_[np.union1d(starts, np.flatnonzero(states == PAUSE)), len(frames)]
        ends = stops[np.searchsorted(stops, starts, side="right")]
        words = np.column_stack([np.searchsorted(firsts, nodes[starts]) - 1, starts, ends])
        on_path = emissions[np.arange(len(frames)), self._chains.columns[nodes]]
        return BestPath(states, words, on_path - emissions.min(axis=1), active)


class _Trellis(NamedTuple):
    """What the way back needs: for each frame, how each node was reached and each chain left."""

    advanced: Bools
    exit_costs: Floats
    exit_nodes: Ints


@kernel
def _viterbi(
    chains: _Chains, emissions: Floats, boundaries: BoundaryCosts, beam: float
) -> tuple[Ints, Ints]:
    """The best path's node and the number of active nodes at each frame."""
    length, chain_count = len(emissions), len(chains.words)
    trellis = _Trellis(
        np.zeros((length, len(chains.columns)), np.bool_),
        np.full((length + 1, chain_count), np.inf, np.float32),
        np.zeros((length + 1, chain_count), np.int32),
    )
    costs = np.full(len(chains.columns), np.inf)
    costs[0] = trellis.exit_costs[0, 0] = 0
    active = np.zeros(length, np.int32)
    is_live = np.zeros(chain_count, np.bool_)
    is_live[0] = True
    word_costs = np.empty(len(chains.bigram_costs), np.float32)
    limit = beam
    for frame in range(length):
        _enter_words(chains, trellis.exit_costs[frame], boundaries.words[frame], word_costs)
        best = np.inf
        for chain in range(chain_count):
            entry = word_costs[chains.words[chain]] if chain else np.inf
            if is_live[chain] or entry < limit:
                least = _advance(
                    chains,
                    chain,
                    entry,
                    boundaries.syllables[frame],
                    emissions[frame],
                    costs,
                    trellis.advanced[frame],
                )
                is_live[chain], best = True, min(best, least)
        limit = best + beam
        for chain in range(chain_count):
            if is_live[chain]:
                survivors = _prune(chains, chain, limit, costs)
                is_live[chain] = survivors > 0
                active[frame] += survivors
                _leave(chains, chain, costs, best + beam * _WORD_BEAM_SHARE, trellis, frame + 1)

    last, total = _best_exit(chains, trellis, length, BOUNDARY)
    if total == np.inf:  # The recording stops inside a word.
        last = int(np.argmin(costs))
    nodes = np.empty(length, np.int32)
    _trace_back(chains, trellis, last, nodes)
    return nodes, active


@inner_kernel
def _enter_words(chains: _Chains, exit_costs: Floats, boundary: float, word_costs: Floats) -> None:
    """Consult the language model: the least cost of starting each word at this frame."""
    for word in range(len(word_costs)):
        word_costs[word] = np.inf
    for chain in range(len(exit_costs)):
        reached = np.float32(exit_costs[chain] + boundary)
        if reached < np.inf:
            following = chains.bigram_costs[chains.words[chain]]
            for word in range(len(word_costs)):
                word_costs[word] = min(word_costs[word], reached + following[word])


@inner_kernel
def _advance(
    chains: _Chains,
    chain: int,
    entry: float,
    syllable_cost: float,
    emissions: Floats,
    costs: Floats,
    advanced: Bools,
) -> float:
    """Move one chain on by a frame, and give its least cost."""
    first, least, arriving = chains.firsts[chain], np.inf, entry
    for node in range(first, chains.firsts[chain + 1]):
        if node > first and chains.opens_syllable[node]:
            arriving += syllable_cost
        before = costs[node]
        staying = before + chains.stay_costs[node]
        advanced[node] = arriving < staying
        costs[node] = min(arriving, staying) + emissions[chains.columns[node]]
        least = min(least, costs[node])
        arriving = before + chains.leave_costs[node]
    return least


@inner_kernel
def _prune(chains: _Chains, chain: int, limit: float, costs: Floats) -> int:
    survivors = 0
    for node in range(chains.firsts[chain], chains.firsts[chain + 1]):
        survives = costs[node] < limit
        costs[node] = costs[node] if survives else np.inf
        survivors += survives
    return survivors


@inner_kernel
def _leave(
    chains: _Chains, chain: int, costs: Floats, limit: float, trellis: _Trellis, frame: int
) -> None:
    """Record the better way out of a chain before `frame`: from its last sound or its pause."""
    end = chains.firsts[chain + 1]
    for node in range(max(end - 2, chains.firsts[chain]), end):
        cost = costs[node] + chains.leave_costs[node]
        if cost < min(limit, trellis.exit_costs[frame, chain]):
            trellis.exit_costs[frame, chain] = cost
            trellis.exit_nodes[frame, chain] = node


@inner_kernel
def _best_exit(chains: _Chains, trellis: _Trellis, frame: int, word: int) -> tuple[int, float]:
    """The node from which `word` is best started at `frame`, and the cost of that."""
    node, least = 0, np.inf
    for chain in range(len(chains.words)):
        cost = trellis.exit_costs[frame, chain] + chains.bigram_costs[chains.words[chain], word]
        if cost < least:
            node, least = trellis.exit_nodes[frame, chain], cost
    return node, least


@inner_kernel
def _trace_back(chains: _Chains, trellis: _Trellis, node: int, nodes: Ints) -> None:
    chain = 0
    for frame in range(len(nodes) - 1, -1, -1):
        nodes[frame] = node
        if not trellis.advanced[frame, node]:
            continue
        while node >= chains.firsts[chain + 1]:
            chain += 1
        if node > chains.firsts[chain]:
            node -= 1
        else:
            node, _ = _best_exit(chains, trellis, frame, chains.words[chain])
            chain = 0
