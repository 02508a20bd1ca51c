"""Processor instructions that the compiler would not find by itself, for kernels to call.

Each is portable LLVM code, and has a twin in plain Python for NUMBA_DISABLE_JIT.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic
from numpy.typing import NDArray

from shabdseema.arrays import Codes, Records
from shabdseema.compiled import IS_INTERPRETED, inner_kernel

ROW_BYTES, VECTOR_BYTES = 64, 32
_BYTE, _INT = ir.IntType(8), ir.IntType(32)


def _load(builder: Any, address: Any, kind: Any) -> Any:
    return builder.load(builder.inttoptr(address, ir.PointerType(kind)), align=1, typ=kind)


@intrinsic  # type: ignore[untyped-decorator]
def _count_bits(_context: Any, _bits: Any) -> Any:
    return numba.int64(numba.int64), lambda _c, builder, _s, arguments: builder.ctpop(arguments[0])


@intrinsic  # type: ignore[untyped-decorator]
def _sums_under(_context: Any, _first: Any, _second: Any, _limit: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        *addresses, limit = arguments
        row = ir.VectorType(_BYTE, ROW_BYTES)
        first, second = (_load(builder, address, row) for address in addresses)
        limits = builder.insert_element(row(None), builder.trunc(limit, _BYTE), _INT(0))
        limits = builder.shuffle_vector(limits, limits, ir.VectorType(_INT, ROW_BYTES)(None))
        is_under = builder.icmp_unsigned("<", builder.add(first, second), limits)
        return builder.bitcast(is_under, ir.IntType(ROW_BYTES))

    return numba.int64(numba.uintp, numba.uintp, numba.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def _dot(_context: Any, _first: Any, _second: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, addresses: Any) -> Any:
        narrow, wide = (ir.VectorType(each, VECTOR_BYTES) for each in (_BYTE, _INT))
        factors = (builder.sext(_load(builder, address, narrow), wide) for address in addresses)
        name, kind = f"llvm.vector.reduce.add.v{VECTOR_BYTES}i32", ir.FunctionType(_INT, [wide])
        total = builder.module.declare_intrinsic(name, fnty=kind)
        return builder.call(total, [builder.mul(*factors)])

    return numba.int32(numba.uintp, numba.uintp), generate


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
def dot(first: NDArray[np.int8], second: NDArray[np.int8]) -> int:
    """Of two rows of VECTOR_BYTES signed bytes."""
    if IS_INTERPRETED:
        return int(first.astype(np.int32) @ second)
    return int(_dot(first.ctypes.data, second.ctypes.data))


@inner_kernel
def prefetch(items: Records, index: int) -> None:
    """Start to fetch `items[index]` from memory, without waiting for it."""
    if not IS_INTERPRETED:
        _prefetch(np.intp(items.ctypes.data) + index * items.strides[0])
