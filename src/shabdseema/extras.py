"""Import an optional library when it is first needed."""

import importlib
from typing import Any

from shabdseema.errors import MissingExtraError


def optional_library(name: str, extra: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise MissingExtraError.named(extra) from None
