"""CSV and TSV: an utterance a row, with its text in one column."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import starmap, takewhile
from typing import NamedTuple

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
from shabdseema.formats.records import (
    Entry,
    Record,
    Source,
    are_milliseconds,
    parse_clock_time,
    parse_seconds,
    whisper_scores,
)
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
_TIME_NAMES = (("start_time", "end_time"), ("start", "end"), ("start_ms", "end_ms"))
_SPEAKER_NAMES = ("speaker", "speaker_id")


@dataclass(frozen=True, slots=True)
class Header:
    """`index` is the header's place among the lines that are not blank."""

    index: int
    delimiter: str
    names: Sequence[str]

    def rows_in(self, head: Sequence[str]) -> list[list[str]]:
        rows = whole_rows(enumerate(head[self.index + 1 :]), self.delimiter, len(self.names))
        return [cell_values(row, self.delimiter) for _, row, _ in rows]


class Row(NamedTuple):
    line: int
    text: str
    values: Sequence[str]


@dataclass(frozen=True, slots=True)
class _TimeColumns:
    names: Sequence[str]
    start: int
    end: int
    unit_seconds: float = 1.0

    def read(self, values: Sequence[str]) -> tuple[float, float]:
        start, end = self._seconds(values, self.start), self._seconds(values, self.end)
        if end < start:
            raise InputError("the row ends before it starts; mend its times")
        return start, end

    def _seconds(self, values: Sequence[str], column: int) -> float:
        written = values[column] if column < len(values) else ""
        if not written:
            raise InputError(f"the cell in the column {self.names[column]!r} is empty; fill it in")
        seconds = parse_clock_time(written) if ":" in written else parse_seconds(written)
        return round(seconds * self.unit_seconds, 9)


@dataclass(frozen=True, slots=True)
class _Layout:
    """Without a header, the columns are named by their numbers and `header.index` is -1."""

    header: Header
    text: int
    id: int | None
    times: _TimeColumns | None
    recording: str | None
    speaker: str | None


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
    layout, stem = _lay_out(source), source.stem
    for row in rows_below(layout.header, source):
        if isinstance(row, Record):
            yield row
            continue
        try:
            record = _record(row, layout, stem)
        except InputError as error:
            record = source.reject(row.line, row.text, error)
        yield record


def rows_below(header: Header, source: Source) -> Iterator[Row | Record]:
    """Each row of data, and all else as a record that passes through."""
    lines = source.lines()
    above = header.index + 1
    while above:
        number, line = next(lines)
        above -= bool(line.strip())
        yield Record.verbatim(number, line)
    for number, text, fault in whole_rows(lines, header.delimiter, len(header.names)):
        values = cell_values(text, header.delimiter)
        if fault:
            yield source.reject(number, text, fault)
        # Tables joined with `cat` have a header each.
        elif not any(values) or (header.index >= 0 and values == header.names):
            yield Record.verbatim(number, text)
        else:
            yield Row(number, text, values)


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
    speaker = next((name for name in header.names if plain_name(name) in _SPEAKER_NAMES), None)
    return _Layout(
        header,
        text,
        _id_column(header, rows, text),
        _time_columns(header, rows, text),
        choose_recording(header.names),
        speaker,
    )


def _lone_header(head: Sequence[str], wanted: str | None) -> Header | None:
    for index, line in enumerate(head[:_MOST_TITLE_LINES]):
        if _names_match(names := cell_values(line, NO_DELIMITER), wanted):
            return Header(index, NO_DELIMITER, names)
    return None


def _unnamed_header(source: Source) -> Header:
    """With no name to go by, the header is the fullest row above the data, if there is one."""
    delimiter, width = _usual_shape(source)
    rows = (cell_values(line, delimiter) for line in source.head[:_MOST_TITLE_LINES])
    above = takewhile(lambda row: len(row) != width or not _is_data(row), rows)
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


def _time_columns(header: Header, rows: Sequence[Sequence[str]], text: int) -> _TimeColumns | None:
    """Whisper's `start` and `end` are whole milliseconds. In other tables they may be offsets."""
    names = [plain_name(name) for name in header.names]
    pair = next((pair for pair in _TIME_NAMES if set(pair) <= set(names)), None)
    if pair is None:
        return None
    columns = _TimeColumns(header.names, names.index(pair[0]), names.index(pair[1]))
    if any(":" in row[columns.end] for row in rows if columns.end < len(row)):
        return columns
    spans, are_whole = [], True
    for row in rows:
        with suppress(InputError, IndexError):
            start, end = columns.read(row)
            spans.append((end - start, row[text]))
            are_whole &= start.is_integer() and end.is_integer()
    is_one_label = len(spans) == 1 and " " not in spans[0][1]  # It may last a whole recording.
    lengths, texts = [length for length, _ in spans], (label for _, label in spans)
    if pair[0].endswith("_ms") or (are_milliseconds(lengths, texts) and not is_one_label):
        return replace(columns, unit_seconds=0.001)
    if pair != ("start", "end") or not are_whole:
        return columns
    if set(names) <= {*pair, "speaker", "text", ""}:
        are_long = any(length > _LONGEST_ROW_SECONDS for length, _ in spans)
        return replace(columns, unit_seconds=0.001) if are_long else columns
    return None if all(starmap(_may_be_offsets, spans)) else columns


def _may_be_offsets(length: float, text: str) -> bool:
    """Of words, characters or bytes. Speech has over ten characters in a second."""
    return length == len(text.split()) or length >= len(text) - 1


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


def _record(row: Row, layout: _Layout, stem: str) -> Record:
    delimiter, names, values = layout.header.delimiter, layout.header.names, row.values
    if len(values) <= layout.text or any(values[len(names) :]):
        raise InputError(
            f"the table has {len(names)} columns, and this row {len(values)}; "
            f"mend it, and put quotes around a cell that holds {delimiter!r}"
        )

    def rewrite(results: Sequence[Segmentation]) -> str:
        cells = split_cells(row.text, delimiter)
        cells[layout.text] = write_cell(results[0].text, delimiter, like=cells[layout.text])
        return delimiter.join(cells) + "\n"

    fields = dict(zip(names, values, strict=False))
    fields.pop("", None)
    name = "" if layout.id is None else fields.get(names[layout.id], "")
    text = values[layout.text]
    whole = Unit("", speaker=fields.get(layout.speaker or "") or None)
    recording = problem = None
    if layout.times:
        recording = fields.get(layout.recording or "") or ("" if name.isdecimal() else name) or stem
        try:
            whole.start_time, whole.end_time = layout.times.read(values)
        except InputError as error:  # The row is still good for all that needs no times.
            problem = error.problem
    no_speech, mean = whisper_scores(fields)
    utterance = Utterance(
        text,
        id=name or str(row.line),
        tokens=phrase_tokens(text, whole),
        no_speech=no_speech,
        log_probability=mean,
    )
    entry = Entry(
        utterance,
        fields,
        names[layout.text],
        recording=None if problem or not text else recording,
        part_of=recording,
        time_problem=problem,
    )
    return Record(row.line, rewrite, (entry,))
