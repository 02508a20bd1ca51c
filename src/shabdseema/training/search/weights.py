"""Fit the weights of the search on held-out lines, by minimum risk over their n-best lists."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from math import log
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein

from shabdseema.arrays import Doubles, Records, totals
from shabdseema.decoder.lattice import UNKNOWN
from shabdseema.decoder.nbest import paths_of_lines
from shabdseema.hindi.alphabets import FIRST_NATIVE
from shabdseema.pipeline.writing import spelt
from shabdseema.training.engines.pairs import hindi_words, spelling_key
from shabdseema.training.trials import Trial

_PATHS = 25
_STEPS = 200
_SHARPNESS = 2.0
"""Only the best path is used, so the risk is taken under a sharpened distribution."""
_PRIOR_ERRORS = 4.0
"""A weight moves by its usual step only if that saves about so many word errors."""
_USUAL_STEPS = {
    "scorer_weight": 0.1,
    "clue_weight": 0.05,
    "space_odds": 1.0,
    "join_odds": 1.0,
    "engine_space_weight": 0.2,
    "edit_weight": 0.08,
    "repair_cost": 0.5,
    "word_cost": 0.5,
    "unknown_cost": 1.0,
    "unknown_join_cost": 1.0,
    "spelling_weight": 0.05,
}
_LARGEST_MOVE = 3.0
"""In usual steps. Further away, the n-best lists no longer hold the paths that would win."""


@dataclass(frozen=True, slots=True)
class _Paths:
    """The n best of some lines. `slopes[path, weight]` is how its cost grows with that weight."""

    lines: list[int]
    costs: list[float]
    errors: list[int]
    slopes: list[Doubles]


def fit_weights(held_out: Iterable[Trial]) -> dict[str, float]:
    """Better weights than those that the trials, all of one condition, were run with."""
    paths, weights = _Paths([], [], [], []), {}
    for trial in held_out:
        weights = {name: getattr(trial.batch.condition.config, name) for name in _USUAL_STEPS}
        _add_paths(trial, paths)
    if not paths.lines:
        return weights
    steps = np.array(list(_USUAL_STEPS.values()))
    moves = _least_risk(paths, steps) * steps
    return {
        name: round(
            max(weight + move, 0.0) if name.endswith(("weight", "odds")) else weight + move, 3
        )
        for (name, weight), move in zip(weights.items(), moves.tolist(), strict=True)
    }


def _add_paths(trial: Trial, paths: _Paths) -> None:
    graph = trial.search().graph
    slopes = _slopes(graph.edges, trial)
    spellings, symbols = trial.task.resources.spellings(), trial.batch.symbols

    @cache
    def key_of(edge: int) -> str | None:
        start, end, word = graph.edges[edge].item()[:3]
        if 0 <= word < FIRST_NATIVE:
            return None
        return spelling_key(spelt(symbols[start:end]) if word == UNKNOWN else spellings[word])

    for said, listed in zip(
        trial.recogniser.references, paths_of_lines(graph, _PATHS), strict=True
    ):
        line, true = (
            paths.lines[-1] + 1 if paths.lines else 0,
            list(map(spelling_key, hindi_words(said))),
        )
        for path, probability in listed:
            found = list(filter(None, map(key_of, path.tolist())))
            paths.lines.append(line)
            paths.costs.append(-log(max(probability, 1e-300)))
            paths.errors.append(Levenshtein.distance(true, found))
            paths.slopes.append(slopes[path].sum(axis=0))


def _slopes(edges: Records, trial: Trial) -> Doubles:
    gaps, config, spaced = trial.gaps, trial.batch.condition.config, trial.batch.symbols.spaced
    is_unknown, is_open = edges["word"] == UNKNOWN, gaps.open & ~gaps.fixed
    spaces_before = np.cumsum(spaced)

    def at_end(of_gaps: NDArray[Any]) -> Doubles:
        return np.asarray(np.append(of_gaps * is_open, 0)[edges["end"]], np.float64)

    has_odds = bool(trial.batch.acoustics.alternatives.size)
    slopes: Mapping[str, NDArray[Any]] = {
        "scorer_weight": -at_end(gaps.scorer),
        "clue_weight": -at_end(gaps.clues),
        "space_odds": -at_end(np.isclose(gaps.space, config.space_odds) * 1.0),
        "join_odds": at_end(np.isclose(gaps.space, -config.join_odds) * 1.0),
        "engine_space_weight": -at_end(gaps.space * has_odds)
        / max(config.engine_space_weight, 0.01),
        "edit_weight": edges["edits"] / config.edit_weight,
        "repair_cost": edges["edits"] > 0,
        "word_cost": np.ones(len(edges)),
        "unknown_cost": is_unknown,
        "unknown_join_cost": is_unknown
        * (spaces_before[edges["end"] - 1] - spaces_before[edges["start"]]),
        "spelling_weight": is_unknown
        * (edges["own"] - config.unknown_cost)
        / config.spelling_weight,
    }
    return np.stack([slopes[name] for name in _USUAL_STEPS], axis=1, dtype=np.float64)


def _least_risk(paths: _Paths, steps: Doubles) -> Doubles:
    """The move of each weight, in usual steps, by gradient descent with steps of fixed length."""
    lines, costs, errors = np.array(paths.lines), np.array(paths.costs), np.array(paths.errors)
    firsts = np.flatnonzero(np.diff(lines, prepend=-1))
    slopes = np.array(paths.slopes) * steps
    moves = np.zeros(len(steps))
    for step in range(_STEPS):
        scores = -_SHARPNESS * (costs + slopes @ moves)
        shares = np.exp(scores - np.maximum.reduceat(scores, firsts)[lines])
        shares /= totals(lines, shares)[lines]
        excess = errors - totals(lines, shares * errors)[lines]
        gradient = -_SHARPNESS * (shares * excess) @ slopes + 2 * _PRIOR_ERRORS * moves
        moves -= 0.2 * (1 - step / _STEPS) * gradient / max(float(np.linalg.norm(gradient)), 1.0)
        moves = moves.clip(-_LARGEST_MOVE, _LARGEST_MOVE)
    return moves
