import io
import sys

import pytest

from shabdseema.cli import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("stream", "patience", "shown"),
    [(Terminal, 0, True), (Terminal, 999, False), (io.StringIO, 0, False)],
)
def test_a_bar_needs_a_terminal_and_a_long_job(monkeypatch, stream, patience, shown):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", stream())
    monkeypatch.setattr(progress, "PATIENCE_SECONDS", patience)
    with progress.progress("Reading [a]", total=4) as advance:
        advance(1)
        advance(1)
    assert ("Reading [a]" in sys.stderr.getvalue() and "50%" in sys.stderr.getvalue()) == shown
