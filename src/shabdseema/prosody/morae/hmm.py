"""Discrete left-to-right hidden Markov models over short rows of codes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Doubles
from shabdseema.errors import optional_library
from shabdseema.prosody.signal.contours import Frames

_ITERATIONS = 5
_PSEUDO_COUNT = 0.5
_FIRST_ADVANCE = 0.9


@dataclass(frozen=True, eq=False)
class HmmSet:
    """One model for each class. All start in their first state, and stay or move on by one."""

    transitions: Doubles
    emissions: Doubles

    def log_likelihoods(self, rows: Frames) -> Doubles:
        """The forward algorithm: a row for each row of codes, and a column for each class."""
        forward = np.zeros((len(rows), *self.transitions.shape[:2]))
        forward[:, :, 0] = 1
        for position, codes in enumerate(rows.T):
            if position:
                forward = np.einsum("rcs,cst->rct", forward, self.transitions)
            forward *= np.moveaxis(self.emissions[:, :, codes], -1, 0)
        return np.asarray(np.log(forward.sum(axis=2)))

    @classmethod
    def fit(cls, examples: Sequence[Frames], code_count: int) -> "HmmSet":
        """Baum-Welch training from each class's rows, with a state for each code of a row."""
        transitions, emissions = zip(*(_fit(rows, code_count) for rows in examples), strict=True)
        return cls(np.array(transitions), np.array(emissions))


def _fit(rows: Frames, code_count: int) -> tuple[Doubles, Doubles]:
    states = rows.shape[1]
    transitions = (1 - _FIRST_ADVANCE) * np.eye(states) + _FIRST_ADVANCE * np.eye(states, k=1)
    transitions[-1, -1] = 1
    counts = np.array([np.bincount(codes, minlength=code_count) for codes in rows.T], float)
    emissions = (counts + _PSEUDO_COUNT) / (len(rows) + code_count * _PSEUDO_COUNT)
    if rows.size <= counts.size + transitions.size:
        return transitions, emissions  # Too few examples to improve on the counts.
    model = optional_library("hmmlearn.hmm", "train").CategoricalHMM(
        states,
        n_features=code_count,
        n_iter=_ITERATIONS,
        params="te",
        init_params="",
        transmat_prior=1 + _PSEUDO_COUNT,
        emissionprob_prior=1 + _PSEUDO_COUNT,
        implementation="scaling",
    )
    model.startprob_, model.transmat_ = np.eye(states)[0], transitions
    model.emissionprob_ = emissions
    # With priors the likelihood may fall a little from step to step, which hmmlearn would log.
    model.monitor_.report = lambda _: None
    model.fit(rows.reshape(-1, 1), np.full(len(rows), states))
    return model.transmat_, model.emissionprob_
