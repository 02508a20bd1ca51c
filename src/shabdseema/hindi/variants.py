"""Spellings of one word that writers use interchangeably."""

import re
import unicodedata
from collections.abc import Container
from functools import cache

from shabdseema.files.lexicons import lexicon_rows
from shabdseema.hindi.letters import NUKTA, VIRAMA
from shabdseema.hindi.pronunciation import pronounce

_VOWEL = "[अ-औा-ौ]"
_HALF_NASAL = "ङ्(?=[क-घ])|[ञन]्(?=[च-झ])|[णन]्(?=[ट-ढ])|न्(?=[त-धसश])|म्(?=[प-भ])"
_RULES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        ("[़ऽ\u200b-\u200d]", ""),
        ("ँ", "ं"),
        (_HALF_NASAL, "ं"),
        # गये and गए, लिये and लिए, but not ये or प्रत्येक
        (f"(?:(?<={_VOWEL})|(?<=^[गन]))ये(?=ं?(?:ग[ाीे])?$)", "ए"),
        ("(?:(?<=[आाओो])|(?<=^[गन]))यी(?=ं?$)", "ई"),
    )
]
_NASAL_BEFORE = {"[क-घ]": "ङ", "[च-झ]": "ञन", "[ट-ढ]": "णन", "[त-ध]": "न", "[प-भ]": "म"}
_RESPELLINGS = [
    (NUKTA, ""),
    ("ँ", "ं"),
    *((f"ं(?={stop})", f"{nasal}्") for stop, nasals in _NASAL_BEFORE.items() for nasal in nasals),
]


def are_variants(heard: str, word: str, accepted: Container[str]) -> bool:
    """Also true of an accepted spelling that differs by a silent virama: बिल्कुल and बिलकुल."""
    keys = variant_key(heard), variant_key(word)
    if keys[0].replace("्", "") != keys[1].replace("्", ""):
        return False
    return keys[0] == keys[1] or (heard in accepted and pronounce(heard) == pronounce(word))


def variant_key(word: str) -> str:
    """What a word's accepted spellings have in common."""
    key = unicodedata.normalize("NFD", word)
    for pattern, replacement in _RULES:
        key = pattern.sub(replacement, key)
    return key


def with_anusvara(word: str) -> str:
    """हिन्दी as हिंदी."""
    return re.sub(_HALF_NASAL, "ं", word)


def spelling_variants(listed: str) -> list[str]:
    """The words of a table's cell in NFC, and then their variants in nukta and nasal signs."""
    text = unicodedata.normalize("NFC", listed)
    for pattern, replacement in _RESPELLINGS:
        if (respelt := re.sub(pattern, replacement, text)) != text:
            text += f" {respelt}"
    return list(dict.fromkeys(text.split()))


def standard_key(word: str) -> str:
    """Like `variant_key`, and also equal for the pairs in `lexicons/variants.tsv`."""
    key = variant_key(word).removesuffix(VIRAMA)
    return _listed_variants().get(key, key)


@cache
def _listed_variants() -> dict[str, str]:
    rows = (list(map(variant_key, row.cells[0].split())) for row in lexicon_rows("variants.tsv", 1))
    return {key: keys[0] for keys in rows for key in keys}
