"""Turn an ARPA model into a word model of ours.

Several ARPA words may be one token here: spelling variants, all numbers in digits, all words of
other scripts. Their probabilities add up, and as contexts they are averaged by how likely each is.
Every other score stays as the file has it.
"""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from shabdseema.arrays import Doubles, Floats, Ints, Longs, totals
from shabdseema.errors import InputError
from shabdseema.hindi.alphabets import FOREIGN, FULL_STOP, NUMBER, PUNCTUATION
from shabdseema.hindi.spelling_errors import is_well_formed
from shabdseema.lm.ngrams import COST_STEP, Ngrams
from shabdseema.lm.word_model import (
    SENTENCE_BOUNDARY,
    UNKNOWN_TOKEN,
    Language,
    WordModel,
    WordVectors,
)
from shabdseema.training.language.arpa import Section, read_arpa
from shabdseema.training.language.corpus import sole_form
from shabdseema.training.language.ngrams import Order, assemble, merge_ngrams
from shabdseema.training.language.vocabulary import Vocabulary

_START, _END = "<s>", "</s>"
_SPECIAL = {_START: SENTENCE_BOUNDARY, _END: SENTENCE_BOUNDARY, "<unk>": UNKNOWN_TOKEN}
_LEAST_UNIGRAMS = {SENTENCE_BOUNDARY: 1e-3, UNKNOWN_TOKEN: 0.02, NUMBER: 1e-4, FOREIGN: 1e-4}
"""A toolkit's <unk> is one unknown word. Ours is all of them, and a spelling model picks one."""
_SIGN = "[\u0900-\u0903\u093c\u093e-\u094d]"
_OPENS_WITH_SIGN = re.compile(_SIGN)
_ONE_LETTER = re.compile("^.\u093c?$")
_ONE_AKSHARA = re.compile(f"^(?:.\u093c?\u094d)*.{_SIGN}*$")
_LEAST_AKSHARAS = 30
_MARKED_PIECE = re.compile(r"^(?:\u2581|##|[+_]).|.(?:@@|</w>|\+)$")
_HASH_FACTOR = np.int64(0x2545F4914F6CDD1D)
_TINY = 1e-300


@dataclass(slots=True)
class _Linked(Order):
    """One length of the file's n-grams, in the file's order, with their words as `tokens`."""

    probabilities: Floats
    backoffs: Floats


def convert_arpa(path: Path, *, encoding: str | None = None) -> tuple[Language, Vocabulary]:
    words, sections = read_arpa(path, encoding=encoding)
    unigrams = sections[0].probabilities
    vocabulary, token_of = _tokens(words, unigrams, path)
    is_start, is_end = (np.array([word.lower() == s for word in words]) for s in (_START, _END))
    # A popular recipe adds </s> as a copy of the line for <s>, whose log-probability is 0.
    unigrams[is_start | is_end & (unigrams == 1)] = 0
    is_inside = (token_of != SENTENCE_BOUNDARY) & (token_of != PUNCTUATION)
    may_end = is_inside | (token_of == SENTENCE_BOUNDARY) & ~is_start
    for length, section in enumerate(sections[1:], 2):
        rows = section.rows
        is_usable = (is_inside | is_start)[rows[:, 0]] & may_end[rows[:, -1]]
        is_usable &= is_inside[rows[:, 1:-1]].all(axis=1)
        sections[length - 1] = section.where(np.flatnonzero(is_usable))
    # Only <s> says what follows a sentence boundary.
    likelihoods = np.where(is_start, 1.0, unigrams * is_inside)
    ngrams = _merged(_linked(sections), token_of, likelihoods, len(vocabulary))
    costs = ngrams.costs[1 : len(vocabulary) + 1] * np.float32(COST_STEP)
    model = WordModel(ngrams, WordVectors.zeros(len(vocabulary)))
    return Language.of(model, costs, vocabulary.usual_spellings), vocabulary


def _tokens(words: list[str], unigrams: Floats, path: Path) -> tuple[Vocabulary, Ints]:
    """The Hindi words, and the token of each of the file's words."""
    forms = [*map(_form_or_token, words)]
    counts: dict[str, float] = {}
    for form, probability in zip(forms, unigrams.tolist(), strict=True):
        if isinstance(form, str) and is_well_formed(form):
            counts[form] = counts.get(form, 0) + probability
    if not counts or _are_parts_of_words(words, unigrams):
        raise InputError(
            "this is no model of whole Devanagari words; build one on spaced Hindi text, "
            "and not on letters or subwords",
            path,
        )
    vocabulary = Vocabulary.of(counts, {})
    tokens = [
        vocabulary.token_of.get(form, UNKNOWN_TOKEN) if isinstance(form, str) else form
        for form in forms
    ]
    return vocabulary, np.array(tokens, np.int32)


