"""Spell Devanagari words as people type them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import islice
from operator import getitem

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from shabdseema.arrays import Ints
from shabdseema.decoder.forms import letters_of
from shabdseema.hindi.alphabets import LETTERS
from shabdseema.hindi.letters import NUKTA, VIRAMA
from shabdseema.hindi.variants import variant_key
from shabdseema.hindi.verbalisation import latin_letter_names
from shabdseema.lm.ngrams import SignedBytes
from shabdseema.roman.model import CONTEXT_BITS, Keys, RomanModel, keys_of, listed_spellings
from shabdseema.roman.search import transduce

_REACH = 6
_KINDS = np.select(
    [
        LETTERS.is_consonant,
        LETTERS.is_vowel & LETTERS.is_dependent,
        LETTERS.is_vowel,
        LETTERS.mask([VIRAMA]),
        LETTERS.is_dependent,
    ],
    range(1, 6),
)
# Each context is a letter with a stretch of letters around it, a stretch of their kinds, and
# whether it depends on the kind of source. Long stretches of kinds tell which schwas are silent.
_CONTEXTS = [
    *(((0, 0), (0, 0), by_source) for by_source in (0, 1)),
    *(((0, 0), kinds, 1) for kinds in ((0, 1), (-1, 1), (-2, 2), (-2, 3), (-4, 1))),
    *(((0, 0), kinds, 0) for kinds in ((-3, 4), (-2, 6), (-5, 2))),
    ((-1, 0), (-2, 1), 1),
    ((0, 1), (-1, 2), 1),
    ((0, 1), (-3, 3), 0),
    *(
        (letters, (0, 0), 0)
        for letters in (
            (-1, 0),
            (0, 1),
            (-1, 1),
            (-2, 0),
            (0, 2),
            (-2, 1),
            (-1, 2),
            (0, 3),
            (-2, 2),
            (-3, 1),
            (-3, 3),
        )
    ),
]
_SHORTEST_LOAN = 4
"""A shorter Hindi word is too often spelt like an English one by chance."""
_MOST_REMEMBERED = 100_000


def spellings_of(words: Iterable[str], model: RomanModel) -> dict[str, str]:
    """Each word's one spelling. Names are capitalised, and acronyms are in capitals."""
    spelt = {word: model.spelt.get(word, "") for word in words}
    if new := [word for word, form in spelt.items() if not form]:
        spelt.update(zip(new, _spell(new, model), strict=True))
        if len(model.spelt) > _MOST_REMEMBERED:
            model.spelt.clear()
        model.spelt.update(spelt)
    return spelt


def english_spellings(words: Iterable[str], model: RomanModel) -> dict[str, str]:
    """Those of the loans, names and acronyms among the words, in lower case."""
    spelt = spellings_of(words, model)
    forms = [form.lower().encode() for form in spelt.values()]
    are_english = model.style.english.get(forms, 0) | _are_english(forms, model)
    found = zip(spelt.items(), are_english, strict=True)
    return {word: form.lower() for (word, form), own in found if own or form.isupper()}


def _spell(words: Sequence[str], model: RomanModel) -> list[str]:
    standard = standard_letters(words)
    places = model.style.places.get(standard, -1).tolist()
    listed, steps, options = _listed(), model.style.steps.tobytes(), model.style.options
    spelt = []
    for word, letters, place in zip(words, standard, places, strict=True):
        if letters in listed or place < 0:
            spelt.append(listed.get(letters) or initials(word))
        else:
            form = _chosen(letters, steps[place + 1 : place + 1 + len(letters)], options)
            spelt.append((str.lower, str.capitalize, str.upper)[steps[place]](form))
    unseen = [index for index, form in enumerate(spelt) if not form]
    for index, form in zip(unseen, _guessed([standard[i] for i in unseen], model), strict=True):
        spelt[index] = form or words[index]  # A stray sign has no spelling.
    return spelt


def _guessed(words: Sequence[bytes], model: RomanModel) -> Iterator[str]:
    """An English word if the graphones spell one, and else the classifier's choices."""
    loans = transduce(model.writing, words)
    choices = iter(option_scores(words, model.style.weights).argmax(axis=1).tolist())
    for word, loan, is_english in zip(words, loans, _are_english(loans, model), strict=True):
        form = _chosen(word, islice(choices, len(word)), model.style.options)
        yield loan.decode() if is_english else form


def _are_english(forms: Sequence[bytes], model: RomanModel) -> list[bool]:
    found = (model.hindi_odds.get(forms, 0) < 0) | (model.style.english.get(forms, 0) > 0)
    return [own and len(it) >= _SHORTEST_LOAN for own, it in zip(found, forms, strict=True)]


def _chosen(letters: bytes, choices: Iterable[int], options: list[list[str]]) -> str:
    return "".join(map(getitem, map(options.__getitem__, letters), choices))


def standard_letters(words: Sequence[str]) -> list[bytes]:
    """Folded letters that a word's accepted spellings share: गये and गए, हिन्दी and हिंदी."""
    return list(map(LETTERS.folded, letters_of(list(map(variant_key, words)))))


def option_scores(words: Sequence[bytes], weights: SignedBytes) -> Ints:
    """[letter, option], for the letters of all the words in a row."""
    return np.asarray(weights[contexts(words, 0)].sum(axis=1, dtype=np.int32))


def contexts(words: Sequence[bytes], sources: Ints | int) -> Ints:
    """[letter, context]: its rows of the weights. Source 0 is running text, as we write it."""
    gap = bytes(_REACH)
    codes = np.frombuffer(gap + gap.join(words) + gap + b"\0", np.uint8)
    around = sliding_window_view(codes, 2 * _REACH + 1)[np.flatnonzero(codes) - _REACH]
    values = np.ones((len(around), 2 * around.shape[1] + 2), np.uint32)
    values[:, :-2], values[:, -1] = np.hstack([around, _KINDS[around]]), sources
    hashed = values @ _multipliers()
    hashed = (hashed ^ hashed >> 15) * np.uint32(0x2C1B3C6D)
    return np.asarray(hashed >> 32 - CONTEXT_BITS, np.int32)


@cache
def _multipliers() -> Keys:
    """[value, context]: an arbitrary number if the context holds the value, and else 0."""
    offsets = range(-_REACH, _REACH + 1)
    held = np.array(
        [
            [
                *(first <= at <= last for first, last in (letters, kinds) for at in offsets),
                1,
                by_source,
            ]
            for letters, kinds, by_source in _CONTEXTS
        ],
        np.uint32,
    ).T
    numbers = keys_of(str(7**number).encode() for number in range(held.size))
    return np.asarray(held * numbers.reshape(held.shape))


@cache
def _listed() -> dict[bytes, str]:
    words = standard_letters(list(listed_spellings()))
    return {word: forms[0] for word, forms in zip(words, listed_spellings().values(), strict=True)}


def initials(word: str) -> str:
    """BJP for बीजेपी, and nothing for a word that is not two or more letters' names."""
    names, pattern = _letter_names()
    if not pattern.fullmatch(word):
        return ""
    return "".join([names[name] for name in re.findall("|".join(names), word)])


@cache
def _letter_names() -> tuple[dict[str, str], re.Pattern[str]]:
    names = {name.replace(NUKTA, ""): letter for letter, name in latin_letter_names().items()}
    names = dict(sorted(names.items(), key=lambda item: -len(item[0])))
    return names, re.compile(f"(?>{'|'.join(names)}){{2,}}")
