import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from shabdseema.models.store import SHIPPED_MODEL, write_part
from shabdseema.training.language.corpus import read_corpus
from shabdseema.training.language.word_lists import WordLists
from shabdseema.training.language.words import train_words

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
INTERNALS_GONE = """
from shabdseema.compiled import shortcuts
found = shortcuts._internal
shortcuts._internal = lambda name: found(name + "_gone")
"""
INTERNALS_CHANGED = """
from shabdseema.compiled import shortcuts
found = shortcuts._internal
shortcuts._internal = lambda name: found(name) if "Dispatcher" in name else object()
"""


def python(program, folder, **variables):
    return subprocess.Popen(
        [sys.executable, "-B", "-c", program],
        cwd=folder,
        env=os.environ | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


@pytest.fixture
def start(tmp_path):
    (tmp_path / "callee.py").write_text(CALLEE.format(1))
    (tmp_path / "caller.py").write_text(CALLER)
    return lambda prelude="", **variables: python(
        prelude + "import caller; print(caller.twice(0))", tmp_path, **variables
    )


def test_of_two_processes_one_compiles_and_a_changed_callee_is_compiled_again(start, tmp_path):
    together = [process.communicate() for process in (start(), start())]
    assert [printed for printed, _ in together] == ["2\n", "2\n"]
    assert sum("compiling" in said for _, said in together) == 1
    assert start().communicate() == ("2\n", "")
    (tmp_path / "callee.py").write_text(CALLEE.format(10))
    assert start().communicate()[0] == "20\n"


def test_an_install_that_cannot_be_written_uses_the_users_cache_or_says_so(start, tmp_path):
    (tmp_path / "__pycache__").touch()  # Unlike a permission, this stops root too.
    home = {"HOME": str(tmp_path / "home"), "XDG_CACHE_HOME": str(tmp_path / "home")}
    assert "keeping them" in start(**home).communicate()[1]
    assert start(**home).communicate() == ("2\n", "")
    printed, said = start(**dict.fromkeys(home, str(tmp_path / "caller.py"))).communicate()
    assert printed == "2\n"
    assert "set NUMBA_CACHE_DIR" in said


@pytest.mark.parametrize("prelude", [INTERNALS_GONE, INTERNALS_CHANGED], ids=["gone", "changed"])
def test_kernels_compile_and_cache_without_numbas_internals(start, prelude):
    assert start(prelude).communicate()[0] == "2\n"
    assert start(prelude).communicate() == ("2\n", "")


def test_the_shortcuts_apply_to_the_installed_numba(start):
    prelude = """
import sys, caller, callee, numpy
print(caller.twice(numpy.int8(0)), len(callee.step.signatures), "_nrt" in callee.step.targetoptions)
print("numba.np.linalg" in sys.modules)
sys.exit()
"""
    assert start(prelude).communicate()[0] == "2 1 True\nTrue\n"
    assert start(prelude).communicate()[0] == "2 0 True\nFalse\n"


JOBS = """
import numpy, shabdseema
segmenter = shabdseema.Segmenter(model=".", n_best=2)
letters = ["<pad>", *"घर में"]
frames = shabdseema.Posteriors(numpy.eye(len(letters))[1:] * 9, letters)
for found in [
    segmenter.segment("घरमेंपानीहै"),
    *segmenter.correct_many(["घर मे पानि है", "ɡʱərmẽːbaːniːɦɛː", frames]),
]:
    print(found.text, [round(word.confidence, 1) for word in found.words])
"""


def test_the_decoder_gives_the_same_words_without_the_compiler(tmp_path):
    shutil.copytree(SHIPPED_MODEL, tmp_path, dirs_exist_ok=True)
    corpus, _ = read_corpus([(Path(__file__).parents[1] / "corpora" / "sentences.txt", 1.0)])
    for name, part in train_words(corpus, WordLists()):
        write_part(tmp_path, name, part)
    expected, said = python(JOBS, tmp_path).communicate()
    assert expected.startswith("घर में पानी है"), said
    assert python(JOBS, tmp_path, NUMBA_DISABLE_JIT="1").communicate() == (expected, "")
