"""What the times and the recording say about an engine's wrong, inserted and lost phones."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Codes, Floats
from shabdseema.decoder.observations import NOTHING
from shabdseema.hindi.alphabets import FIRST_NATIVE, PHONEMES
from shabdseema.models.network import Network
from shabdseema.models.store import Part, require
from shabdseema.prosody.adapter.gap_inputs import SPACING_INPUTS, spacing_inputs
from shabdseema.prosody.adapter.phone_classifier import (
    CLASSIFIER_INPUTS,
    PhoneClassifier,
    PhoneScores,
)
from shabdseema.prosody.adapter.timed_sounds import TimedSounds
from shabdseema.prosody.signal.contours import Frames, to_frames
from shabdseema.text.symbols import Symbols

LOST_VOWEL, LOST_CONSONANT, INSERTED, SUBSTITUTED = TIMING_OUTPUTS = range(4)
"""What the timing network tells of each gap, and of the sound after it."""
_TERMS = {"substitution": 4, "insertion": 2, "deletion": 3}
_FULL_AGREEMENT = 0.5
"""Below this agreement the classifier counts for less, and below 0 for nothing."""


class EditOdds(NamedTuple):
    """[symbol, meant]: what the sound adds to the log-odds of each edit."""

    substitute: Floats  # `meant` was heard as this symbol; NOTHING for an insertion
    delete: Floats  # `meant` was lost in the gap before this symbol

    @classmethod
    def zeros(cls, symbols: int) -> "EditOdds":
        return cls(*np.zeros((2, symbols, len(PHONEMES)), np.float32))


@dataclass(frozen=True, eq=False)
class EditNetworks:
    """The last three are linear, and turn the classifier's scores into log-odds."""

    timing: Network
    classifier: PhoneClassifier
    substitution: Network
    insertion: Network
    deletion: Network

    @classmethod
    def from_part(cls, part: Part) -> "EditNetworks":
        priors = part.array("phone-priors", np.float32, len(PHONEMES))
        require(np.abs(priors).max() < 100, "'phone-priors' is out of range")
        network = Network.from_part(part, "phones", CLASSIFIER_INPUTS, len(PHONEMES))
        return cls(
            Network.from_part(part, "timing", SPACING_INPUTS, len(TIMING_OUTPUTS)),
            PhoneClassifier(network, priors),
            *(Network.from_part(part, name, inputs, 1) for name, inputs in _TERMS.items()),
        )

    def arrays(self) -> dict[str, Floats]:
        arrays = self.classifier.network.arrays("phones")
        for name in ("timing", *_TERMS):
            arrays |= getattr(self, name).arrays(name)
        return arrays | {"phone-priors": self.classifier.log_priors}

    def from_audio(self, symbols: Symbols, timed: TimedSounds, spectrum: Floats) -> EditOdds:
        places, written, frames = timed_symbols(symbols, timed)
        scores = self.classifier.scores(spectrum, written, frames)
        substitute, insert, delete = (
            getattr(self, name)(terms.reshape(-1, terms.shape[-1])).reshape(len(places), -1)
            for name, terms in audio_terms(scores, written, self.classifier.log_priors).items()
        )
        substitute[:, NOTHING] = insert[:, 0]
        trust = np.clip(scores.agreement / _FULL_AGREEMENT, 0, 1)
        odds = EditOdds.zeros(len(symbols))
        odds.substitute[places] = trust * substitute
        odds.delete[places[1:]] = trust * delete[1:]
        return odds


def odds_from_times(network: Network, symbols: Symbols, timed: TimedSounds) -> EditOdds:
    found, places = network(spacing_inputs(timed)), timed.places[1:]
    odds = EditOdds.zeros(len(symbols))
    odds.substitute[places] = found[:, [SUBSTITUTED]]
    odds.substitute[places, NOTHING] = found[:, INSERTED]
    odds.delete[places] = found[:, [LOST_VOWEL]] * PHONEMES.is_vowel
    odds.delete[places] += found[:, [LOST_CONSONANT]] * PHONEMES.is_consonant
    return odds


def timed_symbols(symbols: Symbols, timed: TimedSounds) -> tuple[Frames, Codes, Frames]:
    """Each phoneme's place, folded code and frame. One with no time shares the one before it."""
    places = np.flatnonzero(symbols.codes >= FIRST_NATIVE)
    places = places[places >= timed.places[0]]
    middles = np.maximum.accumulate(to_frames((timed.starts + timed.ends) / 2))
    owners = np.searchsorted(timed.places, places, "right") - 1
    return places, PHONEMES.fold[symbols.codes[places]], middles[owners]


def audio_terms(scores: PhoneScores, written: Codes, log_priors: Floats) -> dict[str, Floats]:
    """[symbol, meant, term]: the inputs of the three linear networks."""
    own = np.take_along_axis(scores.at_symbol, written[:, None], axis=1)
    own_prior, codes = log_priors[written, None], np.arange(len(PHONEMES))
    # A neighbour's own sound would pass for a lost copy of it.
    is_neighbour = (codes == written[:, None]) | (codes == np.roll(written, 1)[:, None])
    terms = {
        "substitution": (scores.at_symbol, log_priors, own, own_prior),
        "insertion": (own, own_prior),
        "deletion": (scores.in_gap, log_priors, is_neighbour),
    }
    return {
        name: np.stack(np.broadcast_arrays(*columns), axis=-1, dtype=np.float32)
        for name, columns in terms.items()
    }
