"""The stored figures of the words: the language model, and each alphabet's lexicon."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shabdseema.arrays import Codes, Floats
from shabdseema.lexical.lexicon import Entries
from shabdseema.lexical.ngrams import Ngrams, ngrams_from_arrays, ngrams_to_arrays
from shabdseema.models.store import Part


@dataclass(frozen=True)
class Language:
    """Word `w` is token `w` of the n-grams if it has a unigram, and else the token RARE."""

    ngrams: Ngrams
    unigrams: Floats
    spelling_lines: Codes  # UTF-8

    @classmethod
    def from_part(cls, part: Part) -> "Language":
        arrays = part.arrays
        return cls(ngrams_from_arrays(arrays), arrays["unigrams"], arrays["spellings"])

    def to_part(self) -> Part:
        arrays = {"unigrams": self.unigrams, "spellings": self.spelling_lines}
        return Part({}, ngrams_to_arrays(self.ngrams) | arrays)

    @cached_property
    def spellings(self) -> list[str]:
        """Each word's usual spelling."""
        return self.spelling_lines.tobytes().decode().split("\n")


def spelling_lines(spellings: list[str]) -> Codes:
    return np.frombuffer("\n".join(spellings).encode(), np.uint8)


@dataclass(frozen=True, slots=True)
class WordForms:
    """The known words in one alphabet, and a model of symbols for spelling the unknown ones."""

    entries: Entries
    spelling: Ngrams

    @classmethod
    def from_part(cls, part: Part) -> "WordForms":
        return cls(Entries.from_arrays(part.arrays), ngrams_from_arrays(part.arrays))

    def to_part(self) -> Part:
        return Part({}, self.entries.to_arrays() | ngrams_to_arrays(self.spelling))
