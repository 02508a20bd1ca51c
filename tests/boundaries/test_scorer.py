import numba
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.boundaries import scorer as rows
from shabdseema.boundaries.scorer import CHECK, LANES, LONGEST, Scorer
from shabdseema.hindi.alphabets import LINE_END

LINES = st.lists(st.lists(st.integers(1, 9), max_size=20), min_size=1, max_size=3)
_rng = np.random.default_rng(0)
TABLE = _rng.integers(-127, 128, (64, LANES + 1)).astype(np.int8)


@numba.njit
def place(ngram, last_symbol):
    history = np.uint64(0)
    for code in ngram:
        history = rows.extended(history, code)
    hashed = rows.hash_of(history, len(ngram))
    return rows.row_of(hashed, 64), rows.check_of(hashed), rows.first_gap(last_symbol, len(ngram))


def ngrams(line):
    padded = np.array([LINE_END, *line, LINE_END], np.uint8)
    for end in range(2, len(padded) + 1):
        for start in range(max(end - LONGEST, 0), end):
            yield place(padded[start:end], end - 2)


@given(LINES)
def test_odds_are_the_sum_of_each_lines_own_ngrams(lines):
    table = TABLE.copy()
    for row, check, _ in ngrams(lines[0]):
        table[row, CHECK] = check
    expected = []
    for line in lines:
        sums = [0] * (len(line) + 1)
        for row, check, first in ngrams(line):
            for lane in range(LANES * (table[row, CHECK] == check)):
                if 0 <= first + lane < len(sums):
                    sums[first + lane] += int(table[row, lane])
        expected += [0.5 * total + 1 for total in sums]
    codes = np.array([code for line in lines for code in [*line, LINE_END]], np.uint8)
    assert Scorer(table, 0.5, 1.0).odds(codes).tolist() == expected
