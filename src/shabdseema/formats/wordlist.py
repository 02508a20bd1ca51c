"""The user's own names and terms."""

import re

from shabdseema.errors import InputError
from shabdseema.formats.decoding import FilePath, display_name
from shabdseema.formats.tables import Row, parse_number, read_rows

_WORD = re.compile(r"[\u0904-\u0939\u0950\u0958-\u0961\u0972-\u097f][\u0900-\u0963\u0971-\u097f]*")
_WORD_AND_COUNT = re.compile(r"([^ ,;]+)[ ,;]+([-+]?\d.*)")
_THOUSANDS_OR_FRACTION = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_JOINERS = re.compile("[\u200c\u200d]")


def read_words(path: FilePath, *, encoding: str | None = None) -> dict[str, float | None]:
    """A Devanagari word a line, each with its count if it has one. Repeated counts add up."""
    words: dict[str, float | None] = {}
    for row in read_rows(path, ("word", "count"), encoding=encoding):
        entry, count = _entry(row)
        # A hyphen is punctuation to the segmenter, so each side is matched as a word.
        for word in _JOINERS.sub("", entry).split("-"):
            if not _WORD.fullmatch(word):
                raise row.error(
                    f"{entry[:40]!r} is not one Devanagari word; "
                    "write a word a line, with an optional count, or start a comment with #"
                )
            earlier = words.get(word)
            words[word] = earlier if count is None else count + (earlier or 0)
    if not words:
        raise InputError(
            "the word list is empty; write a Devanagari word a line", display_name(path), 1
        )
    return words


def _entry(row: Row) -> tuple[str, float | None]:
    word, cell = row.cells
    if not cell and (both := _WORD_AND_COUNT.fullmatch(word)):
        word, cell = both.groups()
    if not cell or cell.startswith("# "):
        return word, None
    if _THOUSANDS_OR_FRACTION.fullmatch(cell):
        raise row.error(f"the count {cell!r} could be thousands or a fraction; write it plainly")
    count = parse_number(cell)
    if count is None or count <= 0:
        raise row.error(f"the count {cell[:40]!r} is not a positive number; mend it or remove it")
    return word, count
