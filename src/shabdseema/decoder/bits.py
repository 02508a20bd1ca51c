"""Sets of native symbols as the bits of one integer."""

from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic

from shabdseema.compiled import inner_kernel
from shabdseema.hindi.alphabets import FIRST_NATIVE


@intrinsic  # type: ignore[untyped-decorator]
def _population(_context: Any, _bits: Any) -> Any:
    return numba.int64(numba.int64), lambda _c, builder, _s, arguments: builder.ctpop(arguments[0])


@inner_kernel
def size(symbols: int) -> int:
    return int(_population(symbols))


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
    return int(np.int64(np.uint64(symbols) - np.uint64(1)))
