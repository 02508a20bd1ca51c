"""Choose each word's one spelling, and train a classifier to spell the words that were not seen."""

from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import chain
from math import prod

import numpy as np

from shabdseema.arrays import Doubles, Floats, Ints, Longs
from shabdseema.compiled import kernel
from shabdseema.hindi.alphabets import LETTERS
from shabdseema.lm.ngrams import SignedBytes
from shabdseema.roman.model import (
    CAPITALISED,
    CAPITALS,
    CLASSIFIED_OPTIONS,
    CONTEXT_BITS,
    LOWER_CASE,
    Style,
    Table,
)
from shabdseema.roman.spelling import contexts, initials, option_scores
from shabdseema.training.roman.alignment import Alignment
from shabdseema.training.roman.pairs import (
    Pair,
    Sources,
    by_word,
    paired_words,
    standardised,
    votes_of,
)

Choices = Mapping[Pair, list[int]]
"""For each letter of a pair, the number of its option."""

_MOST_OPTIONS = 256
_RUNNING_TEXT, _LIST, _ENGLISH = range(3)
_EXAMPLE_WEIGHTS = 1.5, 1.0
"""Of running text and of lists, for the classifier."""
_VOTE_WEIGHTS = 1.0, 1.0, 1.5
_CLASSIFIER_VOTES = 5.0
_LEAST_VOTES = 2
"""A word with fewer is not stored if the classifier spells it alike."""
_FEWEST_CAPITALS = 3
_EPOCHS, _RATE, _WEIGHT_STEP = 4, 0.12, 0.03


def capitalised_words(sources: Sources, alignments: Container[Pair]) -> set[bytes]:
    """The names: those that are listed, or that mostly have a capital inside a sentence."""
    capitalised, plain = [], [(row[0], row[1]) for row in sources.english if row[1].islower()]
    for sentence in sources.sentences:
        words = paired_words(sentence)[1:]
        capitals = [pair for pair in words if pair[1].istitle()]
        if len(capitals) <= len(words) / 2:  # Else it may be a title.
            capitalised += capitals
            plain += [pair for pair in words if pair[1].islower()]
    names = standardised(votes_of(row for row in sources.english if row[1].istitle()))
    listed = Counter({pair: _FEWEST_CAPITALS for pair in names if pair in alignments})
    ayes = by_word(standardised(votes_of(capitalised)) + listed)
    noes = by_word(standardised(votes_of(plain)))
    counts = ((word, sum(ayes[word].values()), sum(noes[word].values())) for word in ayes)
    return {word for word, aye, no in counts if aye > no and aye >= _FEWEST_CAPITALS}


def train_style(
    alignments: Mapping[Pair, Alignment], votes: Sequence[Counter[Pair]], names: Container[bytes]
) -> Style:
    """`votes` are those of running text, of lists, and of English spellings."""
    pairs = [pair for pair in dict.fromkeys(chain(*votes)) if pair in alignments]
    options, choices = _options({pair: alignments[pair] for pair in pairs})
    weights = _classifier(choices, votes)
    of_word = by_word(
        {pair: np.dot(_VOTE_WEIGHTS, [each[pair] for each in votes]) for pair in choices}
    )
    places, steps = {}, bytearray()
    for (word, forms), shares in zip(of_word.items(), _shares(list(of_word), weights), strict=True):
        guess = [row.index(max(row)) for row in shares]
        rivals = [
            (0.0, "", guess),
            *((n, typed, choices[word, typed]) for typed, n in forms.items()),
        ]
        acronym = initials("".join(LETTERS.decode(word))).lower()
        trust = 0 if acronym else _CLASSIFIER_VOTES  # It would spell half of one as a word.
        _, typed, chosen = max(
            (n + trust * prod(map(_share_of, shares, own)), typed, own) for n, typed, own in rivals
        )
        case = CAPITALISED if word in names else LOWER_CASE
        case = CAPITALS if acronym and acronym == typed else case
        if chosen != guess or case != LOWER_CASE or acronym or sum(forms.values()) >= _LEAST_VOTES:
            places[word] = len(steps)
            steps.extend([case, *chosen])
    english = Table.of({b"": 0} | {typed.encode(): 1 for _, typed in votes[_ENGLISH]})
    return Style(options, Table.of({b"": -1} | places), np.array(steps, np.uint8), weights, english)


