"""Judge the repairs of a spaced line, so that they do little harm.

The lattice cannot tell a misheard word from a name that it does not know. A small network, trained
on several recognisers' lines and on right ones, gives each candidate word its probability of being
right. The path with the fewest expected word errors then wins, at a price for each change.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Bools, Floats, Records, logistic
from shabdseema.errors import ModelError
from shabdseema.hindi.alphabets import FIRST_NATIVE, PUNCTUATION
from shabdseema.models.network import Network
from shabdseema.models.store import Part
from shabdseema.models.version1 import RERANKER_FEATURES
from shabdseema.rescoring.candidates import Candidates
from shabdseema.rescoring.confusions import ConfusionCounts, Keys
from shabdseema.rescoring.features import Features
from shabdseema.rescoring.guard import are_numbers, forbidden_changes

_SURPLUS = 0.5
"""How often a wrong word is also one too many, and so an error of its own."""
_NATS_AN_ERROR = 8.0
_NEW_NUMBER_COST = 4.0
"""A number that nobody said misleads more than any other wrong word."""
_DOUBT_COST = 4.0
"""A wrong change costs more than a missed one."""
_PLAUSIBLE = 0.25
_FORBIDDEN = 1e4
_TERMS = 4


@dataclass(frozen=True, slots=True)
class Described:
    """Candidates, with all that the reranker reads of them."""

    candidates: Candidates
    features: Features
    keys: Keys

    def with_confusions(self, confusions: ConfusionCounts) -> Features:
        """The features, and the counts for each candidate and for the word that it replaces."""
        candidates, own = self.candidates, confusions.features(self.keys)
        given = np.zeros(len(candidates.given.edges), np.intp)
        given[candidates.first[candidates.as_given]] = candidates.as_given.nonzero()[0]
        of_input = {
            f"first_{name}": own[name][given[candidates.first]]
            for name in ("pair_surprise", "pair_log_count")
        }
        return self.features | own | of_input


@dataclass(frozen=True, slots=True)
class Reranker:
    """`adjustment` weighs `terms`, in a model that was adapted to one recogniser."""

    network: Network
    feature_names: Sequence[str]
    confusions: ConfusionCounts
    adjustment: Floats | None = None

    @classmethod
    def from_part(cls, part: Part) -> "Reranker":
        names = (
            RERANKER_FEATURES if part.version == 1 else list(map(str, part.settings["features"]))
        )
        network = Network.from_part(part, "network", len(names), 1)
        is_adapted = "adjustment" in part.arrays
        adjustment = part.array("adjustment", np.float32, _TERMS) if is_adapted else None
        return cls(network, names, ConfusionCounts.from_part(part), adjustment)

    def to_part(self) -> Part:
        arrays = {**self.network.arrays("network"), **self.confusions.to_arrays()}
        if self.adjustment is not None:
            arrays["adjustment"] = self.adjustment
        return Part({"features": list(self.feature_names)}, arrays)

    def terms(self, described: Described) -> Floats:
        """[term, candidate]: the network's log-odds, the lattice's, `as_given` and a bias."""
        features = described.with_confusions(self.confusions)
        odds = self.network(network_inputs(features, self.feature_names))[:, 0]
        terms = (odds, features["posterior_odds"], features["as_given"], np.ones_like(odds))
        return np.array(terms, np.float32)

    def score(self, described: Described) -> Floats:
        """The probability that each candidate is right."""
        terms = self.terms(described)
        odds = terms[0] if self.adjustment is None else (terms.T * self.adjustment).sum(axis=1)
        words = described.candidates.edges["word"]
        return np.where((words >= 0) & (words < FIRST_NATIVE), np.float32(1), logistic(odds))


def network_inputs(features: Features, names: Sequence[str]) -> Floats:
    if unknown := set(names) - features.keys():
        raise ModelError(f"the reranker needs the feature {min(unknown)!r}; upgrade shabdseema")
    return np.array([features[name] for name in names], np.float32).T


def risk_lattice(described: Described, probabilities: Floats, change_cost: float) -> Records:
    """The candidates, priced by their expected errors. The language model has no more to say."""
    candidates, keys = described.candidates, described.keys
    edges = candidates.edges.copy()
    errors = _SURPLUS * (1 - probabilities) - probabilities
    change_costs = change_cost + _NEW_NUMBER_COST * are_numbers(keys)
    change_costs += _DOUBT_COST * _are_doubtful(candidates, probabilities)
    edges["cost"] = _NATS_AN_ERROR * errors + change_costs * ~candidates.as_given
    edges["cost"][forbidden_changes(candidates, keys)] = _FORBIDDEN
    edges["token"] = PUNCTUATION
    return edges


def _are_doubtful(candidates: Candidates, probabilities: Floats) -> Bools:
    """The candidates that are more likely wrong than right, and would replace a plausible word."""
    of_inputs = np.zeros(len(candidates.given.edges))
    of_inputs[candidates.first[candidates.as_given]] = probabilities[candidates.as_given]
    replaced = np.maximum(of_inputs[candidates.first], of_inputs[candidates.last])
    return np.asarray((probabilities < 0.5) & (replaced > _PLAUSIBLE))
