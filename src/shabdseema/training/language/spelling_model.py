"""Train each alphabet's lexicon entries and its spelling model for unknown words."""

import numpy as np

from shabdseema.arrays import Doubles, Ints, totals
from shabdseema.decoder.forms import matched_forms
from shabdseema.decoder.lexicon import Entries
from shabdseema.hindi.alphabets import Alphabet
from shabdseema.hindi.verbalisation import latin_letter_names
from shabdseema.lm.ngrams import BOUNDARY, Ngrams
from shabdseema.training.language.ngrams import costs_of, estimate

_LEAST_COUNTS = (1, 1, 2, 3, 3)
_ACRONYM_SHARE = 0.015
_ACRONYM_LENGTHS = (2, 3, 3, 3, 4, 4, 5)


def train_spelling(entries: Entries, alphabet: Alphabet) -> Ngrams:
    """A model of the symbols in a word, from the lexicon and from made-up acronyms.

    Unknown words look like the rare ones, so each word counts once, however common it is.
    """
    examples = entries + _acronyms(int(_ACRONYM_SHARE * entries.words.max()), alphabet)
    symbols, owners = _symbols_of(examples)
    return estimate(
        symbols,
        np.exp(-examples.costs)[owners],
        np.full(len(alphabet), 1 / len(alphabet)),
        prior_share=0.01,
        least_counts=_LEAST_COUNTS,
    )


def spelling_probabilities(entries: Entries, spelling: Ngrams, words: int) -> Doubles:
    """The probability that the spelling model gives each word."""
    symbols, owners = _symbols_of(entries)
    return totals(entries.words, np.exp(-totals(owners, costs_of(spelling, symbols))), words)


def _acronyms(count: int, alphabet: Alphabet) -> Entries:
    rng, names = np.random.default_rng(0), list(latin_letter_names().values())
    words = ["".join(rng.choice(names, length)) for length in rng.choice(_ACRONYM_LENGTHS, count)]
    return Entries.of([(forms[0][0], 0, 0.0) for forms in matched_forms(words, alphabet)])


def _symbols_of(entries: Entries) -> tuple[Ints, Ints]:
    """All the entries, each followed by BOUNDARY, and the entry that each symbol belongs to."""
    ends = np.cumsum(entries.lengths, dtype=int)
    symbols = np.insert(entries.codes.astype(np.int32), ends, BOUNDARY)
    owners = np.repeat(np.arange(len(entries.lengths), dtype=np.int32), entries.lengths + 1)
    return symbols, owners
