"""Train the word language model: Kneser-Ney n-grams that back off to word vectors."""

from collections.abc import Sequence

import numpy as np

from shabdseema.arrays import Bools, Doubles, Floats, Ints, totals
from shabdseema.hindi.alphabets import PUNCTUATION
from shabdseema.lm.word_model import (
    SENTENCE_BOUNDARY,
    UNKNOWN_TOKEN,
    Language,
    WordModel,
    WordVectors,
)
from shabdseema.training.language.corpus import Corpus
from shabdseema.training.language.ngrams import (
    GAP,
    CountedOrder,
    assemble,
    count_continuations,
    count_ngrams,
    interpolate,
    with_contexts,
)
from shabdseema.training.language.smoothing import Smoothing
from shabdseema.training.language.vocabulary import Vocabulary
from shabdseema.training.language.word_lists import WordLists
from shabdseema.training.language.word_vectors import (
    affinities,
    normalisers,
    share_rows,
    train_vectors,
)

_MOST_NGRAMS = 2_500_000
"""Their contexts come on top. A million fewer raise the perplexity by 2%."""
LEAST_MASS = 0.02
SPELT_SHARE = 0.5
"""A known word also gets this share of what it would get as an unknown one."""
_COUNTED_SHARE = 0.7
"""Of the look-ahead unigrams. The rest is the flatter distribution that the n-grams back off to."""
_FRAGMENT_SHARE = 0.03
_WEIGHT_POWER = 0.4


def sentence_tokens(tokens: Ints, corpus: Corpus) -> tuple[Ints, Floats]:
    """The corpus's tokens and their weights, without punctuation and empty sentences."""
    for_words = tokens != PUNCTUATION
    tokens, weights = tokens[for_words], corpus.token_weights[for_words]
    in_sentence = (tokens != SENTENCE_BOUNDARY) | (np.roll(tokens, 1) != SENTENCE_BOUNDARY)
    return tokens[in_sentence], weights[in_sentence]


def train_language(
    corpus: Corpus,
    lists: WordLists,
    vocabulary: Vocabulary,
    spelt: Doubles,
    smoothing: Sequence[Smoothing],
) -> Language:
    """`spelt` is the probability that the spelling model gives each word."""
    tokens, weights = sentence_tokens(vocabulary.tokens(corpus), corpus)
    counted = totals(tokens, weights, len(vocabulary))
    pair_tokens, pair_weights = listed_pairs(lists, vocabulary)
    tokens, weights = np.r_[tokens, pair_tokens], np.r_[weights, pair_weights]
    orders = count_ngrams(tokens, weights, len(vocabulary), len(smoothing))
    spellings, bigrams = vocabulary.usual_spellings, orders[1]
    vectors = word_vectors(spellings, orders[0].counts, bigrams)
    unknown = unknown_share(orders[0].counts, len(bigrams.tokens))

    # A model without the longer n-grams that occur once cannot give its sentences back.
    is_shareable = [bigrams.counts > 0, *(order.counts > 1 for order in orders[2:])]
    count_continuations(orders)
    known = orders[0].discounted(smoothing[0].discounts) + vocabulary.by_token(lists.words)
    unigrams = _with_unknown(known + LEAST_MASS, spelt, unknown)
    sums = normalisers(vectors, unigrams)
    affinity = affinities(vectors, bigrams.parents, bigrams.tokens) / sums[bigrams.parents]
    masses, shares = _own_masses_and_shares(orders, smoothing)
    unpruned = interpolate(orders, unigrams, shares, affinity)[0]
    kept = with_contexts(orders, _most_useful(masses, shares, unpruned, is_shareable))
    shares = [share * keep for share, keep in zip(shares, kept, strict=True)]
    probabilities, backoffs = interpolate(orders, unigrams, shares, affinity)
    backoffs[0] /= sums

    ahead = _COUNTED_SHARE * counted / counted.sum() + (1 - _COUNTED_SHARE) * unigrams
    model = WordModel(assemble(orders, probabilities, backoffs, kept), vectors)
    return Language.of(model, -np.log(ahead).astype(np.float32), spellings)


