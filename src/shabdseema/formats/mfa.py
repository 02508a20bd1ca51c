"""The Montreal Forced Aligner's JSON and CSV, which are TextGrids in another dress."""

from collections.abc import Iterator, Sequence
from typing import Any

from shabdseema.errors import InputError
from shabdseema.formats.cells import cell_values, write_cell
from shabdseema.formats.naming import plain_name
from shabdseema.formats.records import Record, Source, parse_seconds
from shabdseema.formats.spreadsheet import Header, find_header, rows_below
from shabdseema.formats.textgrid import Interval, IntervalTier, TextGrid
from shabdseema.formats.tiers import GridReading
from shabdseema.segmentation import Segmentation

_COLUMNS = ["begin", "end", "label", "type", "speaker"]
_DECIMALS = 6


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
    return header if header and list(map(plain_name, header.names)) == _COLUMNS else None


def read_mfa_csv(source: Source) -> Iterator[Record]:
    header = find_mfa_header(source.head)
    if header is None:
        raise InputError("the header Begin,End,Label,Type,Speaker is missing", source.name, 1)
    tiers: dict[str, list[Interval]] = {}
    for number, row in rows_below(header, source):
        if isinstance(row, Record):
            yield row
            continue
        cells = cell_values(row, header.delimiter)
        try:
            if len(cells) != len(_COLUMNS):
                raise InputError(f"the row has {len(cells)} cells, not {len(_COLUMNS)}; mend it")
            interval = _interval(*cells[:3])
        except InputError as error:
            yield source.reject(number, row, error)
        else:
            tiers.setdefault(f"{cells[4]} - {cells[3]}", []).append(interval)
    if not tiers:
        return
    grid = TextGrid(0, 0, tuple(IntervalTier(name, tuple(held)) for name, held in tiers.items()))
    reading = GridReading(grid, source)

    def rewrite(results: Sequence[Segmentation]) -> str:
        return "".join(_csv_rows(reading.mended(results), header.delimiter))

    yield Record(header.index + 2, rewrite, reading.entries)


def _interval(start: object, end: object, label: object) -> Interval:
    interval = Interval(parse_seconds(start), parse_seconds(end), str(label))
    if interval.end < interval.start:
        raise InputError(f"an interval ends at {end}, before its start at {start}; mend it")
    return interval


def _interval_tiers(grid: TextGrid) -> list[IntervalTier]:
    return [tier for tier in grid.tiers if isinstance(tier, IntervalTier)]


def _csv_rows(grid: TextGrid, delimiter: str) -> Iterator[str]:
    for tier in _interval_tiers(grid):
        speaker, _, kind = tier.name.rpartition(" - ")
        for interval in tier.intervals:
            times = [str(round(time, _DECIMALS)) for time in (interval.start, interval.end)]
            cells = (*times, interval.text, kind, speaker)
            yield delimiter.join(write_cell(cell, delimiter) for cell in cells) + "\n"