def _are_parts_of_words(words: list[str], unigrams: Floats) -> bool:
    """Letters, aksharas or subwords. NeMo writes each subword as one character, of any script."""
    pairs = zip(words, unigrams.tolist(), strict=True)
    odds = {word: probability for word, probability in pairs if word.lower() not in _SPECIAL}

    def share(pattern: re.Pattern[str]) -> float:
        return sum(bool(pattern.search(word)) for word in odds) / len(odds)

    # A word list from the web has stray signs too, but they are rare in its text.
    signs = sum(probability for word, probability in odds.items() if _OPENS_WITH_SIGN.match(word))
    return (
        share(_ONE_LETTER) > 0.5
        or (share(_ONE_AKSHARA) > 0.8 and len(odds) >= _LEAST_AKSHARAS)
        or share(_MARKED_PIECE) > 0.1
        or signs > 0.03 * sum(odds.values())
    )


def _form_or_token(word: str) -> str | int:
    form = sole_form(word)
    return SENTENCE_BOUNDARY if form == FULL_STOP else _SPECIAL.get(word.lower(), form)


def _linked(sections: list[Section]) -> list[_Linked]:
    """Find each n-gram's parent and suffix, adding those that pruning took. Empties `sections`."""
    linked = []
    while len(sections) > 1:
        section = sections.pop()
        rows = section.rows
        parents, suffixes = (_places(part, sections[-1]) for part in (rows[:, :-1], rows[:, 1:]))
        last = rows[:, -1].copy()
        linked.append(_Linked(parents, last, suffixes, section.probabilities, section.backoffs))
    section = sections.pop()
    words = section.rows[:, 0]
    return [_Linked(words, words, words, section.probabilities, section.backoffs), *linked[::-1]]


def _places(rows: Ints, section: Section) -> Ints:
    """Where each row is in `section`, which gains those that it lacks."""
    known = len(section.rows)
    hashes = np.concatenate([_hashes(section.rows), _hashes(rows)])
    firsts, distinct = np.unique(hashes, return_index=True, return_inverse=True)[1:]
    is_added = firsts >= known
    section.rows = np.concatenate([section.rows, rows[firsts[is_added] - known]])
    added = len(section.rows) - known
    section.probabilities = np.pad(section.probabilities, (0, added), constant_values=np.nan)
    section.backoffs = np.pad(section.backoffs, (0, added), constant_values=1)
    firsts[is_added] = known + np.arange(added)
    return firsts[distinct[known:]].astype(np.int32)


def _hashes(rows: Ints) -> Longs:
    hashes = np.zeros(len(rows), np.int64)
    for column in rows.T:
        hashes = (hashes ^ hashes >> 29) * _HASH_FACTOR + column
    return hashes


def _merged(linked: list[_Linked], token_of: Ints, likelihoods: Doubles, size: int) -> Ngrams:
    """`likelihoods` weigh the words as contexts. Empties `linked`.

    A probability is what backing off would give, plus an excess. Excesses add up over words and
    average over contexts, so they carry over to the tokens.
    """
    below = linked.pop(0)
    unigrams = totals(token_of, below.probabilities, size)
    for token, least in _LEAST_UNIGRAMS.items():
        unigrams[token] = max(unigrams[token], least)
    orders, probabilities, backoffs = [Order.of_unigrams(size)], [unigrams], []
    places = token_of
    while linked:
        ngrams = linked.pop(0)
        sums = totals(places, likelihoods, len(probabilities[-1])).clip(_TINY)
        shares = likelihoods / sums[places]
        backoffs.append(1 + totals(places, shares * (below.backoffs - 1.0), len(sums)))

        backed_off = below.backoffs[ngrams.parents] * below.probabilities[ngrams.suffixes]
        np.copyto(ngrams.probabilities, backed_off, where=np.isnan(ngrams.probabilities))
        excess = shares[ngrams.parents] * (ngrams.probabilities - backed_off.astype(np.float64))
        order, places = merge_ngrams(
            Order(places[ngrams.parents], token_of[ngrams.tokens], places[ngrams.suffixes])
        )
        merged = backoffs[-1][order.parents] * probabilities[-1][order.suffixes]
        probabilities.append(merged + totals(places, excess, len(merged)))
        orders.append(order)
        likelihoods, below = likelihoods[ngrams.parents] * ngrams.probabilities, ngrams
    return assemble(orders, probabilities, [*backoffs, np.ones(len(probabilities[-1]))])
