"""How each word of a model is written."""

from collections.abc import Iterator, Sequence
from copy import copy
from functools import cached_property
from typing import overload
from zlib import crc32

import numpy as np

from shabdseema.arrays import Codes, Ints
from shabdseema.models.store import Part

_ACCEPTED = 20_000
_DEVANAGARI = 0x900
_WORD_END = 0x80
"""A letter is stored as its place in Unicode's Devanagari block, and this is past the block."""
_SEPARATOR = chr(_DEVANAGARI + _WORD_END)


class Spellings(Sequence[str]):
    """The words are kept in one string, since making a string of each is slow to start.

    Lexicons refer to words by number, and hold the `checksum` of the spellings that they mean.
    """

    def __init__(self, text: str, checksum: int) -> None:
        self._text, self.checksum = text, checksum
        self._added: tuple[str, ...] = ()
        ends = np.flatnonzero(self.letters() == _WORD_END)
        self._starts = np.r_[0, ends + 1, len(text) + 1].astype(np.int32)

    @classmethod
    def of(cls, words: Sequence[str]) -> "Spellings":
        return cls(_SEPARATOR.join(words), crc32("\n".join(words).encode()))

    @classmethod
    def from_part(cls, part: Part) -> "Spellings":
        points = part.array("letters", np.uint8, None).astype("<u2") + _DEVANAGARI
        return cls(points.tobytes().decode("utf-16-le"), int(part.settings["vocabulary"]))

    def letters(self) -> Codes:
        points = np.frombuffer(self._text.encode("utf-32-le"), "<u4")
        return np.asarray((points - _DEVANAGARI).clip(max=255), np.uint8)

    def with_words(self, words: Sequence[str]) -> "Spellings":
        other = copy(self)
        other._added, other.accepted = (*self._added, *words), self.accepted
        return other

    @cached_property
    def accepted(self) -> "Spellings":
        """The spellings that are common enough to be no writer's slip."""
        return Spellings(self._stretch(0, min(len(self._starts) - 1, _ACCEPTED) - 1), self.checksum)

    def __len__(self) -> int:
        return len(self._starts) - 1 + len(self._added)

    def __contains__(self, word: object) -> bool:
        return word in self._distinct or word in self._added

    @cached_property
    def _distinct(self) -> frozenset[str]:
        return frozenset(self._text.split(_SEPARATOR))

    def take(self, words: Ints) -> list[str]:
        """Faster than one at a time. A number below 0 gives an empty string."""
        is_own = (words >= 0) & (words < len(self._starts) - 1)
        starts, ends = (self._starts.take(it, mode="clip") * is_own for it in (words, words + 1))
        spans = map(slice, starts.tolist(), (ends - is_own).tolist())
        taken = list(map(self._text.__getitem__, spans))
        for at in np.flatnonzero(~is_own & (words >= 0)).tolist():
            taken[at] = self[int(words[at])]
        return taken

    def __iter__(self) -> Iterator[str]:
        return iter([*self._text.split(_SEPARATOR), *self._added])

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, int) and 0 <= index < len(self._starts) - 1:
            return self._stretch(index, index)
        chosen = range(len(self))[index]
        if not isinstance(chosen, int):
            return list(map(self.__getitem__, chosen))
        added = chosen - len(self._starts) + 1
        return self._added[added] if added >= 0 else self._stretch(chosen, chosen)

    def _stretch(self, first: int, last: int) -> str:
        return self._text[self._starts.item(first) : self._starts.item(last + 1) - 1]
