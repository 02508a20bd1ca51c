"""Turn what a Hindi speech recogniser emits into words."""

from typing import TYPE_CHECKING

from shabdseema.errors import (
    InputError,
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
    "InputError",
    "LanguageWarning",
    "MissingExtraError",
    "ModelError",
    "NotationWarning",
    "Posteriors",
    "Segmentation",
    "Segmenter",
    "ShabdseemaError",
    "Token",
    "Utterance",
    "Word",
    "correct",
    "segment",
]

if TYPE_CHECKING:
    from shabdseema.posteriors import Posteriors
    from shabdseema.segmenter import Segmenter, correct, segment
else:

    def __getattr__(name: str) -> object:
        """Numba takes a third of a second to import, which `--help` should not wait for."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        if name == "Posteriors":
            from shabdseema.posteriors import Posteriors

            return Posteriors
        from shabdseema import segmenter

        return getattr(segmenter, name)

    def __dir__() -> list[str]:
        return __all__
