"""Train the language model, and each alphabet's lexicon and spelling model."""

from math import isqrt

import numpy as np

from shabdseema.arrays import Codes, Doubles, Floats, Ints, totals
from shabdseema.decoder.lexicon import Entries, WordForms
from shabdseema.hindi.alphabets import PUNCTUATION, Alphabet
from shabdseema.lm.ngrams import BOUNDARY, Ngrams
from shabdseema.lm.word_model import Language, spelling_lines
from shabdseema.training.clustering import cluster
from shabdseema.training.corpus import Corpus
from shabdseema.training.ngrams import cost_steps, costs_of, estimate
from shabdseema.training.vocabulary import Vocabulary

_CLASSES = 700
_LISTED_SHARE = 0.3
# Backed-off words are those that no context predicts, so their distribution is flatter.
_FLATTENING = 0.8
_SEEN_SHARE = 0.25
"""Of the rare words in a new text, the share that the training text holds too."""


def sentence_tokens(tokens: Ints, corpus: Corpus) -> tuple[Ints, Floats]:
    """The corpus's tokens and their weights, without punctuation and empty sentences."""
    for_words = tokens != PUNCTUATION
    tokens, weights = tokens[for_words], corpus.token_weights[for_words]
    in_sentence = (tokens != BOUNDARY) | (np.roll(tokens, 1) != BOUNDARY)
    return tokens[in_sentence], weights[in_sentence]


def train_language(corpus: Corpus, vocabulary: Vocabulary) -> Language:
    tokens, weights = sentence_tokens(vocabulary.tokens(corpus), corpus)
    listed = vocabulary.listed[: vocabulary.common]
    share = _LISTED_SHARE if listed.any() else 0.01
    prior = _normalised(listed**_FLATTENING + 1e-7)
    ngrams = estimate(tokens, weights, prior, prior_share=share, least_counts=(1, 2))
    counted = _normalised(totals(tokens, weights, vocabulary.common) + 0.1)
    unigrams = -np.log((1 - share) * counted + share * _normalised(listed + 1e-9))
    usual = [next(iter(spellings), "") for spellings in vocabulary.spellings]
    classes = cluster(tokens, vocabulary.common, min(_CLASSES, isqrt(len(tokens)) // 2 + 8))
    transitions = _transition_costs(classes[tokens], weights, int(classes.max()) + 1)
    return Language(
        ngrams, unigrams.round(2).astype(np.float32), classes, transitions, spelling_lines(usual)
    )


def _transition_costs(classes: Ints, weights: Floats, count: int) -> Codes:
    bigrams = estimate(
        classes, weights, np.full(count, 1 / count), prior_share=0.01, least_counts=[1]
    )
    every_pair = np.indices((count, count), np.int32).reshape(2, -1).T.ravel()
    return cost_steps(np.exp(-costs_of(bigrams, every_pair)[1::2])).reshape(count, count)


def train_word_forms(vocabulary: Vocabulary, alphabet: Alphabet, checksum: int) -> WordForms:
    entries = Entries.of(list(vocabulary.forms(alphabet)))
    symbols, owners = _symbols_of(entries)
    # Unknown words look like the rare ones, so each word counts once, however common it is.
    weights = (np.exp(-entries.costs) * np.minimum(vocabulary.counts[entries.words], 1))[owners]
    uniform = _normalised(np.ones(len(alphabet)))
    spelling = estimate(
        symbols, weights.astype(np.float32), uniform, prior_share=0.01, least_counts=(1, 1, 1, 2, 2)
    )
    is_rare = entries.words >= vocabulary.common
    seen = _normalised(np.r_[np.zeros(vocabulary.common), vocabulary.counts[vocabulary.common :]])
    given_rare = _SEEN_SHARE * seen[entries.words] * np.exp(-entries.costs)
    given_rare += (1 - _SEEN_SHARE) * _spelling_probabilities(entries, spelling)
    entries.costs[is_rare] = -np.log(given_rare[is_rare])
    return WordForms(entries, spelling, checksum)


def _symbols_of(entries: Entries) -> tuple[Ints, Ints]:
    """All the entries, each followed by BOUNDARY, and the entry that each symbol belongs to."""
    symbols = np.insert(entries.codes.astype(np.int32), np.cumsum(entries.lengths, dtype=int), 0)
    owners = np.repeat(np.arange(len(entries.lengths), dtype=np.int32), entries.lengths + 1)
    return symbols, owners


def _spelling_probabilities(entries: Entries, spelling: Ngrams) -> Doubles:
    symbols, owners = _symbols_of(entries)
    return np.exp(-np.bincount(owners, costs_of(spelling, symbols)))


def _normalised(weights: Doubles) -> Doubles:
    return np.asarray(weights / max(weights.sum(), 1e-30))
