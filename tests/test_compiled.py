import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from shabdseema.compiled.compiler import KernelCompiler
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
import sys, numba
sys.modules["numba.core.compiler_lock"], lock = None, sys.modules["numba.core.compiler_lock"]
import shabdseema.compiled
sys.modules["numba.core.compiler_lock"] = lock
assert not shabdseema.compiled.HAS_INTERNALS
"""
INTERNALS_CHANGED = """
from shabdseema.compiled import compiler
compiler._Library.finalize = compiler._InnerLibrary.finalize = None
"""
DISK_FULL = """
import resource
resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
"""
INSTALLED_IN = """
import os, pathlib
from shabdseema.files import precomputed
del os.environ["NUMBA_CACHE_DIR"]
precomputed._PACKAGE = pathlib.Path.cwd()
"""
READ_ONLY = """
import sys
def refuse(event, arguments):  # Unlike a permission, this stops root too.
    if event == "os.mkdir" or event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR):
        raise PermissionError(30, "Read-only file system")
sys.addaudithook(refuse)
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
    places = dict.fromkeys(["NUMBA_CACHE_DIR", "XDG_CACHE_HOME"], str(tmp_path / "cache"))
    return lambda prelude="": python(
        prelude + "import caller; print(caller.twice(0))", tmp_path, **places
    )


def test_of_two_processes_one_compiles_and_a_changed_callee_is_compiled_again(start, tmp_path):
    together = [process.communicate() for process in (start(), start())]
    assert [printed for printed, _ in together] == ["2\n", "2\n"]
    assert sum("10 seconds" in said for _, said in together) == 1
    assert start().communicate() == ("2\n", "")
    (tmp_path / "callee.py").write_text(CALLEE.format(10))
    assert start().communicate()[0] == "20\n"


def test_an_install_that_cannot_be_written_uses_the_users_cache(start, tmp_path):
    (tmp_path / "__pycache__").touch()
    assert "compiling" in start(INSTALLED_IN).communicate()[1]
    assert start(INSTALLED_IN).communicate() == ("2\n", "")


def test_a_container_reads_what_was_compiled_as_its_image_was_built(start, tmp_path):
    assert "set NUMBA_CACHE_DIR" in start(INSTALLED_IN + READ_ONLY).communicate()[1]
    start(INSTALLED_IN).communicate()
    for path in tmp_path.rglob("*"):
        os.utime(path, (0, int(path.stat().st_mtime)))
    assert start(INSTALLED_IN + READ_ONLY).communicate() == ("2\n", "")


@pytest.mark.parametrize("kept_share", [0, 0.5])
def test_damaged_code_is_compiled_again(start, tmp_path, kept_share):
    start().communicate()
    [path] = tmp_path.rglob("*.compiled")
    kept = path.read_bytes()[: int(kept_share * path.stat().st_size)]
    path.write_bytes(kept + bytes(len(kept)))
    printed, said = start().communicate()
    assert (printed, "compiling" in said) == ("2\n", True)
    assert start().communicate() == ("2\n", "")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_a_full_disk_is_named_and_does_not_stop_the_job(start, tmp_path):
    printed, said = start(DISK_FULL).communicate()
    assert printed == "2\n"
    assert f"cannot write to the cache {tmp_path}" in said


@pytest.mark.parametrize("prelude", [INTERNALS_GONE, INTERNALS_CHANGED], ids=["gone", "changed"])
def test_kernels_compile_and_cache_without_numbas_internals(start, prelude):
    assert start(prelude).communicate()[0] == "2\n"
    assert start(prelude).communicate() == ("2\n", "")


def test_the_shorter_way_works_with_the_installed_numba(start):
    prelude = """
import sys, caller, callee, numpy
print(caller.twice(numpy.int8(0)))
print(*(type(result.library).__name__ for result in callee.step.overloads.values()))
print(*(result.target_context.enable_nrt for result in caller.twice.overloads.values()))
print("numba.np.linalg" in sys.modules)
sys.exit()
"""
    assert start(prelude).communicate()[0] == "2\n_InnerLibrary\nFalse\nTrue\n"
    assert start(prelude).communicate()[0] == "2\n\nFalse\nFalse\n"


def test_kernels_do_what_numbas_own_compiler_makes_of_them():
    def extremes(small, numbers):
        return min(small[0], -1), max(numbers[0], small[0]), min(1.5, numbers[1]), int(numbers[0])

    def halves(small, _):
        return small[:1], small[1:]

    def total(small, numbers):
        return (small + numbers)[0]

    given = np.array([200, 7], np.uint8), np.array([-2.5, np.nan], np.float32)
    for function in (extremes, halves, total):
        ours = numba.njit(pipeline_class=KernelCompiler)(function)
        assert repr(ours(*given)) == repr(numba.njit(function)(*given))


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
