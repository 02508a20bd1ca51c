"""Paths into JSON, such as `results.*.alternatives.0`.

A star is every member, and the empty path is the value itself. Keys match in any case, with or
without underscores, since a service's SDK may write `start_time` for its own `startTime`.
"""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from shabdseema.formats.json.times import Item

_CHANNEL_KEYS = ("channel", "channelTag", "channelIndex", "channelLabel", "channelId")
_NUMBER = re.compile(r"\d{1,4}")
_REMEMBERED = 256


class Place(NamedTuple):
    """`holder[key]`, and the channel that was named last on the way to it."""

    holder: Any
    key: str | int
    channel: int | None = None

    @property
    def value(self) -> Any:
        return self.holder[self.key]

    def find(self, path: str) -> list["Place"]:
        """The places that the path leads to from here, less those that hold null."""
        places = [self]
        for step in steps_of(path):
            places = [inner for place in places for inner in place._step(step)]
        return [place for place in places if place.value is not None]

    def _step(self, step: str) -> Iterator["Place"]:
        held = self.value
        if step != "*":
            keys: Any = [] if (key := _key(held, step)) is None else [key]
        else:
            keys = range(len(held)) if isinstance(held, list) else held
        for key in keys if isinstance(held, list | dict) else ():
            around = key if self.key == "channels" and isinstance(key, int) else self.channel
            own = channel_of(held[key])
            yield Place(held, key, around if own is None else own)


def get(value: Any, path: str) -> Any:
    """What a path with no star leads to, or None."""
    for step in steps_of(path):
        if (key := _key(value, step)) is None:
            return None
        value = value[key]
    return value


def fits(place: Place, signs: Iterable[str]) -> bool:
    """Whether all the terms of one sign hold: `path`, `path=JSON`, or `!` before either."""

    def holds(term: str) -> bool:
        path, _, wanted = term.partition("=")
        if wanted:
            return bool(get(place.value, path) == json.loads(wanted))
        return bool(place.find(path)) if "*" in path else get(place.value, path) is not None

    return any(
        all(holds(term.lstrip("!")) != term.startswith("!") for term in sign.split())
        for sign in signs
    )


def put(item: Item, path: str, new: object) -> None:
    """Changes what is there, and adds nothing."""
    for place in Place([item], 0).find(path):
        place.holder[place.key] = new


def channel_of(item: object) -> int | None:
    """The number in 0, "ch_0" or Deepgram's [0, 2]."""
    named = (get(item, key) for key in _CHANNEL_KEYS) if isinstance(item, dict) else ()
    numbers = (_NUMBER.search(str(each)) for each in named if isinstance(each, int | str | list))
    return next((int(number[0]) for number in numbers if number), None)


@lru_cache(maxsize=_REMEMBERED)
def steps_of(path: str) -> tuple[str, ...]:
    return tuple(map(folded, path.split("."))) if path else ()


def folded(key: str) -> str:
    return key.replace("_", "").lower()


@lru_cache(maxsize=_REMEMBERED)
def by_folded(keys: tuple[str, ...]) -> Mapping[str, str]:
    return {folded(key): key for key in keys}


def _key(held: object, step: str) -> str | int | None:
    if isinstance(held, dict):
        return by_folded(tuple(held)).get(step)
    if isinstance(held, list) and held and step in ("0", "-1"):
        return int(step)
    return None
