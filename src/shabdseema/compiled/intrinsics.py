"""Processor instructions that the compiler would not find by itself, for kernels to call.

Each is portable LLVM code, and has a twin in plain Python for NUMBA_DISABLE_JIT.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from shabdseema.arrays import Codes, Records
from shabdseema.compiled import IS_INTERPRETED, inner_kernel

ROW_BYTES = 64
_BYTE, _INT = ir.IntType(8), ir.IntType(32)


@intrinsic  # type: ignore[untyped-decorator]
def _count_bits(_context: Any, _bits: Any) -> Any:
    return numba.int64(numba.int64), lambda _c, builder, _s, arguments: builder.ctpop(arguments[0])


@intrinsic  # type: ignore[untyped-decorator]
def _sums_under(_context: Any, _first: Any, _second: Any, _limit: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        *addresses, limit = arguments
        row = ir.VectorType(_BYTE, ROW_BYTES)
        pointers = (builder.inttoptr(address, ir.PointerType(row)) for address in addresses)
        first, second = (builder.load(pointer, align=1, typ=row) for pointer in pointers)
        limits = builder.insert_element(row(None), builder.trunc(limit, _BYTE), _INT(0))
        limits = builder.shuffle_vector(limits, limits, ir.VectorType(_INT, ROW_BYTES)(None))
        is_under = builder.icmp_unsigned("<", builder.add(first, second), limits)
        return builder.bitcast(is_under, ir.IntType(ROW_BYTES))

    return numba.int64(numba.uintp, numba.uintp, numba.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def _prefetch(_context: Any, _address: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        pointer = builder.inttoptr(arguments[0], ir.PointerType(_BYTE))
        kind = ir.FunctionType(ir.VoidType(), [pointer.type, _INT, _INT, _INT])
        function = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind)
        for_reading, into_every_cache, as_data = _INT(0), _INT(3), _INT(1)
        builder.call(function, [pointer, for_reading, into_every_cache, as_data])

    return numba.void(numba.intp), generate


@inner_kernel
def count_bits(bits: int) -> int:
    if IS_INTERPRETED:
        return (int(bits) % 2**64).bit_count()
    return int(_count_bits(bits))


@inner_kernel
def sums_under(first: Codes, second: Codes, limit: int) -> int:
    """A bit for each place where two rows of ROW_BYTES bytes add up to less than `limit`."""
    if IS_INTERPRETED:
        return int(np.packbits(first + second < limit, bitorder="little").view("<i8")[0])
    return int(_sums_under(first.ctypes.data, second.ctypes.data, limit))


@inner_kernel
def prefetch(items: Records, index: int) -> None:
    """Start to fetch `items[index]` from memory, without waiting for it."""
    if not IS_INTERPRETED:
        _prefetch(np.intp(items.ctypes.data) + index * items.strides[0])
