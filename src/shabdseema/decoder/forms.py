"""The symbol strings that a written word is matched as."""

from collections.abc import Sequence

from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, LINE_END, Alphabet
from shabdseema.hindi.pronunciation import pronunciations
from shabdseema.text.reading import read


def matched_forms(words: Sequence[str], alphabet: Alphabet) -> list[list[tuple[bytes, float]]]:
    """For each Devanagari word, its folded codes in `alphabet`, each with a weight up to 1."""
    if alphabet is LETTERS:
        return [[(LETTERS.folded(letters), 1.0)] for letters in letters_of(words)]
    return [
        [(alphabet.folded(phonemes), weight) for phonemes, weight in pronunciations(word)]
        for word in words
    ]


def letters_of(words: Sequence[str]) -> list[bytes]:
    codes = read("\n".join(words), "devanagari").codes
    letters = codes[(codes >= FIRST_NATIVE) | (codes == LINE_END)]
    return bytes(letters).split(bytes([LINE_END]))[: len(words)]
