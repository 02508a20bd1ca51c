"""Keep text that is not Hindi from passing for a result, when the notation is ours to tell."""

from collections.abc import Callable, Sequence
from itertools import islice

from shabdseema.cli.options import warn
from shabdseema.errors import InputError
from shabdseema.formats.not_hindi import diagnose, find_non_hindi
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.text.notations import Notation
from shabdseema.text.reading import has_labels, label_scanner

_OPENING_LINES = 100
_MOST_WARNINGS = 10


class NotationCheck:
    """Watches one input."""

    def __init__(
        self,
        name: str,
        *,
        notation: Notation,
        keep_going: bool = False,
    ) -> None:
        self._name = name
        self._is_enabled = notation == "auto"
        self._awaits_hindi = self._is_enabled and not keep_going
        self._labels = label_scanner(notation) if has_labels(notation) else None
        self._warnings_left = _MOST_WARNINGS

    def admit(self, texts: Sequence[str], lines: Sequence[int | None]) -> None:
        """Stops an input that opens with no Hindi, and warns of stray lines in any other.

        `lines[i]` is where `texts[i]` stands in the input.
        """
        if self._is_enabled and self._warnings_left:
            self._check_notations(texts, lines)
        if self._labels and self._warnings_left:
            for text, line in zip(texts, lines, strict=True):
                for label in self._labels.unknown(text)[:1]:
                    self._warn(f"{label[:40]!r} is not in the phone table", line)

    def admit_languages(
        self,
        texts: Sequence[str],
        lines: Sequence[int | None],
        other_languages: Callable[[Sequence[str]], dict[int, str]],
    ) -> None:
        if self._warnings_left:
            for index, language in other_languages(texts).items():
                self._warn(f"this looks like {language}, not Hindi", lines[index])

    def _check_notations(self, texts: Sequence[str], lines: Sequence[int | None]) -> None:
        first_hindi, strays = find_non_hindi(texts)
        foreign = list(islice(strays, _OPENING_LINES))
        opens_foreign = len(foreign) == _OPENING_LINES and foreign[-1] < first_hindi
        if self._awaits_hindi and foreign and (first_hindi == len(texts) or opens_foreign):
            cause = _diagnosis([texts[index] for index in foreign])
            problem = f"no Hindi found: {cause} (--keep-going passes such lines through)"
            raise InputError(problem, self._name, lines[foreign[0]])
        self._awaits_hindi &= first_hindi == len(texts)
        for index in foreign[: self._warnings_left]:
            self._warn(_diagnosis([texts[index]]), lines[index])

    def _warn(self, reason: str, line: int | None) -> None:
        if self._warnings_left:
            self._warnings_left -= 1
            last = "" if self._warnings_left else " (further such lines are not reported)"
            warn(InputError(f"left as it is: {reason}{last}", self._name, line))


def _diagnosis(texts: Sequence[str]) -> str:
    from shabdseema.roman.detection import is_roman_hindi

    return diagnose(texts, lambda sample: is_roman_hindi(sample, Resources(Options()).roman()))
