from itertools import count, islice

import pytest

from shabdseema.threads import map_ahead


def test_results_keep_their_order():
    assert list(map_ahead(str, iter(range(50)), 3)) == list(map(str, range(50)))


def test_it_reads_only_a_little_ahead():
    items = count()
    assert list(islice(map_ahead(str, items, 2), 3)) == ["0", "1", "2"]
    assert next(items) == 5


def test_the_results_before_a_fault_are_not_lost():
    def items():
        yield from range(5)
        raise ValueError("bad item")

    results = []
    with pytest.raises(ValueError, match="bad item"):
        results.extend(map_ahead(str, items(), 3))
    assert results == list("01234")
