"""Split and write CSV rows, keeping each cell as it was written.

The `csv` module would requote the cells that we do not change, and its limit on a cell's length
can only be lifted for the whole process.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from shabdseema.errors import InputError
from shabdseema.files.lines import MAX_LINE_LENGTH

NO_DELIMITER = "\0"
"""For a table of one column, whose commas are text."""

_FORMULA_STARTS = ("=", "+", "-", "@")
_NEGATIVE = re.compile(r"-[0-9]+(?:\.[0-9]+)?")
_QUOTED = re.compile(r' *"((?:[^"]++|"")*+)" *')


def split_cells(row: str, delimiter: str) -> list[str]:
    """The cells with their quotes and padding."""
    return _cell(delimiter).findall(delimiter + row) if '"' in row else row.split(delimiter)


def cell_values(row: str, delimiter: str) -> list[str]:
    if '"' not in row and "'" not in row:
        return [cell.strip() for cell in row.split(delimiter)]
    return [_unquote(cell) for cell in split_cells(row, delimiter)]


def _unquote(cell: str) -> str:
    quoted = _QUOTED.fullmatch(cell)
    value = (quoted[1].replace('""', '"') if quoted else cell).strip()
    return value[1:] if value.startswith("'") and as_text(value[1:]) == value else value


def as_text(value: str) -> str:
    """A spreadsheet runs a cell that begins like a formula, unless an apostrophe comes first.

    Reading takes that apostrophe off again, so a text that has one there already gets another.
    """
    is_formula = value.lstrip("' \t\r\n").startswith(_FORMULA_STARTS) and not _NEGATIVE.fullmatch(
        value
    )
    return f"'{value}" if is_formula else value


def write_cell(value: str, delimiter: str = ",", *, like: str | None = None) -> str:
    """Quoted if it must be, or if `like`, the cell that it replaces, was."""
    text = as_text(value)
    quoted = '"' in text
    if like is not None:  # A file that leaves its quotes bare keeps them so, if that is safe.
        hides_formula = text.startswith('"') and text.lstrip('" ').startswith(_FORMULA_STARTS)
        quoted = bool(_QUOTED.fullmatch(like)) or hides_formula
    if quoted or any(mark in text for mark in (delimiter, "\n", "\r")):
        return '"' + text.replace('"', '""') + '"'
    return text


def whole_rows(
    lines: Iterable[tuple[int, str]], delimiter: str, width: int
) -> Iterator[tuple[int, str, InputError | None]]:
    """Joins the lines of a quoted cell. Gives each row's first line, its text and any fault."""

    def is_full_row(line: str) -> bool:
        # Many TSV files never quote, so a sentence's opening quote must not swallow other rows.
        return delimiter == "\t" and line.count("\t") + 1 >= width

    held: list[tuple[int, str]] = []
    length = 0
    for number, line in lines:
        if held and (length > MAX_LINE_LENGTH or (is_full_row(held[0][1]) and is_full_row(line))):
            yield from _separately(held, is_full_row(held[0][1]))
            held, length = [], 0
        # Inside a quoted cell, a line reads as it would after an opening quote.
        is_open = _ends_open(f'"{line}' if held else line, delimiter)
        held.append((number, line))
        length += len(line) + 1
        if not is_open:
            yield held[0][0], "\n".join(text for _, text in held), None
            held, length = [], 0
    if held:
        yield from _separately(held, is_full_row(held[0][1]))


def _ends_open(row: str, delimiter: str) -> bool:
    return '"' in row and bool(_open_end(delimiter).fullmatch(row))


def _separately(
    lines: list[tuple[int, str]], quote_is_text: bool
) -> Iterator[tuple[int, str, InputError | None]]:
    fault = None if quote_is_text else InputError("a quote is never closed; close it, or double it")
    for number, line in lines:
        yield number, line, fault
        fault = None


@cache
def _cell(delimiter: str) -> re.Pattern[str]:
    return re.compile(f"[{delimiter}]({_cell_pattern(delimiter)})")


@cache
def _open_end(delimiter: str) -> re.Pattern[str]:
    opened = r' *"(?:[^"]++|"")*+\Z'
    return re.compile(f"(?:(?!{opened})(?>{_cell_pattern(delimiter)})[{delimiter}])*+{opened}")


def _cell_pattern(delimiter: str) -> str:
    return rf' *"(?:[^"]++|"")*+" *(?=[{delimiter}]|\Z)|[^{delimiter}]*'
