"""Word, phrase and syllable boundaries from the speech signal."""

from shabdseema.prosody.accents import Accent
from shabdseema.prosody.analysis import Prosody, Span, analyse, mora_contours, resynthesise
from shabdseema.prosody.morae.accent_types import AccentTypeClassifier
from shabdseema.prosody.phones import Phone
from shabdseema.prosody.user_boundaries import BoundaryDetector, read_boundaries, with_boundaries

__all__ = [
    "Accent",
    "AccentTypeClassifier",
    "BoundaryDetector",
    "Phone",
    "Prosody",
    "Span",
    "analyse",
    "mora_contours",
    "read_boundaries",
    "resynthesise",
    "with_boundaries",
]
