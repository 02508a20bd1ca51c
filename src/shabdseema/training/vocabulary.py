"""Group the corpus's forms into words, and list what each word is matched as."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import log

import numpy as np

from shabdseema.arrays import Doubles, Ints
from shabdseema.decoder.forms import matched_forms
from shabdseema.decoder.lexicon import RARE
from shabdseema.hindi.alphabets import FIRST_NATIVE, Alphabet
from shabdseema.hindi.variants import variant_key
from shabdseema.training.corpus import Corpus

_CONSONANT = "[क-ह]़?"
_WELL_FORMED = re.compile(f"(?:(?:{_CONSONANT}्)*{_CONSONANT}[ा-ौ]?[ँं]?ः?|[अ-औ][ँं]?ः?)+्?")
_LISTED_WEIGHT = 0.3
"""How much a list of word frequencies counts, beside the corpus."""
_LEAST_SHARE = 0.1
"""No accepted spelling is held to be rarer than this, or it would be repaired as an error."""


@dataclass(frozen=True, slots=True)
class Vocabulary:
    """Words from the commonest down. The first FIRST_NATIVE are the passed-through codes.

    The first `common` words have a token of their own in the language model.
    """

    spellings: list[dict[str, float]]  # of each word, with their shares, commonest first
    counts: Doubles
    listed: Doubles  # each word's frequency in the list
    common: int
    word_of_form: Ints  # RARE for a form that is no possible word

    def tokens(self, corpus: Corpus) -> Ints:
        words = self.word_of_form[corpus.tokens]
        return np.where(words < self.common, words, RARE).astype(np.int32)

    def forms(self, alphabet: Alphabet) -> Iterator[tuple[bytes, int, float]]:
        """The folded symbols of each form, its word, and its cost given the word."""
        spellings = [spelling for word in self.spellings for spelling in word]
        forms_of = iter(matched_forms(spellings, alphabet))
        for word, shares in enumerate(self.spellings):
            weights: dict[bytes, float] = {}
            usual = next(iter(shares.values()), 1.0)
            for share in shares.values():
                for codes, weight in next(forms_of):
                    weight *= max(share / usual, _LEAST_SHARE)
                    weights[codes] = max(weights.get(codes, 0), weight)
            yield from ((codes, word, -log(weight)) for codes, weight in weights.items())


def build_vocabulary(corpus: Corpus, frequencies: Mapping[str, float]) -> Vocabulary:
    """`frequencies` are a word list's, and add the words that the corpus lacks."""
    counts = corpus.counts()
    by_key: defaultdict[str, defaultdict[str, float]] = defaultdict(lambda: defaultdict(float))
    keys = [variant_key(form) if _is_word(form) else "" for form in corpus.forms]
    for key, form, count in zip(keys, corpus.forms, counts.tolist(), strict=True):
        if key and count:
            by_key[key][form] += count
    listed: defaultdict[str, float] = defaultdict(float)
    for form, frequency in frequencies.items():
        if _is_word(form):
            listed[key := variant_key(form)] += frequency
            by_key[key][form] += _LISTED_WEIGHT * frequency * counts.sum()

    occurrences: defaultdict[str, int] = defaultdict(int)
    for key, times in zip(keys, np.bincount(corpus.tokens).tolist(), strict=False):
        occurrences[key] += times
    is_common = {key: occurrences[key] > 1 or key in listed for key in by_key}
    totals = {key: sum(forms.values()) for key, forms in by_key.items()}
    ordered = sorted(by_key, key=lambda key: (not is_common[key], -totals[key], key))
    number = {key: word for word, key in enumerate(ordered, FIRST_NATIVE)}
    word_of_form = np.array([number.get(key, RARE) for key in keys], np.int32)
    word_of_form[:FIRST_NATIVE] = np.arange(FIRST_NATIVE)
    word_of_form[RARE] = 0  # A full stop ends a sentence, as the end of a line does.

    padding = [0.0] * FIRST_NATIVE
    return Vocabulary(
        [{} for _ in padding] + [_shares(by_key[key]) for key in ordered],
        np.array(padding + [totals[key] for key in ordered]),
        np.array(padding + [listed.get(key, 0.0) for key in ordered]),
        FIRST_NATIVE + sum(is_common.values()),
        word_of_form,
    )


def _is_word(form: str) -> bool:
    return _WELL_FORMED.fullmatch(unicodedata.normalize("NFD", form)) is not None


def _shares(counts: Mapping[str, float]) -> dict[str, float]:
    total = sum(counts.values())
    return {form: counts[form] / total for form in sorted(counts, key=lambda form: -counts[form])}
