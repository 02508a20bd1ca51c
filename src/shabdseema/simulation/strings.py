"""Cut and build long texts without a Python step for each word."""

from collections.abc import Sequence
from itertools import count

import numpy as np

from shabdseema.arrays import CodePoints, Ints
from shabdseema.compiled import kernel
from shabdseema.text.characters import code_points, text_of


def cut(text: str, points: CodePoints, places: Ints) -> list[str]:
    """The pieces of `text` between `places`. `points` are its code points."""
    separator = next(point for point in count(0xE000) if chr(point) not in text)
    return text_of(_with_separators(points[: len(text)], places, separator)).split(chr(separator))


class StringTable:
    """A string for each code."""

    def __init__(self, strings: Sequence[str]) -> None:
        self._points = code_points("".join(strings))
        self._starts = np.cumsum([0, *map(len, strings)], dtype=np.int32)
        self._longest = max(map(len, strings))

    def join(self, codes: Ints) -> str:
        points = np.empty(len(codes) * self._longest, np.uint32)
        return text_of(points[: _join(codes, self._points, self._starts, points)])


@kernel
def _with_separators(points: CodePoints, places: Ints, separator: int) -> CodePoints:
    result = np.full(len(points) + len(places), separator, np.uint32)
    start = 0
    for piece in range(len(places) + 1):
        end = places[piece] if piece < len(places) else len(points)
        for at in range(start, end):
            result[at + piece] = points[at]
        start = end
    return result


@kernel
def _join(codes: Ints, table: CodePoints, starts: Ints, points: CodePoints) -> int:
    length = 0
    for code in codes:
        for at in range(starts[code], starts[code + 1]):
            points[length] = table[at]
            length += 1
    return length
