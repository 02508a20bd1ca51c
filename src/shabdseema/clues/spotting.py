"""`shabdseema.spot`: the spotter's hits in a text, with offsets into that text."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

from shabdseema.clues.patterns import Clue, ClueSource, clues_from, of_classes
from shabdseema.clues.spotter import ClueSpotter
from shabdseema.errors import InputError, NotationWarning
from shabdseema.files.lines import FilePath
from shabdseema.hindi.alphabets import Alphabet
from shabdseema.text.detection import detect_notation
from shabdseema.text.notations import choose_notation
from shabdseema.text.reading import check_readable, read


@dataclass(frozen=True, slots=True)
class Hit:
    """`clue` was found at `text[start:end]`.

    `refused_by` is the lexical clue, "LC1" to "LC4", that one of its boundaries failed, or None.
    """

    start: int
    end: int
    clue: Clue
    accepted: bool
    refused_by: str | None

    @property
    def boundaries(self) -> tuple[int, ...]:
        """The offsets at which it puts a word boundary. A refused hit puts none."""
        sides = {"both": (self.start, self.end), "before": (self.start,), "after": (self.end,)}
        return sides[self.clue.sides] if self.accepted else ()


def spot(
    text: str,
    *,
    clues: ClueSource | None = None,
    clue_classes: Iterable[str] | None = None,
    verify: bool = True,
    notation: str = "auto",
    phone_table: FilePath | Mapping[str, str] | None = None,
) -> list[Hit]:
    """Find the clues in a line, in order. Spaces are ignored, and no two hits overlap.

    Args:
        clues: Your own clues, in place of the shipped ones: a clue file, `Clue` objects,
            Devanagari forms, or a mapping from each of your classes to its forms.
        clue_classes: The classes of clues to use; all by default.
        verify: Whether LC1 to LC4 check each hit.
        notation, phone_table: How the text is written, as for `Segmenter`.
    """
    if not isinstance(text, str):
        raise InputError(f"{text!r:.40} is not text; give a str")
    chosen = choose_notation(notation, phone_table)
    check_readable(chosen)
    listed = clues_from(clues)
    if clue_classes is not None:
        listed = of_classes(listed, clue_classes)
    known = detect_notation(text) if chosen == "auto" else chosen
    if known is None:
        if any(map(str.isalpha, text)):
            problem = f"found no clues in {text[:40]!r}; if it is Hindi, name its notation"
            warnings.warn(problem, NotationWarning, stacklevel=2)
        return []

    symbols = read(text, known)
    hits = _spotter(symbols.alphabet, listed, verify).hits(symbols.codes)
    columns = (symbols.starts[hits.start], symbols.ends[hits.end - 1], hits.clue, hits.refused_by)
    return [
        Hit(start, end, listed[clue], not refusal, f"LC{refusal}" if refusal else None)
        for start, end, clue, refusal in zip(*(column.tolist() for column in columns), strict=True)
    ]


@lru_cache(maxsize=32)
def _spotter(alphabet: Alphabet, clues: tuple[Clue, ...], verify: bool) -> ClueSpotter:
    return ClueSpotter(alphabet, clues=clues, verify=verify)
