"""Phonemes to text, in any notation."""

from functools import cache

from shabdseema.hindi.alphabets import NASALISED, PHONEMES
from shabdseema.hindi.spelling import spell
from shabdseema.text.notations import (
    SEPARATORS,
    WRITTEN_NOTATIONS,
    check_notation,
    readings,
    spellings,
)


def write(phonemes: bytes, notation: str) -> str:
    """One word as `notation` writes it. Devanagari apart, it reads back as the same phonemes."""
    if notation == "devanagari":
        return spell(phonemes)
    pieces = list(map(_pieces(notation).__getitem__, phonemes))
    plain = "".join(spelling for spelling, _ in pieces)
    text, end = "", 0
    for spelling, misleading in pieces:
        end += len(spelling)
        text += spelling + (SEPARATORS[notation] if plain.startswith(misleading, end) else "")
    return text.replace(f"ː{NASALISED}", f"{NASALISED}ː")


@cache
def _pieces(notation: str) -> dict[int, tuple[str, tuple[str, ...]]]:
    """Each phoneme's spelling, and what would turn it into a longer one if it came next."""
    check_notation(notation, WRITTEN_NOTATIONS)
    known = readings(notation, PHONEMES) if notation in SEPARATORS else {}
    return {
        PHONEMES.code[phoneme]: (
            spelling,
            tuple(
                longer.removeprefix(spelling)
                for longer in known
                if longer.startswith(spelling) and longer != spelling
            ),
        )
        for phoneme, spelling in spellings(notation).items()
    }
