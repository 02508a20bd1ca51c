"""Fit the weights of the named scores on held-out lines, by minimum risk over their n-best lists.

Each round decodes with the weights so far, adds the new paths to the lists, and fits again.
"""

from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np
from rapidfuzz.distance import Levenshtein

from shabdseema.arrays import Doubles, totals
from shabdseema.decoder.lattice import UNKNOWN
from shabdseema.decoder.nbest import paths_of_lines
from shabdseema.hindi.alphabets import FIRST_NATIVE
from shabdseema.pipeline.scores import DEFAULT_WEIGHTS
from shabdseema.pipeline.search import Searched
from shabdseema.pipeline.spelling import spell_unknown
from shabdseema.training.batches import ScoredBatch
from shabdseema.training.engines.pairs import hindi_words, spelling_key

_NAMES = list(DEFAULT_WEIGHTS)
_DEFAULTS = np.array(list(DEFAULT_WEIGHTS.values()))
_PATHS = 20
_FIXED = np.isin(_NAMES, ["form"])
"""A form's cost is part of its word's probability, whose weight is 1."""
_DESCENT_STEPS = 30
_SHARPNESS = 2.0
"""Only the best path is used, so the risk is taken under a sharpened distribution."""
# A weight's step is what changes a usual word's cost by a nat, of the words that have its score.
_PENALTY = 4.0
"""L2 penalty towards the default weights, in word errors per squared step."""
_LARGEST_MOVE = 2.0
"""In steps, for a round. Further away, the lists no longer hold the paths that would win."""
_SETTLED_MOVE = 0.2
_MOST_ROUNDS = 8

_Paths = dict[tuple[int, int, bytes], tuple[float, Doubles]]
"""By a path's line, word errors and edges: its language model's cost, and the sum of each score."""


def fit_weights(held_out: Iterable[ScoredBatch]) -> dict[str, float]:
    """Start from the defaults, and refit until they settle. The batches are of one profile."""
    batches, weights = list(held_out), _DEFAULTS
    paths: _Paths = {}
    steps = None
    for _ in range(_MOST_ROUNDS if batches else 0):
        named, first_line, sizes = dict(zip(_NAMES, weights.tolist(), strict=True)), 0, []
        for scored in batches:
            searched = scored.with_weights(named).search()
            columns = _columns(searched)
            paths.update(_paths(scored, searched, columns, weights, first_line))
            first_line += len(scored.recogniser)
            sizes.append([(columns != 0).sum(axis=0), (columns**2).sum(axis=0)])
        if steps is None:
            counts, squares = np.sum(sizes, axis=0)
            steps = np.sqrt(counts / (squares + 1e-9)) * ~_FIXED
        before, weights = weights, _least_risk(paths, weights, steps)
        if (np.abs(weights - before) <= _SETTLED_MOVE * steps).all():
            break
    return dict(zip(_NAMES, weights.round(3).tolist(), strict=True))


def _columns(searched: Searched) -> Doubles:
    """[edge, score]."""
    scores, absent = searched.lattice.scores, np.zeros(len(searched.lattice.edges))
    return np.stack([scores.get(name, absent) for name in _NAMES], axis=1, dtype=np.float64)


def _paths(
    scored: ScoredBatch, searched: Searched, columns: Doubles, weights: Doubles, first_line: int
) -> Iterator[tuple[tuple[int, int, bytes], tuple[float, Doubles]]]:
    graph, spellings = searched.graph, scored.task.resources.spellings()
    identities = np.c_[graph.edges["end"], graph.edges["word"]]

    @cache
    def key_of(edge: int) -> str | None:
        start, end, word = graph.edges[edge].item()[:3]
        if 0 <= word < FIRST_NATIVE:
            return None
        text = (
            spell_unknown(scored.batch.symbols[start:end]) if word == UNKNOWN else spellings[word]
        )
        return spelling_key(text)

    lines = zip(scored.recogniser.references, paths_of_lines(graph, _PATHS), strict=True)
    for line, (said, listed) in enumerate(lines, first_line):
        true = list(map(spelling_key, hindi_words(said)))
        for path in listed:
            errors = Levenshtein.distance(
                true, list(filter(None, map(key_of, path.edges.tolist())))
            )
            sums = columns[path.edges].sum(axis=0)
            yield (
                (line, errors, identities[path.edges].tobytes()),
                (path.cost - sums @ weights, sums),
            )


def _least_risk(paths: _Paths, start: Doubles, steps: Doubles) -> Doubles:
    """By descent along the natural gradient, since some scores rise and fall together."""
    keys = sorted(paths)
    lines, errors = np.array([key[:2] for key in keys]).T
    sums = np.array([paths[key][1] for key in keys])
    costs = np.array([paths[key][0] for key in keys]) + sums @ start
    firsts, slopes = np.flatnonzero(np.diff(lines, prepend=-1)), sums * steps
    moves, moved = np.zeros(len(steps)), (start - _DEFAULTS) / (steps + 1e-9)
    # Evidence is never turned round, so a weight that is positive by default keeps a little of it.
    least = np.where(_DEFAULTS > 0, (_DEFAULTS / 20 - start) / (steps + 1e-9), -np.inf)

    def risk(moves: Doubles) -> tuple[float, Doubles]:
        scores = -_SHARPNESS * (costs + slopes @ moves)
        shares = np.exp(scores - np.maximum.reduceat(scores, firsts)[lines])
        shares /= totals(lines, shares)[lines]
        return float(shares @ errors + _PENALTY * ((moved + moves) ** 2).sum()), shares

    lowest, shares = risk(moves)
    for _ in range(_DESCENT_STEPS):
        centred = slopes - np.add.reduceat(slopes * shares[:, None], firsts)[lines]
        gradient = -_SHARPNESS * (shares * errors) @ centred + 2 * _PENALTY * (moved + moves)
        curvature = (centred.T * shares) @ centred + 2 * _PENALTY * np.eye(len(steps))
        direction = np.linalg.solve(curvature, gradient)
        tried = (moves - size * direction for size in (4, 1, 0.25))
        bounded = (it.clip(np.maximum(least, -_LARGEST_MOVE), _LARGEST_MOVE) for it in tried)
        (value, its_shares), best = min(((risk(it), it) for it in bounded), key=lambda it: it[0][0])
        if value > lowest - 1e-3:
            break
        lowest, shares, moves = value, its_shares, best
    return np.asarray(start + moves * steps)
