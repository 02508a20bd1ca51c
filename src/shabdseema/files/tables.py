"""Small commented tables, as editors and spreadsheets really save them."""

import csv
import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from shabdseema.errors import InputError
from shabdseema.files.lines import FilePath, display_name, read_lines

DELIMITERS = "\t;,|"
_ALIGNING_SPACES = re.compile(r" {2,}")
_COMMENT = re.compile(r'\s*"?#|"?sep=.\W*$')
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\u00ad]")
_ODD_SPACE = re.compile(r"[^\S\t ]")
_GROUPED_NUMBER = re.compile(r"[1-9]\d{0,2}(?:[, ]\d{2,3})*[, ]\d{3}(?:\.\d+)?")


@dataclass(frozen=True, slots=True)
class Row:
    """A row's cells, trimmed, and where it stands in its file."""

    cells: tuple[str, ...]
    path: str
    line: int

    def __iter__(self) -> Iterator[str]:
        return iter(self.cells)

    def number(self, cell: str) -> float:
        if (number := parse_number(cell)) is None:
            raise self.error(f"{cell[:40]!r} is not a number; mend it")
        return number

    def error(self, problem: str) -> InputError:
        return InputError(problem, self.path, self.line)


def read_rows(
    path: FilePath, columns: Sequence[str] = (), *, encoding: str | None = None, nfc: bool = True
) -> list[Row]:
    """The rows of a table, less empty rows and `#` comments.

    Cells are separated by tabs, or else by semicolons, commas or runs of spaces. Given `columns`,
    each row has exactly those cells, with "" for a missing one. A header that names them is then
    optional; it may reorder them and add others, and whatever stands above it is a title.
    Without `nfc`, cells keep their code points.
    """
    return parse_rows(read_lines(path, encoding=encoding), display_name(path), columns, nfc=nfc)


def parse_rows(
    text: Iterable[str], name: str, columns: Sequence[str], *, nfc: bool = True
) -> list[Row]:
    lines = {
        number: tidy(unicodedata.normalize("NFC", line) if nfc else line)
        for number, line in enumerate(text, 1)
        if line.strip() and not is_comment(line)
    }
    for number, line in lines.items():
        if header := _as_header(line, columns):
            delimiter, names = header
            below = {later: text for later, text in lines.items() if later > number}
            delimiter = delimiter or _delimiter(list(below.values()))
            return [_arrange(row, names, columns) for row in _rows(below, delimiter, name)]
    rows = _rows(lines, _delimiter(list(lines.values())), name)
    return [_arrange(row, columns, columns) for row in rows] if columns else rows


def parse_number(cell: str) -> float | None:
    """A finite number, with digit groups or a decimal comma if need be; None for anything else."""
    grouped = _GROUPED_NUMBER.fullmatch(cell)
    try:
        number = float(re.sub("[, ]", "", cell) if grouped else cell.replace(",", "."))
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def tidy(line: str) -> str:
    return _ODD_SPACE.sub(" ", _INVISIBLE.sub("", line))


def _as_header(line: str, columns: Sequence[str]) -> tuple[str | None, list[str]] | None:
    """The delimiter and the names, if the line names the first column and another, or it alone."""
    if not columns:
        return None
    if line.strip(' "').casefold() == columns[0]:
        return None, list(columns)
    for delimiter in (*DELIMITERS, " "):
        names = [cell.casefold() for cell in _split(line, delimiter)]
        if columns[0] in names and len(names) > 1:
            return delimiter, names
    return None


def _delimiter(lines: list[str]) -> str:
    if any("\t" in line.strip() for line in lines):
        return "\t"
    for delimiter in ";,":
        if 2 * sum(delimiter in line for line in lines) > len(lines):
            return delimiter
    return " "


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line, delimiter = _ALIGNING_SPACES.sub("\t", line.strip()), "\t"
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:  # A quote that no spreadsheet wrote is part of its cell.
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def _rows(lines: dict[int, str], delimiter: str, name: str) -> list[Row]:
    rows = []
    for number, line in lines.items():
        cells = _split(line, delimiter)
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(tuple(cells), name, number))
    return rows


def _arrange(row: Row, names: Sequence[str], columns: Sequence[str]) -> Row:
    if len(row.cells) > len(names) and not row.cells[len(names)].startswith("#"):
        raise row.error(
            f"{len(row.cells)} cells where at most {len(names)} are expected "
            f"({', '.join(names)}); remove the rest, or start a comment with #"
        )
    named = dict(zip(names, row.cells, strict=False))
    return Row(tuple(named.get(column, "") for column in columns), row.path, row.line)
