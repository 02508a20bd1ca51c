"""Phonemes to Devanagari, for words that the lexicon does not hold.

Most sounds have one spelling. Where there is a choice, such as a virama against a dropped schwa,
it is made by adding up the learned weights of the sounds around it.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, reduce
from operator import add
from typing import NamedTuple

from shabdseema.files.lexicons import lexicon_rows
from shabdseema.hindi.letters import CHANDRABINDU, VIRAMA, VOWEL_SIGNS
from shabdseema.hindi.sounds import CONSONANTS, VOWELS, chain, rule, sounds_of_phonemes

_VOWELS, _CONSONANTS = frozenset(VOWELS), frozenset(CONSONANTS)
REACH = 4
HORIZON = 64  # Past any real word's length; it keeps the time linear on a run of noise.
SOUND_WINDOWS = [(left, right) for left in range(4) for right in range(5) if 0 < left + right < 6]
SHAPE_WINDOWS = [(1, 2), (2, 2), (2, 3), (3, 3), (3, 4), (4, 4)]
SHAPES = str.maketrans(
    dict.fromkeys(CONSONANTS, "C") | dict.fromkeys(VOWELS, "V") | {"अ": "a", CHANDRABINDU: "N"}
)
_UNIT = re.compile("रइ|गय|.")
tidy = chain(
    rule(f"(?<![{VOWELS}]){CHANDRABINDU}", ""),
    rule("[ङञ]", "न"),
    # Narrow transcriptions give the first half of च्च and ज्ज as a plain stop.
    rule("(?<=[अइउ])त(?=[चछ])", "च"),
    rule("(?<=[अइउ])द(?=[जझ])", "ज"),
)


class Option(NamedTuple):
    """A way to write a unit. Its `choice` names the weights that decide for or against it."""

    choice: str
    letters: str


def spell(phonemes: bytes) -> str:
    """The likeliest Devanagari spelling of a word."""
    sounds, written = spelling_sounds(phonemes), ""
    for unit in units(sounds):
        *others, usual = options(unit, written)
        for choice, letters in others:
            if _score(choice, unit) > 0:
                written += letters
                break
        else:
            written += usual.letters
    return unicodedata.normalize("NFC", written)


def _score(choice: str, unit: re.Match[str]) -> float:
    # From Python 3.12, `sum` rounds otherwise, which would decide ties differently.
    own = weights().get(choice, {})
    return reduce(add, [own[context] for context in contexts(unit) if context in own], 0.0)


def spelling_sounds(phonemes: bytes) -> str:
    return tidy(sounds_of_phonemes(phonemes))


def units(sounds: str) -> Iterator[re.Match[str]]:
    """Each sound, or pair of sounds that one letter may write."""
    return _UNIT.finditer(sounds)


def options(unit: re.Match[str], written: str) -> list[Option]:
    """The ways to go on from `written`. The first whose weights add up to more than 0 is taken."""
    previous = unit.string[max(unit.start() - 1, 0) : unit.start()]
    return options_between(previous, unit[0], unit.string[unit.end() : unit.end() + 1], written)


def options_between(previous: str, sound: str, following: str, written: str) -> list[Option]:
    after_consonant = previous in _CONSONANTS and written[-1] in _CONSONANTS
    if sound == CHANDRABINDU:
        return [Option("chandrabindu", CHANDRABINDU), Option("", "ं")]
    if sound in _VOWELS:
        return _vowel_options(sound, after_consonant)
    others = []
    if sound in "नमण" and previous in _VOWELS and following in _CONSONANTS:
        others.append(Option("anusvara", "ं"))
    elif sound == "ह" and previous in _VOWELS and following not in _VOWELS:
        others.append(Option("visarga", "ः"))
    elif sound == "रइ":
        others.append(Option("vocalic-r", "ृ" if after_consonant else "ऋ"))
    elif sound == "गय":
        others.append(Option("jna", "ज्ञ"))
    letters = {"रइ": "रि", "गय": "ग्य"}.get(sound, sound)
    if after_consonant:
        others.append(Option("virama", VIRAMA + letters))
    if sound == "गय":
        others.append(Option("ga-ya", "गय"))
    return [*others, Option("", letters)]


def _vowel_options(vowel: str, after_consonant: bool) -> list[Option]:
    usual, open_o = (VOWEL_SIGNS.get(vowel, ""), "ॉ") if after_consonant else (vowel, "ऑ")
    others = [Option("open-o", open_o)] if vowel in "आऔ" else []
    return [*others, Option("", usual)]


def contexts(unit: re.Match[str]) -> list[str]:
    """What a choice may depend on. A dot marks its place, and `^` and `$` the word's edges.

    The word's other sounds (`*`) hint at its origin: English loans are spelt unlike native words.
    """
    start = max(unit.start() - HORIZON, 0)
    nearby = unit.string[start : unit.start() + HORIZON]
    padded, at = f"{'^' * REACH}{nearby}{'$' * REACH}", unit.start() - start + REACH
    shape = padded.translate(SHAPES)
    pair, before, after = padded[at - 1 : at + 1], padded[at - 1], padded[at]
    return [
        ".",
        *(f"{padded[at - left : at]}.{padded[at : at + right]}" for left, right in SOUND_WINDOWS),
        *(f"{shape[at - left : at]}.{shape[at : at + right]}" for left, right in SHAPE_WINDOWS),
        f"{shape[at - 3 : at - 1]}{before}.{after}{shape[at + 1 : at + 3]}",
        f"{pair}*{unit.string[-1]}$",
        *(f"*{sound}" for sound in dict.fromkeys(nearby)),
    ]


@cache
def weights() -> dict[str, dict[str, float]]:
    """For each choice, the weight of each context."""
    table: dict[str, dict[str, float]] = defaultdict(dict)
    for row in lexicon_rows("spelling.tsv", columns=3):
        choice, weight, listed = row
        table[choice].update(dict.fromkeys(listed.split(), row.number(weight)))
    return dict(table)
