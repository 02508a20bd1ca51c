"""Spell thousands of words at once, exactly as `spelling.spell` does one.

A kernel makes the choices. It looks each context up by its hash, and builds no string for it.
"""

import unicodedata
from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import CodePoints, Codes, Doubles, Ints
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.hindi import spelling
from shabdseema.hindi.letters import CHANDRABINDU
from shabdseema.hindi.sounds import CONSONANTS, VOWELS, sounds_of_phonemes

_FEWEST_WORDS = 100
"""For fewer, loading the kernel would take longer than spelling them one by one."""

_POINTS = 0x980  # every sound's code point is lower
_WORD_END = ord("$")
_PAIRS = ("रइ", "गय")
_UNITS = (*VOWELS, *CONSONANTS, CHANDRABINDU, *_PAIRS)
# A unit's options depend only on the classes of its neighbours. These stand for the classes.
_NEIGHBOURS = ("", "आ", "क", CHANDRABINDU)
_MOST_OPTIONS = 4

# Where each character of a context comes from: a sound or a shape at an offset from the choice,
# the character itself, or the word's last sound.
_NOTHING, _SOUND, _SHAPE, _LITERAL, _LAST_SOUND = range(5)
_DOT, _STAR = (_LITERAL, ord(".")), (_LITERAL, ord("*"))
_STAR_POINT = ord("*")
_MULTIPLIER = 0x9E3779B97F4A7C15
_SLOT_BITS = 16


class _Tables(NamedTuple):
    units: Codes  # by code point; a pair is found by its first sound in `pair_units`
    pair_seconds: CodePoints
    pair_units: Codes
    classes: Codes
    shapes: CodePoints
    choices: Codes  # by class before, unit, class after, "after a consonant letter" and option
    letters: Ints  # the same, as indices into a list of strings
    ends_in_consonant: Codes
    templates: Ints  # by context and character: its source, and an offset or a code point
    hashes: NDArray[np.uint64]
    weights: Doubles


def spell_many(words: Sequence[bytes]) -> list[str]:
    if len(words) < _FEWEST_WORDS:
        return list(map(spelling.spell, words))
    tables, letters = _tables()
    opening, closing = "^" * spelling.REACH, "$" * spelling.REACH
    sounds = spelling.tidy((closing + opening).join(map(sounds_of_phonemes, words)))
    points = np.frombuffer(f"{opening}{sounds}{closing}".encode("utf-32-le"), np.uint32)
    written = np.empty(len(points), np.uint32)
    length = _spell_words(tables, points, spelling.REACH, written)
    text = written[:length].tobytes().decode("utf-32-le").translate(letters)
    spelt = unicodedata.normalize("NFC", text).split("\n")
    return [
        text if len(word) <= spelling.HORIZON else spelling.spell(word)
        for word, text in zip(words, spelt, strict=False)
    ]


@cache
def _tables() -> tuple[_Tables, list[str]]:
    def by_point(values: dict[str, int], dtype: type) -> NDArray[Any]:
        table: NDArray[Any] = np.zeros(_POINTS, dtype)
        table[list(map(ord, values))] = list(values.values())
        return table

    weights = spelling.weights()
    choice_numbers = {choice: number for number, choice in enumerate(["", *weights])}
    letter_numbers = {"\n": 0}
    shape = (len(_NEIGHBOURS), len(_UNITS), len(_NEIGHBOURS), 2)
    choices = np.zeros((*shape, _MOST_OPTIONS), np.uint8)
    letters = np.zeros(choices.shape, np.int32)
    for place in product(*map(range, shape)):
        before, unit, after = _NEIGHBOURS[place[0]], _UNITS[place[1]], _NEIGHBOURS[place[2]]
        options = spelling.options_between(before, unit, after, "ंक"[place[3]])
        # A choice that has no weights is never taken.
        for at, option in enumerate(o for o in options if o.choice in choice_numbers):
            choices[*place, at] = choice_numbers[option.choice]
            letters[*place, at] = letter_numbers.setdefault(option.letters, len(letter_numbers))

    classes = dict.fromkeys(VOWELS, 1) | dict.fromkeys(CONSONANTS, 2) | {CHANDRABINDU: 3}
    shapes = {sound: ord(sound.translate(spelling.SHAPES)) for sound in [*classes, "^", "$"]}
    tables = _Tables(
        by_point({unit: at for at, unit in enumerate(_UNITS) if len(unit) == 1}, np.uint8),
        by_point({first: ord(second) for first, second in map(tuple, _PAIRS)}, np.uint32),
        by_point({pair[0]: _UNITS.index(pair) for pair in _PAIRS}, np.uint8),
        by_point(classes, np.uint8),
        by_point(shapes, np.uint32),
        choices,
        letters,
        np.array([text[-1:] in frozenset(CONSONANTS) for text in letter_numbers], np.uint8),
        _templates(),
        *_hash_table({choice_numbers[choice]: own for choice, own in weights.items()}),
    )
    return tables, list(letter_numbers)


