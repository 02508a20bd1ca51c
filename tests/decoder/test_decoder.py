"""With no pruning, the decoder must find what trying every reading finds."""

from functools import cache
from itertools import permutations, product
from math import inf, log

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.decoder.error_model import EditTables, ErrorModel
from shabdseema.decoder.first_pass import BeamConfig, SearchModels, match_words
from shabdseema.decoder.lattice import UNKNOWN
from shabdseema.decoder.lexicon import Entries, build_lexicon, look_up
from shabdseema.decoder.nbest import paths_of_lines
from shabdseema.decoder.observations import EditCosts, Observations
from shabdseema.decoder.oov import NOISE_COST, NOISE_COST_A_SYMBOL
from shabdseema.decoder.second_pass import best_path, edge_posteriors, rescore
from shabdseema.hindi.alphabets import LINE_END
from shabdseema.lm.ngrams import BOUNDARY, START
from shabdseema.lm.word_model import (
    DIMENSIONS,
    UNKNOWN_TOKEN,
    WordModel,
    WordVectors,
    predict,
)
from shabdseema.training.language.ngrams import costs_of, estimate

A, B, C = 5, 6, 68  # the last is the sign bit of a set of symbols
SIZE = C + 1
FORMS = [((A,), 5, 0.0), ((A, B), 6, 0.3), ((B, C), 7, 0.0), ((A, B), 7, 1.0), ((C, A, B), 8, 2.0)]
TOKENS = 8  # so word 8 is a rare one
UNPRUNED = BeamConfig(
    max_active=1e9,
    node_beam=1e9,
    next_edit_cost=0.0,
    next_symbol_cost=0.0,
    word=0.0,
    word_beam=1e9,
    lattice_beam=1e9,
    edits=1.2,
    repair=0.7,
    unknown=1.0,
    unknown_join=0.0,
    spelling=0.9,
)

rng = np.random.default_rng(0)


def trained(symbols, size, least_counts):
    text = np.append(rng.choice([BOUNDARY, *symbols], 60), BOUNDARY).astype(np.int32)
    weights, prior = np.ones(len(text), np.float32), np.full(size, 1 / size)
    return estimate(text, weights, prior, prior_share=0.1, least_counts=least_counts)


SPELLING = trained([A, B, C], SIZE, (1, 1, 1))
LANGUAGE = WordModel(
    trained([UNKNOWN_TOKEN, 5, 6, 7], TOKENS, (1, 1)),
    WordVectors(
        rng.integers(2, size=TOKENS).astype(np.int32),
        *rng.integers(-4, 5, (2, 2, DIMENSIONS)).astype(np.int8),
    ),
)
CHANNEL = EditTables(*rng.uniform(0.5, 3, (4, SIZE, SIZE, SIZE)).astype(np.float32))
ERRORS = ErrorModel(CHANNEL, 0.25)
LEXICON = build_lexicon(
    Entries.of([(bytes(codes), word, cost) for codes, word, cost in FORMS]),
    rng.uniform(1, 4, TOKENS).astype(np.float32),
)


@numba.njit
def sentence_cost(model, tokens):
    total, state = 0.0, START
    for token in tokens:
        cost, state = predict(model, state, token)
        total += cost
    return total


def edit_cost(line, start, end, meant, surcharge):
    around = (LINE_END, *line, LINE_END)

    @cache
    def cheapest(at, done):
        costs = [0.0] if (at, done) == (end, len(meant)) else []
        if done < len(meant):
            lost = CHANNEL.delete[around[at], around[at + 1], meant[done]] + surcharge
            costs.append(lost + cheapest(at, done + 1))
        if at < end:
            before, heard, after = around[at : at + 3]
            costs.append(CHANNEL.insert[before, after, heard] + surcharge + cheapest(at + 1, done))
        if at < end and done < len(meant):
            swap = CHANNEL.substitute_after[before, heard, meant[done]] + surcharge
            swap += CHANNEL.substitute_before[after, heard, meant[done]]
            costs.append((0 if heard == meant[done] else swap) + cheapest(at + 1, done + 1))
        return min(costs)

    return cheapest(start, 0)


def words_for(line, start, end, surcharge):
    """Each word that the span could be, with its token and its cost."""
    for codes, word, cost in FORMS:
        edits = edit_cost(line, start, end, codes, surcharge)
        if edits < inf:
            yield (
                word,
                word if word < TOKENS else UNKNOWN_TOKEN,
                cost + 1.2 * edits + 0.7 * (edits > 0),
            )
    if line[start:end] not in [codes for codes, _, _ in FORMS]:
        spelt = costs_of(SPELLING, np.array([*line[start:end], BOUNDARY], np.int32)).sum()
        yield (
            UNKNOWN,
            UNKNOWN_TOKEN,
            1.0 + 0.9 * min(spelt, NOISE_COST + NOISE_COST_A_SYMBOL * (end - start)),
        )


