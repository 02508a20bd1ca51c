"""Praat's TextGrid, in its long and short text forms."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import TextIO

from shabdseema.errors import InputError
from shabdseema.files.lines import FilePath, display_name, read_lines

# Both forms are the same run of strings, flags and numbers. Praat ignores all else, as we do.
_VALUE = re.compile(
    r"""(?P<string>"(?:[^"]++|"")*+")
      | (?P<unclosed>")
      | (?P<flag><(?:exists|absent)>)
      | ![^\n]*
      | (?<![^\s=])(?P<number>[-+.\d][^\s"!]*)""",
    re.VERBOSE,
)
_TIME_DECIMALS = 12


@dataclass(frozen=True, slots=True)
class Interval:
    start: float
    end: float
    text: str


@dataclass(frozen=True, slots=True)
class Point:
    time: float
    text: str


@dataclass(frozen=True, slots=True)
class IntervalTier:
    name: str
    intervals: tuple[Interval, ...]


@dataclass(frozen=True, slots=True)
class PointTier:
    name: str
    points: tuple[Point, ...]


@dataclass(frozen=True, slots=True)
class TextGrid:
    """Tiers over the seconds from `start` to `end`. `short` says which form the file has."""

    start: float
    end: float
    tiers: tuple[IntervalTier | PointTier, ...]
    short: bool = False


def read_textgrid(path: FilePath, *, encoding: str | None = None) -> TextGrid:
    return parse_textgrid("\n".join(read_lines(path, encoding=encoding)), display_name(path))


def parse_textgrid(text: str, name: str) -> TextGrid:
    values = _Values(text, name)
    if not text.lstrip().startswith("File type") or not values.string().startswith("ooTextFile"):
        raise InputError('no TextGrid: it should begin File type = "ooTextFile"', name, 1)
    if (kind := values.string()) != "TextGrid":
        raise values.error(f"this Praat file holds a {kind[:40]!r}; save a TextGrid instead")
    start, end = values.number(), values.number()
    short = "xmin" not in text[: values.position]
    count = values.count() if values.take("flag") == "<exists>" else 0
    tiers = tuple(_parse_tier(values) for _ in range(count))
    values.finish()
    return TextGrid(start, end, tiers, short)


def write_textgrid(grid: TextGrid, stream: TextIO) -> None:
    """Write what Praat opens: intervals in order and tiling the grid, points at distinct times.

    Gaps are filled and overlaps cut. An interval left with no length joins its neighbour.
    """
    times = [time for tier in grid.tiers for time in _times(tier)]
    start, end = min([grid.start, *times]), max([grid.end, *times])
    lines = _grid_lines(grid, start, end if _seconds(end) != _seconds(start) else start + 1)
    stream.write('File type = "ooTextFile"\nObject class = "TextGrid"\n\n')
    if grid.short:
        stream.writelines(f"{value}\n" for _, value in lines if value)
    else:
        stream.writelines(f"{label}{value} \n" if value else f"{label}\n" for label, value in lines)


class _Values:
    """A cursor over a file's values, whose errors name the line."""

    def __init__(self, text: str, name: str) -> None:
        self._text = text
        self._name = name
        self._matches = (match for match in _VALUE.finditer(text) if match.lastgroup)
        self.position = 0

    def error(self, problem: str) -> InputError:
        return InputError(problem, self._name, self._text.count("\n", 0, self.position) + 1)

    def take(self, kind: str) -> str:
        match = next(self._matches, None)
        if match is None:
            self.position = len(self._text)
            raise self.error("the TextGrid ends too early; copy or save it again")
        self.position = match.start()
        if match.lastgroup != kind:
            raise self.error(
                f"a {kind} is expected here; check the sizes, and that quotes in labels are doubled"
            )
        return match[kind]

    def string(self) -> str:
        return self.take("string")[1:-1].replace('""', '"')

    def number(self) -> float:
        written = self.take("number")
        try:
            number = float(written.replace(",", "."))
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise self.error(f"{written[:40]!r} is not a number; mend it")
        return number

    def count(self) -> int:
        number = self.number()
        if number < 0 or not number.is_integer():
            raise self.error(f"{number} is not a size; mend it")
        return int(number)

    def finish(self) -> None:
        if extra := next(self._matches, None):
            self.position = extra.start()
            raise self.error("the TextGrid goes on beyond its stated size; mend the size")


def _parse_tier(values: _Values) -> IntervalTier | PointTier:
    kind = values.string()
    if kind not in {"IntervalTier", "TextTier"}:
        raise values.error(f"{kind[:40]!r} is no class of tier; write IntervalTier or TextTier")
    name, _, _, size = values.string(), values.number(), values.number(), values.count()
    if kind == "TextTier":
        return PointTier(name, tuple(Point(values.number(), values.string()) for _ in range(size)))
    return IntervalTier(name, tuple(_parse_interval(values) for _ in range(size)))


def _parse_interval(values: _Values) -> Interval:
    start, end = values.number(), values.number()
    if end < start:
        raise values.error(f"the interval ends at {end}, before its start at {start}; mend it")
    return Interval(start, end, values.string())


def _times(tier: IntervalTier | PointTier) -> list[float]:
    if isinstance(tier, PointTier):
        return [point.time for point in tier.points]
    return [time for interval in tier.intervals for time in (interval.start, interval.end)]


def _grid_lines(grid: TextGrid, start: float, end: float) -> Iterator[tuple[str, str]]:
    """Each line as the long form's label, and the value that both forms write."""
    yield from _span("", start, end)
    yield "tiers? ", "<exists>"
    yield "size = ", str(len(grid.tiers))
    yield "item []: ", ""
    for number, tier in enumerate(grid.tiers, 1):
        yield f"    item [{number}]:", ""
        yield "        class = ", '"TextTier"' if isinstance(tier, PointTier) else '"IntervalTier"'
        yield "        name = ", _quote(tier.name)
        yield from _span(" " * 8, start, end)
        if isinstance(tier, PointTier):
            yield from _point_lines(tier.points)
        else:
            yield from _interval_lines(_tile(tier.intervals, start, end))


def _interval_lines(intervals: list[Interval]) -> Iterator[tuple[str, str]]:
    yield "        intervals: size = ", str(len(intervals))
    for number, interval in enumerate(intervals, 1):
        yield f"        intervals [{number}]:", ""
        yield from _span(" " * 12, interval.start, interval.end)
        yield "            text = ", _quote(interval.text)


def _point_lines(points: Iterable[Point]) -> Iterator[tuple[str, str]]:
    marks: dict[str, list[str]] = {}
    for point in sorted(points, key=lambda point: point.time):
        marks.setdefault(_seconds(point.time), []).append(point.text)
    yield "        points: size = ", str(len(marks))
    for number, (time, texts) in enumerate(marks.items(), 1):
        yield f"        points [{number}]:", ""
        yield "            number = ", time
        yield "            mark = ", _quote(" ".join(texts))


def _tile(intervals: Iterable[Interval], start: float, end: float) -> list[Interval]:
    tiles: list[Interval] = []
    reached = round(start, _TIME_DECIMALS)
    squeezed: list[str] = []
    for interval in sorted(intervals, key=lambda interval: interval.start):
        left = max(round(interval.start, _TIME_DECIMALS), reached)
        right = round(interval.end, _TIME_DECIMALS)
        if right <= left:
            squeezed.append(interval.text)
            continue
        if left > reached:
            tiles.append(Interval(reached, left, ""))
        tiles.append(Interval(left, right, _join(*squeezed, interval.text)))
        reached, squeezed = right, []
    if reached < round(end, _TIME_DECIMALS) or not tiles:
        tiles.append(Interval(reached, end, ""))
    last = tiles.pop()
    return [*tiles, Interval(last.start, last.end, _join(last.text, *squeezed))]


def _join(*labels: str) -> str:
    return " ".join(filter(None, labels))


def _span(indent: str, start: float, end: float) -> Iterator[tuple[str, str]]:
    yield f"{indent}xmin = ", _seconds(start)
    yield f"{indent}xmax = ", _seconds(end)


def _seconds(time: float) -> str:
    """Without an exponent, which some readers of TextGrids do not know."""
    return f"{Decimal(repr(round(float(time), _TIME_DECIMALS))):f}".removesuffix(".0")


def _quote(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
