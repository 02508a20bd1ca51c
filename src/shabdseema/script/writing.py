"""Phonemes to text, in any notation."""

from shabdseema.script.alphabets import NASALISED, PHONEMES
from shabdseema.script.notations import spellings
from shabdseema.script.spelling import spell


def write(phonemes: bytes, notation: str) -> str:
    """One word as `notation` writes it."""
    if notation == "devanagari":
        return spell(phonemes)
    table = spellings(notation)
    text = "".join(table[name] for name in PHONEMES.decode(phonemes))
    return text.replace(f"ː{NASALISED}", f"{NASALISED}ː")
