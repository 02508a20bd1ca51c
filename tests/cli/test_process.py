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


@pytest.mark.parametrize(
    ("job", "status", "said"),
    [
        ("segment --method fast <&-", 2, "standard input: it is closed"),
        ("segment --method fast in.txt >&-", 2, "standard output: it is closed"),
        ("evaluate in.txt in.txt >&-", 2, "standard output: it is closed"),
        ("segment --method fast in.txt -o out.txt <&- >&- 2>&-", 0, ""),
        ("segment --method fast missing.txt 2>&-", 2, ""),
    ],
)
def test_a_closed_stream_is_a_fault_only_if_it_is_needed(tmp_path, job, status, said):
    (tmp_path / "in.txt").write_text("घरमेंपानीहै\n", "utf-8")
    command = ["sh", "-c", f'"$0" -m shabdseema {job}', sys.executable]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (status, "")
    assert said in done.stderr
    assert "Traceback" not in done.stderr
    assert (tmp_path / "out.txt").exists() == (status == 0)
