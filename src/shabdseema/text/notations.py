"""The notations, and every spelling that each of them is read from."""

import unicodedata
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import chain

from shabdseema.errors import InputError
from shabdseema.files.lexicons import lexicon_path, lexicon_rows
from shabdseema.files.lines import FilePath
from shabdseema.files.tables import read_rows
from shabdseema.hindi.alphabets import LETTERS, NASALISED, PHONEMES, Alphabet
from shabdseema.hindi.letters import PRECOMPOSED, RARE_LETTERS, READ_AS_ONE
from shabdseema.text.phone_tables import PhoneTable, load_phone_table

WRITTEN_NOTATIONS = ("devanagari", "ipa", "ascii", "iso", "itrans", "wx")
NOTATIONS = (*WRITTEN_NOTATIONS, "arpabet")
"""ARPAbet is only read, since it lacks most of Hindi's consonants."""
ROMAN = "roman"
"""Everyday Roman Hindi has no table: a Segmenter reads and writes it a word at a time."""
Notation = str | PhoneTable
"""One of NOTATIONS, or the user's own labels."""

TRANSLITERATIONS = ("iso", "itrans", "wx")
"""These may spell the sounds (`rām`) or the letters, with every inherent vowel (`rāma`)."""

SEPARATORS = {"ascii": "_", "iso": ":", "itrans": "_"}
"""Keeps apart two spellings that would otherwise be read as one, such as k + h."""

# Codes outside the alphabet, for the IPA vowels whose length only the rest of the line can tell.
BARE_A, BARE_I, BARE_U = range(len(PHONEMES), len(PHONEMES) + 3)

_ACCENTED_LATIN = (range(0xE0, 0x250), range(0x1E00, 0x1F00))


def check_notation(notation: str, choices: tuple[str, ...] = NOTATIONS) -> None:
    if notation not in choices:
        raise InputError(f"unknown notation '{notation}'; choose from {', '.join(choices)}")


def choose_notation(
    notation: Notation, phone_table: Mapping[str, str] | FilePath | None
) -> Notation:
    """The caller's table if there is one, or else the notation, which may be "auto"."""
    if phone_table is None:
        return notation
    if notation != "auto":
        raise InputError("a phone table is a notation of its own; give only one of the two")
    return load_phone_table(phone_table)


def alphabet_of(notation: Notation) -> Alphabet:
    return LETTERS if notation == "devanagari" else PHONEMES


@cache
def spellings(notation: str) -> dict[str, str]:
    """How a notation other than Devanagari writes each phoneme."""
    written: dict[str, str] = {}
    for spelling, symbols in _listed(notation, PHONEMES):
        if len(symbols) == 1:
            written.setdefault(symbols[0], spelling)
    return written


def readings(notation: str, alphabet: Alphabet) -> dict[str, bytes]:
    """Every spelling that the notation is read from, with the codes that it stands for."""
    if notation == "devanagari":
        letters = [name for name in LETTERS.symbols if "\u0900" <= name[0] <= "\u097f"]
        names = {name: name for name in letters} | RARE_LETTERS | PRECOMPOSED | READ_AS_ONE
        return {spelling: LETTERS.encode([name]) for spelling, name in names.items()}

    table = {spelling: alphabet.encode(names) for spelling, names in _listed(notation, alphabet)}
    if notation == "ipa":
        table = _with_ipa_dialects(table)
    if notation in SEPARATORS:
        continuing = {character for spelling in table for character in spelling[1:]}
        table |= {SEPARATORS[notation] + s: c for s, c in table.items() if s[0] in continuing}
    if notation == "iso":
        table = _with_nasal_vowels(table, alphabet, alphabet is LETTERS)
    forms = {
        unicodedata.normalize(form, spelling): codes
        for spelling, codes in table.items()
        for form in ("NFC", "NFD")
    }
    return forms | table


def ipa_substitutes() -> dict[str, str]:
    """The letter to read for each letter that the IPA column does not list."""
    nearest = {row.cells[0]: row.cells[1] for row in lexicon_rows("nearest-phones.tsv", 2)}
    for letter in filter(str.islower, map(chr, chain(*_ACCENTED_LATIN))):
        base = unicodedata.normalize("NFD", letter)[0]
        if base != letter and letter not in nearest:
            nearest[letter] = nearest.get(base, base)
    return nearest


def _listed(notation: str, alphabet: Alphabet) -> Iterator[tuple[str, list[str]]]:
    for row in read_rows(lexicon_path("notations.tsv"), (alphabet.name, notation)):
        symbols, written = (cell.replace("\N{DOTTED CIRCLE}", "").split() for cell in row)
        if written and not set(symbols) <= set(alphabet.symbols):
            raise row.error(f"{' '.join(symbols)!r} is not among the {alphabet.name}; mend it")
        for spelling in written:
            yield spelling, symbols


def _with_ipa_dialects(listed: dict[str, bytes]) -> dict[str, bytes]:
    table = {"a": bytes([BARE_A]), "i": bytes([BARE_I]), "u": bytes([BARE_U])} | listed
    for spelling, codes in listed.items():
        if len(codes) == 1 and PHONEMES.is_consonant[codes[0]]:
            # A long aspirate is the plain stop and then the aspirate.
            plain = listed[spelling[:-1]] if spelling[-1] in "ʰʱ" else codes
            table[spelling + "ː"] = plain + codes
            if plain != codes:
                table[spelling[:-1] + "ːʰ"] = plain + codes
    table = _with_nasal_vowels(table, PHONEMES, as_letters=False)
    for usual, other in (("ː", ":"), ("͡", ""), ("͡", "͜"), ("ʱ", "ʰ"), ("ʰ", "ʱ"), ("ʱ", "̤")):
        table = {s.replace(usual, other): codes for s, codes in table.items()} | table
    return table


def _with_nasal_vowels(
    table: dict[str, bytes], alphabet: Alphabet, as_letters: bool
) -> dict[str, bytes]:
    """Add each vowel with a tilde, which may be fused with it or stand before its length mark."""
    nasal = alphabet.encode(["ँ" if as_letters else NASALISED])
    vowels = {
        spelling: codes + nasal
        for spelling, codes in table.items()
        if codes[-1] >= BARE_A or alphabet.is_vowel[codes[-1]]
    }
    return (
        {spelling[0] + NASALISED + spelling[1:]: codes for spelling, codes in vowels.items()}
        | {spelling + NASALISED: codes for spelling, codes in vowels.items()}
        | table
    )
