"""Read the files that recognisers and people produce, and write results."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from shabdseema.formats.reading import INPUT_FORMATS, read
    from shabdseema.formats.writing import OUTPUT_FORMATS, write

__all__ = ["INPUT_FORMATS", "OUTPUT_FORMATS", "read", "write"]


def __getattr__(name: str) -> object:
    # Loaded on demand, so that reading a small table does not import every format.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = "reading" if name in ("INPUT_FORMATS", "read") else "writing"
    return getattr(importlib.import_module(f"{__name__}.{module}"), name)