def _templates() -> Ints:
    """The contexts of `spelling.contexts`, in its order, less the last kind: the word's sounds."""

    def window(source: int, left: int, right: int) -> list[tuple[int, int]]:
        characters = [(source, offset) for offset in range(-left, right)]
        return [*characters[:left], _DOT, *characters[left:]]

    templates = [
        [_DOT],
        *(window(_SOUND, *sides) for sides in spelling.SOUND_WINDOWS),
        *(window(_SHAPE, *sides) for sides in spelling.SHAPE_WINDOWS),
        [(_SHAPE, -3), (_SHAPE, -2), *window(_SOUND, 1, 1), (_SHAPE, 1), (_SHAPE, 2)],
        [(_SOUND, -1), (_SOUND, 0), _STAR, (_LAST_SOUND, 0), (_LITERAL, _WORD_END)],
    ]
    width = max(map(len, templates))
    return np.array([each + [(_NOTHING, 0)] * (width - len(each)) for each in templates], np.int32)


def _hash_table(weights: dict[int, dict[str, float]]) -> tuple[NDArray[np.uint64], Doubles]:
    hashes, values = [0] * 2**_SLOT_BITS, [0.0] * 2**_SLOT_BITS
    for choice, own in weights.items():
        for context, weight in own.items():
            key = choice * _MULTIPLIER % 2**64
            for character in context:
                key = (key ^ ord(character)) * _MULTIPLIER % 2**64
            slot = key >> (64 - _SLOT_BITS)
            while hashes[slot]:
                slot = (slot + 1) % len(hashes)
            hashes[slot], values[slot] = key, weight
    return np.array(hashes, np.uint64), np.array(values)


@kernel
def _spell_words(tables: _Tables, points: CodePoints, reach: int, written: CodePoints) -> int:
    """Write the number of each unit's letters, and 0 after each word. Returns how many."""
    length, start = 0, reach
    while start < len(points):
        at = end = start
        while points[end] != _WORD_END:
            end += 1
        after_consonant = 0
        while at < end:
            is_pair = points[at + 1] == tables.pair_seconds[points[at]]
            unit = tables.pair_units[points[at]] if is_pair else tables.units[points[at]]
            before, after = tables.classes[points[at - 1]], tables.classes[points[at + 1 + is_pair]]
            for option in range(_MOST_OPTIONS):
                choice = tables.choices[before, unit, after, after_consonant, option]
                if not choice or _score(tables, points, choice, at, start, end) > 0:
                    break
            written[length] = tables.letters[before, unit, after, after_consonant, option]
            after_consonant = tables.ends_in_consonant[written[length]]
            length, at = length + 1, at + 1 + is_pair
        written[length] = 0
        length, start = length + 1, end + 2 * reach
    return length


@inner_kernel
def _score(
    tables: _Tables, points: CodePoints, choice: int, at: int, start: int, end: int
) -> float:
    seed, score = _hashed(np.uint64(choice), 0), 0.0
    for template in range(len(tables.templates)):
        key = seed
        for step in range(tables.templates.shape[1]):
            source, value = tables.templates[template, step, 0], tables.templates[template, step, 1]
            if source == _NOTHING:
                break
            if source == _SOUND:
                key = _hashed(key, points[at + value])
            elif source == _SHAPE:
                key = _hashed(key, tables.shapes[points[at + value]])
            else:
                key = _hashed(key, points[end - 1] if source == _LAST_SOUND else value)
        score += _weight(tables, key)
    for sound in range(start, end):
        first = start
        while points[first] != points[sound]:
            first += 1
        if first == sound:
            score += _weight(tables, _hashed(_hashed(seed, _STAR_POINT), points[sound]))
    return score


@inner_kernel
def _hashed(key: np.uint64, point: int) -> np.uint64:
    return (key ^ np.uint64(point)) * np.uint64(_MULTIPLIER)


@inner_kernel
def _weight(tables: _Tables, key: np.uint64) -> float:
    slot = np.int64(key >> np.uint64(64 - _SLOT_BITS))
    while tables.hashes[slot] != key:
        if not tables.hashes[slot]:
            return 0.0
        slot = (slot + 1) % len(tables.hashes)
    return float(tables.weights[slot])
