"""Keep text that is not Hindi from passing for a result, when the notation is ours to tell."""

from collections.abc import Sequence
from itertools import islice

from shabdseema.cli.options import warn
from shabdseema.errors import InputError
from shabdseema.formats.not_hindi import diagnose, find_non_hindi

_OPENING_LINES = 100
_MOST_WARNINGS = 10


class NotationCheck:
    """Watches one input."""

    def __init__(self, name: str, *, enabled: bool, keep_going: bool = False) -> None:
        self._name = name
        self._awaits_hindi = enabled and not keep_going
        self._warnings_left = _MOST_WARNINGS if enabled else 0

    def admit(self, texts: Sequence[str], lines: Sequence[int | None]) -> None:
        """Stops an input that opens with no Hindi, and warns of stray lines in any other.

        `lines[i]` is where `texts[i]` stands in the input.
        """
        if not self._warnings_left:
            return
        first_hindi, strays = find_non_hindi(texts)
        foreign = list(islice(strays, _OPENING_LINES))
        opens_foreign = len(foreign) == _OPENING_LINES and foreign[-1] < first_hindi
        if self._awaits_hindi and foreign and (first_hindi == len(texts) or opens_foreign):
            problem = f"no Hindi found: {diagnose([texts[index] for index in foreign])}"
            raise InputError(problem, self._name, lines[foreign[0]])
        self._awaits_hindi &= first_hindi == len(texts)
        for index in foreign[: self._warnings_left]:
            self._warnings_left -= 1
            last = "" if self._warnings_left else " (further such lines are not reported)"
            problem = f"left as it is: {diagnose([texts[index]])}{last}"
            warn(InputError(problem, self._name, lines[index]))
