"""Keep text that is not Hindi from passing for a result, when the notation is ours to tell."""

import operator
from collections.abc import Sequence
from itertools import compress

from shabdseema.cli.options import warn
from shabdseema.errors import InputError
from shabdseema.formats.foreign import diagnose, is_foreign, is_hindi

_OPENING_LINES = 100
_MOST_WARNINGS = 10


class NotationCheck:
    """Watches one input. `lines[i]` is where `texts[i]` stands in it."""

    def __init__(self, name: str, *, enabled: bool) -> None:
        self._name = name
        self._has_seen_hindi = not enabled
        self._warnings_left = _MOST_WARNINGS if enabled else 0

    def admit(self, texts: Sequence[str], lines: Sequence[int]) -> None:
        """Stops at an input that opens with other text and no Hindi."""
        foreign: dict[int, str] = {}
        for index, text in enumerate(texts):
            self._has_seen_hindi = self._has_seen_hindi or is_hindi(text)
            if self._has_seen_hindi:
                return
            if is_foreign(text):
                foreign[index] = text
            if len(foreign) == _OPENING_LINES:
                break
        if foreign:
            problem = f"no Hindi found: {diagnose(list(foreign.values()))}"
            raise InputError(problem, self._name, lines[min(foreign)])

    def report(self, texts: Sequence[str], results: Sequence[str], lines: Sequence[int]) -> None:
        """Names the stray lines, which are among those that came back unchanged."""
        for index in compress(range(len(texts)), map(operator.eq, texts, results)):
            if not self._warnings_left:
                return
            if is_foreign(texts[index]):
                self._warnings_left -= 1
                last = "" if self._warnings_left else " (further such lines are not reported)"
                problem = f"left as it is: {diagnose([texts[index]])}{last}"
                warn(InputError(problem, self._name, lines[index]))
