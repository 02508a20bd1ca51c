"""Let the records that an earlier release pickled go on loading."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any, TypeVar

_Record = TypeVar("_Record", bound=type)


def growing(upgrade: Callable[[list[Any]], list[Any]] = list) -> Callable[[_Record], _Record]:
    """For a frozen dataclass with slots, which pickles as a list of its fields' values.

    So add a field only at the end, with a default, which an older pickle then takes. `upgrade`
    mends an older list that differs in some other way.
    """

    def set_state(record: Any, pickled: list[Any]) -> None:
        values = upgrade(pickled)
        for index, each in enumerate(fields(record)):
            value = values[index] if index < len(values) else each.default
            object.__setattr__(record, each.name, value)

    def decorate(kind: _Record) -> _Record:
        kind.__setstate__ = set_state  # type: ignore[attr-defined]
        return kind

    return decorate
