"""Viterbi training: phone HMMs from a flat start, and then syllable HMMs on their alignment."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Floats, Ints
from shabdseema.prosody.phones import vowel_morae
from shabdseema.prosody.signal.contours import smooth
from shabdseema.prosody.signal.features import Features, audible_level
from shabdseema.recognition.cepstra import Normaliser, speech_frames
from shabdseema.recognition.hmms import (
    PAUSE,
    PHONE_STATES,
    SYLLABLE_STATES,
    Hmms,
    Mixtures,
    Syllable,
    state_count,
)
from shabdseema.recognition.viterbi import BoundaryCosts, Pronunciation, SearchGraph
from shabdseema.training.recognition.corpus import Sentence

SYLLABLE_GAUSSIANS = 3
FEWEST_EXAMPLES = 24
"""A syllable with fewer, its degraded copies included, is better served by its phones' HMMs."""
_PHONE_GAUSSIANS = (1, 1, 1, 1, 2, 2, 4, 6)
"""The most that a phone's state has in each round of training."""
_PAUSE_GAUSSIANS = 5
"""The pause has so many times more, since its one state must fit every room, breath and click."""
_WARP_ROUNDS = (3, 6)
"""The rounds before which each recording's vocal tract length is estimated again."""
_SYLLABLE_ROUNDS = 2
_FADED_DB, _ENERGY_FRAMES = -15.0, 5
_BORROWED_FRAMES = 150
_FRAMES_PER_GAUSSIAN = 40
_PRIOR_VARIANCE, _PRIOR_FRAMES = 0.5, 10.0
_SPLIT_DEVIATIONS = 0.2
_EM_STEPS = 3
_GREATEST_COST_GAP = 30.0
_SELF_LOOPS = (0.1, 0.95)
_SIMILARITY_SCALE = 15.0
"""The difference in cost, for each frame, at which two phones' similarity has fallen to 1/e."""


@dataclass(frozen=True, eq=False)
class Example:
    """A training recording. Training sets `frames`, its cepstra at the best warp found so far."""

    sentence: Sentence
    features: Features
    frames: Floats = field(default_factory=lambda: np.empty((0, 0), np.float32))

    @property
    def fewest_frames(self) -> int:
        """One for every state of the sentence."""
        sizes = (PHONE_STATES * len(it) for _, ways in self.sentence for it in ways[0])
        return sum(max(size, SYLLABLE_STATES) for size in sizes)


def train_phones(examples: Sequence[Example], phones: Sequence[str]) -> tuple[Hmms, list[Example]]:
    """The phones' HMMs, and the examples warped to fit them."""
    normaliser = Normaliser.fitted(example.features for example in examples)
    examples = [replace(it, frames=normaliser.cepstra(it.features)) for it in examples]
    states = np.concatenate([_flat_start(example, phones) for example in examples])
    hmms = _estimate_phones(phones, normaliser, examples, states, 1)
    for round_number, gaussians in enumerate(_PHONE_GAUSSIANS[1:], 1):
        if round_number in _WARP_ROUNDS:
            examples = [replace(it, frames=hmms.warped_cepstra(it.features)) for it in examples]
        states = np.concatenate([align(hmms, example)[0] for example in examples])
        hmms = _estimate_phones(phones, normaliser, examples, states, gaussians)
    return hmms, examples


def train_syllables(
    phone_hmms: Hmms, examples: Sequence[Example], boundaries: Sequence[BoundaryCosts]
) -> Hmms:
    """Add an HMM for each frequent syllable. `boundaries` pair the syllables with the segments."""
    pairs = list(zip(examples, boundaries, strict=True))
    alignments = [align(phone_hmms, *pair) for pair in pairs]
    counts = Counter(syllable for _, said in alignments for syllable in said)
    frequent = sorted(syllable for syllable, count in counts.items() if count >= FEWEST_EXAMPLES)
    hmms = replace(phone_hmms, syllables=tuple(frequent))
    first, count = state_count(len(hmms.phones)), state_count(len(hmms.phones), len(frequent))

    frames = np.concatenate([example.frames for example in examples])
    phone_states = np.concatenate([states for states, _ in alignments])
    lend = _FrameLender(phone_states)
    states = np.concatenate([_divided_evenly(hmms, *alignment) for alignment in alignments])
    for round_number in range(_SYLLABLE_ROUNDS):
        if round_number:
            states = np.concatenate([align(hmms, *pair)[0] for pair in pairs])
        owned = _by_state(np.arange(len(states)), states, count)[first:]
        mixtures = [fit_mixture(frames[np.r_[own, lend(own)]], SYLLABLE_GAUSSIANS) for own in owned]
        hmms = replace(
            hmms,
            mixtures=Mixtures.joined([phone_hmms.mixtures, *mixtures]),
            self_loops=np.r_[phone_hmms.self_loops, _self_loops(states, count)[first:]],
        )
    return hmms