def brute_force(line, rewards, cuts, surcharge):
    """Every reading's cost, cheapest first."""
    costs = []
    for marks in product([False, True], repeat=len(line) - 1):
        starts = [0, *(gap for gap, marked in enumerate(marks, 1) if marked)]
        if set(cuts) <= set(starts):
            spans = zip(starts, [*starts[1:], len(line)], strict=True)
            for words in product(*(list(words_for(line, *span, surcharge)) for span in spans)):
                tokens = np.array([token for _, token, _ in words] + [BOUNDARY])
                own = sum(cost for _, _, cost in words) - sum(rewards[gap] for gap in starts[1:])
                costs.append(own + sentence_cost(LANGUAGE, tokens))
    return sorted(costs)


def decode(line, rewards, cuts, surcharge):
    size = len(line) + 1
    codes, spaced = np.array([*line, LINE_END], np.uint8), np.zeros(size, np.bool_)
    edits = EditCosts(*(rows + np.float32(surcharge) for rows in ERRORS.costs(codes, spaced)))
    edits.substitute[np.arange(size), codes] = inf
    heard = Observations(
        codes,
        spaced,
        np.isin(np.arange(size), [0, *cuts, len(line)]),
        np.array([*rewards[: len(line)], 0], np.float32),
        np.full(size, 1e9, np.float32),
        edits,
    )
    edges, _ = match_words(heard, SearchModels(LEXICON, SPELLING), UNPRUNED, 20_000)
    return rescore(edges, LANGUAGE, 1e9)


def cost_of(path):
    return path["cost"].sum() + sentence_cost(LANGUAGE, path["token"].astype(np.int64))


@st.composite
def problems(draw, longest):
    line = tuple(draw(st.lists(st.sampled_from([A, B, C]), min_size=1, max_size=longest)))
    rewards = draw(st.lists(st.integers(-3, 3), min_size=longest, max_size=longest))
    cuts = [gap for gap in range(1, len(line)) if draw(st.integers(0, 3)) == 3]
    return line, rewards, cuts


@given(problems(longest=4), st.sampled_from([0.0, 1.5]))
def test_the_best_path_with_edits(problem, surcharge):
    graph = decode(*problem, surcharge)
    best = graph.edges[best_path(graph)]
    assert cost_of(best) == pytest.approx(brute_force(*problem, surcharge)[0], abs=1e-3)


@given(problems(longest=6))
def test_the_n_best_paths_and_their_probabilities(problem):
    costs = np.array(brute_force(*problem, inf))
    graph = decode(*problem, inf)
    paths = [(graph.edges[path], share) for path, _, share in next(paths_of_lines(graph, 10))]
    assert [cost_of(path) for path, _ in paths] == pytest.approx(costs[:10], abs=1e-3)
    log_shares = -costs - np.logaddexp.reduce(-costs)
    assert [log(share) for _, share in paths] == pytest.approx(log_shares[:10], abs=1e-3)


@given(problems(longest=4))
def test_the_words_over_any_symbol_share_all_the_probability(problem):
    graph = decode(*problem, 1.0)
    edges, posteriors = graph.edges, edge_posteriors(graph)
    for at in range(len(problem[0])):
        assert posteriors[(edges["start"] <= at) & (at < edges["end"])].sum() == pytest.approx(1)


@given(st.lists(st.sampled_from([(A,), (A, B), (B, C), (C, A, B), (B, B)]), min_size=1, max_size=7))
def test_skipping_the_settled_words_changes_no_posterior(words):
    line, starts = sum(words, ()), np.cumsum([0, *map(len, words)])
    cuts = np.isin(np.arange(len(line) + 1), starts)
    whole = decode(line, np.where(cuts, 0, -inf), starts, inf)
    skipping = rescore(whole.edges, LANGUAGE, 1e9, cuts)
    assert edge_posteriors(skipping) == pytest.approx(edge_posteriors(whole), abs=1e-5)


@pytest.mark.parametrize("words", list(permutations([5, 6, 7])))
def test_a_form_is_looked_up_as_its_likeliest_word(words):
    unigrams = np.array([9, 9, 9, 9, 9, 4, 2, 3], np.float32)
    lexicon = build_lexicon(Entries.of([(bytes([A]), word, 0.0) for word in words]), unigrams)
    found = np.full(2, UNKNOWN, np.int32)
    look_up(lexicon, np.array([A, LINE_END], np.uint8), np.ones(2, np.bool_), found)
    assert found[0] == 6
