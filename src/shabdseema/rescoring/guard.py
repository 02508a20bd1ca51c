"""The changes that are never made, because they would turn a sentence's meaning unnoticed."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from shabdseema.arrays import Bools
from shabdseema.decoder.forms import letters_of
from shabdseema.decoder.lattice import UNKNOWN
from shabdseema.files.precomputed import precomputed
from shabdseema.hindi.alphabets import LETTERS
from shabdseema.hindi.fillers import filler_words
from shabdseema.hindi.numbers import negations, number_words
from shabdseema.rescoring.candidates import Candidates
from shabdseema.rescoring.confusions import TARGET, Keys, word_key

_SHORTEST_SURE_WORD = 4
"""In letters. A shorter word is often a piece of another: न and मत begin many names."""


def forbidden_changes(candidates: Candidates, keys: Keys, masked: Bools, is_listed: Bools) -> Bools:
    """The candidates that would change a number, a censored word or a listed one, add or remove a
    negation, make a word of a filler, or drop a word.
    """
    first, last, edges = candidates.first, candidates.last, candidates.edges
    meanings = [_is_among(listed, keys) for listed in _negations()]
    is_negation = np.any(meanings, axis=0)

    def replaces_any(marked: Bools) -> Bools:
        inputs = np.zeros(len(candidates.given.edges) + 1, np.int32)
        inputs[first[marked & candidates.as_given] + 1] = 1
        before = np.cumsum(inputs)
        return np.asarray(before[last + 1] > before[first])

    replaces_negation = replaces_any(is_negation)
    means_the_same = np.any([each & replaces_any(each) for each in meanings], axis=0)
    respells = means_the_same & candidates.given.are_spanned_by(edges)
    is_spelt_out = (edges["edit_cost"] == 0) & (
        edges["end"] - edges["start"] >= _SHORTEST_SURE_WORD
    )
    adds_negation = is_negation & ~is_spelt_out
    changes_meaning = (replaces_negation | adds_negation) & ~respells
    is_masked = masked[edges["start"]] | masked[edges["end"] - 1]
    is_kept = replaces_any(are_numbers(keys) | is_masked)
    is_kept |= replaces_any(is_listed) & ~is_listed
    is_kept |= replaces_any(_is_among(_fillers(), keys)) & (edges["edit_cost"] > 0)
    return np.asarray(
        (is_kept | changes_meaning | _drops_a_word(candidates)) & ~candidates.as_given
    )


def _drops_a_word(candidates: Candidates) -> Bools:
    """Such a candidate is one input word over again, and swallows a long one beside it."""
    inputs, words = candidates.given.edges, candidates.edges["word"]
    is_real = inputs["end"] - inputs["start"] >= _SHORTEST_SURE_WORD
    first, last = candidates.first, candidates.last
    swallows = (words == inputs["word"][first]) & is_real[last]
    swallows |= (words == inputs["word"][last]) & is_real[first]
    return np.asarray(swallows & (first < last) & (words != UNKNOWN))


def are_numbers(keys: Keys) -> Bools:
    return _is_among(_numbers(), keys)


def _is_among(listed: Keys, keys: Keys) -> Bools:
    return np.asarray(
        listed.take(listed.searchsorted(keys[:, TARGET]), mode="clip") == keys[:, TARGET]
    )


@cache
def _numbers() -> Keys:
    return precomputed("number-keys", lambda: _target_keys(number_words()))


@cache
def _negations() -> list[Keys]:
    return list(map(_target_keys, negations()))


@cache
def _fillers() -> Keys:
    return _target_keys(filler_words())


def _target_keys(words: Iterable[str]) -> Keys:
    forms = {LETTERS.folded(letters) for letters in letters_of(list(words))}
    keys = [word_key(form, TARGET, changed=changed) for form in forms for changed in (False, True)]
    return np.sort(np.array(keys, np.uint32))
