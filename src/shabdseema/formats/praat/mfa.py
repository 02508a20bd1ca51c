"""The Montreal Forced Aligner's JSON and CSV, which hold a TextGrid's tiers."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from shabdseema.errors import InputError
from shabdseema.formats.field_names import plain_name
from shabdseema.formats.praat.textgrid import Interval, IntervalTier, TextGrid
from shabdseema.formats.praat.tiers import GridReading
from shabdseema.formats.records import Record, Source, parse_seconds
from shabdseema.formats.tabular.cells import split_cells, write_cell
from shabdseema.formats.tabular.spreadsheet import Header, find_header, rows_below
from shabdseema.segmentation import Segmentation

_COLUMNS = ["begin", "end", "label", "type", "speaker"]
_TYPES = ("words", "phones", "utterances", "shabdseema")
_DECIMALS = 6


@dataclass(frozen=True, slots=True)
class _Row:
    interval: Interval
    cells: Sequence[str]


def grid_from_json(tiers: dict[str, Any]) -> TextGrid:
    try:
        read = [
            IntervalTier(name, tuple(_interval(*entry) for entry in tier["entries"]))
            for name, tier in tiers.items()
            if tier["type"] in {"interval", "IntervalTier"}
        ]
    except (KeyError, TypeError):
        raise InputError("each tier needs a type, and entries of [start, end, label]") from None
    return TextGrid(0, 0, tuple(read))


def grid_into_json(grid: TextGrid, tiers: dict[str, Any]) -> None:
    for tier in _interval_tiers(grid):
        tiers.setdefault(tier.name, {"type": "interval"})["entries"] = [
            [round(interval.start, _DECIMALS), round(interval.end, _DECIMALS), interval.text]
            for interval in tier.intervals
        ]


def find_mfa_header(head: Sequence[str]) -> Header | None:
    header = find_header(head, "label")
    return header if header and set(_COLUMNS) <= set(map(plain_name, header.names)) else None


def read_mfa_csv(source: Source) -> Iterator[Record]:
    header = find_mfa_header(source.head)
    if header is None:
        raise InputError("the header Begin,End,Label,Type,Speaker is missing", source.name, 1)
    tiers: dict[str, list[_Row]] = {}
    for read in rows_below(header, source):
        if isinstance(read, Record):
            yield read
            continue
        try:
            name, row = _parse_row(read.text, read.values, header)
        except InputError as error:
            yield source.reject(read.line, read.text, error)
        else:
            tiers.setdefault(name, []).append(row)
    if tiers:
        yield _csv_record(tiers, header, source)


def _parse_row(text: str, values: Sequence[str], header: Header) -> tuple[str, _Row]:
    """The name of the row's tier, and the row."""
    if len(values) != len(header.names):
        raise InputError(f"the table has {len(header.names)} columns, and this row {len(values)}")
    named = dict(zip(map(plain_name, header.names), values, strict=True))
    if (kind := plain_name(named["type"])) not in _TYPES:
        raise InputError(f"{named['type'][:40]!r} is no type; write one of {', '.join(_TYPES)}")
    interval = _interval(named["begin"], named["end"], named["label"])
    return f"{named['speaker']} - {kind}", _Row(interval, split_cells(text, header.delimiter))


def _csv_record(tiers: dict[str, list[_Row]], header: Header, source: Source) -> Record:
    for rows in tiers.values():
        rows.sort(key=lambda row: row.interval.start)
    read = [IntervalTier(name, tuple(row.interval for row in rows)) for name, rows in tiers.items()]
    reading = GridReading(TextGrid(0, 0, tuple(read)), source)

    def rewrite(results: Sequence[Segmentation]) -> str:
        mended = _interval_tiers(reading.mended(results))
        return "".join(row for tier in mended for row in _csv_rows(tier, tiers, header))

    return Record(header.index + 2, rewrite, reading.entries)


def _interval(start: object, end: object, label: object) -> Interval:
    interval = Interval(parse_seconds(start), parse_seconds(end), str(label))
    if interval.end < interval.start:
        raise InputError(f"an interval ends at {end}, before its start at {start}; mend it")
    return interval


def _interval_tiers(grid: TextGrid) -> list[IntervalTier]:
    return [tier for tier in grid.tiers if isinstance(tier, IntervalTier)]


def _csv_rows(tier: IntervalTier, old: dict[str, list[_Row]], header: Header) -> Iterator[str]:
    """A new row takes its other cells from the row in which it starts."""
    speaker, _, kind = tier.name.rpartition(" - ")
    rows = old.get(tier.name) or next(r for name, r in old.items() if name.startswith(speaker))
    for interval in tier.intervals:
        after = bisect_right(rows, interval.start, key=lambda row: row.interval.start)
        like = rows[max(after - 1, 0)]
        times = (str(round(time, _DECIMALS)) for time in (interval.start, interval.end))
        new = dict(zip(_COLUMNS, (*times, interval.text, kind, speaker), strict=True))
        cells = (
            write_cell(new[name], header.delimiter) if name in new else cell
            for name, cell in zip(map(plain_name, header.names), like.cells, strict=True)
        )
        yield header.delimiter.join(cells) + "\n"
