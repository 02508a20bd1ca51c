"""CSV and TSV: an utterance a row, with its text in one column."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from shabdseema.errors import InputError
from shabdseema.files.tables import DELIMITERS, parse_number
from shabdseema.formats.field_names import (
    ChoiceError,
    choose_id,
    choose_recording,
    choose_text,
    holds_hindi,
    is_known_name,
    listed,
    plain_name,
)
from shabdseema.formats.plain.lines import looks_like_id
from shabdseema.formats.records import Entry, Record, Source, parse_seconds, whisper_scores
from shabdseema.formats.tabular.cells import (
    NO_DELIMITER,
    cell_values,
    split_cells,
    whole_rows,
    write_cell,
)
from shabdseema.formats.units import Unit, phrase_tokens
from shabdseema.segmentation import Segmentation
from shabdseema.utterance import Utterance

_MOST_TITLE_LINES = 10
_LONGEST_ROW_SECONDS = 60


@dataclass(frozen=True, slots=True)
class Header:
    """`index` is the header's place among the lines that are not blank."""

    index: int
    delimiter: str
    names: Sequence[str]

    def rows_in(self, head: Sequence[str]) -> list[list[str]]:
        rows = whole_rows(enumerate(head[self.index + 1 :]), self.delimiter, len(self.names))
        return [cell_values(row, self.delimiter) for _, row, _ in rows]


@dataclass(frozen=True, slots=True)
class _TimeColumns:
    start: int
    end: int
    unit_seconds: float

    def read(self, values: Sequence[str]) -> Unit:
        """A row whose cells are no times is untimed."""
        if span := self.span(values):
            start, end = (round(time * self.unit_seconds, 9) for time in span)
            return Unit("", start, end)
        return Unit("")

    def span(self, values: Sequence[str]) -> tuple[float, float] | None:
        with suppress(InputError, IndexError):
            start, end = parse_seconds(values[self.start]), parse_seconds(values[self.end])
            return (start, end) if start <= end else None
        return None


@dataclass(frozen=True, slots=True)
class _Layout:
    """Without a header, the columns are named by their numbers and `header.index` is -1."""

    header: Header
    text: int
    id: int | None
    times: _TimeColumns | None


def find_header(head: Sequence[str], wanted: str | None = None) -> Header | None:
    """The first row of several cells with the wanted name, or with a usual one."""
    for index, line in enumerate(head[:_MOST_TITLE_LINES]):
        for delimiter in sorted(DELIMITERS, key=line.count, reverse=True):
            names = cell_values(line, delimiter)
            # Below the first line, a row with Hindi and the word "text" in it is data.
            is_data = index > 0 and not wanted and holds_hindi(line)
            if len(names) > 1 and _names_match(names, wanted) and not is_data:
                return Header(index, delimiter, names)
    return None


def read_spreadsheet(source: Source) -> Iterator[Record]:
    if not source.head:
        return
    layout = _lay_out(source)
    for number, row in rows_below(layout.header, source):
        if isinstance(row, Record):
            yield row
            continue
        try:
            record = _record(number, row, layout, source.stem)
        except InputError as error:
            record = source.reject(number, row, error)
        yield record


def rows_below(header: Header, source: Source) -> Iterator[tuple[int, str | Record]]:
    """Each row of data as text, and all else as a record that passes through."""
    lines = source.lines()
    above = header.index + 1
    while above:
        number, line = next(lines)
        above -= bool(line.strip())
        yield number, Record.verbatim(number, line)
    for number, row, fault in whole_rows(lines, header.delimiter, len(header.names)):
        if fault:
            yield number, source.reject(number, row, fault)
        elif not any(cell_values(row, header.delimiter)) or _repeats(row, header):
            yield number, Record.verbatim(number, row)
        else:
            yield number, row


def _repeats(row: str, header: Header) -> bool:
    """Tables joined with `cat` have a header each."""
    return header.index >= 0 and cell_values(row, header.delimiter) == header.names


def _names_match(names: Sequence[str], wanted: str | None) -> bool:
    return (
        plain_name(wanted) in map(plain_name, names) if wanted else any(map(is_known_name, names))
    )


def _lay_out(source: Source) -> _Layout:
    column = None if source.options.column is None else str(source.options.column)
    wanted = None if column is None or column.isdecimal() else column
    header = (
        find_header(source.head, wanted)
        or _lone_header(source.head, wanted)
        or _unnamed_header(source)
    )
    rows = header.rows_in(source.head)
    try:
        text = _text_column(header, rows, column)
    except ChoiceError as error:
        raise ChoiceError(error.problem, source.name) from None
    return _Layout(header, text, _id_column(header, rows, text), _time_columns(header, rows))


def _lone_header(head: Sequence[str], wanted: str | None) -> Header | None:
    for index, line in enumerate(head[:_MOST_TITLE_LINES]):
        if _names_match(names := cell_values(line, NO_DELIMITER), wanted):
            return Header(index, NO_DELIMITER, names)
    return None


