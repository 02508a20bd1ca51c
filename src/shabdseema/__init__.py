"""Turn what a Hindi speech recogniser emits into words."""

from importlib import import_module
from typing import TYPE_CHECKING

from shabdseema.errors import (
    InputError,
    InventionWarning,
    LanguageWarning,
    MissingExtraError,
    ModelError,
    NotationWarning,
    ShabdseemaError,
)
from shabdseema.segmentation import Alternative, Evidence, Segmentation, Word
from shabdseema.utterance import Boundary, Token, Utterance

__all__ = [
    "Alternative",
    "Boundary",
    "Evidence",
    "Hit",
    "InputError",
    "InventionWarning",
    "LanguageWarning",
    "MissingExtraError",
    "ModelError",
    "NotationWarning",
    "Posteriors",
    "Segmentation",
    "Segmenter",
    "ShabdseemaError",
    "Stream",
    "Token",
    "Utterance",
    "Word",
    "correct",
    "segment",
    "spot",
]

if TYPE_CHECKING:
    from shabdseema.clues import Hit, spot
    from shabdseema.pipeline.streaming import Stream
    from shabdseema.posteriors import Posteriors
    from shabdseema.segmenter import Segmenter, correct, segment
else:
    _MODULES = {"Hit": "clues", "Posteriors": "posteriors", "spot": "clues"}

    def __getattr__(name: str) -> object:
        """Numba takes a third of a second to import, which `--help` should not wait for."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = _MODULES.get(name, "segmenter")
        return getattr(import_module(f"{__name__}.{module}"), name)

    def __dir__() -> list[str]:
        return __all__
