"""What the symbols alone settle about each gap, and what the spaces in the input say."""

import numpy as np

from shabdseema.arrays import Bools, Codes, Floats
from shabdseema.hindi.alphabets import FIRST_NATIVE, Alphabet
from shabdseema.text.symbols import Symbols

_CLEAR_ODDS = 3.0
"""From these log-odds on, the scorer contradicts a space or its absence."""
_RAREST_FAULT = 0.005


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
    """A space is worth up to `space_odds`, and its absence up to `join_odds` the other way.

    How much depends on how well the line's other gaps agree with the scorer. A missing space means
    nothing in a line without spaces, and a space little in a line that is strewn with them.
    """
    spaced, lines = symbols.spaced & open_, symbols.lines()
    unspaced = open_ & ~spaced

    def trust(agreeing: Bools, contradicted: Bools, most: float) -> Floats:
        # One contradiction may be the very gap in question.
        others = np.maximum(lines.sum(contradicted) - 1, 0)
        odds = np.log1p(lines.sum(agreeing) / (others + np.float32(_RAREST_FAULT)))
        return lines.spread(np.minimum(odds, np.float32(most)))

    for_space = trust(
        open_ & (spaced == (scored > 0)), spaced & (scored < -_CLEAR_ODDS), space_odds
    )
    against = trust(spaced, unspaced & (scored > _CLEAR_ODDS), join_odds)
    return np.where(spaced, for_space, -against)