def _unnamed_header(source: Source) -> Header:
    """With no name to go by, the header is the fullest row above the data, if there is one."""
    delimiter, width = _usual_shape(source)
    rows = (cell_values(line, delimiter) for line in source.head[:_MOST_TITLE_LINES])
    above = itertools.takewhile(lambda row: len(row) != width or not _is_data(row), rows)
    headers = [Header(at, delimiter, row) for at, row in enumerate(above) if len(row) == width]
    numbered = Header(-1, delimiter, [str(number) for number in range(1, width + 1)])
    return max(headers, key=lambda header: sum(map(bool, header.names)), default=numbered)


def _usual_shape(source: Source) -> tuple[str, int]:
    """The delimiter that gives most rows the same number of cells, and that number."""
    # In a file said to be tab-separated, commas are text unless a header has them too.
    only_tabs = source.format == "tsv" and holds_hindi(source.head[0])
    for delimiter in "\t" if only_tabs else "\t;,":
        widths = Counter(len(split_cells(line, delimiter)) for line in source.head)
        width, rows = widths.most_common(1)[0]
        if width > 1 and 2 * rows > len(source.head):
            return delimiter, width
    return NO_DELIMITER, 1


def _is_data(row: Sequence[str]) -> bool:
    is_id = looks_like_id(row[0]) and row[0][-1].isdigit()
    return is_id or any(holds_hindi(cell) or parse_number(cell) is not None for cell in row)


def _id_column(header: Header, rows: Sequence[Sequence[str]], text: int) -> int | None:
    others = {name: index for index, name in enumerate(header.names) if index != text}
    if named := choose_id(others):
        return others[named]
    for index in others.values():
        ids = {row[index] for row in rows if index < len(row) and looks_like_id(row[index])}
        if 2 * len(ids) > len(rows):
            return index
    return None


def _time_columns(header: Header, rows: Sequence[Sequence[str]]) -> _TimeColumns | None:
    """Whisper's `start` and `end` are whole milliseconds. In other tables they may be offsets."""
    names = [plain_name(name) for name in header.names]
    if {"start_time", "end_time"} <= set(names):
        return _TimeColumns(names.index("start_time"), names.index("end_time"), 1.0)
    if not {"start", "end"} <= set(names):
        return None
    columns = _TimeColumns(names.index("start"), names.index("end"), 1.0)
    spans = list(filter(None, map(columns.span, rows)))
    if not all(time.is_integer() for span in spans for time in span):
        return columns
    if not set(names) <= {"start", "end", "speaker", "text", ""}:
        return None
    are_long = any(end - start > _LONGEST_ROW_SECONDS for start, end in spans)
    return replace(columns, unit_seconds=0.001) if are_long else columns


def _text_column(header: Header, rows: Sequence[Sequence[str]], column: str | None) -> int:
    names = [plain_name(name) for name in header.names]
    if column is None and len(names) == 1:
        return 0
    if column is None:
        samples = {
            name: " ".join(row[index] for row in rows if index < len(row))
            for index, name in enumerate(header.names)
        }
        column = choose_text(samples, "column")
    if names.count(plain_name(column)) > 1:
        raise ChoiceError(f"several columns are named {column!r}; give --column a number")
    if plain_name(column) in names:
        return names.index(plain_name(column))
    if column.isdecimal() and 1 <= int(column) <= len(names):
        return int(column) - 1
    raise ChoiceError(
        f"there is no column {column!r} among {listed(header.names)}; "
        f"give --column one of those, or a number from 1 to {len(names)}"
    )


def _record(number: int, row: str, layout: _Layout, stem: str) -> Record:
    delimiter, names = layout.header.delimiter, layout.header.names
    cells = split_cells(row, delimiter)
    values = cell_values(row, delimiter)
    if len(cells) <= layout.text or any(values[len(names) :]):
        raise InputError(
            f"the table has {len(names)} columns, and this row {len(cells)}; "
            f"mend it, and put quotes around a cell that holds {delimiter!r}"
        )
    fields = {name: value for name, value in zip(names, values, strict=False) if name}
    identifier = "" if layout.id is None else fields.get(names[layout.id], "")

    def rewrite(results: Sequence[Segmentation]) -> str:
        cell = write_cell(results[0].text, delimiter, like=cells[layout.text])
        return delimiter.join([*cells[: layout.text], cell, *cells[layout.text + 1 :]]) + "\n"

    text = values[layout.text]
    named = {plain_name(name): value for name, value in fields.items()}
    whole = layout.times.read(values) if layout.times else Unit("")
    if speaker := named.get("speaker"):
        whole = replace(whole, speaker=speaker)
    tokens = phrase_tokens(text, whole)
    no_speech, mean = whisper_scores(named)
    recording = fields.get(choose_recording(fields) or "")
    recording = recording or (identifier if identifier and not identifier.isdecimal() else stem)
    entry = Entry(
        Utterance(
            text,
            id=identifier or str(number),
            tokens=tokens,
            no_speech=no_speech,
            log_probability=mean,
        ),
        fields,
        names[layout.text],
        recording=recording if tokens and whole.start_time is not None else None,
        part_of=recording if layout.times else None,
    )
    return Record(number, rewrite, (entry,))
