"""Tell Marathi and Nepali, which share the script, from Hindi."""

import re
import unicodedata
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import ahocorasick

from shabdseema.files.lexicons import lexicon_rows
from shabdseema.hindi.letters import ANY_LETTER

_HINDI = "Hindi"
_LEAST_ODDS = 4
_SHORT_LINE = 4
"""In words. A short line has few chances to hold a sign, so its uncommon words count too."""
_LEAST_SHORT_ODDS = 3
_WORD = re.compile(f"[{ANY_LETTER}]+")
_SHORTEST_STEM = 2
_LONGEST_LONE_WORD = 12
"""An unspaced line may end in a Hindi word that looks like an ending, as नेहरू does."""


class _Sign(NamedTuple):
    weight: int
    language: str


class _Signs(NamedTuple):
    words: dict[str, _Sign]
    endings: dict[str, _Sign]
    parts: dict[str, _Sign]


def other_languages(lines: Sequence[str], is_common: Callable[[str], bool]) -> dict[int, str]:
    """The language of each line that is Marathi or Nepali, by the line's index.

    `is_common` tells a common Hindi word, and is asked only about the few lines that are in doubt.
    """
    lines = [line.replace("\u200d", "") for line in lines]  # गर्यो is often written with a joiner.
    languages = ((index, _language(lines[index], is_common)) for index in _suspects(lines))
    return {index: language for index, language in languages if language}


def _suspects(lines: Sequence[str]) -> Iterator[int]:
    """The lines with enough signs to be worth a closer look, from one pass over them all."""
    text = " ".join(["", *lines, ""])
    for mark in '\n\t।,.?!"':
        text = text.replace(mark, " ")
    ends = list(accumulate(len(line) + 1 for line in lines))
    weights: Counter[int] = Counter()
    for last, weight in _automaton().iter(text):
        weights[bisect_right(ends, last - 1)] += weight
    return (index for index, weight in weights.items() if weight >= _LEAST_SHORT_ODDS)


def _language(line: str, is_common: Callable[[str], bool]) -> str | None:
    written = _WORD.findall(unicodedata.normalize("NFC", line))
    if 2 * sum(len(word) == 1 for word in written) > len(written) > 3:  # spaced letters
        return None
    words, listed = set(written), _signs().words
    is_unspaced = len(written) == 1 and len(written[0]) > _LONGEST_LONE_WORD
    signs = {word: sign for word in words if (sign := _sign(word, by_ending=not is_unspaced))}
    hindi = sum(weight for weight, language in signs.values() if language == _HINDI)
    if sum(weight for weight, _ in signs.values()) - 2 * hindi < _LEAST_SHORT_ODDS:
        return None
    weights: Counter[str] = Counter()
    for word, (weight, language) in signs.items():
        if language != _HINDI and (word in listed or not is_common(word)):
            weights[language] += weight
    language, weight = max(sorted(weights.items()), key=lambda item: item[1], default=("", 0))
    if weight - hindi == _LEAST_SHORT_ODDS and len(written) <= _SHORT_LINE:
        weight += any(word not in listed and not is_common(word) for word in words)
    return language if weight - hindi >= _LEAST_ODDS else None


def _sign(word: str, *, by_ending: bool) -> _Sign | None:
    signs = _signs()
    if word in signs.words:
        return signs.words[word]
    starts = range(max(_SHORTEST_STEM, len(word) - _longest_ending()), len(word))
    endings = [word[start:] for start in starts] if by_ending else []
    held = [signs.endings[ending] for ending in endings if ending in signs.endings]
    return max(held + [sign for part, sign in signs.parts.items() if part in word], default=None)


@cache
def _signs() -> _Signs:
    signs = _Signs({}, {}, {})
    for language, weight, listed in lexicon_rows("languages.tsv", columns=3):
        for form in unicodedata.normalize("NFC", listed).split():
            table = signs[form.count("-")]
            table[form.strip("-")] = _Sign(int(weight), language)
    return signs


@cache
def _longest_ending() -> int:
    return max(map(len, _signs().endings), default=0)


@cache
def _automaton() -> ahocorasick.Automaton:
    """The signs of the other languages, less the weakest, which Hindi is full of."""
    automaton = ahocorasick.Automaton()
    for template, table in zip((" {} ", "{} ", "{}"), _signs(), strict=True):
        for form, (weight, language) in table.items():
            if language != _HINDI and weight > 1:
                automaton.add_word(template.format(form), weight)
    automaton.make_automaton()
    return automaton
