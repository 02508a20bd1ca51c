"""Word, phrase and syllable boundaries from the speech signal."""

from shabdseema.prosody.accent import Accent
from shabdseema.prosody.accent_types import AccentTypeClassifier
from shabdseema.prosody.analysis import Prosody, Span, analyse, resynthesise
from shabdseema.prosody.hypotheses import BoundaryDetector, read_boundaries, with_boundaries
from shabdseema.prosody.phones import Phone

__all__ = [
    "Accent",
    "AccentTypeClassifier",
    "BoundaryDetector",
    "Phone",
    "Prosody",
    "Span",
    "analyse",
    "read_boundaries",
    "resynthesise",
    "with_boundaries",
]
