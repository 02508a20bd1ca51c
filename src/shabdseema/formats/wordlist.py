"""The user's own names and terms."""

import re
import unicodedata
from collections.abc import Iterable, Mapping

from shabdseema.errors import InputError
from shabdseema.files.lines import FilePath, display_name
from shabdseema.files.tables import Row, parse_number, read_rows

_WORD = re.compile(r"[\u0904-\u0939\u0950\u0958-\u0961\u0972-\u097f][\u0900-\u0963\u0971-\u097f]*")
_WORD_AND_COUNT = re.compile(r"([^ ,;]+)[ ,;]+([-+]?\d.*)")
_THOUSANDS_OR_FRACTION = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_EMPTY = "the word list is empty; give one Devanagari word at least"
_JOINERS = re.compile("[\u200c\u200d]")


def read_words(path: FilePath, *, encoding: str | None = None) -> dict[str, float | None]:
    """A Devanagari word a line, each with its count if it has one. Repeated counts add up."""
    words: dict[str, float | None] = {}
    for row in read_rows(path, ("word", "count"), encoding=encoding):
        try:
            _add(words, *_entry(row))
        except InputError as error:
            raise row.error(f"{error.problem}, or start a comment with #") from None
    if not words:
        raise InputError(_EMPTY, display_name(path), 1)
    return words


def check_words(given: Iterable[str] | Mapping[str, float]) -> dict[str, float | None]:
    """The same rules, for words or counts given in Python."""
    words: dict[str, float | None] = {}
    for entry in given:
        count = given[entry] if isinstance(given, Mapping) else None
        if not isinstance(entry, str):
            raise InputError(f"{entry!r:.40} is not text; give each word as a str")
        _add(words, unicodedata.normalize("NFC", entry.strip()), _count(count))
    if not words:
        raise InputError(_EMPTY)
    return words


def _add(words: dict[str, float | None], entry: str, count: float | None) -> None:
    # A hyphen is punctuation to the segmenter, so each side is matched as a word.
    for word in _JOINERS.sub("", entry).split("-"):
        if not _WORD.fullmatch(word):
            raise InputError(f"{entry[:40]!r} is not one Devanagari word; list each word by itself")
        earlier = words.get(word)
        words[word] = earlier if count is None else count + (earlier or 0)


def _count(written: object) -> float | None:
    if written is None:
        return None
    count = parse_number(str(written))
    if count is None or count <= 0:
        raise InputError(f"the count {written!r:.40} is not a positive number; mend it")
    return count


def _entry(row: Row) -> tuple[str, float | None]:
    word, cell = row.cells
    if not cell and (both := _WORD_AND_COUNT.fullmatch(word)):
        word, cell = both.groups()
    if not cell or cell.startswith("# "):
        return word, None
    if _THOUSANDS_OR_FRACTION.fullmatch(cell):
        raise InputError(f"the count {cell!r} could be thousands or a fraction; write it plainly")
    return word, _count(cell)
