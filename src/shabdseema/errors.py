"""The one family of exceptions that shabdseema raises for bad input."""

import importlib
from os import PathLike
from typing import Any


class ShabdseemaError(Exception):
    """Something the caller can put right. The message names the place and the remedy."""

    def __init__(
        self, problem: str, path: str | PathLike[str] | None = None, line: int | None = None
    ) -> None:
        super().__init__(problem, path, line)
        self.problem = problem
        self.path = path
        self.line = line

    def __str__(self) -> str:
        place = [] if self.path is None else [str(self.path)]
        if self.line is not None:
            place.append(f"line {self.line}")
        return f"{', '.join(place)}: {self.problem}" if place else self.problem


class InputError(ShabdseemaError, ValueError):
    """A text, table, recording or option that cannot be used as it is."""


class ModelError(ShabdseemaError):
    """A model that is missing, damaged, or of a format that this release cannot read."""


class MissingExtraError(ShabdseemaError):
    """A feature whose optional dependencies are not installed."""

    @classmethod
    def named(cls, extra: str) -> "MissingExtraError":
        return cls(
            f"this needs the '{extra}' extra; in the shabdseema checkout, run: "
            f'pip install ".[{extra}]"'
        )


class NotationWarning(UserWarning):
    """A line was left as it is, because its script or notation could not be told."""


class LanguageWarning(NotationWarning):
    """`correct` left a line as it is, because it looks like Marathi or Nepali."""


class InventionWarning(UserWarning):
    """`correct` removed a stretch of a recording that was never said, or speech seems skipped.

    The stretch begins in the recording's line `index`, counted from 0. Its times are in seconds.
    """

    index: int = 0
    start_time: float | None = None
    end_time: float | None = None


def optional_library(name: str, extra: str) -> Any:
    """Import a library of an extra, when it is first needed."""
    try:
        return importlib.import_module(name)
    except ImportError:
        raise MissingExtraError.named(extra) from None
