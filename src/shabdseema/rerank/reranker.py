"""A second opinion on the repairs of a spaced line, so that they do little harm.

The lattice cannot tell a misheard word from a name that it does not know. A small network, trained
on a real recogniser's lines and on clean ones, judges each candidate word by the lattice's view of
it and of the rest of its line. The path with the fewest expected word errors then wins.
"""

from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Floats, Records
from shabdseema.hindi.alphabets import FIRST_NATIVE, PUNCTUATION
from shabdseema.models.network import Network
from shabdseema.models.store import Part
from shabdseema.odds import logistic
from shabdseema.rerank.confusions import ConfusionCounts
from shabdseema.rerank.features import Candidates

_SURPLUS = 0.5
"""How often a wrong word is also one too many, and so an error of its own."""
_NATS_AN_ERROR = 8.0
_PROSE_RESTRAINT = 5.0
"""Punctuation shows that a person or a language model wrote the line, so doubtful changes wait."""
_BOLDNESS = 1.0
"""Makes up for the clean lines that the network was trained on, which a recogniser rarely gives."""


@dataclass(frozen=True, slots=True)
class Reranker:
    network: Network
    confusions: ConfusionCounts

    @classmethod
    def from_part(cls, part: Part) -> "Reranker":
        return cls(Network.from_part(part, "network"), ConfusionCounts.from_arrays(part.arrays))

    def to_part(self) -> Part:
        return Part({}, self.network.arrays("network") | self.confusions.to_arrays())

    def score(self, candidates: Candidates) -> Floats:
        """The probability that each candidate is right."""
        odds = self.network(network_inputs(candidates, self.confusions))[:, 0]
        words = candidates.edges["word"]
        return np.where((words >= 0) & (words < FIRST_NATIVE), np.float32(1), logistic(odds))


def network_inputs(candidates: Candidates, confusions: ConfusionCounts) -> Floats:
    return np.hstack([candidates.features, confusions.features(candidates.keys)])


def risk_lattice(candidates: Candidates, right: Floats, change_cost: float) -> Records:
    """The candidates as a lattice that the language model has nothing more to say about."""
    edges = candidates.edges.copy()
    errors = _SURPLUS * (1 - right) - right
    restraint = np.where(candidates.in_prose, _PROSE_RESTRAINT * (1 - right), -_BOLDNESS)
    edges["cost"] = _NATS_AN_ERROR * errors + (change_cost + restraint) * ~candidates.as_given
    edges["token"] = PUNCTUATION
    return edges
