import numba
import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from shabdseema.compiled.intrinsics import ROW_BYTES, VECTOR_BYTES, dot, sums_under

compiled_sums_under = numba.njit(lambda first, second, limit: sums_under(first, second, limit))
compiled_dot = numba.njit(lambda rows: dot(rows[0], rows[1]))


@given(arrays(np.uint8, (2, ROW_BYTES), elements=st.integers(0, 127)), st.integers(0, 255))
def test_a_bit_is_set_for_each_sum_under_the_limit(rows, limit):
    expected = sum(1 << bit for bit, total in enumerate(rows.sum(axis=0)) if total < limit)
    assert compiled_sums_under(*rows, limit) % 2**64 == expected


@given(arrays(np.int8, (2, VECTOR_BYTES)))
def test_a_dot_product_of_bytes_does_not_overflow(rows):
    assert compiled_dot(rows) == rows[0].astype(int) @ rows[1].astype(int)
