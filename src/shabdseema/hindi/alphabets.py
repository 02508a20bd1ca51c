"""The two alphabets that text is matched in: Devanagari letters and Hindi phonemes.

A symbol is a one-byte code, and a word is the `bytes` of its codes.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from shabdseema.arrays import Bools, Codes
from shabdseema.hindi.letters import VOWEL_SIGNS

# Both alphabets begin with the matter that is passed through and never matched.
LINE_END = 0
FULL_STOP = 1
PUNCTUATION = 2
NUMBER = 3
FOREIGN = 4
FIRST_NATIVE = 5
MOST_NATIVE = 64
"""The decoder holds a set of native symbols as the bits of one integer."""
_PASSED_THROUGH = ("\n", "<stop>", "<punctuation>", "<number>", "<foreign>")

NASALISED = "\N{COMBINING TILDE}"
"""Follows the vowel that it makes nasal, as the anusvara does among letters."""


class Alphabet:
    """Symbol names and classes, with tables indexed by code.

    `dependent` symbols cannot begin a word. `fold` maps each symbol to the one it is matched as,
    where writers or engines do not keep the two apart.
    """

    def __init__(
        self, name: str, *, vowels: str, consonants: str, signs: str, folds: Mapping[str, str]
    ) -> None:
        self.name = name
        self.symbols = tuple(
            dict.fromkeys([*_PASSED_THROUGH, *f"{vowels} {consonants} {signs}".split()])
        )
        if len(self.symbols) > FIRST_NATIVE + MOST_NATIVE:
            raise ValueError(f"the alphabet of {name} has more than {MOST_NATIVE} symbols")
        self.code = {symbol: code for code, symbol in enumerate(self.symbols)}
        self.is_vowel = self.mask(vowels.split())
        self.is_consonant = self.mask(consonants.split())
        self.is_dependent = self.mask(signs.split())
        self.fold: Codes = np.array(
            [self.code[folds.get(symbol, symbol)] for symbol in self.symbols], np.uint8
        )
        self._fold_of_bytes = self.fold.tobytes().ljust(256, b"\0")

    def __len__(self) -> int:
        return len(self.symbols)

    def __repr__(self) -> str:
        return f"<alphabet of {self.name}>"

    def __reduce__(self) -> str:
        """Alphabets are compared by identity, so a pickle refers to this module's own."""
        return self.name.upper()

    def encode(self, symbols: Iterable[str]) -> bytes:
        return bytes(self.code[symbol] for symbol in symbols)

    def decode(self, codes: Iterable[int]) -> list[str]:
        return [self.symbols[code] for code in codes]

    def folded(self, word: bytes) -> bytes:
        return word.translate(self._fold_of_bytes)

    def mask(self, symbols: Iterable[str]) -> Bools:
        """A table that is true at the codes of `symbols`."""
        table = np.zeros(len(self), np.bool_)
        table[list(self.encode(symbols))] = True
        return table


_VOWEL_SIGNS = " ".join(VOWEL_SIGNS.values())

LETTERS = Alphabet(
    "letters",
    vowels=f"अ आ इ ई उ ऊ ऋ ए ऐ ओ औ ऍ ऑ {_VOWEL_SIGNS}",
    consonants="क ख ग घ ङ च छ ज झ ञ ट ठ ड ढ ण त थ द ध न प फ ब भ म य र ल व श ष स ह ड़ ढ़",
    signs=f"{_VOWEL_SIGNS} ् ं ँ ः",
    folds={"ड़": "ड", "ढ़": "ढ", "ँ": "ं"},
)

PHONEMES = Alphabet(
    "phonemes",
    vowels="ə aː ɪ iː ʊ uː eː ɛː oː ɔː",
    consonants=(
        "k kʰ ɡ ɡʱ ŋ t͡ʃ t͡ʃʰ d͡ʒ d͡ʒʱ ɲ ʈ ʈʰ ɖ ɖʱ ɳ t̪ t̪ʰ d̪ d̪ʱ n p pʰ b bʱ m "
        "j r l ʋ ʃ ʂ s ɦ ɽ ɽʱ q x ɣ z f"
    ),
    signs=NASALISED,
    folds={"ŋ": "n", "ɲ": "n", "q": "k", "x": "kʰ", "ɣ": "ɡ"},
)
