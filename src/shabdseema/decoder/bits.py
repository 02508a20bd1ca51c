"""Sets of native symbols as the bits of one integer."""

import numpy as np

from shabdseema.compiled import inner_kernel
from shabdseema.compiled.intrinsics import count_bits
from shabdseema.hindi.alphabets import FIRST_NATIVE


@inner_kernel
def size(symbols: int) -> int:
    return count_bits(symbols)


@inner_kernel
def only(symbol: int) -> int:
    return int(np.int64(1) << (symbol - FIRST_NATIVE))


@inner_kernel
def first(symbols: int) -> int:
    """The lowest symbol in a set."""
    return size(~symbols & _minus_one(symbols)) + FIRST_NATIVE


@inner_kernel
def rest(symbols: int) -> int:
    """A set without its lowest symbol."""
    return symbols & _minus_one(symbols)


@inner_kernel
def rank(symbols: int, symbol: int) -> int:
    """How many in the set are lower than `symbol`."""
    return size(symbols & _minus_one(only(symbol)))


@inner_kernel
def _minus_one(symbols: int) -> int:
    """Unsigned, since the last letter is the sign bit."""
    return int(np.int64(np.uint64(np.int64(symbols)) - np.uint64(1)))
