"""The user's glossary: names, terms and phrases, and how some of them are to be written."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice, product

from shabdseema.errors import InputError
from shabdseema.files.lines import FilePath, display_name, read_lines
from shabdseema.files.tables import Row, is_comment, parse_number, parse_rows, tidy
from shabdseema.hindi.verbalisation import ways_of_saying

_WORD = r"[\u0904-\u0939\u0950\u0958-\u0961\u0972-\u097f][\u0900-\u0963\u0971-\u097f]*"
_PHRASE = re.compile(rf"{_WORD}(?: {_WORD})*")
_PIECE = re.compile(rf"{_WORD}|\d+|[A-Z]+")
_WITH_DIGITS = re.compile(rf"(?=.*\d)(?=.*[^\d -])(?:(?>{_PIECE.pattern})[ -]?)+")
_WORD_AND_COUNT = re.compile(r"([^,;]+?)[ ,;]+([-+]?\d[^A-Z\u0900-\u0963]*)")
_THOUSANDS_OR_FRACTION = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_JOINERS = re.compile("[\u200c\u200d]")
_ARROW = "=>"
_MOST_WAYS = 8


@dataclass(slots=True)
class Glossary:
    """`words` are matched by sound, and have their counts. `rewrites` are from said to written."""

    words: dict[str, float | None] = field(default_factory=dict)
    rewrites: dict[str, str] = field(default_factory=dict)

    def add(self, entry: str, count: float | None = None) -> None:
        if _ARROW in entry:
            said, written = entry.split(_ARROW, 1)
            self._add_rewrite(said, written, count)
            return
        entry = _plain(entry)
        # A hyphen is punctuation to the segmenter, so each side is matched as a word.
        if all(map(_PHRASE.fullmatch, parts := [part.strip() for part in entry.split("-")])):
            for part in parts:
                self._listen_for(part, count)
        elif _WITH_DIGITS.fullmatch(entry):
            self._add_rewrite(entry, entry, count)
        else:
            raise InputError(
                f"{entry[:40]!r} is not a Devanagari word or phrase; list one on each line, "
                f"and any other spelling as 'said {_ARROW} written'"
            )

    def _add_rewrite(self, left: str, written: str, count: float | None) -> None:
        written, ways = " ".join(written.split()), [_plain(it) for it in left.split(",")]
        if not written or _ARROW in written or not all(re.search(r"\w", it) for it in ways):
            raise InputError(f"this is not 'said, said {_ARROW} written'; give both sides, once")
        for way in ways:
            for said in dict.fromkeys([way, *_spoken(way)]):
                if self.rewrites.setdefault(said, written) != written:
                    raise InputError(
                        f"{said[:40]!r} is already written as {self.rewrites[said][:40]!r}; "
                        "keep one of the two"
                    )
                if _PHRASE.fullmatch(said):
                    self._listen_for(said, count)
        if _PHRASE.fullmatch(written):
            self.words.setdefault(written, None)

    def _listen_for(self, phrase: str, count: float | None) -> None:
        earlier = self.words.get(phrase)
        self.words[phrase] = earlier if count is None else count + (earlier or 0)


def read_words(path: FilePath, *, encoding: str | None = None) -> Glossary:
    """An entry a line, with its count if it has one. Repeated counts add up."""
    name, lines = display_name(path), list(read_lines(path, encoding=encoding))
    rows = {
        number: Row((_unquoted(tidy(line)), ""), name, number)
        for number, line in enumerate(lines, 1)
        if _ARROW in line and not is_comment(line)
    }
    table = ("" if number in rows else line for number, line in enumerate(lines, 1))
    glossary = Glossary()
    for row in [*parse_rows(table, name, ("word", "count")), *rows.values()]:
        try:
            glossary.add(*_entry(*row.cells))
        except InputError as error:
            raise row.error(f"{error.problem}, or start a comment with #") from None
    return glossary


def check_words(given: Iterable[str] | Mapping[str, float]) -> Glossary:
    """The same rules, for lines or counts given in Python."""
    glossary = Glossary()
    for line in given:
        if not isinstance(line, str):
            raise InputError(f"{line!r:.40} is not text; give each word as a str")
        entry = unicodedata.normalize("NFC", line.strip())
        if isinstance(given, Mapping):
            glossary.add(entry, _count(given[line]))
        elif entry and not is_comment(entry):
            glossary.add(*_entry(entry.replace("\t", " "), ""))
    return glossary


def _plain(entry: str) -> str:
    """Old keyboards type ो as two signs, which a list must not put into the results."""
    return " ".join(_JOINERS.sub("", entry).replace("ाे", "ो").replace("ाै", "ौ").split())


def _unquoted(line: str) -> str:
    """A spreadsheet quotes a cell that has a comma, and pads a row with empty cells."""
    line = unicodedata.normalize("NFC", line).strip().rstrip(",;\t")
    return line[1:-1].replace('""', '"') if line[0] == line[-1] == '"' else line


def _spoken(written: str) -> list[str]:
    """In Devanagari alone, if there are ways to say it: जी20 is जी बीस or जी ट्वेंटी."""
    if _PIECE.sub("", written).strip(" -"):
        return []
    ways = ([it] if _PHRASE.match(it) else ways_of_saying(it) for it in _PIECE.findall(written))
    return list(map(" ".join, islice(product(*ways), _MOST_WAYS)))


def _count(written: object) -> float | None:
    if written is None:
        return None
    count = parse_number(str(written))
    if count is None or count <= 0:
        raise InputError(f"the count {written!r:.40} is not a positive number; mend it")
    return count


def _entry(word: str, cell: str) -> tuple[str, float | None]:
    if not cell and _ARROW not in word and (both := _WORD_AND_COUNT.fullmatch(word)):
        word, cell = both.groups()
    if not cell or cell.startswith("# "):
        return word, None
    if _THOUSANDS_OR_FRACTION.fullmatch(cell):
        raise InputError(f"the count {cell!r} could be thousands or a fraction; write it plainly")
    return word, _count(cell)
