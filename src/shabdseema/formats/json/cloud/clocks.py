"""The ways in which the services write a start and an end."""

import re
from dataclasses import dataclass

from shabdseema.errors import InputError
from shabdseema.formats.json.cloud.paths import by_folded, folded
from shabdseema.formats.json.times import Item
from shabdseema.formats.records import parse_seconds

_ISO_DURATION = re.compile(r"PT(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?")
_NANOSECONDS = 10**9
_MOST_DIGITS = 18

Times = tuple[float | None, float | None]


@dataclass(frozen=True, slots=True)
class Clock:
    """The keys of a start, and of an end or a duration. `unit` is the seconds in a bare number.

    A time may also be "0.5", "0.5s", "PT0.5S", or an object of `seconds` and `nanos`.
    """

    start: str
    end: str
    unit: float = 1.0
    is_duration: bool = False
    omits_zero: bool = False

    def read(self, item: Item) -> Times | None:
        """None if the item does not use this clock."""
        start_key, end_key = self._keys(item)
        if end_key is None:
            return None
        start, end = self._seconds(item.get(start_key)), self._seconds(item[end_key])
        if start is None and end is not None and self.omits_zero:
            start = 0.0
        if self.is_duration:
            end = None if start is None or end is None else round(start + end, 9)
        return start, end

    def write(self, item: Item, start: float, end: float, last: Item) -> None:
        """An edge stays as it was written if it is the item's own start, or the end of `last`."""
        start_key, end_key = self._keys(item)
        if end_key is None:
            return
        item[end_key] = last.get(end_key, item[end_key])
        old = self.read(item) or (None, None)
        if start != old[0]:
            item[start_key] = self._like(item[end_key], start)
        if end != old[1] or (self.is_duration and start != old[0]):
            item[end_key] = self._like(item[end_key], end - start if self.is_duration else end)

    def _keys(self, item: Item) -> tuple[str, str | None]:
        keys = by_folded(tuple(item))
        end = keys.get(folded(self.end))
        unwritten = end.replace("end", "start") if end and self.omits_zero else self.start
        return keys.get(folded(self.start), unwritten), end

    def _seconds(self, written: object) -> float | None:
        if written is None:
            return None
        if isinstance(written, dict):
            whole, nanos = (parse_seconds(written.get(key, 0)) for key in ("seconds", "nanos"))
            return round(whole + nanos / _NANOSECONDS, 9)
        if isinstance(written, str) and (iso := _ISO_DURATION.fullmatch(written)):
            hours, minutes, seconds = map(parse_seconds, iso.groups("0"))
            return round(3600 * hours + 60 * minutes + seconds, 9)
        if isinstance(written, str) and written.isdecimal() and len(written) < _MOST_DIGITS:
            written = int(written)
        if isinstance(written, str):
            return parse_seconds(written.removesuffix("s"))
        if isinstance(written, int | float) and abs(written) < 10**_MOST_DIGITS:
            return round(parse_seconds(written * self.unit), 9)
        raise InputError(f"{str(written)[:40]!r} is not a time; write a number from 0 up")

    def _like(self, old: object, seconds: float) -> object:
        seconds = round(max(seconds, 0.0), 3)
        if isinstance(old, dict):
            whole = str(int(seconds)) if isinstance(old.get("seconds"), str) else int(seconds)
            return {"seconds": whole, "nanos": round(seconds % 1 * 1000) * 10**6}
        if isinstance(old, str) and old.endswith(("S", "s")):
            return f"PT{seconds}S" if old.startswith("PT") else f"{seconds}s"
        number = seconds if self.unit == 1 else round(seconds / self.unit)
        return str(number) if isinstance(old, str) else number
