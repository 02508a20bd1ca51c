"""Write what the glossary lists on the left of `=>` as it is on the right."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from shabdseema.hindi.variants import variant_key
from shabdseema.segmentation import Word
from shabdseema.writing.lines import Line, merged

Rewrites = tuple[tuple[str, str], ...]
_Key = tuple[str, ...]
_PIECE = re.compile(r"[\u0900-\u0963\u0971-\u097f\u200c\u200d]+|\d+|[^\W\d_\u0900-\u097f]+")


def write_glossary(lines: Sequence[Line], rewrites: Rewrites) -> list[Line]:
    """The longest match wins. It may be of our words, or of the recogniser's own."""
    table = _table(rewrites)
    return [line.with_words(_rewritten(line, table)) for line in lines]


def words_to_hold(words: Sequence[Word], rewrites: Rewrites) -> int:
    """How many of the last words a stream must hold back, as they may begin a listed phrase."""
    table = _table(rewrites)
    for first in range(len(words)):
        key = tuple(piece for word in words[first:] for piece in _key(word.text))
        if (*key, "") in table:
            return len(words) - first
    return 0


def _rewritten(line: Line, table: dict[_Key, str | None]) -> Iterator[Word]:
    words, source = line.words, line.utterance.text
    keys = [_key(it.text) for it in words], [_key(source[it.start : it.end]) for it in words]
    at = 0
    while at < len(words):
        end, written = max(_longest(words, own, at, table) for own in keys)
        if end > at:
            word = merged(words[at:end], written, "glossary")
            yield replace(word, repaired=written != source[word.start : word.end])
        else:
            yield words[at]
        at = max(end, at + 1)


def _longest(
    words: Sequence[Word], keys: Sequence[_Key], first: int, table: dict[_Key, str | None]
) -> tuple[int, str]:
    """Where the match from `first` ends, and how it is written. No match spans a mark."""
    key: _Key = ()
    found = first, ""
    for at in range(first, len(words)):
        key += keys[at]
        if keys[at] and (written := table.get(key)):
            found = at + 1, written
        if (*key, "") not in table or words[at].after.strip() not in ("", "-"):
            break
    return found


@lru_cache(maxsize=64)
def _table(rewrites: Rewrites) -> dict[_Key, str | None]:
    """A key that ends in "" says that a longer one begins so. A later rewrite overrides."""
    table: dict[_Key, str | None] = {}
    for said, written in rewrites:
        key = _key(said)
        table |= {(*key[:length], ""): None for length in range(1, len(key))}
        table[key] = written
    return table


@lru_cache(maxsize=1 << 16)
def _key(text: str) -> _Key:
    return tuple(variant_key(piece).casefold() for piece in _PIECE.findall(text))
