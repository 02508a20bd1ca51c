"""Left-to-right HMMs of phones and syllables, whose states emit mixtures of Gaussians."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shabdseema.arrays import Floats, Ints
from shabdseema.compiled import kernel
from shabdseema.prosody.signal.features import Features
from shabdseema.recognition.cepstra import WARPS, Normaliser, speech_frames

PAUSE = 0
"""The one state of silence. The phones' states follow it, and then the syllables'."""
PHONE_STATES, SYLLABLE_STATES = 3, 5
_FRAMES_FOR_WARP = 100

Syllable = tuple[str, ...]
"""The labels of its phones."""


def state_count(phones: int, syllables: int = 0) -> int:
    return PAUSE + 1 + PHONE_STATES * phones + SYLLABLE_STATES * syllables


@dataclass(frozen=True, eq=False)
class Mixtures:
    """Gaussians with diagonal covariances, a row each. State `s` has the next `sizes[s]` rows."""

    sizes: Ints
    weights: Floats
    means: Floats
    variances: Floats

    @classmethod
    def joined(cls, parts: Iterable["Mixtures"]) -> "Mixtures":
        fields = ((part.sizes, part.weights, part.means, part.variances) for part in parts)
        return cls(*map(np.concatenate, zip(*fields, strict=True)))

    def of_states(self, states: Ints) -> "Mixtures":
        """The mixtures of these states, which are in rising order."""
        rows = np.repeat(np.isin(np.arange(len(self.sizes)), states), self.sizes)
        return Mixtures(
            self.sizes[states], self.weights[rows], self.means[rows], self.variances[rows]
        )

    def gaussian_costs(self, frames: Floats) -> Floats:
        """The negative log of each weighted density, with a row for each frame."""
        powers = np.column_stack([frames * frames, frames, np.ones(len(frames), np.float32)])
        return np.asarray(powers @ self._polynomials)

    def costs(self, frames: Floats) -> Floats:
        """The cost of each frame in each state, by the state's best Gaussian."""
        return _least_of_each_state(self.gaussian_costs(frames), self.sizes)

    @cached_property
    def _polynomials(self) -> Floats:
        """A cost is quadratic in the frame, so that one matrix product gives them all."""
        linear = -self.means / self.variances
        constant = (np.log(2 * np.pi * self.variances) - self.means * linear).sum(axis=1) / 2
        return np.vstack([0.5 / self.variances.T, linear.T, constant - np.log(self.weights)])


@kernel
def _least_of_each_state(costs: Floats, sizes: Ints) -> Floats:
    least = np.empty((len(costs), len(sizes)), np.float32)
    for frame in range(len(costs)):
        first = 0
        for state, size in enumerate(sizes):
            best = costs[frame, first]
            for gaussian in range(first + 1, first + size):
                best = min(best, costs[frame, gaussian])
            least[frame, state] = best
            first += size
    return least


@dataclass(frozen=True, eq=False)
class Hmms:
    """`self_loops` is each state's probability of lasting for another frame."""

    phones: tuple[str, ...]
    syllables: tuple[Syllable, ...]
    mixtures: Mixtures
    self_loops: Floats
    normaliser: Normaliser

    def phone_states(self, phone: str) -> range:
        first = state_count(self.phones.index(phone))
        return range(first, first + PHONE_STATES)

    def syllable_states(self, syllable: Syllable) -> list[int]:
        """Its own states, or those of its phones if it has no HMM."""
        if syllable not in self._syllable_numbers:
            return [state for phone in syllable for state in self.phone_states(phone)]
        first = state_count(len(self.phones), self._syllable_numbers[syllable])
        return list(range(first, first + SYLLABLE_STATES))

    def phone_costs(self, frames: Floats) -> Floats:
        """The cost of each frame in each phone, by the phone's best state."""
        costs = self._phone_mixtures.costs(frames)[:, PAUSE + 1 :]
        return np.asarray(costs.reshape(len(frames), len(self.phones), PHONE_STATES).min(axis=2))

    def warped_cepstra(self, features: Features) -> Floats:
        """Vocal tract length normalisation: the cepstra at the warp that fits the phones best."""
        speech = np.flatnonzero(speech_frames(features))
        sample = speech[:: 1 + len(speech) // _FRAMES_FOR_WARP]
        return min(
            (self.normaliser.cepstra(features, warp) for warp in WARPS),
            key=lambda frames: self._phone_mixtures.gaussian_costs(frames[sample]).min(1).sum(),
        )

    @cached_property
    def _syllable_numbers(self) -> dict[Syllable, int]:
        return {syllable: number for number, syllable in enumerate(self.syllables)}

    @cached_property
    def _phone_mixtures(self) -> Mixtures:
        return self.mixtures.of_states(np.arange(state_count(len(self.phones)), dtype=np.int32))
