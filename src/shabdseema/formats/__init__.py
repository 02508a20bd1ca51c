"""Read the files that recognisers and people produce."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from shabdseema.formats.reading import INPUT_FORMATS, read

__all__ = ["INPUT_FORMATS", "read"]


def __getattr__(name: str) -> object:
    # Loaded on demand, so that reading a small table does not import every format.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.reading"), name)
