"""The first stage: estimate each line's error rate, and group the lines by the search they need."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Bools, Codes, Floats
from shabdseema.hindi.alphabets import LETTERS
from shabdseema.pipeline.acoustics import Acoustics
from shabdseema.pipeline.config import CLEAN_LEVELS, Condition
from shabdseema.pipeline.resources import Resources
from shabdseema.text.symbols import Lines, Symbols

_SPACED_SHARE = 0.1
"""A recogniser that writes word spaces writes at least so many words for each symbol."""
_LONGEST_LONE_WORD = 14
_REAL_ERRORS = ("spaced", "engine", "scored")


@dataclass(frozen=True, slots=True)
class Task:
    """`repair` is for `correct`. `detailed` asks for all that a Word holds, not the text alone."""

    resources: Resources
    repair: bool
    detailed: bool

    @property
    def method(self) -> str:
        return "lexical" if self.repair else self.resources.options.method


@dataclass(frozen=True, slots=True)
class Batch:
    """Whole lines of one condition. Each array has an element for each symbol."""

    symbols: Symbols
    codes: Codes  # folded
    acoustics: Acoustics
    error_rates: Floats
    condition: Condition


def split_by_condition(
    symbols: Symbols, acoustics: Acoustics, task: Task, kind: str | None = None
) -> Iterator[tuple[Bools | slice, Batch]]:
    """A batch for each condition among the lines, and which of the symbols it holds.

    Training knows what `kind` its lines are, such as "engine", and so gets one batch.
    """
    resources, alphabet = task.resources, symbols.alphabet
    codes, lines = alphabet.fold.take(symbols.codes), symbols.lines()
    rates = _error_rates(symbols, codes, lines, task)
    if kind is not None:
        kinds = {kind: np.ones(len(rates), np.bool_)}
    elif alphabet is LETTERS:
        kinds = _kinds_of_letters(symbols, lines, rates, acoustics, task)
    else:
        kinds = _kinds_of_phones(codes, lines, rates, acoustics, task)
    for name, its_lines in kinds.items():
        if its_lines.any():
            condition, own_rates = resources.conditions()[f"{alphabet.name}-{name}"], rates
            if name in _REAL_ERRORS and resources.options.error_level is None:
                own_rates = resources.error_model(condition.errors, alphabet).calibrate(rates)
            chosen = slice(None) if its_lines.all() else lines.spread(its_lines)
            arrays = codes[chosen], acoustics[chosen], lines.spread(own_rates)[chosen]
            yield chosen, Batch(symbols[chosen], *arrays, condition)


def _error_rates(symbols: Symbols, codes: Codes, lines: Lines, task: Task) -> Floats:
    given = task.resources.options.error_level
    if given is not None:
        return np.full(len(lines.firsts), given, np.float32)
    if task.method != "lexical" and symbols.alphabet is LETTERS:
        # The estimate would halve the speed of the method that is chosen for its speed.
        return np.zeros(len(lines.firsts), np.float32)
    return task.resources.error_rate_estimator(symbols.alphabet).error_rates(codes, lines)


def _kinds_of_letters(
    symbols: Symbols, lines: Lines, rates: Floats, acoustics: Acoustics, task: Task
) -> dict[str, Bools]:
    profile, clean = task.resources.options.profile, rates < CLEAN_LEVELS[LETTERS.name]
    if profile is None and clean.all() and not task.repair:
        return {"clean": clean}
    scored = _have_alternatives(lines, acoustics) & task.repair
    spaced = lines.sum(symbols.spaced) + 1 >= _SPACED_SHARE * lines.lengths
    spaced |= (lines.lengths <= _LONGEST_LONE_WORD) & task.repair
    noisy = ~clean & ~spaced if profile is None else np.full_like(clean, profile != "ctc")
    reranked = spaced & ~noisy & task.repair
    kinds = {"clean": ~noisy & ~reranked, "noisy": noisy, "spaced": reranked}
    return {name: its_lines & ~scored for name, its_lines in kinds.items()} | {"scored": scored}


def _kinds_of_phones(
    codes: Codes, lines: Lines, rates: Floats, acoustics: Acoustics, task: Task
) -> dict[str, Bools]:
    resources, clean = task.resources, rates < CLEAN_LEVELS["phonemes"]
    scored, when = _have_alternatives(lines, acoustics), resources.search().real_engine
    if resources.options.profile in ("phones", "phonetic"):
        real = np.full_like(clean, resources.options.profile == "phones")
    elif when == "detect":
        real = resources.engine_detector().odds(codes, lines) > 0
    else:
        real = np.full_like(clean, when == "always")
    # Only a real engine gives confidences, and no engine is as good as a given level near 0.
    real |= lines.sum(acoustics.confidences < 1) > 0
    real &= ~scored & (~clean | (resources.options.error_level is None))
    rest = ~real & ~scored
    return {"clean": rest & clean, "noisy": rest & ~clean, "engine": real, "scored": scored}


def _have_alternatives(lines: Lines, acoustics: Acoustics) -> Bools:
    return lines.sum(np.asarray(acoustics.alternatives.any(axis=(1, 2)))) > 0
