"""Where Hindi's phrases and clauses end, as far as the two words at a gap can tell."""

import unicodedata
from functools import cache

from shabdseema.files.lexicons import lexicon_rows

SENTENCE_ENDS = ("।", "॥", "?", "!", "|")

_CLAUSE_MARKS = (",", ";", ":", ".", "–", "—")
_AFTER_MARK = 2.0
_BEFORE_MARK = -5.0


def break_strength(word: str, following: str) -> float:
    """About 2 between clauses, 1 between phrases, 0 if nothing is known, and less inside one."""
    if following.startswith((*SENTENCE_ENDS, *_CLAUSE_MARKS)):
        return _BEFORE_MARK
    if word.endswith((*SENTENCE_ENDS, *_CLAUSE_MARKS)):
        return _AFTER_MARK
    after, before = _strengths()
    return after.get(_plain(word), 0.0) + before.get(_plain(following), 0.0)


def _plain(word: str) -> str:
    return unicodedata.normalize("NFC", word.strip("".join(SENTENCE_ENDS + _CLAUSE_MARKS)))


@cache
def _strengths() -> tuple[dict[str, float], dict[str, float]]:
    sides: dict[str, dict[str, float]] = {"after": {}, "before": {}}
    for row in lexicon_rows("phrasing.tsv", columns=3):
        side, strength, words = row
        if side not in sides:
            raise row.error("the side is before or after")
        sides[side].update(dict.fromkeys(map(_plain, words.split()), row.number(strength)))
    return sides["after"], sides["before"]
