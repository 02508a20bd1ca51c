"""Fit how an engine's own scores and its error model are mixed into the cost of an edit.

The weights maximise the probability of what was meant at each aligned symbol and gap, given what
was meant on either side. A bigram model of the symbols stands in for the lexicon.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Codes, Doubles, Floats, totals
from shabdseema.decoder.error_model import CONFIDENCE, ErrorModel
from shabdseema.decoder.observations import NOTHING
from shabdseema.hindi.alphabets import FIRST_NATIVE
from shabdseema.pipeline.acoustics import Acoustics
from shabdseema.pipeline.edit_costs import engine_costs, mixture_terms
from shabdseema.training.engines.alignment import HEARD, ForcedAlignment

_NEWTON_STEPS = 8
_PRIOR_PRECISION = 50.0
_MOST_STEPS = 60_000


def fit_mixture(alignment: ForcedAlignment, acoustics: Acoustics, errors: ErrorModel) -> Floats:
    """The mixture of `errors` is the prior, and stays where the engine gave no scores."""
    steps, codes = alignment.steps[:_MOST_STEPS], alignment.codes
    listed = errors.costs(codes, alignment.symbols.spaced)
    at, meant, is_heard = steps["at"], steps["meant"], steps["kind"] == HEARD
    is_said = meant != NOTHING
    said, said_so_far = meant[is_said], np.cumsum(is_said)
    bigrams = _bigrams(said, listed.substitute.shape[1])

    def said_at(indices: NDArray[np.intp]) -> Codes:
        return np.asarray(said.take(indices, mode="clip"))

    # After each step, a symbol was lost or none was.
    lost = np.where(np.append(is_heard[1:], True), NOTHING, np.roll(meant, -1))
    gaps = np.maximum.accumulate(at * is_heard)
    choices = {
        0: (np.where(is_heard, at, -1), meant, said_so_far - is_said - 1, said_so_far),
        2: (gaps, lost, said_so_far - 1, said_so_far + (lost != NOTHING)),
    }
    mixture = errors.mixture.copy()
    # An engine that gives alternatives also teaches the use of its confidences alone.
    confidences_alone = replace(acoustics, alternatives=acoustics.alternatives[:, :, :0])
    scored = engine_costs(listed, codes, acoustics, errors) if acoustics.alternatives.size else []
    scored = [each for each in scored if each.mixture != CONFIDENCE and each.table in choices]
    for table, row, places, costs in scored + engine_costs(
        listed, codes, confidences_alone, errors
    ):
        symbols, truth, previous, following = choices[table]
        taken = np.isin(symbols, places)
        symbols = symbols[taken]
        own = mixture_terms(listed[table][symbols], costs[places.searchsorted(symbols)])
        terms = np.stack(np.broadcast_arrays(*own), dtype=np.float32)
        terms[:, np.arange(len(symbols)), NOTHING if table else codes[symbols]] = 0  # no edit
        priors = _priors(bigrams, said_at(previous[taken]), said_at(following[taken]))
        mixture[row] = _fit_softmax(terms, priors, truth[taken], mixture[row])
    return mixture


def _bigrams(said: Codes, size: int) -> Doubles:
    """[symbol, next]: log-probabilities."""
    counts = totals(said[:-1].astype(int) * size + said[1:], size=size * size).reshape(size, size)
    counts += 20 * (counts.sum(axis=0) + 1) / (counts.sum() + size)
    return np.asarray(np.log(counts / counts.sum(axis=1, keepdims=True)))


def _priors(bigrams: Doubles, previous: Codes, following: Codes) -> Floats:
    """The log-probability of each symbol, or NOTHING, between two others."""
    priors = bigrams[previous] + bigrams.T[following]
    priors[:, :FIRST_NATIVE] = -np.inf
    priors[:, NOTHING] = bigrams[previous, following]
    return np.asarray(priors, np.float32)


def _fit_softmax(terms: Floats, priors: Floats, truth: Codes, start: Floats) -> Floats:
    """Newton's method for the weights of the costs, with a Gaussian prior around `start`."""
    weights = start.copy()
    observed = terms[:, np.arange(len(truth)), truth].sum(axis=1, dtype=np.float64)
    for _ in range(_NEWTON_STEPS if len(truth) else 0):
        scores = priors - np.tensordot(weights, terms, 1)
        shares = np.exp(scores - scores.max(axis=1, keepdims=True))
        shares /= shares.sum(axis=1, keepdims=True)
        weighted = terms * shares
        means = weighted.sum(axis=2, dtype=np.float64)
        curvature = (
            weighted.reshape(len(terms), -1) @ terms.reshape(len(terms), -1).T - means @ means.T
        )
        gradient = means.sum(axis=1) - observed - _PRIOR_PRECISION * (weights - start)
        step = np.linalg.solve(curvature + _PRIOR_PRECISION * np.eye(len(terms)), gradient)
        weights += step / max(np.abs(step).max(), 1)
    return weights
