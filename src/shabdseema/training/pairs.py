"""Learn a real recogniser's errors from pairs of what was said and what it wrote."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from shabdseema.decoder.error_model import ErrorModel
from shabdseema.errors import InputError
from shabdseema.formats import read
from shabdseema.formats.field_names import ChoiceError
from shabdseema.hindi.alphabets import LETTERS, LINE_END, Alphabet
from shabdseema.simulation import Simulator
from shabdseema.text.detection import detect_notation
from shabdseema.text.notations import alphabet_of
from shabdseema.text.reading import read as read_symbols
from shabdseema.training.alignment import align, spaced_codes
from shabdseema.training.channel import learn_channel

Pair = tuple[str, str]
_MOST_DAMAGE = 0.6
"""A hypothesis further than this from its reference is of some other speech."""


@dataclass(frozen=True, slots=True)
class Recogniser:
    """Devanagari references, each with its hypothesis in `notation`."""

    pairs: Sequence[Pair]
    notation: str

    @classmethod
    def read(cls, path: Path, notation: str, encoding: str | None) -> "Recogniser":
        """From a table with the columns `reference` and `hypothesis`."""
        references = _column(path, "reference", encoding)
        hypotheses = _column(path, "hypothesis", encoding)
        pairs = [
            pair
            for pair in zip(references, hypotheses, strict=True)
            if detect_notation(pair[0]) == "devanagari"
        ]
        if not pairs:
            raise InputError("no reference is in Devanagari; write them as they are spelt", path)
        if notation == "auto":
            found = Counter(filter(None, (detect_notation(heard) for _, heard in pairs)))
            if not found:
                raise InputError("the hypotheses' notation cannot be told; give --notation", path)
            notation = found.most_common(1)[0][0]
        return cls(pairs, notation)

    @property
    def alphabet(self) -> Alphabet:
        return alphabet_of(self.notation)

    @property
    def writes_words(self) -> bool:
        """Whether this is a character recogniser, with word spaces in its output."""
        said, heard = (
            sum(text.count(" ") for text in side) for side in zip(*self.pairs, strict=True)
        )
        return self.alphabet is LETTERS and 2 * heard >= said

    @property
    def errors_part(self) -> str:
        """The part that the decoder turns to for lines like these."""
        is_other = self.alphabet is LETTERS and not self.writes_words
        return "letters-phonetic-errors" if is_other else f"{self.alphabet.name}-errors"

    def channel(self) -> ErrorModel:
        references, hypotheses = map(list, zip(*self.pairs, strict=True))
        if self.alphabet is not LETTERS:
            references = Simulator(level=0, to="ipa", keep_spaces=True).simulate_lines(references)
        said = _lines(references, "devanagari" if self.alphabet is LETTERS else "ipa")
        matching = [
            pair
            for pair in zip(said, _lines(hypotheses, self.notation), strict=True)
            if Levenshtein.normalized_distance(*pair) <= _MOST_DAMAGE
        ]
        if not matching:
            raise InputError("no hypothesis resembles its reference; check the two columns")
        meant, heard = (
            np.frombuffer(bytearray().join(side), np.uint8) for side in zip(*matching, strict=True)
        )
        return learn_channel(align(meant, heard, self.alphabet), self.alphabet)


def _lines(texts: list[str], notation: str) -> list[bytes]:
    end = bytes([LINE_END])
    codes = spaced_codes(read_symbols("\n".join(texts), notation)).tobytes()
    return [line + end for line in codes.split(end)[:-1]]


def _column(path: Path, name: str, encoding: str | None) -> list[str]:
    try:
        rows = list(read(path, format="csv", column=name, encoding=encoding))
    except ChoiceError as error:
        raise error.with_remedy(
            "in the header, name one 'reference' and one 'hypothesis'"
        ) from None
    return [" ".join(row.text.split()) for row in rows]
