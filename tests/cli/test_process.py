import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    ("arguments", "status", "printed"),
    [(["--version"], 0, "version"), (["train", "--share", "7"], 2, "--share")],
)
def test_the_quick_exit_keeps_the_status_and_the_output(arguments, status, printed, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    command = [sys.executable, "-m", "shabdseema", *arguments]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == status
    assert printed in done.stdout + done.stderr
