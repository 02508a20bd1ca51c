import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.lm.word_model import WordModel, WordVectors
from shabdseema.training.language.mixing import Component, mix
from shabdseema.training.language.ngrams import (
    GAP,
    costs_of,
    count_ngrams,
    estimate,
    sample_sentences,
)

SIZE = 7
TEXTS = st.lists(st.integers(0, SIZE - 1), min_size=1, max_size=80)
CONTEXTS = st.lists(st.integers(1, SIZE - 1), max_size=3)


def model_of(text, size=SIZE, weights=None, least_counts=(1, 1)):
    tokens = np.array([*text, 0], np.int32)
    weights = np.ones(len(tokens), np.float32) if weights is None else np.float32([*weights, 1])
    prior = np.full(size, 1 / size)
    return estimate(tokens, weights, prior, prior_share=0.1, least_counts=least_counts)


def after(model, context, size=SIZE):
    texts = (np.array([*context, token], np.int32) for token in range(size))
    return np.exp([-costs_of(model, text)[-1] for text in texts])


@given(TEXTS, CONTEXTS, st.sampled_from([(1,), (1, 1), (1, 2), (1, 1, 2, 3)]))
def test_each_context_has_a_distribution(text, context, least_counts):
    # Costs are stored in steps of 8%.
    assert after(model_of(text, least_counts=least_counts), context).sum() == pytest.approx(
        1, abs=0.13
    )


def test_two_words_of_context_count():
    model = model_of([1, 3, 4, 0, 2, 3, 5, 0] * 10)
    assert (after(model, [1, 3]).argmax(), after(model, [2, 3]).argmax()) == (4, 5)


def test_weights_count():
    text, weights = [1, 2, 0, 1, 3, 0] * 10, [1, 1, 1, 4, 4, 4] * 10
    probabilities = after(model_of(text, weights=weights), [1])
    assert probabilities[3] / probabilities[2] == pytest.approx(4, rel=0.15)


def test_no_ngram_spans_a_gap():
    tokens = np.array([1, 2, GAP, 3, 4, 0], np.int32)
    bigrams = count_ngrams(tokens, np.ones(6, np.float32), SIZE, 2)[1]
    assert [*zip(bigrams.parents, bigrams.tokens, strict=True)] == [(0, 1), (1, 2), (3, 4), (4, 0)]


def test_sampled_sentences_follow_the_model():
    model = model_of([1, 3, 4, 0, 2, 3, 5, 0] * 50)
    sample = sample_sentences(model, 200, np.random.default_rng(0))
    sentences = [tuple(s) for s in np.split(sample, np.flatnonzero(sample == 0) + 1)[:-1]]
    assert len(sentences) == 200
    assert min(sentences.count((1, 3, 4, 0)), sentences.count((2, 3, 5, 0))) > 75


def component(ngrams, size, share):
    return Component(WordModel(ngrams, WordVectors.zeros(size)), np.arange(size), share)


@pytest.mark.parametrize("base_counts", [(1,), (1, 1, 1)])
def test_mixing_interpolates_and_adds_words(base_counts):
    base = model_of([2, 3, 4, 0] * 20, least_counts=base_counts)
    own = model_of([2, 3, SIZE, 0] * 20 + [2, 3, 4, 0] * 5, SIZE + 1, least_counts=(1, 1, 1))
    components = [component(base, SIZE, 0.75), component(own, SIZE + 1, 0.25)]
    mixed = after(mix(components, WordVectors.zeros(SIZE + 1)).ngrams, [2, 3], SIZE + 1)
    expected = 0.75 * np.append(after(base, [2, 3]), 0) + 0.25 * after(own, [2, 3], SIZE + 1)
    assert mixed[[4, SIZE]] == pytest.approx(expected[[4, SIZE]], rel=0.05)
    assert mixed.sum() == pytest.approx(1, abs=0.1)
