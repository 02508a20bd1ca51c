"""Word boundaries from frequent patterns (Ramana Rao and Yegnanarayana, 1991)."""

from shabdseema.clues.patterns import CLASSES, Clue, read_clues
from shabdseema.clues.spotter import ClueSpotter, Hits
from shabdseema.clues.spotting import Hit, spot
from shabdseema.clues.verification import LEXICAL_CLUES, Verifier

__all__ = [
    "CLASSES",
    "LEXICAL_CLUES",
    "Clue",
    "ClueSpotter",
    "Hit",
    "Hits",
    "Verifier",
    "read_clues",
    "spot",
]
