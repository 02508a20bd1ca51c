"""What the symbols alone settle about each gap, and what the spaces in the input say."""

import numpy as np

from shabdseema.arrays import Bools, Codes, Floats
from shabdseema.script.alphabets import FIRST_NATIVE, Alphabet
from shabdseema.script.symbols import Symbols

_CLEAR_ODDS = 2.0
"""The scorer's log-odds from which a gap with no space counts as a space that was left out."""


def fixed_gaps(codes: Codes) -> Bools:
    """A boundary for certain: on either side of a number, a foreign word or a mark."""
    fixed = codes < FIRST_NATIVE
    fixed[1:] |= fixed[:-1].copy()
    fixed[0] = True
    return fixed


def open_gaps(symbols: Symbols, fixed: Bools) -> Bools:
    """Gaps for the evidence to decide: not before a sign, nor inside one piece of the text."""
    return ~(fixed | is_dependent(symbols.codes, symbols.alphabet)) & (
        symbols.ends > symbols.starts
    )


def is_dependent(codes: Codes, alphabet: Alphabet) -> Bools:
    return alphabet.is_dependent.take(codes)


def space_evidence(
    symbols: Symbols, scored: Floats, open_: Bools, space_odds: float, join_odds: float
) -> Floats:
    """A space is worth `space_odds`. Its absence is worth up to `join_odds` the other way.

    How much depends on how faithfully the rest of the line marks its boundaries: nothing in a line
    without spaces, and the most where no other space seems to be missing.
    """
    spaced, lines = symbols.spaced, symbols.lines()
    given = lines.sum(spaced & open_)
    missing = np.maximum(lines.sum((scored > _CLEAR_ODDS) & open_ & ~spaced) - 1, 0)
    against = np.minimum(np.log1p(given / (missing + np.float32(0.02))), np.float32(join_odds))
    return np.where(spaced, np.float32(space_odds), -lines.spread(against))
