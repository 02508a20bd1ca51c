"""A Segmenter's options, checked. They are all that travels when it is pickled."""

from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from shabdseema.errors import InputError
from shabdseema.lm.neural import Rescorer
from shabdseema.pickles import growing
from shabdseema.simulation import PROFILES
from shabdseema.text.notations import NOTATIONS, ROMAN, Notation, check_notation
from shabdseema.text.reading import check_readable

METHODS = ("lexical", "fast", "clues")
SCRIPTS = ("devanagari", ROMAN)
HIGHEST_LEVEL = 0.5


def _without_tuning(values: list[Any]) -> list[Any]:
    """The first release's 15th and last option was internal, and stood where `digits` does."""
    return values[:-1] if len(values) == 15 else values


@growing(_without_tuning)
@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    method: str = "lexical"
    notation: Notation = "auto"
    error_level: float | None = None  # None: estimate it for each line
    words: tuple[tuple[str, float | None], ...] = ()
    model: Path | None = None
    profile: str | None = None
    jobs: int = 1
    clues: Path | None = None
    clue_classes: tuple[str, ...] | None = None
    verify: bool = True
    caution: float = 0.5
    n_best: int = 1
    syllable_edges: bool = False
    explain: bool = False
    digits: bool = False
    keep_loops: bool = False
    config: tuple[tuple[str, Any], ...] = ()
    """Other weights and limits for every engine profile, for experiments."""
    recording: bool = False
    rewrites: tuple[tuple[str, str], ...] = ()
    rescore: Rescorer | None = None
    to: str = "devanagari"
    punctuate: bool = False
    readable: bool = False

    @property
    def punctuates(self) -> bool:
        return self.punctuate or self.readable

    @property
    def writes_digits(self) -> bool:
        return self.digits or self.readable

    def __post_init__(self) -> None:
        _check_choice("method", self.method, METHODS)
        if isinstance(self.notation, str):
            check_notation(self.notation, ("auto", *NOTATIONS, ROMAN))
        else:
            check_readable(self.notation)
        _check_choice("script", self.to, SCRIPTS)
        _check_choice("profile", self.profile or PROFILES[0], PROFILES)
        if not _is_within(0 if self.error_level is None else self.error_level, HIGHEST_LEVEL):
            raise InputError(
                f"the error level is {self.error_level!r}; give 'auto', or 0 to {HIGHEST_LEVEL}"
            )
        if not _is_within(self.caution, 1):
            raise InputError(f"caution is {self.caution!r}; give 0 (bold) to 1 (repair nothing)")
        for name, count in (("jobs", self.jobs), ("n_best", self.n_best)):
            if not isinstance(count, Integral) or count < 1:
                raise InputError(f"{name} is {count!r}; give a whole number, 1 or more")


def _check_choice(name: str, chosen: str, choices: tuple[str, ...]) -> None:
    if chosen not in choices:
        raise InputError(f"unknown {name} {chosen!r}; choose from {', '.join(choices)}")


def _is_within(value: object, highest: float) -> bool:
    return isinstance(value, Real) and 0 <= float(value) <= highest
