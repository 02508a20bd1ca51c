"""Keep on disk what every process would otherwise work out from the package's own files.

That is the compiled kernels, the unpacked model and a few tables. They are pickles that only this
install writes: a user's model never comes this way. A file that is missing, stale or damaged is
made again, and a job goes on if none can be written.
"""

import logging
import mmap
import os
import pickle
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from io import BufferedRandom, BufferedReader
from pathlib import Path
from typing import Any, TypeVar, cast
from zlib import crc32

import numpy as np

from shabdseema.files.lexicons import lexicon_path

FAILURES: list[str] = []
"""For each value that this process could not keep, the reason."""

_Value = TypeVar("_Value")
_PACKAGE = Path(__file__).parents[1]
_ALIGNMENT = 64
_CHUNK = 1 << 17
_NOTICEABLE_SECONDS = 0.2


def precomputed(name: str, make: Callable[[], _Value]) -> _Value:
    """What `make` returns, which must follow from the package's code, model and lexicons alone."""
    name += ".precomputed"
    with suppress(KeyError):
        return cast("_Value", fetch(name, _stamp()))
    start = time.perf_counter()
    value = make()
    keep(name, _stamp(), value, warn=time.perf_counter() - start > _NOTICEABLE_SECONDS)
    return value


def cache_folders() -> list[Path]:
    """All are read, and the first that allows it is written."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, "shabdseema")]
    users = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    folders = [_PACKAGE / "__pycache__", Path(users, "shabdseema", str(crc32(bytes(_PACKAGE))))]
    return [folder for folder in folders if folder.is_absolute()]  # A user may have no home.


def fetch(name: str, stamp: bytes) -> Any:
    """The value that was kept with this stamp. Raises KeyError if there is no sound one."""
    for folder in cache_folders():
        with suppress(Exception), (folder / name).open("rb") as file:
            return _read(file, stamp)
    raise KeyError(name)


def keep(name: str, stamp: bytes, value: object, *, warn: bool = True) -> None:
    for folder in cache_folders():
        try:
            return _write(folder / name, stamp, value)
        except OSError as error:
            failure = (
                f"cannot write to the cache {folder} ({error.strerror}), so later runs will start "
                "slowly too; set NUMBA_CACHE_DIR to a writable folder with 200 MB free"
            )
    FAILURES.append(failure)
    return say_once(failure) if warn else None


@cache
def say_once(message: str) -> None:
    logging.getLogger("shabdseema").warning("shabdseema: %s", message)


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


def _read(file: BufferedReader, stamp: bytes) -> Any:
    header = file.read(_ALIGNMENT)
    if not header.startswith(stamp) or header != _header(file, stamp):
        raise ValueError("stale or damaged")
    file.seek(_ALIGNMENT)
    sizes, structure = pickle.load(file)
    if not sizes:
        return pickle.loads(structure)
    # A private mapping is writable, as kernels want their arrays, and its pages load on demand.
    mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
    buffers, end = [], file.tell()
    for size in sizes:
        start = end + -end % _ALIGNMENT
        end = start + size
        buffers.append(np.frombuffer(mapped, np.uint8, size, start))
    return pickle.loads(structure, buffers=buffers)


def _write(path: Path, stamp: bytes, value: object) -> None:
    """Arrays follow the pickle, so that they are used where they lie."""
    buffers: list[pickle.PickleBuffer] = []
    structure = pickle.dumps(value, protocol=5, buffer_callback=buffers.append)
    contents = [buffer.raw() for buffer in buffers]
    sizes = [len(content) for content in contents]
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder, path.name)
        with draft.open("w+b") as file:
            file.seek(_ALIGNMENT)
            for content in (memoryview(pickle.dumps((sizes, structure))), *contents):
                file.writelines([content, bytes(-len(content) % _ALIGNMENT)])
            header = _header(file, stamp)
            file.seek(0)
            file.write(header)
        draft.replace(path)


def _header(file: BufferedReader | BufferedRandom, stamp: bytes) -> bytes:
    """The stamp, and a checksum of all that follows the header.

    Every start pays for it, so it is a CRC of the chunks' sums: much faster than one of the bytes.
    """
    file.seek(_ALIGNMENT)
    chunk, checksum = bytearray(_CHUNK), 0
    while size := file.readinto(chunk):
        checksum = crc32(np.frombuffer(chunk, np.uint64, size // 8).sum().tobytes(), checksum)
    return (stamp + checksum.to_bytes(4) + file.tell().to_bytes(8)).ljust(_ALIGNMENT)
