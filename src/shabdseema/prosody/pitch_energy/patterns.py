"""Turn a pitch contour into slope symbols, and find the patterns of words among them.

The scan of the paper's two figures of rules is damaged, and the tables here are our reading.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np

from shabdseema.prosody.signal.contours import Contour

RISE, FALL, LEVEL, NULL, WORD = "+", "-", "0", "^", "W"
_CREEPING_UP, _CREEPING_DOWN = "u", "d"
CREEP_STEPS = 3
"""This many gentle steps one way count as a rise or a fall."""
RESET_HZ = 10.0


@dataclass(frozen=True, slots=True)
class Run:
    """A symbol over the steps from sample `start` to sample `end` of the contour."""

    symbol: str
    start: int
    end: int


@dataclass(frozen=True, slots=True)
class PatternRule:
    """`body` between `before` and `after` becomes one run of `result`, if its length fits.

    With `reset`, the body's last run must begin RESET_HZ above the voicing before it.
    """

    before: str
    body: str
    after: str
    result: str
    steps: tuple[int, int] = (1, 1)
    reset: bool = False


MERGING_RULES = (
    PatternRule("+", "0", "+", RISE),
    PatternRule("-", "0", "-", FALL),
    PatternRule("0", "-", "0-", LEVEL),
    PatternRule("^", "0", "+", RISE),
    PatternRule("-", "0", "^", FALL),
    PatternRule("^", "0", "^+0", NULL),
    PatternRule("^", "-", "^+0", NULL),
    PatternRule("0", "+", "0-", LEVEL),
)
REWRITING_RULES = (
    PatternRule("^", "+0-", "", WORD, (4, 10)),
    PatternRule("^", "+-", "", WORD, (4, 10)),
    PatternRule("^", "0-", "", WORD, (4, 10)),
    PatternRule("", "+0-", "", WORD, (5, 10)),
    PatternRule("^", "0^0", "^", WORD, (5, 10), reset=True),
    PatternRule("^", "0^-", "^", WORD, (5, 10)),
    PatternRule("^", "-0-", "^", WORD, (5, 10)),
    PatternRule("^", "0", "^", WORD, (5, 10)),
    PatternRule("", "W-", "", WORD, (5, 10)),
    PatternRule("W", "+-", "", WORD, (4, 10)),
    PatternRule("W", "+0-", "", WORD, (4, 10)),
    PatternRule("W", "0-", "", WORD, (4, 10)),
    PatternRule("W", "0^0", "^", WORD, (5, 10), reset=True),
    PatternRule("W", "0^-", "^", WORD, (5, 10), reset=True),
    PatternRule("W", "0", "^", WORD, (5, 10)),
    PatternRule("", "W0", "^", WORD, (5, 10)),
)


def with_lengths(rules: Iterable[PatternRule], steps: tuple[int, int]) -> tuple[PatternRule, ...]:
    """The same rules for another vocabulary: the paper's lengths are those of digits."""
    return tuple(replace(rule, steps=steps) for rule in rules)


def slope_runs(f0: Contour, steep_hz: float) -> list[Run]:
    """Five-valued slope symbols, with like neighbours joined. Unvoiced samples are 0."""
    step = np.diff(f0)
    symbols = np.select(
        [(f0[1:] == 0) | (f0[:-1] == 0), step >= steep_hz, step >= 0, step >= -steep_hz],
        [NULL, RISE, _CREEPING_UP, _CREEPING_DOWN],
        FALL,
    )
    return _joined(Run(symbol, at, at + 1) for at, symbol in enumerate(symbols.tolist()))


def small_dips(runs: Sequence[Run]) -> list[int]:
    """Where a gentle fall turns into a gentle rise, which the word patterns overlook."""
    return [
        first.end
        for first, second in pairwise(runs)
        if (first.symbol, second.symbol) == (_CREEPING_DOWN, _CREEPING_UP)
    ]


def merge_runs(runs: Iterable[Run], f0: Contour) -> list[Run]:
    return rewrite(_joined(map(_without_creep, runs)), MERGING_RULES, f0)


def rewrite(runs: Sequence[Run], rules: Sequence[PatternRule], f0: Contour) -> list[Run]:
    """Apply the first rule that fits at each place, from left to right."""
    runs = list(runs)
    at = 0
    while at < len(runs):
        rule = next((rule for rule in rules if _fits(rule, runs, at, f0)), None)
        if rule is None:
            at += 1
            continue
        end = at + len(rule.body)
        runs[at:end] = [Run(rule.result, runs[at].start, runs[end - 1].end)]
        at = max(at - 1, 0)
        runs[at : at + 3] = _joined(runs[at : at + 3])
    return runs


def _fits(rule: PatternRule, runs: Sequence[Run], at: int, f0: Contour) -> bool:
    first, end = at - len(rule.before), at + len(rule.body)
    if first < 0 or runs[at].symbol != rule.body[0]:
        return False
    seen = "".join(run.symbol for run in runs[first : end + len(rule.after)])
    return (
        seen == rule.before + rule.body + rule.after
        and rule.steps[0] <= runs[end - 1].end - runs[at].start <= rule.steps[1]
        and (not rule.reset or f0[runs[end - 1].start] - f0[runs[at].end] > RESET_HZ)
    )


def _without_creep(run: Run) -> Run:
    if run.symbol not in (_CREEPING_UP, _CREEPING_DOWN):
        return run
    steep = RISE if run.symbol == _CREEPING_UP else FALL
    return replace(run, symbol=steep if run.end - run.start >= CREEP_STEPS else LEVEL)


def _joined(runs: Iterable[Run]) -> list[Run]:
    """Neighbours of one symbol become one run, except that words stay apart."""
    groups = groupby(runs, lambda run: run.start if run.symbol == WORD else run.symbol)
    lists = (list(group) for _, group in groups)
    return [Run(group[0].symbol, group[0].start, group[-1].end) for group in lists]
