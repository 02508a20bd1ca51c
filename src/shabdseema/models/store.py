"""Read and write the parts of a model.

A model is a folder with one `<name>.part` file for each trained component. A part is a ZIP archive
of `header.json` and NumPy arrays, whose checksums are verified as it is read.
"""

import io
import json
import zipfile
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from shabdseema.errors import ModelError

FORMAT_VERSION = 3
_READABLE_VERSIONS = (1, 2, FORMAT_VERSION)
_Value = TypeVar("_Value")
SHIPPED_MODEL = Path(__file__).parent / "hindi"
PART_SUFFIX = ".part"
_LARGE_ARRAY_BYTES = 1 << 23
_HEADER = "header.json"
_REMEDY = "copy the model again, or rebuild it with `shabdseema train`"


@dataclass(frozen=True)
class Part:
    """One component's figures: small ones in `settings` (JSON values), large ones in `arrays`."""

    settings: Mapping[str, Any]
    arrays: Mapping[str, NDArray[Any]]
    version: int = FORMAT_VERSION

    def array(self, name: str, dtype: DTypeLike, *shape: int | None) -> NDArray[Any]:
        """An array that must have this type and shape, where None stands for any length."""
        array = self.arrays[name]
        fits = array.ndim == len(shape) and all(
            wanted in (None, length) for wanted, length in zip(shape, array.shape, strict=True)
        )
        require(fits and array.dtype == dtype, f"'{name}' has the wrong type or shape")
        require(array.dtype.kind != "f" or np.isfinite(array).all(), f"'{name}' is not finite")
        return np.ascontiguousarray(array)

    def number(self, name: str) -> float:
        number = float(self.settings[name])
        require(np.isfinite(number), f"'{name}' is not finite")
        return number


def model_folder(model: str | PathLike[str] | None) -> Path:
    """The folder of the user's model, or of the shipped one."""
    folder = SHIPPED_MODEL if model is None else Path(model)
    if not folder.is_dir():
        raise ModelError("no model here; give the folder that `shabdseema train` wrote", folder)
    return folder


def read_part(folder: Path, name: str) -> Part:
    path = folder / (name + PART_SUFFIX)
    try:
        with zipfile.ZipFile(path) as archive:
            header = json.loads(archive.read(_HEADER))
            _check_header(header, name, path)
            arrays = {key: _read_array(archive, key) for key in header["arrays"]}
            return Part(header["settings"], arrays, header["format_version"])
    except FileNotFoundError:
        raise ModelError(f"this part of the model is missing; {_REMEDY}", path) from None
    except (
        OSError,
        EOFError,
        KeyError,
        MemoryError,
        RuntimeError,
        TypeError,
        ValueError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise ModelError(f"the model is damaged ({error}); {_REMEDY}", path) from None


def _read_array(archive: zipfile.ZipFile, key: str) -> NDArray[Any]:
    with archive.open(f"{key}.npy") as member:
        array = np.lib.format.read_array(member, allow_pickle=False)
        # The checksum is verified when the member's end is read.
        require(not member.read(1), f"'{key}' is longer than its shape")
        return array


def load_part(folder: Path, name: str, from_part: Callable[[Part], _Value]) -> _Value:
    """Read a part and build what it holds. `from_part` may raise ValueError, as `require` does."""
    part = read_part(folder, name)
    try:
        return from_part(part)
    except (AttributeError, IndexError, KeyError, TypeError, ValueError) as error:
        problem = f"it lacks {error}" if isinstance(error, KeyError) else error
        path = folder / (name + PART_SUFFIX)
        raise ModelError(f"the model is damaged ({problem}); {_REMEDY}", path) from None


def require(holds: object, problem: str) -> None:
    """For `from_part`: the kernels do not check their indices, so a part must be sound."""
    if not holds:
        raise ValueError(problem)


def _check_header(header: Mapping[str, Any], name: str, path: Path) -> None:
    if header["format_version"] not in _READABLE_VERSIONS:
        raise ModelError(
            f"the model has format version {header['format_version']}, and this release reads "
            f"up to version {FORMAT_VERSION}; upgrade shabdseema, or train the model again",
            path,
        )
    if header["part"] != name:
        raise ModelError(f"this file holds the part '{header['part']}'; {_REMEDY}", path)


def write_part(folder: Path, name: str, part: Part) -> None:
    """Write the whole part or nothing. The same figures always give the same bytes."""
    header = {
        "format_version": part.version,
        "part": name,
        "settings": part.settings,
        "arrays": list(part.arrays),
    }
    members = {_HEADER: json.dumps(header, ensure_ascii=False, indent=1).encode()}
    for key, array in part.arrays.items():
        buffer = io.BytesIO()
        np.save(buffer, array, allow_pickle=False)
        members[f"{key}.npy"] = buffer.getvalue()

    folder.mkdir(parents=True, exist_ok=True)
    unfinished = folder / f".{name}.unfinished"
    with zipfile.ZipFile(unfinished, "w") as archive:
        for member, content in members.items():
            # A bare ZipInfo carries a fixed date.
            archive.writestr(zipfile.ZipInfo(member), content, _compression(content))
    unfinished.replace(folder / (name + PART_SUFFIX))


def _compression(content: bytes) -> int:
    """Inflating is slow, so an array must shrink to half to be deflated, and a large one more."""
    most = len(content) / (10 if len(content) > _LARGE_ARRAY_BYTES else 2)
    shrinks = len(zlib.compress(content, 1)) < most
    return zipfile.ZIP_DEFLATED if shrinks else zipfile.ZIP_STORED
