"""Find the writers' slips in a corpus.

A misspelling in the lexicon would block its own repair, and recognisers make the same slips as
writers. A slip looks like a much commoner word, and keeps that word's company.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from shabdseema.arrays import Doubles, Ints, totals
from shabdseema.hindi.alphabets import FIRST_NATIVE
from shabdseema.hindi.numbers import number_words
from shabdseema.hindi.spelling_errors import confusion_key
from shabdseema.hindi.variants import standard_key, variant_key
from shabdseema.training.language.corpus import Corpus

_LEAST_FOR_INTENDED, _TIMES_COMMONER = 20, 8
_RARE = 4
"""A word that occurs no more often has too little company to clear it of a usual confusion."""
_MOST_SLIPS = 50
"""What is written more often is a spelling in use, such as डालर."""
_LEAST_LIKENESS = 1.5
_SHORTEST_MISTYPED = 6
_OWN_COMPANY = 0.9
"""Of a word's neighbours, the share that the corpus is taken to have shown. The rest are chance."""


def misspellings(corpus: Corpus, forms: Iterable[str]) -> dict[str, str]:
    """Those of the forms that are slips, each with a form of the word that was meant."""
    numbers = {str(code): code for code in range(FIRST_NATIVE)}
    word_of = {form: numbers.setdefault(variant_key(form), len(numbers)) for form in forms}
    keys, form_of = [*numbers], {word: form for form, word in word_of.items()}
    table = [*range(FIRST_NATIVE), *(word_of.get(f, 0) for f in corpus.forms[FIRST_NATIVE:])]
    text = np.array(table, np.int32)[corpus.tokens]
    counts = np.bincount(text, minlength=len(keys)).tolist()

    confused, mistyped = _suspects(keys, counts)
    suspects = mistyped | confused
    is_alike = _likeness(text, suspects, len(keys)) >= _LEAST_LIKENESS
    slips = {
        word: like
        for word, like in suspects.items()
        if (word in confused and counts[word] <= _RARE)
        or (is_alike[word] and counts[word] <= _MOST_SLIPS and not _is_kin(keys[word], keys[like]))
    }

    def meant(word: int) -> int:
        return meant(slips[word]) if word in slips else word

    return {form: form_of[meant(word)] for form, word in word_of.items() if word in slips}


def _is_kin(key: str, like: str) -> bool:
    """Whether it is the other's plural (उठीं), causative (लगवाया) or accepted spelling (महान्)."""
    is_plural = key == like + "ं" and like.endswith(("ी", "ई", "े", "ए"))
    return is_plural or key.replace("वा", "ा") == like or standard_key(key) == standard_key(like)


def _suspects(keys: list[str], counts: list[int]) -> tuple[dict[int, int], dict[int, int]]:
    """Words that sound like a much commoner word, and those that are a keystroke from one."""
    words = range(FIRST_NATIVE, len(keys))
    common = sorted((w for w in words if counts[w] >= _LEAST_FOR_INTENDED), key=counts.__getitem__)
    by_sound = {confusion_key(keys[word]): word for word in common}
    by_letters = {shorter: word for word in common for shorter in _less_a_letter(keys[word])}
    spared = set(map(variant_key, number_words()))
    confused: dict[int, int] = {}
    mistyped: dict[int, int] = {}
    for word in words:
        key, least = keys[word], max(_TIMES_COMMONER * counts[word], 1)
        if key in spared:
            continue
        if (like := by_sound.get(confusion_key(key))) and counts[like] >= least:
            confused[word] = like
        elif 0 < counts[word] <= _RARE and len(key) >= _SHORTEST_MISTYPED:
            likes = [by_letters[each] for each in _less_a_letter(key) if each in by_letters]
            if likes and counts[commonest := max(likes, key=counts.__getitem__)] >= least:
                mistyped[word] = commonest
    return confused, mistyped


def _less_a_letter(key: str) -> Iterator[str]:
    """Itself, and itself less each inner letter. A change at either end may be an affix."""
    yield key
    for at in range(1, len(key) - 2):
        yield key[:at] + key[at + 1 :]


def _likeness(text: Ints, suspects: dict[int, int], size: int) -> Doubles:
    """For each suspect, the mean log odds that a neighbour of it is one of the intended word's."""
    counts = totals(text, size=size)
    intended = np.zeros(size, np.int64)
    intended[[*suspects]] = [*suspects.values()]
    places = np.flatnonzero(intended[text])
    words = text[places]
    odds = np.zeros(len(places))
    for side in (-1, 1):
        neighbours = np.roll(text, side)
        pairs = np.sort(text.astype(np.int64) * size + neighbours)
        wanted = intended[words] * size + neighbours[places]
        together = np.searchsorted(pairs, wanted, "right") - np.searchsorted(pairs, wanted)
        by_chance = counts[intended[words]] * counts[neighbours[places]] / len(text)
        odds += np.log(_OWN_COMPANY * together / by_chance + 1 - _OWN_COMPANY) / 2
    return np.asarray(totals(words, odds, size) / counts.clip(1))
