import numpy as np
import pytest

from shabdseema.files import precomputed as module
from shabdseema.files.precomputed import precomputed


@pytest.fixture
def kept(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    precomputed("table", lambda: {"squares": np.arange(99) ** 2})
    return tmp_path / "shabdseema" / "table.precomputed"


def test_a_value_is_made_once(kept):
    squares = precomputed("table", pytest.fail)["squares"]
    assert squares.tolist() == [n * n for n in range(99)]
    assert squares.flags.writeable  # Kernels are compiled for writable arrays.


@pytest.mark.parametrize("length", [0, 9, -1])
def test_a_file_that_is_cut_short_is_made_again(kept, length):
    kept.write_bytes(kept.read_bytes()[:length])
    assert precomputed("table", lambda: 2) == precomputed("table", pytest.fail) == 2


@pytest.mark.parametrize("damage", [slice(400, None), slice(70, 71), slice(-200, -100)])
def test_a_file_that_is_partly_overwritten_is_made_again(kept, damage):
    content = bytearray(kept.read_bytes())
    content[damage] = bytes(0 if byte else 1 for byte in content[damage])
    kept.write_bytes(content)
    assert precomputed("table", lambda: 2) == precomputed("table", pytest.fail) == 2


def test_a_change_to_the_package_makes_it_again(kept, tmp_path, monkeypatch):
    source = tmp_path / "package" / "hindi" / "sounds.py"
    source.parent.mkdir(parents=True)
    monkeypatch.setattr(module, "_PACKAGE", source.parents[1])
    monkeypatch.setattr(module, "_stamp", module._stamp.__wrapped__)
    for content in ("a", "ab"):
        source.write_text(content)
        assert precomputed("table", content.upper) == content.upper()


def test_nothing_is_kept_where_nothing_can_be_written(kept, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(kept))
    monkeypatch.setattr(module, "FAILURES", [])
    assert [precomputed("table", make) for make in (list, dict)] == [[], {}]
    assert str(kept) in module.FAILURES[0]
