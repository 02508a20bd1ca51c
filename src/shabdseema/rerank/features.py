"""The distinct words in the lattice of a spaced line, and what speaks for and against each."""

from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Bools, Codes, Doubles, Floats, Ints, Records, totals
from shabdseema.decoder.lattice import UNKNOWN
from shabdseema.decoder.rescoring import Graph, best_path, edge_posteriors
from shabdseema.hindi.alphabets import FULL_STOP, LINE_END, PUNCTUATION
from shabdseema.odds import log_odds
from shabdseema.rerank.confusions import Keys, confusion_keys
from shabdseema.text.symbols import Symbols

# Features are bounded, so that no line lies far outside what the network was trained on.
_SUREST_ODDS = 12
_HIGHEST_COST = 40.0
_LONGEST = 60


@dataclass(frozen=True, slots=True)
class LineContext:
    """What the earlier stages found about each symbol, and the gap before it."""

    symbols: Symbols
    codes: Codes  # folded
    fixed: Bools
    open: Bools
    scorer: Floats
    error_rates: Floats
    error_posteriors: Floats


@dataclass(frozen=True, slots=True)
class Candidates:
    """Edges in the order of their ends. `as_given` marks those that are a token of the input."""

    edges: Records
    posteriors: Floats
    as_given: Bools
    in_prose: Bools  # the candidate's line has punctuation
    features: Floats
    keys: Keys


@dataclass(frozen=True, slots=True)
class _Placed:
    """Where each candidate lies among the tokens, which are the words of the input."""

    given: Bools  # for each gap and the end, whether a token begins there
    token_of: Ints  # each symbol
    first: Ints
    last: Ints
    as_given: Bools

    @classmethod
    def of(cls, edges: Records, context: LineContext) -> "_Placed":
        given = np.append(context.fixed | (context.symbols.spaced & context.open), True)
        token_of = np.cumsum(given[:-1], dtype=np.int32) - 1
        first, last = token_of[edges["start"]], token_of[edges["end"] - 1]
        whole = given[edges["start"]] & given[edges["end"]] & (first == last)
        return cls(given, token_of, first, last, whole & (edges["edits"] == 0))

    def as_it_stands(self, of_edges: Doubles | Bools) -> Doubles:
        """For each token, the sum over the candidates that leave it as it is."""
        return totals(self.first, of_edges * self.as_given, self.token_of[-1] + 1)


def describe(
    graph: Graph,
    least_posterior: float,
    context: LineContext,
    unigrams: Floats,
    spellings: list[str],
) -> Candidates:
    doubts = context.error_posteriors
    edges, posteriors, on_best = _distinct(graph)
    kept = (posteriors > least_posterior) | on_best | _Placed.of(edges, context).as_given
    edges, posteriors, on_best = edges[kept], posteriors[kept], on_best[kept]
    placed = _Placed.of(edges, context)
    costs = np.minimum(unigrams[edges["token"]] + edges["own"], _HIGHEST_COST)
    columns = [
        on_best,
        *_of_the_word(edges, posteriors, costs),
        *_of_its_place(edges, placed, context, doubts),
        *_of_the_tokens(edges, placed, posteriors, costs, context, doubts),
    ]
    return Candidates(
        edges,
        posteriors.astype(np.float32),
        placed.as_given,
        _has_punctuation(context)[edges["start"]],
        np.array(columns, np.float32).T,
        confusion_keys(edges, context.codes, spellings),
    )


def _has_punctuation(context: LineContext) -> Bools:
    lines = context.symbols.lines()
    return lines.spread(lines.sum(np.isin(context.codes, (FULL_STOP, PUNCTUATION))) > 0)


def _of_the_word(edges: Records, posteriors: Doubles, costs: Doubles) -> list[Records]:
    lengths = np.minimum(edges["end"] - edges["start"], _LONGEST)
    spans = edges["end"].astype(np.int64) << 32 | edges["start"]
    span_of = np.unique(spans, return_inverse=True)[1]
    return [
        posteriors,
        log_odds(posteriors),
        log_odds(np.bincount(span_of, posteriors)[span_of]),
        edges["word"] == UNKNOWN,
        edges["edits"] > 0,
        edges["edits"],
        edges["edits"] / lengths,
        costs,
        costs / (lengths + 1),
        np.log(lengths),
    ]


def _of_its_place(
    edges: Records, placed: _Placed, context: LineContext, doubts: Floats
) -> list[Records]:
    starts, ends = edges["start"], edges["end"]
    odds = np.where(context.fixed, _SUREST_ODDS, context.scorer.clip(-_SUREST_ODDS, _SUREST_ODDS))
    padded, spans = np.append(doubts, 0), np.c_[starts, ends].ravel()
    return [
        placed.as_given,
        placed.given[starts],
        placed.given[ends],
        np.minimum(placed.last - placed.first, 3),
        odds[starts],
        odds.take(ends, mode="clip"),
        np.minimum(np.add.reduceat(padded, spans)[::2], 6),
        np.maximum.reduceat(padded, spans)[::2],
        np.log(context.error_rates[starts] + 1e-3),
        context.codes[starts - 1] == LINE_END,
        context.codes.take(ends, mode="clip") == LINE_END,
    ]


def _of_the_tokens(
    edges: Records,
    placed: _Placed,
    posteriors: Doubles,
    costs: Doubles,
    context: LineContext,
    doubts: Floats,
) -> list[Records]:
    """How the tokens that a candidate would replace fare, and how the line's others do."""
    first, last = placed.first, placed.last
    standing = placed.as_it_stands(posteriors)
    is_known = placed.as_it_stands(edges["word"] != UNKNOWN) > 0
    token_costs = np.full(len(standing), _HIGHEST_COST)
    np.minimum.at(token_costs, first[placed.as_given], costs[placed.as_given])
    token_doubts = np.bincount(placed.token_of, doubts)
    lengths = np.log(np.minimum(np.bincount(placed.token_of), _LONGEST))
    own = (log_odds(standing), is_known, token_costs, lengths)

    lines = context.symbols.lines()
    line_of = lines.spread(np.arange(len(lines.firsts)))[placed.given[:-1]]
    line = line_of[first]
    tokens = np.bincount(line_of)[line]
    # A clean line has unknown words too, but few known ones in doubt and few that cannot stand.
    troubles = (1 - standing, (1 - standing) * is_known, standing < 0.01, ~is_known, token_doubts)
    elsewhere = [
        (np.bincount(line_of, trouble)[line] - trouble[first] - trouble[last] * (last > first))
        / tokens
        for trouble in troubles
    ]
    sides = [of_tokens[side] for of_tokens in own for side in (first, last)]
    return [*sides, *elsewhere, np.log(np.minimum(tokens, _LONGEST))]


def _distinct(graph: Graph) -> tuple[Records, Doubles, Bools]:
    """Edges that differ only in how they align become one, with their posteriors added."""
    edges = graph.edges
    order = np.lexsort((edges["edits"], edges["word"], edges["start"], edges["end"]))
    edges = edges[order]
    is_new = np.ones(len(edges), np.bool_)
    is_new[1:] = edges[["end", "start", "word"]][1:] != edges[["end", "start", "word"]][:-1]
    firsts = is_new.nonzero()[0]
    on_best = np.zeros(len(edges), np.bool_)
    on_best[best_path(graph)] = True
    posteriors = np.add.reduceat(edge_posteriors(graph)[order], firsts)
    return edges[firsts], posteriors, np.logical_or.reduceat(on_best[order], firsts)
