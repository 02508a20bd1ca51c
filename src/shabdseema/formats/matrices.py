"""CTC posteriors saved by NumPy: an `.npy` file, an `.npz` archive, or a folder of them."""

import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tokenize import TokenError

import numpy as np
from numpy.typing import ArrayLike

from shabdseema.errors import InputError
from shabdseema.formats.detection import MATRIX_EXTENSIONS
from shabdseema.formats.plain.lines import line_record
from shabdseema.formats.records import Record, Source
from shabdseema.posteriors import Posteriors
from shabdseema.posteriors.spikes import utterance_of
from shabdseema.posteriors.vocabulary import read_columns

_LEAST_MAPPED_BYTES = 1 << 24
"""A mapped file stays open, so only the large ones are mapped."""
_DAMAGE = (ValueError, EOFError, SyntaxError, TokenError, zipfile.BadZipFile, zlib.error)


def read_matrices(source: Source) -> Iterator[Record]:
    """An utterance for each matrix, named by its key in the archive or else by its file."""
    options = source.options
    for path in _files(Path(source.name)):
        tokens = read_columns(_beside(path) if options.vocab is None else options.vocab).names
        for identifier, load in _matrices(path):
            prefix = "_".join(identifier.split()) + " "
            try:
                posteriors = Posteriors(
                    _loaded(load, identifier),
                    tokens,
                    blank=options.blank,
                    frame_seconds=options.frame_seconds,
                    id=identifier,
                )
            except InputError as error:
                problem = InputError(error.problem, path)
                options.on_error(problem)
                yield Record.verbatim(None, prefix.strip(), problem)
            else:
                yield line_record(None, utterance_of(posteriors), prefix)


def _beside(path: Path) -> Path:
    if (vocabulary := path.with_suffix(".vocab.json")).is_file():
        return vocabulary
    raise InputError(
        "posteriors need a vocabulary; give the model's vocab.json or tokens.txt with --vocab, "
        f"or put it beside them as {vocabulary.name}",
        path,
    )


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        if not path.is_file():
            raise InputError(
                "this is no file or folder, as posteriors must be; check the path", path
            )
        return [path]
    files = (file for file in path.iterdir() if not file.name.startswith("."))
    if found := sorted(file for file in files if file.suffix.lower() in MATRIX_EXTENSIONS):
        return found
    raise InputError("this folder has no .npy or .npz file; name the files to read", path)


def _matrices(path: Path) -> Iterator[tuple[str, Callable[[], ArrayLike]]]:
    """Each id, with the way to load its matrix."""
    try:
        archive = None if path.suffix.lower() == ".npy" else zipfile.ZipFile(path)
    except zipfile.BadZipFile:
        archive = None
    if archive is None:
        yield path.stem, partial(_load_file, path)
        return
    with archive:
        members = archive.namelist()
        for member in members:
            # numpy.savez(path, matrix) names its one matrix arr_0, which is no id.
            identifier = path.stem if members == ["arr_0.npy"] else member.removesuffix(".npy")
            yield identifier, partial(_load_member, archive, member)


def _load_file(path: Path) -> ArrayLike:
    with path.open("rb") as stream:
        if path.stat().st_size < _LEAST_MAPPED_BYTES:
            return np.lib.format.read_array(stream, allow_pickle=False)
    return np.lib.format.open_memmap(path, "r")


def _load_member(archive: zipfile.ZipFile, member: str) -> ArrayLike:
    with archive.open(member) as stream:
        return np.lib.format.read_array(stream, allow_pickle=False)


def _loaded(load: Callable[[], ArrayLike], identifier: str) -> ArrayLike:
    try:
        return load()
    except MemoryError:
        problem = "the matrix does not fit in memory; save it alone, as .npy"
    except (*_DAMAGE, RuntimeError) as error:
        problem = "this is no NumPy array, or is damaged; save it again with numpy.save or savez"
        if "object" in str(error).lower():
            problem = (
                "this is an object array, which is never unpickled; "
                "save a matrix of numbers for each utterance, as numpy.savez(path, **by_id) does"
            )
    raise InputError(f"{identifier}: {problem}")
