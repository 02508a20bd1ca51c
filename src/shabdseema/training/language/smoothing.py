"""How much of each order's counts goes to the order below, as a file of sources may set it."""

import tomllib
from math import inf
from pathlib import Path
from typing import NamedTuple

from shabdseema.errors import InputError
from shabdseema.files.lines import read_lines

_ORDERS = range(2, 7)
_REMEDY = (
    "give a [[smoothing]] for each order from 1 up to between 2 and 6, with three `discounts` "
    "below 1, 2 and 3, a `share` below 1 and a `strength`, none of them negative"
)


class Smoothing(NamedTuple):
    """An n-gram keeps (mass - discount) * (1 - share) / (its context's mass + strength).

    The strength makes lightly weighted text less trusted. Unigrams have discounts alone.
    """

    discounts: tuple[float, ...]  # from counts of one, two and more
    share: float = 0.0
    strength: float = 0.0

    @property
    def is_sound(self) -> bool:
        values = (*self.discounts, self.share, self.strength)
        return len(self.discounts) == 3 and all(
            0 <= value < limit for value, limit in zip(values, (1, 2, 3, 1, inf), strict=True)
        )


DEFAULT_SMOOTHING = (
    Smoothing((0.75, 1.2, 1.8)),
    Smoothing((0.9, 1.5, 2.2), 0.1, 0.15),
    Smoothing((0.85, 1.5, 2.0), 0.1, 0.1),
)
"""From the unigrams up. Its length is the model's order."""


def read_smoothing(sources: Path | None) -> tuple[Smoothing, ...]:
    """The file's [[smoothing]] tables, or the default if it has none."""
    if sources is None:
        return DEFAULT_SMOOTHING
    try:
        smoothing = tuple(
            Smoothing(
                tuple(map(float, table["discounts"])),
                float(table.get("share", 0)),
                float(table.get("strength", 0)),
            )
            for table in tomllib.loads("\n".join(read_lines(sources))).get("smoothing", [])
        )
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"cannot be read ({error}); {_REMEDY}", sources) from None
    if smoothing and not (len(smoothing) in _ORDERS and all(s.is_sound for s in smoothing)):
        raise InputError(f"the smoothing is out of range; {_REMEDY}", sources)
    return smoothing or DEFAULT_SMOOTHING