def _options(alignments: Mapping[Pair, Alignment]) -> tuple[list[list[str]], Choices]:
    """What is typed for each letter, the commonest first."""
    uses = [Counter({"": 0}) for _ in LETTERS.symbols]
    for (word, _), chunks in alignments.items():
        for letter, chunk in zip(word, chunks, strict=True):
            uses[letter][chunk] += 1
    options = [[chunk for chunk, _ in counts.most_common(_MOST_OPTIONS)] for counts in uses]
    numbers = [{chunk: number for number, chunk in enumerate(own)} for own in options]
    choices = {
        pair: [
            numbers[letter].get(chunk, -1) for letter, chunk in zip(pair[0], chunks, strict=True)
        ]
        for pair, chunks in alignments.items()
    }
    options = [(own * CLASSIFIED_OPTIONS)[: max(len(own), CLASSIFIED_OPTIONS)] for own in options]
    return options, {pair: own for pair, own in choices.items() if -1 not in own}


def _shares(words: Sequence[bytes], weights: SignedBytes) -> Iterator[list[list[float]]]:
    """For each word, the probability of each letter's options."""
    odds = _WEIGHT_STEP * option_scores(words, weights)
    shares = np.exp(odds - odds.max(axis=1, keepdims=True))
    shares /= shares.sum(axis=1, keepdims=True)
    return (own.tolist() for own in np.split(shares, np.cumsum(list(map(len, words)))[:-1]))


def _share_of(shares: Sequence[float], choice: int) -> float:
    return shares[choice] if choice < CLASSIFIED_OPTIONS else 0.0


def _classifier(choices: Choices, votes: Sequence[Counter[Pair]]) -> SignedBytes:
    examples = [
        (pair, _ENGLISH if pair in votes[_ENGLISH] else source, _EXAMPLE_WEIGHTS[source] * n**0.5)
        for source in (_RUNNING_TEXT, _LIST)
        for pair, n in votes[source].items()
        if pair in choices
    ]
    words = [pair[0] for pair, _, _ in examples]
    sizes = list(map(len, words))
    rows = contexts(words, np.repeat([source for _, source, _ in examples], sizes))
    targets = np.fromiter(chain.from_iterable(choices[pair] for pair, _, _ in examples), np.int32)
    shares = np.repeat([weight for _, _, weight in examples], sizes)
    weights, squares = np.zeros((2, 1 << CONTEXT_BITS, CLASSIFIED_OPTIONS), np.float32)
    rng, usable = np.random.default_rng(0), np.flatnonzero(targets < CLASSIFIED_OPTIONS)
    for _ in range(_EPOCHS):
        _descend(rows, targets, shares, rng.permutation(usable), weights, squares)
    return np.asarray(np.rint(weights / _WEIGHT_STEP).clip(-127, 127), np.int8)


@kernel
def _descend(
    rows: Ints, targets: Ints, shares: Doubles, order: Longs, weights: Floats, squares: Floats
) -> None:
    """One pass of AdaGrad over the examples, for the cross-entropy of a softmax."""
    errors = np.empty(weights.shape[1])
    for example in order:
        errors[:] = 0
        for row in rows[example]:
            for option in range(len(errors)):
                errors[option] += weights[row, option]
        errors[:] = np.exp(errors - errors.max())
        errors /= errors.sum()
        errors[targets[example]] -= 1
        for option in range(len(errors)):
            error = shares[example] * errors[option]
            for row in rows[example] if abs(error) > 1e-3 else rows[example, :0]:
                squares[row, option] += error * error
                weights[row, option] -= _RATE * error / np.sqrt(squares[row, option] + 4)
