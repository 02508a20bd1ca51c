"""Judge the repairs of a spaced line, so that they do little harm.

The lattice cannot tell a misheard word from a name that it does not know. A small network, trained
on several recognisers' lines and on right ones, gives each candidate word its probability of being
right. The path with the fewest expected word errors then wins, at a price for each change.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Bools, Codes, Floats, logistic, totals
from shabdseema.decoder.lattice import Lattice, Weights
from shabdseema.errors import ModelError
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, PUNCTUATION
from shabdseema.models.network import Network
from shabdseema.models.store import Part, require
from shabdseema.rescoring.candidates import Candidates
from shabdseema.rescoring.confusions import ConfusionCounts, Keys
from shabdseema.rescoring.features import Features
from shabdseema.rescoring.guard import are_numbers, forbidden_changes

_SURPLUS = 0.5
"""How often a wrong word is also one too many, and so an error of its own."""
_FIXED_RISKS = {"word_errors": 8.0, "swallowed": 6.0, "ill_formed": 20.0, "forbidden": 1e4}
DEFAULT_RISKS = {
    "futile": 0.9,  # a visible error is better than a fluent wrong word
    "doubt": 2.0,
    "new_number": 4.0,  # a number that nobody said misleads more than any other wrong word
    "invented": 10.0,  # for each letter beyond one that an unsure repair adds
    "far": 0.7,  # and for each nat of edits beyond those of a near miss
    "split": 1.2,  # a writer may have meant two words as one, the rarer they are
    "compound": 20.0,  # and the more alike
    "trusted": 4.5,  # for a change to the words of a recogniser that is seldom wrong
}
"""The weights of the risks that an engine profile sets."""
_SURELY_FUTILE, _STEEPNESS = 0.75, 25.0
_PLAUSIBLE, _SURE_ENOUGH = 0.25, 0.6
_NEAR_EDITS, _SHORT = 1.2, 5  # nats for each symbol, of at least so many
_UNREADABLE_RATE, _UNREADABLE_SHARE = 0.2, 0.15
_UNREADABLE_RECORDING = 0.25  # its share of unknown words
_POOR_RECORDING = 0.1  # its error rate
_COMMON_COST, _RARE_COST = 7.5, 11.5
_UNLIKE = 0.25
_LONG = 100
_TERMS = 4


@dataclass(frozen=True, slots=True)
class Featurised:
    """Candidates, with all that the reranker reads of them."""

    candidates: Candidates
    features: Features
    keys: Keys
    codes: Codes  # of the lines' symbols, folded
    masked: Bools  # the symbols beside the stars of a censored word
    is_listed: Bools  # for each candidate: the glossary has it, or the recording as a name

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


class Judgement(NamedTuple):
    """The probability that each candidate is right, and that it is no nearer what was said."""

    right: Floats
    futile: Floats | None


@dataclass(frozen=True, slots=True)
class Reranker:
    """`adjustment` weighs `adjustment_terms`, in a model that was adapted to one recogniser.

    The network gives the log-odds that a candidate is right and, if it has a second output, that
    it is futile: wrong, and no nearer to what was said than the input is.
    """

    network: Network
    feature_names: Sequence[str]
    confusions: ConfusionCounts
    adjustment: Floats | None = None

    @classmethod
    def from_part(cls, part: Part) -> "Reranker":
        names = list(map(str, part.settings["features"]))
        network = Network.from_part(part, "network", len(names))
        require(network.layers[-1].shape[1] in (1, 2), "the network has the wrong shape")
        is_adapted = "adjustment" in part.arrays
        adjustment = part.array("adjustment", np.float32, _TERMS) if is_adapted else None
        return cls(network, names, ConfusionCounts.from_part(part), adjustment)

    def to_part(self) -> Part:
        arrays = {**self.network.arrays("network"), **self.confusions.to_arrays()}
        if self.adjustment is not None:
            arrays["adjustment"] = self.adjustment
        return Part({"features": list(self.feature_names)}, arrays)

    def log_odds(self, featurised: Featurised) -> Floats:
        """[candidate, output]."""
        features = featurised.with_confusions(self.confusions)
        return self.network(network_inputs(features, self.feature_names))

    def judge(self, featurised: Featurised) -> Judgement:
        odds, words = self.log_odds(featurised), featurised.candidates.edges["word"]
        right = odds[:, 0]
        if self.adjustment is not None:
            right = (adjustment_terms(right, featurised) * self.adjustment).sum(axis=1)
        is_mark = (words >= 0) & (words < FIRST_NATIVE)
        futile = logistic(odds[:, 1]) if odds.shape[1] > 1 else None
        judgement = Judgement(np.where(is_mark, np.float32(1), logistic(right)), futile)
        return (
            _trusting_the_list(judgement, featurised) if featurised.is_listed.any() else judgement
        )


def _trusting_the_list(judgement: Judgement, featurised: Featurised) -> Judgement:
    """The network doubts every rare word, so the lattice alone judges those that are listed."""
    candidates, is_listed = featurised.candidates, featurised.is_listed
    starts, ends, size = candidates.edges["start"], candidates.edges["end"], len(featurised.codes)
    shares = (candidates.posteriors * is_listed).astype(np.float32).clip(0, 1)
    of_symbols = np.cumsum(totals(starts, shares, size + 1) - totals(ends, shares, size + 1))
    rest = (1 - of_symbols[(starts + ends - 1) // 2]).clip(0, 1).astype(np.float32)
    right = np.where(is_listed, shares, judgement.right * rest)
    futile = None if judgement.futile is None else np.where(is_listed, 0, judgement.futile)
    return Judgement(right, futile)


def adjustment_terms(odds: Floats, featurised: Featurised) -> Floats:
    """[candidate, term]: the network's log-odds, the lattice's, `as_given` and a bias."""
    features = featurised.features
    terms = (odds, features["posterior_odds"], features["as_given"], np.ones_like(odds))
    return np.array(terms, np.float32).T


def network_inputs(features: Features, names: Sequence[str]) -> Floats:
    if unknown := set(names) - features.keys():
        raise ModelError(f"the reranker needs the feature {min(unknown)!r}; upgrade shabdseema")
    return np.array([features[name] for name in names], np.float32).T


def risk_lattice(featurised: Featurised, judgement: Judgement, weights: Weights) -> Lattice:
    """The candidates, priced by their expected errors. The language model has no more to say."""
    candidates, keys, right = featurised.candidates, featurised.keys, judgement.right
    edges, changes = candidates.edges.copy(), ~candidates.as_given
    edges["token"] = PUNCTUATION
    opens_with_sign = LETTERS.is_dependent[featurised.codes[edges["start"]]]
    # In text that is mostly garbled, no one could tell an error from a word.
    features = featurised.features
    is_readable = np.where(
        features["is_judged"],
        features["recording_unknown"] ** 2 < _UNREADABLE_RECORDING,
        (features["log_error_rate"] < np.log(_UNREADABLE_RATE))
        | (features["others_unknown"] < _UNREADABLE_SHARE),
    )
    trust = (1 - features["recording_errors"] ** 2 / _POOR_RECORDING).clip(0)
    is_piece = changes & (edges["edit_cost"] == 0) & (candidates.first == candidates.last)
    splits = is_piece & is_readable
    near_miss = _NEAR_EDITS * (edges["end"] - edges["start"]).clip(_SHORT)
    scores = {
        "word_errors": _SURPLUS * (1 - right) - right,
        "change": changes,
        "doubt": changes * _doubts(candidates, judgement) * is_readable,
        "invented": (1 - right) * (-1 - features["lost_letters"]).clip(0),
        "far": (1 - right) * (edges["edit_cost"] - near_miss).clip(0) * is_readable,
        "split": splits * (features["word_cost"] - _COMMON_COST).clip(0, _RARE_COST - _COMMON_COST),
        "compound": splits * (features["first_parts_likeness"] - _UNLIKE).clip(0),
        "trusted": changes * features["is_fluent"] * trust,
        "new_number": changes & are_numbers(keys),
        "ill_formed": opens_with_sign & (edges["edit_cost"] == 0),
        "forbidden": forbidden_changes(candidates, keys, featurised.masked, featurised.is_listed),
        "swallowed": _swallows_a_word(featurised),
    }
    if judgement.futile is not None:
        steep = judgement.futile + _STEEPNESS * (judgement.futile - _SURELY_FUTILE).clip(0)
        scores["futile"] = changes * steep * is_readable
    # A listed word is no guess of ours, however far it is from what was heard.
    scores |= {name: scores[name] * ~featurised.is_listed for name in ("doubt", "invented", "far")}
    return Lattice.weighed(edges, scores, {**weights, **_FIXED_RISKS})


def _swallows_a_word(featurised: Featurised) -> Bools:
    """The candidates that join input words, and lack as many letters as a known one of them has."""
    candidates, lost = featurised.candidates, featurised.features["lost_letters"]
    inputs = candidates.given.edges
    lengths = np.where(inputs["word"] >= FIRST_NATIVE, inputs["end"] - inputs["start"], _LONG)
    shortest = np.minimum(lengths[candidates.first], lengths[candidates.last]).clip(2)
    starts_one, edges = candidates.given.starts_one, candidates.edges
    is_whole = starts_one[edges["start"]] & starts_one[edges["end"]]
    return np.asarray((candidates.first < candidates.last) & is_whole & (lost >= shortest))


def _doubts(candidates: Candidates, judgement: Judgement) -> Floats:
    """How probably wrong each candidate is, unless the input is hopeless and it is nearer."""
    right, futile = judgement
    of_inputs = np.zeros(len(candidates.given.edges))
    of_inputs[candidates.first[candidates.as_given]] = right[candidates.as_given]
    is_risky = np.maximum(of_inputs[candidates.first], of_inputs[candidates.last]) > _PLAUSIBLE
    is_risky |= futile is not None and futile > _PLAUSIBLE
    return np.asarray((_SURE_ENOUGH - right).clip(0) * is_risky)
