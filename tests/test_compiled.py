import os
import subprocess
import sys

import pytest

CALLEE = """
from shabdseema.compiled import inner_kernel

@inner_kernel
def step(value: int) -> int:
    return value + {}
"""
CALLER = """
from callee import step
from shabdseema.compiled import kernel

@kernel
def twice(value: int) -> int:
    return step(step(value))
"""


@pytest.fixture
def start(tmp_path):
    (tmp_path / "callee.py").write_text(CALLEE.format(1))
    (tmp_path / "caller.py").write_text(CALLER)
    return lambda **variables: subprocess.Popen(
        [sys.executable, "-B", "-c", "import caller; print(caller.twice(0))"],
        cwd=tmp_path,
        env=os.environ | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def test_of_two_processes_one_compiles_and_says_so(start):
    together = [process.communicate() for process in (start(), start())]
    assert [printed for printed, _ in together] == ["2\n", "2\n"]
    assert sum("compiling" in said for _, said in together) == 1
    assert start().communicate() == ("2\n", "")


def test_a_changed_callee_is_compiled_again(start, tmp_path):
    start().communicate()
    (tmp_path / "callee.py").write_text(CALLEE.format(10))
    assert start().communicate()[0] == "20\n"


def test_an_install_that_cannot_be_written_uses_the_users_cache(start, tmp_path):
    (tmp_path / "__pycache__").touch()  # Unlike a permission, this stops root too.
    home = {"HOME": str(tmp_path / "home"), "XDG_CACHE_HOME": str(tmp_path / "home")}
    assert "compiling" in start(**home).communicate()[1]
    assert start(**home).communicate() == ("2\n", "")
