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
    symbols: Symbols, acoustics: Acoustics, task: Task
) -> Iterator[tuple[Bools | slice, Batch]]:
    """A batch for each condition among the lines, and which of the symbols it holds."""
    whole, rates = as_one_batch(symbols, acoustics, task, f"{symbols.alphabet.name}-clean")
    lines = symbols.lines()
    for kind, its_lines in _kinds(symbols, lines, rates, task).items():
        if its_lines.any():
            chosen = slice(None) if its_lines.all() else lines.spread(its_lines)
            condition = task.resources.conditions[f"{symbols.alphabet.name}-{kind}"]
            codes, own_rates = whole.codes[chosen], whole.error_rates[chosen]
            yield chosen, Batch(symbols[chosen], codes, acoustics[chosen], own_rates, condition)


def as_one_batch(
    symbols: Symbols, acoustics: Acoustics, task: Task, condition: str
) -> tuple[Batch, Floats]:
    codes, lines = symbols.alphabet.fold.take(symbols.codes), symbols.lines()
    rates = _error_rates(symbols, codes, lines, acoustics, task)
    chosen = task.resources.conditions[condition]
    return Batch(symbols, codes, acoustics, lines.spread(rates), chosen), rates


def _error_rates(
    symbols: Symbols, codes: Codes, lines: Lines, acoustics: Acoustics, task: Task
) -> Floats:
    given = task.resources.options.error_level
    if given is not None:
        return np.full(len(lines.firsts), given, np.float32)
    if task.method != "lexical" and symbols.alphabet is LETTERS:
        # The estimate would halve the speed of the method that is chosen for its speed.
        return np.zeros(len(lines.firsts), np.float32)
    rates = task.resources.error_rate_estimator(symbols.alphabet).error_rates(codes, lines)
    if not np.isnan(acoustics.confidences).all():
        wrong = np.nan_to_num(1 - acoustics.confidences)
        rates = np.maximum(rates, np.minimum(lines.sum(wrong) / lines.lengths, 0.5))
    return rates.astype(np.float32)


def _kinds(symbols: Symbols, lines: Lines, rates: Floats, task: Task) -> dict[str, Bools]:
    clean = rates < CLEAN_LEVELS[symbols.alphabet.name]
    if symbols.alphabet is not LETTERS:
        return {"clean": clean, "noisy": ~clean}
    profile = task.resources.options.profile
    spaced = lines.sum(symbols.spaced) + 1 >= _SPACED_SHARE * lines.lengths
    noisy = ~clean & ~spaced if profile is None else np.full_like(clean, profile != "ctc")
    reranked = spaced & ~noisy & task.repair
    return {"clean": ~noisy & ~reranked, "noisy": noisy, "spaced": reranked}
