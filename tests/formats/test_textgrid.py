import io
import itertools
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from praatio import textgrid as praatio

from shabdseema.errors import InputError
from shabdseema.formats.praat.textgrid import (
    Interval,
    IntervalTier,
    Point,
    PointTier,
    TextGrid,
    parse_textgrid,
    read_textgrid,
    write_textgrid,
)

GRID = TextGrid(
    0,
    1,
    (
        IntervalTier("words", (Interval(0, 0.00001, ""), Interval(0.00001, 1, 'घर "में"! 2'))),
        PointTier("tones", (Point(0.5, "H"),)),
    ),
)


def written(grid):
    stream = io.StringIO()
    write_textgrid(grid, stream)
    return stream.getvalue()


@pytest.mark.parametrize("short", [False, True])
def test_another_reader_and_writer_agree_with_ours(save, short):
    grid = replace(GRID, short=short)
    path = save(written(grid))
    theirs = praatio.openTextgrid(str(path), includeEmptyIntervals=True)
    assert theirs.getTier("words").entries[1].label == 'घर "में"! 2'
    theirs.save(str(path), "short_textgrid" if short else "long_textgrid", True)
    assert read_textgrid(path) == grid


@given(label=st.text(), short=st.booleans())
def test_any_label_stays_text(label, short):
    grid = TextGrid(0, 1, (IntervalTier(label, (Interval(0, 1, label),)),), short)
    assert parse_textgrid(written(grid), "grid") == grid


@given(st.lists(st.tuples(st.floats(0, 9), st.floats(0, 1))))
def test_intervals_always_tile_and_no_label_is_lost(spans):
    intervals = tuple(Interval(start, start + length, "x") for start, length in spans)
    grid = parse_textgrid(written(TextGrid(0, 0, (IntervalTier("t", intervals),))), "grid")
    tiles = grid.tiers[0].intervals
    assert (tiles[0].start, tiles[-1].end) == (grid.start, grid.end)
    assert all(before.end == after.start for before, after in itertools.pairwise(tiles))
    assert all(tile.start < tile.end for tile in tiles)
    assert sum(tile.text.count("x") for tile in tiles) == len(spans)


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ('"TextGrid"', '"Pitch 1"', "line 2: this Praat file holds a 'Pitch 1'"),
        ("intervals: size = 2", "intervals: size = 1000000000000", "line 24: a number"),
        ("points: size = 1", "points: size = 0", "beyond its stated size"),
        ('mark = "H"', "", "ends too early"),
        ('mark = "H"', 'mark = "H', "line 31: a string is expected"),
        ("number = 0.5", "number = 1e999", "line 30: '1e999' is not a number"),
    ],
)
def test_damage_is_named(old, new, problem):
    with pytest.raises(InputError, match=problem):
        parse_textgrid(written(GRID).replace(old, new), "grid")
