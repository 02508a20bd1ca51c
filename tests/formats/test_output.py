import gzip
import os

import pytest

from shabdseema.errors import InputError
from shabdseema.files.lines import read_lines
from shabdseema.files.output import open_output


def fail_while_writing(path):
    with open_output(path) as stream:
        stream.write("half")
        stream.flush()
        raise KeyboardInterrupt


def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path):
    old = tmp_path / "old.txt"
    old.write_text("whole")
    for path in (old, tmp_path / "new.txt"):
        with pytest.raises(KeyboardInterrupt):
            fail_while_writing(path)
    assert list(tmp_path.iterdir()) == [old]
    assert old.read_text() == "whole"


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_an_input_is_refused_under_any_name(tmp_path, link):
    (tmp_path / "in").write_text("mine")
    link(tmp_path / "in", tmp_path / "out")
    with pytest.raises(InputError, match="also an input"):
        open_output(tmp_path / "out", [None, tmp_path / "in"]).__enter__()
    assert (tmp_path / "in").read_text() == "mine"


def test_a_link_and_permissions_are_kept(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(0o600)
    link.symlink_to(real)
    with open_output(link) as stream:
        stream.write("राम\n")
    assert link.is_symlink()
    assert (real.read_bytes(), real.stat().st_mode & 0o777) == ("राम\n".encode(), 0o600)


def test_a_named_pipe_is_written_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    with open_output(pipe) as stream:
        stream.write("x")
    assert os.read(reader, 9) == b"x"
    os.close(reader)


def test_gzip(tmp_path):
    with open_output(tmp_path / "out.gz") as stream:
        stream.write("राम")
    assert gzip.decompress((tmp_path / "out.gz").read_bytes()).decode() == "राम"


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(InputError, match=r"out\.txt: cannot be written"):
        open_output(tmp_path / "no" / "out.txt").__enter__()


def test_the_matrices_in_a_folder_are_inputs_and_an_earlier_result_is_not(tmp_path):
    for name in ("a.npy", "result.txt"):
        (tmp_path / name).write_text("old")
    with (
        pytest.raises(InputError, match="also an input"),
        open_output(tmp_path / "a.npy", [tmp_path]),
    ):
        pass
    with open_output(tmp_path / "result.txt", [tmp_path]) as stream:
        stream.write("new")
    assert [file.read_text() for file in sorted(tmp_path.iterdir())] == ["old", "new"]


def test_closed_standard_streams_are_named(monkeypatch):
    monkeypatch.setattr("sys.stdin", None)
    monkeypatch.setattr("sys.stdout", None)
    with pytest.raises(InputError, match="standard output: it is closed"), open_output(None):
        pass
    with pytest.raises(InputError, match="standard input: it is closed"):
        list(read_lines("-"))
