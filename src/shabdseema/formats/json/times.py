"""The ways in which recognisers write an item's start and end in JSON."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from shabdseema.errors import InputError
from shabdseema.formats.records import clock_time, parse_score, parse_seconds

Item = dict[str, Any]

START, END = 0, 1

_SECONDS = (("start", "end"), ("start_time", "end_time"), ("startTime", "endTime"))
_NAMED_MILLISECONDS = (("start_ms", "end_ms"), ("startMs", "endMs"))
_FRAMES = ("start_offset", "end_offset")
_PAIR = "timestamp"
# whisper.cpp gives each time twice: in milliseconds, and as a clock shows it.
_MILLISECONDS, _CLOCK = "offsets", "timestamps"
_FROM_TO = ("from", "to")
_KEY_PAIRS = (*_SECONDS, *_NAMED_MILLISECONDS, _FRAMES)
_START_KEYS = {*(start for start, _ in _KEY_PAIRS), _PAIR, _MILLISECONDS}
_DECIMALS = 3


@dataclass(frozen=True, slots=True)
class TimeBase:
    """`offset` is where in the recording the items' time 0 lies.

    `unit` is the seconds in the times that are usually seconds.
    """

    frame_seconds: float
    offset: float = 0.0
    unit: float = 1.0

    def fitted_to(self, item: Item) -> "TimeBase":
        """NeMo gives each time in seconds and in frames, and so its frame's length."""
        seconds, frames = item.get("end"), item.get(_FRAMES[END])
        if not (seconds and frames and parse_seconds(seconds)):
            return self
        frame_seconds = self.unit * parse_seconds(seconds) / max(parse_seconds(frames), 1)
        return TimeBase(frame_seconds, self.offset, self.unit)

    def read(self, item: Item) -> tuple[float | None, float | None]:
        """The start and the end, in seconds of the recording."""
        (start, end), scale = self._written(item)
        return self._seconds(start, scale), self._seconds(end, scale)

    def write(self, item: Item, edge: int, time: float) -> None:
        """Sets an edge in each of the ways that the item has it."""
        time = max(time - self.offset, 0.0)
        seconds = round(time, _DECIMALS) if self.unit == 1 else round(time / self.unit)
        like: Item = {
            _FRAMES[edge]: round(time / self.frame_seconds),
            **{keys[edge]: round(1000 * time) for keys in _NAMED_MILLISECONDS},
            _PAIR: [seconds, seconds],
            _MILLISECONDS: {_FROM_TO[edge]: round(1000 * time)},
            _CLOCK: {_FROM_TO[edge]: clock_time(time, ",")},
        }
        for keys in _SECONDS:
            old = item.get(keys[edge])
            unit = "s" if str(old).endswith("s") else ""
            like[keys[edge]] = f"{seconds}{unit}" if isinstance(old, str) else seconds
        copy_edge(item, edge, like)

    def _seconds(self, written: object, scale: float) -> float | None:
        if isinstance(written, str):
            written = written.removesuffix("s")
        return None if written is None else round(parse_seconds(written) * scale + self.offset, 9)

    def _written(self, item: Item) -> tuple[Sequence[object], float]:
        """The two values, and the seconds in their unit."""
        if (pair := item.get(_PAIR)) is not None:
            if not (isinstance(pair, list) and len(pair) == 2):
                raise InputError(f"a {_PAIR!r} is not a pair of start and end; mend it")
            return pair, self.unit
        for start, end in _SECONDS:
            if start in item or end in item:
                return (item.get(start), item.get(end)), self.unit
        for start, end in _NAMED_MILLISECONDS:
            if start in item:
                return (item[start], item.get(end)), 0.001
        if isinstance(offsets := item.get(_MILLISECONDS), dict):
            return [offsets.get(key) for key in _FROM_TO], 0.001
        return [item.get(key) for key in _FRAMES], self.frame_seconds


def has_times(item: Item) -> bool:
    return any(item[key] is not None for key in _START_KEYS & item.keys())


def written_length(item: Item) -> float:
    """The end less the start, where they are numbers that would usually be seconds. Else 0."""
    pair = item.get(_PAIR)
    for start, end in () if pair else _SECONDS:
        if start in item:
            pair = [item[start], item.get(end)]
            break
    match pair:
        case [int() | float() as opening, int() | float() as closing] if (
            0 <= opening < closing < 1e13
        ):
            return closing - opening
        case [str() as opening, str() as closing]:
            return written_length({_PAIR: [parse_score(opening), parse_score(closing)]})
    return 0


def copy_edge(item: Item, edge: int, like: Item) -> None:
    """Items may share their lists and objects, so those are replaced and not changed."""
    for keys in _KEY_PAIRS:
        if keys[edge] in item and keys[edge] in like:
            item[keys[edge]] = like[keys[edge]]
    if item.get(_PAIR) and like.get(_PAIR):
        item[_PAIR] = [*item[_PAIR][:edge], like[_PAIR][edge], *item[_PAIR][edge + 1 :]]
    for key in (_MILLISECONDS, _CLOCK):
        if isinstance(item.get(key), dict) and isinstance(like.get(key), dict):
            item[key] = item[key] | {_FROM_TO[edge]: like[key].get(_FROM_TO[edge])}
