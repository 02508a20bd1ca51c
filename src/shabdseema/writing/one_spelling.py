"""Give each word one spelling: हिंदी or हिन्दी, गई or गयी."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache

from shabdseema.files.lexicons import lexicon_rows
from shabdseema.hindi.letters import ANY_LETTER, CHANDRABINDU, NUKTA
from shabdseema.hindi.variants import standard_key, with_anusvara
from shabdseema.segmentation import Word
from shabdseema.writing.lines import Line

SpellingTable = Mapping[str, str]
"""A spelling for each `standard_key`."""

_WORD = re.compile(f"[{ANY_LETTER}\u200c\u200d]+")
_MAY_BE_DOTTED = re.compile(f"([कखगजफ]){NUKTA}?")
_NASAL_ENDING = re.compile("(?<=[ाआुूऊए])ं$|(?<=[ूऊए])ं(?=ग[ाीे]$)")
_key = lru_cache(maxsize=1 << 16)(standard_key)


def standard_spellings(common_words: Iterable[str]) -> SpellingTable:
    """From a model's words, commonest first. Rules set the nasal signs, in which texts differ."""
    table: dict[str, str] = {}
    for word in common_words:
        table.setdefault(standard_key(word), _NASAL_ENDING.sub(CHANDRABINDU, with_anusvara(word)))
    return table


@lru_cache(maxsize=16)
def listed_spellings(phrases: tuple[str, ...]) -> SpellingTable:
    return {_key(word): word for phrase in phrases for word in _WORD.findall(phrase)}


def write_one_spelling(
    lines: Sequence[Line], standard: SpellingTable, listed: SpellingTable
) -> list[Line]:
    """`lines` are of one recording. The user's `listed` spelling comes before the `standard` one.

    Both ज़रूर and जरूर are standard, so there, and for rare words, the lines' commoner one is taken.
    """
    votes: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for word in (word for line in lines for word in line.words if _may_respell(word)):
        key, text = _key(word.text), unicodedata.normalize("NFC", word.text)
        votes[key][_with_dots_of(text, standard[key]) if key in standard else text] += 1
    chosen = {
        key: listed.get(key) or max(own, key=lambda it: (own[it], it == standard.get(key)))
        for key, own in votes.items()
    }

    def respelt(word: Word) -> Word:
        text = chosen[_key(word.text)] if _may_respell(word) else word.text
        is_same = text == unicodedata.normalize("NFC", word.text) or text == word.text
        return word if is_same else replace(word, text=text, reason="spelling")

    return [line.with_words(map(respelt, line.words)) for line in lines]


def _may_respell(word: Word) -> bool:
    is_hindi = _WORD.fullmatch(word.text) is not None
    return is_hindi and word.reason != "glossary" and _key(word.text) not in _lookalikes()


def _with_dots_of(given: str, standard: str) -> str:
    return _MAY_BE_DOTTED.sub(lambda it: it[1] + NUKTA * (it[1] + NUKTA in given), standard)


@cache
def _lookalikes() -> frozenset[str]:
    rows = lexicon_rows("lookalikes.tsv", columns=1)
    return frozenset(standard_key(word) for row in rows for word in row.cells[0].split())