def listed_pairs(lists: WordLists, vocabulary: Vocabulary) -> tuple[Ints, Floats]:
    """The pairs as a text, with a gap before each."""
    tokens = [(GAP, *map(vocabulary.token_of.__getitem__, pair)) for pair in lists.pairs]
    weights = [(0, 0, weight) for weight in lists.pairs.values()]
    return np.array(tokens, np.int32).ravel(), np.array(weights, np.float32).ravel()


def word_vectors(spellings: list[str], counts: Ints, bigrams: CountedOrder) -> WordVectors:
    """The vectors are for pairs that were never seen, so a pair counts once, however common."""
    seen = np.stack([bigrams.parents, bigrams.tokens])
    weights = (bigrams.masses / bigrams.counts) ** _WEIGHT_POWER
    # An unknown word keeps the company of those that occur once.
    is_single = counts[seen] == 1
    has_single = is_single.any(axis=0)
    unknown = np.where(is_single, np.int32(UNKNOWN_TOKEN), seen)[:, has_single]
    # A recogniser's line may start or stop in the middle of a sentence.
    is_cut = np.random.default_rng(0).random(len(weights)) < _FRAGMENT_SHARE
    stops, starts = seen[:, is_cut], seen[:, is_cut]
    stops[1] = starts[0] = SENTENCE_BOUNDARY
    return train_vectors(
        np.concatenate([seen, unknown, stops, starts], axis=1),
        np.concatenate([weights, weights[has_single], weights[is_cut], weights[is_cut]]),
        *share_rows(spellings, counts),
    )


def unknown_share(counts: Ints, bigrams: int) -> float:
    """The Good-Turing estimate of how often a new pair ends in a new word."""
    return min((int(np.count_nonzero(counts == 1)) + 1) / (bigrams + 2), 0.5)


def _with_unknown(masses: Doubles, spelt: Doubles, unknown: float) -> Doubles:
    unigrams = (1 - unknown) * masses / masses.sum() + unknown * SPELT_SHARE * spelt
    unigrams[UNKNOWN_TOKEN] += unknown
    return np.asarray(unigrams / unigrams.sum())


def _own_masses_and_shares(
    orders: list[CountedOrder], smoothing: Sequence[Smoothing]
) -> tuple[list[Doubles], list[Doubles]]:
    """From the bigrams up, each n-gram's discounted mass, and that as a share of its context's."""
    masses, shares = [], []
    for order, (discounts, share, strength) in zip(orders[1:], smoothing[1:], strict=True):
        masses.append(order.discounted(discounts) * (1 - share))
        shares.append(masses[-1] / (order.sum_over_siblings(order.masses) + strength))
    return masses, shares


def _most_useful(
    masses: list[Doubles],
    shares: list[Doubles],
    probabilities: list[Doubles],
    eligible: list[Bools],
) -> list[Bools]:
    """All the n-grams if they fit, or else the eligible ones whose loss would cost the most.

    This is entropy pruning, with the loss taken on new text.
    """
    if sum(map(len, masses)) <= _MOST_NGRAMS:
        return [np.ones(len(mass), np.bool_) for mass in masses]
    losses = []
    for mass, share, probability in zip(masses, shares, probabilities[1:], strict=True):
        # The divergence of a Poisson count from what backing off expects, which spares the
        # n-grams that the order below predicts as well.
        own = (share / probability).clip(1e-9, 1 - 1e-9)
        losses.append(mass * (-np.log1p(-own) / own - 1))
    every_loss = np.concatenate(losses)[np.concatenate(eligible)]
    surplus = len(every_loss) - _MOST_NGRAMS
    least = np.partition(every_loss, surplus)[surplus] if surplus > 0 else -np.inf
    return [(loss >= least) & keep for loss, keep in zip(losses, eligible, strict=True)]
