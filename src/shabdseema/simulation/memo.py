"""A cache for a function that is much faster on many words at once."""

from collections.abc import Callable, Sequence
from itertools import compress, count, repeat
from operator import is_
from typing import Generic, TypeVar, cast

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
        values = list(map(known.get, words))
        if missing := list(compress(count(), map(is_, values, repeat(None)))):
            new = list({words[at] for at in missing})
            known.update(zip(new, self._function(new), strict=True))
            for at in missing:
                values[at] = known[words[at]]
        return cast("list[_Value]", values)
