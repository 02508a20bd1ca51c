"""The first stage: estimate each line's error rate, and group the lines by the search they need."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Bools, Codes, Floats, log_odds
from shabdseema.boundaries.gaps import fixed_gaps
from shabdseema.decoder.lattice import UNKNOWN
from shabdseema.decoder.lexicon import look_up
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS
from shabdseema.pipeline.acoustics import Acoustics
from shabdseema.pipeline.config import CLEAN_LEVELS, GARBLED_LEVEL, Condition
from shabdseema.pipeline.resources import Resources
from shabdseema.text.symbols import Lines, Symbols

_SPACED_SHARE = 0.1
"""A recogniser that writes word spaces writes at least so many words for each symbol."""
_LONGEST_LONE_WORD = 14
_USUAL_SYMBOLS = 15
_SEPARATED_ODDS = np.float32(3)
"""Real engines put a space between phones, and the simulator does not."""
_SURE_ENGINE_ODDS = 3.0
"""What it takes for a line that looks clean, or is very short, to be taken for a real engine's."""
_REAL_ERRORS = ("spaced", "garbled", "engine", "scored")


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
    is_unknown: Bools  # in a spaced line: the input's word here is not in the lexicon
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
        kinds = _kinds_of_phones(symbols, codes, lines, rates, acoustics, task)
    present = {name: its_lines for name, its_lines in kinds.items() if its_lines.any()}
    has_real_errors = not present.keys().isdisjoint(_REAL_ERRORS)
    is_unknown = (
        unknown_input_words(symbols, resources)
        if has_real_errors
        else np.zeros(len(codes), np.bool_)
    )

    def rates_under(name: str) -> Floats:
        if name not in _REAL_ERRORS or resources.options.error_level is not None:
            return rates
        errors = resources.conditions()[f"{alphabet.name}-{name}"].errors
        return resources.error_model(errors, alphabet).calibrate(
            calibration_terms(rates, is_unknown, lines)
        )

    if kind is None and "spaced" in present:
        is_garbled = rates_under("spaced") > GARBLED_LEVEL
        present |= {
            "spaced": kinds["spaced"] & ~is_garbled,
            "garbled": kinds["spaced"] & is_garbled,
        }
    for name, its_lines in present.items():
        if its_lines.any():
            chosen = slice(None) if its_lines.all() else lines.spread(its_lines)
            arrays = (
                codes[chosen],
                acoustics[chosen],
                lines.spread(rates_under(name))[chosen],
                is_unknown[chosen],
            )
            condition = resources.conditions()[f"{alphabet.name}-{name}"]
            yield chosen, Batch(symbols[chosen], *arrays, condition)


def unknown_input_words(symbols: Symbols, resources: Resources) -> Bools:
    """The letters of spaced lines that are in words which the lexicon lacks."""
    if symbols.alphabet is not LETTERS:
        return np.zeros(len(symbols), np.bool_)
    boundaries, lines = fixed_gaps(symbols.codes) | symbols.spaced, symbols.lines()
    words = np.full(len(symbols), UNKNOWN, np.int32)
    look_up(resources.lexicon(LETTERS), LETTERS.fold.take(symbols.codes), boundaries, words)
    is_unknown = (words[boundaries] == UNKNOWN)[np.cumsum(boundaries) - 1]
    return np.asarray(
        is_unknown & (symbols.codes >= FIRST_NATIVE) & lines.spread(_are_spaced(symbols, lines))
    )


def calibration_terms(estimates: Floats, is_unknown: Bools, lines: Lines) -> Floats:
    """[term, line]: what an error model's `calibration` weighs."""
    # One unknown word may be a name, so it says little of a short line.
    unknown_share = lines.sum(is_unknown) / (lines.lengths + _USUAL_SYMBOLS)
    return np.array([log_odds(estimates, 1e-3), unknown_share, np.ones_like(estimates)], np.float32)


def _are_spaced(symbols: Symbols, lines: Lines) -> Bools:
    return lines.sum(symbols.spaced) + 1 >= _SPACED_SHARE * lines.lengths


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
    spaced = _are_spaced(symbols, lines)
    spaced |= (lines.lengths <= _LONGEST_LONE_WORD) & task.repair
    noisy = ~clean & ~spaced if profile is None else np.full_like(clean, profile != "ctc")
    reranked = spaced & ~noisy & task.repair
    kinds = {"clean": ~noisy & ~reranked, "noisy": noisy, "spaced": reranked}
    return {name: its_lines & ~scored for name, its_lines in kinds.items()} | {"scored": scored}


def _kinds_of_phones(
    symbols: Symbols, codes: Codes, lines: Lines, rates: Floats, acoustics: Acoustics, task: Task
) -> dict[str, Bools]:
    resources, clean = task.resources, rates < CLEAN_LEVELS["phonemes"]
    scored, when = _have_alternatives(lines, acoustics), resources.search().real_engine
    if resources.options.profile in ("phones", "phonetic"):
        real = np.full_like(clean, resources.options.profile == "phones")
    elif when == "detect":
        is_apart = np.append(False, symbols.starts[1:] > symbols.ends[:-1])
        odds = resources.engine_detector().odds(codes, lines)
        odds += _SEPARATED_ODDS * (2 * lines.sum(is_apart) > lines.lengths)
        real = odds > _SURE_ENGINE_ODDS * (clean | (lines.lengths < _USUAL_SYMBOLS))
    else:
        real = np.full_like(clean, when == "always")
    # Only a real engine gives confidences, and no engine is as good as a given level near 0.
    real |= lines.sum(acoustics.confidences < 1) > 0
    real &= ~scored & (~clean | (resources.options.error_level is None))
    rest = ~real & ~scored
    return {"clean": rest & clean, "noisy": rest & ~clean, "engine": real, "scored": scored}


def _have_alternatives(lines: Lines, acoustics: Acoustics) -> Bools:
    return lines.sum(np.asarray(acoustics.alternatives.any(axis=(1, 2)))) > 0
