"""Write results so that nothing is lost: all of a file or none, and never over an input."""

import gzip
import io
import os
import shutil
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TextIO

from shabdseema.errors import InputError
from shabdseema.files.lines import AUDIO_SUFFIXES, MATRIX_SUFFIXES, STANDARD_INPUT, FilePath

_READ_FROM_FOLDERS = (*MATRIX_SUFFIXES, *AUDIO_SUFFIXES)


@contextmanager
def open_output(path: FilePath | None, inputs: Iterable[FilePath | None] = ()) -> Iterator[TextIO]:
    """A UTF-8 stream to `path` (gzipped for `.gz`), or to standard output for None or "-".

    Bytes that were read raw are written as they were. The file appears only when the block ends
    without an error.
    """
    if path is None or path == "-":
        if sys.stdout is None:
            raise InputError("it is closed; name a file with -o", "standard output")
        _refuse_input(_identity(sys.stdout), inputs, "standard output")
        yield sys.stdout
        return
    with open_binary_output(path, inputs) as raw:
        packed = os.fspath(path).endswith(".gz")
        target = gzip.GzipFile("", "wb", fileobj=raw, mtime=0) if packed else raw
        with io.TextIOWrapper(
            target, encoding="utf-8", errors="surrogateescape", newline="\n"
        ) as stream:
            yield stream


@contextmanager
def open_binary_output(
    path: FilePath, inputs: Iterable[FilePath | None] = ()
) -> Iterator[BinaryIO]:
    """The same promise for pictures and recordings."""
    _refuse_input(_identity(path), inputs, path)
    if Path(path).exists() and not Path(path).is_file():
        with _create(Path(path), "wb", path) as device:  # A pipe or /dev/null is not replaced.
            yield device
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.part")
    try:
        with _create(draft, "xb", path) as stream:
            if target.exists():
                shutil.copymode(target, draft)
            yield stream
        draft.replace(target)
    finally:
        if draft.exists():
            draft.unlink()


def _create(file: Path, mode: str, name: FilePath) -> BinaryIO:
    try:
        return io.BufferedWriter(io.FileIO(file, mode))
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}; check the path", name) from None


def _refuse_input(
    output: tuple[int, int] | None, inputs: Iterable[FilePath | None], name: FilePath
) -> None:
    if output is not None and output in map(_identity, _files_among(inputs)):
        raise InputError("this is also an input; write the result to another file", name)


def _files_among(inputs: Iterable[FilePath | None]) -> Iterator[FilePath | TextIO]:
    """A folder stands for its matrices and recordings, and a matrix also for its vocabulary."""
    for path in filter(None, inputs):
        if path == STANDARD_INPUT:
            yield sys.stdin
        elif Path(path).is_dir():
            held = Path(path).iterdir()
            yield from _files_among(it for it in held if it.suffix.lower() in _READ_FROM_FOLDERS)
        else:
            yield path
            if Path(path).suffix.lower() in MATRIX_SUFFIXES:
                yield Path(path).with_suffix(".vocab.json")


def _identity(file: FilePath | TextIO) -> tuple[int, int] | None:
    """What tells a regular file from all others, under any of its names."""
    try:
        if isinstance(file, str | os.PathLike):
            status = Path(file).stat()
        else:
            status = os.fstat(file.fileno())
    except (OSError, ValueError, AttributeError):  # A closed standard stream is None.
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None
