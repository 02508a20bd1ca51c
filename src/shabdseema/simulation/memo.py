"""A cache for a function that is much faster on many words at once."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

_Word = TypeVar("_Word")
_Value = TypeVar("_Value")
_MOST_WORDS = 1 << 18


class Memo(Generic[_Word, _Value]):
    """Threads may share it. When it is full, it starts again."""

    def __init__(self, function: Callable[[Sequence[_Word]], list[_Value]]) -> None:
        self._function = function
        self._known: dict[_Word, _Value] = {}

    def __call__(self, words: Sequence[_Word]) -> list[_Value]:
        if len(self._known) > _MOST_WORDS:
            self._known = {}
        known = self._known
        if new := list(set(words).difference(known)):
            known.update(zip(new, self._function(new), strict=True))
        return list(map(known.__getitem__, words))
