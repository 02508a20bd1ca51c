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
_LEAST_ODDS_AMID_HINDI = 6
_MAJORITY = 3
"""A recording is in another language if it has so many lines of that for each line of Hindi."""
_SHORT_LINE = 4
"""In words. A short line has few chances to hold a sign, so its uncommon words count too.

A word alone does not count twice, for its ending and for being uncommon.
"""
_LEAST_SHORT_ODDS = 3
_WORD = re.compile(f"[{ANY_LETTER}]+")
_SHORTEST_STEM = 2
_LONGEST_LONE_WORD = 12
"""An unspaced line may end in a Hindi word that looks like an ending, as नेहरू does."""


class _Sign(NamedTuple):
    weight: int
    language: str


_NO_SIGN = _Sign(0, _HINDI)


class _Signs(NamedTuple):
    words: dict[str, _Sign]
    endings: dict[str, _Sign]
    parts: dict[str, _Sign]


def other_languages(
    lines: Sequence[str], is_common: Callable[[str], bool], *, recording: bool = False
) -> dict[int, str]:
    """The language of each line that is Marathi or Nepali, by the line's index.

    `is_common` tells a common Hindi word, and is asked only about the few lines that are in doubt.
    In a `recording`, a line with few signs of its own goes with most of the others.
    """
    lines = [line.replace("\u200d", "") for line in lines]  # गर्यो is often written with a joiner.
    judged = ((index, _verdict(lines[index], is_common)) for index in _suspects(lines))
    foreign = {index: verdict for index, verdict in judged if verdict.weight >= _LEAST_ODDS}
    languages = {index: verdict.language for index, verdict in foreign.items()}
    if not (recording and foreign):
        return languages
    others = {i: _words(line) for i, line in enumerate(lines) if i not in foreign}
    odds = {index: _odds_of_hindi(words) for index, words in others.items() if words}
    hindi_lines = sum(weight >= _LEAST_ODDS for weight in odds.values())
    if hindi_lines > len(foreign):
        return {i: it.language for i, it in foreign.items() if it.weight >= _LEAST_ODDS_AMID_HINDI}
    [(language, count)] = Counter(languages.values()).most_common(1)
    if count > max(_MAJORITY * hindi_lines, 1):
        languages |= {index: language for index, weight in odds.items() if weight < _LEAST_ODDS}
    return dict(sorted(languages.items()))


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


def _words(line: str) -> list[str]:
    return _WORD.findall(unicodedata.normalize("NFC", line))


def _odds_of_hindi(words: Sequence[str]) -> int:
    signs = filter(None, (_sign(word, by_ending=True) for word in set(words)))
    return sum(weight if language == _HINDI else -weight for weight, language in signs)


def _verdict(line: str, is_common: Callable[[str], bool]) -> _Sign:
    """The likelier of the other languages, and its odds against Hindi."""
    written = _words(line)
    if 2 * sum(len(word) == 1 for word in written) > len(written) > 3:  # spaced letters
        return _NO_SIGN
    words, listed = set(written), _signs().words
    is_unspaced = len(written) == 1 and len(written[0]) > _LONGEST_LONE_WORD
    signs = {word: sign for word in words if (sign := _sign(word, by_ending=not is_unspaced))}
    hindi = sum(weight for weight, language in signs.values() if language == _HINDI)
    if sum(weight for weight, _ in signs.values()) - 2 * hindi < _LEAST_SHORT_ODDS:
        return _NO_SIGN
    weights: Counter[str] = Counter()
    for word, (weight, language) in signs.items():
        if language != _HINDI and (word in listed or not is_common(word)):
            weights[language] += weight
    language, weight = max(sorted(weights.items()), key=lambda item: item[1], default=("", 0))
    if weight - hindi == _LEAST_SHORT_ODDS and 1 < len(written) <= _SHORT_LINE:
        weight += any(word not in listed and not _may_be_hindi(word, is_common) for word in words)
    return _Sign(weight - hindi, language)


def _may_be_hindi(word: str, is_common: Callable[[str], bool]) -> bool:
    """A common word, one that is cut short (छुट्टियो), or two that lack their space (चायपियो)."""
    is_scrap = len(word) <= _SHORTEST_STEM or unicodedata.category(word[0]) != "Lo"
    if is_scrap or is_common(word) or is_common(word + "ं"):
        return True
    cuts = range(_SHORTEST_STEM, len(word) - _SHORTEST_STEM)
    return any(is_common(word[:cut]) and is_common(word[cut:]) for cut in cuts)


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
