"""The sounds of hesitation that recognisers write as words: उम, अह, हम्म."""

import re
from functools import cache

from shabdseema.files.lexicons import lexicon_rows
from shabdseema.hindi.letters import CHANDRABINDU

_DRAWN_OUT = re.compile(r"(्.)\1+|([अa-z])\2+")


def is_filler(word: str) -> bool:
    """Whether a word, without its marks, is only a hesitation. UM and HM are acronyms."""
    if word.isupper():
        return False
    plain = word.lower().replace(CHANDRABINDU, "ं")
    return _DRAWN_OUT.sub(r"\1\2", plain) in filler_words()


@cache
def filler_words() -> frozenset[str]:
    rows = lexicon_rows("fillers.tsv", columns=2)
    return frozenset(word for _, listed in rows for word in listed.split())