def phone_similarities(phone_hmms: Hmms, examples: Sequence[Example]) -> Floats:
    """How well each phone's HMM fits the frames of each other one, from 0 to 100."""
    size = len(phone_hmms.phones)
    totals, counts = np.zeros((size, size)), np.zeros((size, 1))
    for example in examples:
        states, _ = align(phone_hmms, example)
        said = np.eye(size)[(states[states != PAUSE] - PAUSE - 1) // PHONE_STATES]
        totals += said.T @ phone_hmms.phone_costs(example.frames)[states != PAUSE]
        counts += said.sum(axis=0)[:, None]
    gaps = (totals - totals.diagonal()[:, None]).clip(0) / counts.clip(1)
    similarities = np.where(counts > 0, np.exp(-gaps / _SIMILARITY_SCALE), np.eye(size))
    return (100 * similarities).astype(np.float32)


def align(
    hmms: Hmms, example: Example, boundaries: BoundaryCosts | None = None
) -> tuple[Ints, list[Syllable]]:
    """Each frame's state, and the syllables said: a search in which the words keep their order.

    The dying away of the last vowel goes to the pause. Otherwise the word that most often ends a
    sentence learns it, and is then heard at the end of every other.
    """
    end = _end_of_speech(example)
    if boundaries is not None:
        boundaries = BoundaryCosts(*(costs[:end] for costs in boundaries))
    words = enumerate(example.sentence, 1)
    choices = [Pronunciation(place, way) for place, (_, ways) in words for way in ways]
    follows = np.roll(np.eye(len(example.sentence) + 1, dtype=np.bool_), 1, axis=1)
    graph = SearchGraph(hmms, choices, np.where(follows, 0, np.inf))
    path = graph.best_path(example.frames[:end], boundaries)
    states = np.pad(path.states, (0, len(example.frames) - end), constant_values=PAUSE)
    return states, [it for index in path.words[:, 0] for it in choices[index].syllables]


def _end_of_speech(example: Example) -> int:
    """After the last loud frame of a final vowel. A final consonant may be quiet throughout."""
    energy, (_, last_word) = example.features.energy, example.sentence[-1]
    if not all(vowel_morae(syllables[-1][-1]) for syllables in last_word):
        return len(energy)
    is_loud = smooth(energy, _ENERGY_FRAMES) >= max(_FADED_DB, audible_level(energy))
    end = len(energy) - int(is_loud[::-1].argmax())
    return end if end >= example.fewest_frames else len(energy)


def fit_mixture(frames: Floats, most_gaussians: int) -> Mixtures:
    """One state's mixture, by splitting its heaviest Gaussians and re-estimating them with EM."""
    wanted = min(most_gaussians, len(frames) // _FRAMES_PER_GAUSSIAN)
    mixture = _maximised(frames, np.ones((len(frames), 1), np.float32))
    while len(mixture.weights) < wanted:
        mixture = _split(mixture, wanted - len(mixture.weights))
        for _ in range(_EM_STEPS):
            costs = mixture.gaussian_costs(frames)
            gaps = np.minimum(costs - costs.min(axis=1, keepdims=True), _GREATEST_COST_GAP)
            shares = np.exp(-gaps)
            mixture = _maximised(frames, shares / shares.sum(axis=1, keepdims=True))
    return mixture


def _split(mixture: Mixtures, most: int) -> Mixtures:
    size, heaviest = len(mixture.weights), np.argsort(-mixture.weights)[:most]
    rows = np.r_[np.arange(size), heaviest]
    weights, means, variances = mixture.weights[rows], mixture.means[rows], mixture.variances[rows]
    shift = _SPLIT_DEVIATIONS * np.sqrt(variances[heaviest])
    means[heaviest] -= shift
    means[size:] += shift
    weights[heaviest] = weights[size:] = weights[heaviest] / 2
    return Mixtures(np.array([len(rows)], np.int32), weights, means, variances)


def _maximised(frames: Floats, shares: Floats) -> Mixtures:
    """A prior keeps the variances of little data wide. With no data it is all that is left."""
    counts = shares.sum(axis=0)[:, None] + 1e-3
    means = shares.T @ frames / counts
    scatter = np.maximum(shares.T @ (frames * frames) - counts * means * means, 0)
    variances = (scatter + _PRIOR_FRAMES * _PRIOR_VARIANCE) / (counts + _PRIOR_FRAMES)
    return Mixtures(np.array([len(means)], np.int32), counts[:, 0] / counts.sum(), means, variances)


class _FrameLender:
    """Smooths a syllable's state with frames of the same phone states, from any syllable."""

    def __init__(self, phone_states: Ints) -> None:
        self._states = phone_states
        self._by_state = np.argsort(phone_states, kind="stable")
        self._edges = np.r_[0, np.cumsum(np.bincount(phone_states))]
        self._rng = np.random.default_rng(0)

    def __call__(self, own: NDArray[np.intp]) -> NDArray[np.intp]:
        if not len(own):
            return own
        lenders = self._rng.choice(self._states[own], _BORROWED_FRAMES)
        places = self._rng.integers(self._edges[lenders], self._edges[lenders + 1])
        return np.asarray(self._by_state[places])


def _estimate_phones(
    phones: Sequence[str],
    normaliser: Normaliser,
    examples: Sequence[Example],
    states: Ints,
    gaussians: int,
) -> Hmms:
    count = state_count(len(phones))
    pause, *others = _by_state(np.concatenate([it.frames for it in examples]), states, count)
    mixtures = [fit_mixture(pause, _PAUSE_GAUSSIANS * gaussians)]
    mixtures += [fit_mixture(it, gaussians) for it in others]
    return Hmms(
        tuple(phones), (), Mixtures.joined(mixtures), _self_loops(states, count), normaliser
    )


def _flat_start(example: Example, phones: Sequence[str]) -> Ints:
    """Share the loud frames evenly among the sentence's states. The rest are pause."""
    said = [phone for _, ways in example.sentence for it in ways[0] for phone in it]
    chain = [state_count(phones.index(it)) + step for it in said for step in range(PHONE_STATES)]
    speech = speech_frames(example.features)
    states = np.full(len(speech), PAUSE, np.int32)
    states[speech] = _spread(chain, int(speech.sum()))
    return states


def _divided_evenly(hmms: Hmms, phone_states: Ints, said: Sequence[Syllable]) -> Ints:
    """The alignment, with the frames of each syllable that has an HMM shared among its states."""
    states = phone_states.copy()
    changes = np.flatnonzero(np.diff(states, prepend=-1, append=-1))
    visits = np.column_stack([changes[:-1], changes[1:]])[states[changes[:-1]] != PAUSE]
    ends = np.cumsum([PHONE_STATES * len(syllable) for syllable in said])
    for syllable, own in zip(said, np.split(visits, ends[:-1]), strict=True):
        if syllable in hmms.syllables:
            start, end = own[0, 0], own[-1, 1]
            states[start:end] = _spread(hmms.syllable_states(syllable), end - start)
    return states


def _spread(states: Sequence[int], length: int) -> Ints:
    return np.array(states, np.int32)[(2 * np.arange(length) + 1) * len(states) // (2 * length)]


def _by_state(rows: NDArray[Any], states: Ints, count: int) -> list[NDArray[Any]]:
    ends = np.cumsum(np.bincount(states, minlength=count))
    return np.split(rows[np.argsort(states, kind="stable")], ends[:-1])


def _self_loops(states: Ints, count: int) -> Floats:
    stays = np.bincount(states[1:][np.diff(states) == 0], minlength=count)
    shares = (stays + 1) / (np.bincount(states, minlength=count) + 2)
    return shares.clip(*_SELF_LOOPS).astype(np.float32)
