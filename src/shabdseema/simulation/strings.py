"""Many short strings held as spans of one array, so that none needs a Python step of its own."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Bools, CodePoints, Codes, Ints
from shabdseema.compiled import kernel
from shabdseema.simulation.randomness import Indices
from shabdseema.text.characters import code_points, text_of

# Every white space character but the newline. The last entry stands for all higher code points.
_IS_SPACE = np.fromiter(map(str.isspace, map(chr, range(0x3002))), np.bool_)
_IS_SPACE[ord("\n")] = False


@dataclass(frozen=True, slots=True)
class Strings:
    """String `i` is `points[starts[i]:ends[i]]`."""

    points: CodePoints
    starts: Indices
    ends: Indices

    @classmethod
    def of(cls, strings: Sequence[str]) -> "Strings":
        edges = np.cumsum([0, *map(len, strings)])
        return cls(code_points("".join(strings)).copy(), edges[:-1], edges[1:])

    @classmethod
    def ended(cls, points: CodePoints | Codes) -> "Strings":
        """Each string is followed by a 0."""
        ends = np.flatnonzero(points == 0)
        return cls(np.array(points, np.uint32), np.append(0, ends + 1)[:-1], ends)

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, chosen: Indices) -> "Strings":
        return Strings(self.points, self.starts.take(chosen), self.ends.take(chosen))

    def __add__(self, other: "Strings") -> "Strings":
        return Strings(
            np.concatenate([self.points, other.points]),
            np.concatenate([self.starts, other.starts + len(self.points)]),
            np.concatenate([self.ends, other.ends + len(self.points)]),
        )

    def replaced(self, places: Indices, new: "Strings") -> "Strings":
        chosen = np.arange(len(self))
        chosen[places] = len(self) + np.arange(len(new))
        return (self + new)[chosen]

    def differ_from(self, other: "Strings") -> Bools:
        return _differ(self.points, self.starts, self.ends, other.points, other.starts, other.ends)

    def joined(self, without_spaces: Bools | None = None) -> CodePoints:
        """All of them end to end. Those that `without_spaces` marks lose their spaces."""
        if without_spaces is None:
            without_spaces = np.zeros(len(self), np.bool_)
        return _joined(self.points, self.starts, self.ends, without_spaces, _IS_SPACE)

    def to_list(self) -> list[str]:
        """For strings that hold no newline."""
        with_newline = self + Strings.of(["\n"])
        order = np.full(2 * len(self), len(self))
        order[::2] = np.arange(len(self))
        return text_of(with_newline[order].joined()).split("\n")[:-1]


class StringTable:
    """A string for each code."""

    def __init__(self, strings: Sequence[str]) -> None:
        self._strings = Strings.of(strings)
        self._longest = max(map(len, strings))

    def join(self, codes: Ints) -> CodePoints:
        table, points = self._strings, np.empty(len(codes) * self._longest, np.uint32)
        return points[: _look_up(codes, table.points, table.starts, table.ends, points)]


@kernel
def _look_up(
    codes: Ints, table: CodePoints, starts: Indices, ends: Indices, points: CodePoints
) -> int:
    length = 0
    for code in codes:
        for at in range(starts[code], ends[code]):
            points[length] = table[at]
            length += 1
    return length


@kernel
def _differ(
    points: CodePoints,
    starts: Indices,
    ends: Indices,
    others: CodePoints,
    other_starts: Indices,
    other_ends: Indices,
) -> Bools:
    differ = np.empty(len(starts), np.bool_)
    for string in range(len(starts)):
        at, other = starts[string], other_starts[string]
        is_same = ends[string] - at == other_ends[string] - other
        while is_same and at < ends[string]:
            is_same, at, other = points[at] == others[other], at + 1, other + 1
        differ[string] = not is_same
    return differ


@kernel
def _joined(
    points: CodePoints, starts: Indices, ends: Indices, without_spaces: Bools, is_space: Bools
) -> CodePoints:
    room = 0
    for string in range(len(starts)):
        room += ends[string] - starts[string]
    joined, length = np.empty(room, np.uint32), 0
    for string in range(len(starts)):
        for at in range(starts[string], ends[string]):
            joined[length] = points[at]
            length += not (without_spaces[string] and is_space[min(points[at], len(is_space) - 1)])
    return joined[:length]
