"""Keep on disk what every process would otherwise work out from the package's own files.

Unpacking the shipped language model and building its lexicon take longer than decoding a sentence.
The results are kept where Numba keeps the compiled code. Like that code, they are pickles that only
this install writes. A user's model never comes this way.
"""

import mmap
import os
import pickle
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO, TypeVar, cast
from zlib import crc32

import numpy as np

from shabdseema.files.lexicons import lexicon_path

_Value = TypeVar("_Value")
_PACKAGE = Path(__file__).parents[1]
_ALIGNMENT = 64


def precomputed(name: str, make: Callable[[], _Value]) -> _Value:
    """What `make` returns, which must follow from the package's code, model and lexicons alone."""
    paths = [folder / f"{name}.precomputed" for folder in _folders()]
    for path in paths:
        # A file that is missing, stale or damaged in any way is made again.
        with suppress(Exception), path.open("rb") as file:
            return cast("_Value", _read(file))
    value = make()
    for path in paths:
        with suppress(OSError):
            _write(path, value)
            break
    return value


def _folders() -> list[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, "shabdseema")]
    users = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return [_PACKAGE / "__pycache__", Path(users, "shabdseema", str(crc32(bytes(_PACKAGE))))]


@cache
def _stamp() -> bytes:
    """Changes with any file of the package, and with Python and NumPy."""
    states = [sys.version, np.__version__]
    for top in (_PACKAGE, lexicon_path("")):
        for folder, below, names in os.walk(top):
            below[:] = sorted(set(below) - {"__pycache__"})
            stats = (os.stat(f"{folder}/{name}") for name in sorted(names))  # noqa: PTH116
            # A container image keeps times only to the second.
            states += (f"{stat.st_size} {int(stat.st_mtime)}" for stat in stats)
    return crc32(" ".join(states).encode()).to_bytes(4)


def _read(file: BinaryIO) -> Any:
    if file.read(len(_stamp())) != _stamp():
        raise ValueError("stale")
    sizes, structure = pickle.load(file)
    # A private mapping is writable, as kernels want their arrays, and its pages load on demand.
    mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
    buffers, end = [], file.tell()
    for size in sizes:
        start = end + -end % _ALIGNMENT
        end = start + size
        buffers.append(np.frombuffer(mapped, np.uint8, size, start))  # Raises if it is cut short.
    return pickle.loads(structure, buffers=buffers)


def _write(path: Path, value: object) -> None:
    """Arrays follow the pickle, so that they are used where they lie."""
    buffers: list[pickle.PickleBuffer] = []
    structure = pickle.dumps(value, protocol=5, buffer_callback=buffers.append)
    contents = [buffer.raw() for buffer in buffers]
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder, path.name)
        with draft.open("wb") as file:
            file.write(_stamp())
            pickle.dump(([len(content) for content in contents], structure), file)
            for content in contents:
                file.writelines([bytes(-file.tell() % _ALIGNMENT), content])
        draft.replace(path)
