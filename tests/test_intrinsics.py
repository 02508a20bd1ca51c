import numba
import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from shabdseema.compiled.intrinsics import ROW_BYTES, sums_under

compiled_sums_under = numba.njit(lambda first, second, limit: sums_under(first, second, limit))


@given(arrays(np.uint8, (2, ROW_BYTES), elements=st.integers(0, 127)), st.integers(0, 255))
def test_a_bit_is_set_for_each_sum_under_the_limit(rows, limit):
    expected = sum(1 << bit for bit, total in enumerate(rows.sum(axis=0)) if total < limit)
    assert compiled_sums_under(*rows, limit) % 2**64 == expected
