"""Read text in any notation into symbols."""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Bools, CodePoints, Codes, Ints
from shabdseema.compiled import kernel
from shabdseema.errors import InputError
from shabdseema.files.precomputed import precomputed
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, LINE_END, PUNCTUATION, Alphabet
from shabdseema.hindi.letters import VOWEL_SIGNS
from shabdseema.text import characters
from shabdseema.text.characters import code_points
from shabdseema.text.ipa.bare_vowels import settle_bare_vowels
from shabdseema.text.ipa.marks import PAUSE
from shabdseema.text.ipa.styles import ipa_rewriter
from shabdseema.text.labels import LabelScanner
from shabdseema.text.notations import (
    NOTATIONS,
    Notation,
    alphabet_of,
    check_notation,
    ipa_substitutes,
    readings,
)
from shabdseema.text.orthography import devanagari_rewriter, iso_rewriter
from shabdseema.text.phone_tables import PhoneTable, arpabet
from shabdseema.text.scanning import Scanner, build_scanner, scan
from shabdseema.text.symbols import Symbols

# Where this share of a line's gaps hold a space, the spaces separate symbols and not words.
# It is lower for phones, since a token such as aɪ has a gap inside it.
_SPACED_LETTERS_SHARE, _SPACED_PHONES_SHARE = 0.75, 0.65
_VIRAMA = LETTERS.code["्"]
_REWRITERS = {"devanagari": devanagari_rewriter, "iso": iso_rewriter}
_NO_PAUSES: Ints = np.empty(0, np.int32)


class SymbolsAndPauses(NamedTuple):
    """`pauses` index the symbols that are an engine's own marks, such as silences.

    They separate words as punctuation does, and have its code, but `correct` does not write them.
    """

    symbols: Symbols
    pauses: Ints


def read(text: str, notation: Notation, alphabet: Alphabet | None = None) -> Symbols:
    """Read one line or many. A transliteration is read as phonemes unless LETTERS is asked for."""
    return read_points(code_points(text + "\n"), notation, alphabet).symbols


def read_points(
    points: CodePoints, notation: Notation, alphabet: Alphabet | None = None
) -> SymbolsAndPauses:
    """Read code points that end in a newline."""
    alphabet = alphabet or alphabet_of(notation)
    pauses = _NO_PAUSES
    if isinstance(notation, PhoneTable) or notation == "arpabet":
        codes, starts, ends, pauses = label_scanner(notation).scan(characters.text_of(points))
    elif notation == "ipa":
        codes, starts, ends, pauses = _scan_ipa(points)
        settle_bare_vowels(codes, points)
    else:
        rewritten = _REWRITERS[notation]().rewrite(points) if notation in _REWRITERS else points
        codes, starts, ends = _scan(rewritten, notation, alphabet)
        if alphabet is LETTERS and notation != "devanagari":
            codes, starts, ends = _as_devanagari(codes, starts, ends)
    return SymbolsAndPauses(_symbols(alphabet, codes, starts, ends), pauses)


def read_tokens(points: CodePoints, token_starts: Ints, notation: Notation) -> SymbolsAndPauses:
    """Read phones that were joined from an engine's tokens, so that k and h do not become kh."""
    if notation == "ipa":  # A token may be a mark or a digit that belongs to the one before it.
        kinds = characters.ipa_character_kinds().take(points[token_starts], mode="clip")
        token_starts = token_starts[kinds == characters.LETTER]
    symbols, pauses = read_points(np.insert(points, token_starts, ord(" ")), notation)
    added = token_starts + np.arange(len(token_starts))
    starts, ends = (
        (offsets - added.searchsorted(offsets)).astype(np.int32)
        for offsets in (symbols.starts, symbols.ends)
    )
    return SymbolsAndPauses(_symbols(symbols.alphabet, symbols.codes, starts, ends), pauses)


def read_literally(text: str, notation: str) -> Symbols:
    """Read by spelling alone, as for a table of patterns: `sp` is two phones, and no pause."""
    alphabet, points = alphabet_of(notation), code_points(text + "\n")
    codes, starts, ends = _scan(points, notation, alphabet)
    if notation == "ipa":
        settle_bare_vowels(codes, points)
    return _symbols(alphabet, codes, starts, ends)


def read_inventory(labels: Sequence[str], notation: Notation) -> list[bytes]:
    """The codes of each of an engine's labels, such as the vocabulary of its posteriors.

    The whole inventory decides whether IPA's bare a, i and u are long. Silences have no codes.
    """
    # Each label is read on a line of its own, which the pauses show to be one of spaced phones.
    after = f" {PAUSE} {PAUSE}\n" if notation == "ipa" else "\n"
    points = code_points("".join(" ".join(label.split()) + after for label in labels) or "\n")
    if notation == "ipa":
        codes, _, _, pauses = _scan_ipa(points)
        as_one_line = np.append(np.where(codes == LINE_END, PUNCTUATION, codes), LINE_END)
        settle_bare_vowels(as_one_line, code_points(" ".join(" ".join(labels).split()) + " \n"))
        codes = np.where(codes == LINE_END, codes, as_one_line[:-1]).astype(np.uint8)
    else:
        symbols, pauses = read_points(points, notation)
        codes = symbols.codes
    return np.delete(codes, pauses).tobytes().split(bytes([LINE_END]))[: len(labels)]


def check_readable(notation: Notation) -> None:
    """Refuse a name that is neither "auto" nor a notation, and a table with a bad row."""
    if isinstance(notation, str):
        check_notation(notation, ("auto", *NOTATIONS))
    else:
        label_scanner(notation)


def has_labels(notation: Notation) -> bool:
    return isinstance(notation, PhoneTable) or notation == "arpabet"


@lru_cache(maxsize=8)
def label_scanner(notation: Notation) -> LabelScanner:
    table = notation if isinstance(notation, PhoneTable) else arpabet()
    read_as = read_inventory([ipa for _, ipa in table.rows], "ipa")
    for (label, ipa), codes in zip(table.rows, read_as, strict=True):
        if min(codes, default=FIRST_NATIVE) < FIRST_NATIVE:
            problem = f"{ipa!r} is not IPA; mend the phone table's row for {label!r}"
            raise InputError(problem, table.path)
    return LabelScanner({row[0]: codes for row, codes in zip(table.rows, read_as, strict=True)})


def _symbols(alphabet: Alphabet, codes: Codes, starts: Ints, ends: Ints) -> Symbols:
    share = _SPACED_LETTERS_SHARE if alphabet is LETTERS else _SPACED_PHONES_SHARE
    spaced = np.empty(len(codes), np.bool_)
    _mark_word_spaces(codes, starts, ends, share, spaced)
    return Symbols(alphabet, codes, starts, ends, spaced)


def _scan(points: CodePoints, notation: str, alphabet: Alphabet) -> tuple[Codes, Ints, Ints]:
    # No spelling gives more than two symbols for each of its characters.
    room = 2 * len(points)
    codes: Codes = np.empty(room, np.uint8)
    starts, ends = np.empty((2, room), np.int32)
    count = scan(points, _scanner(notation, alphabet), codes, starts, ends)
    return codes[:count], starts[:count], ends[:count]


def _scan_ipa(points: CodePoints) -> tuple[Codes, Ints, Ints, Ints]:
    """Also finds the pauses. A diacritic with no phone to belong to is dropped like one."""
    points = ipa_rewriter().rewrite(points)
    codes, starts, ends = _scan(points, "ipa", alphabet_of("ipa"))
    passed = np.flatnonzero(codes < FIRST_NATIVE).astype(np.int32)
    first_points = points[starts[passed]]
    kinds = characters.ipa_character_kinds().take(first_points, mode="clip")
    is_stray = (kinds == characters.MARK) | (kinds == characters.STRESS)
    pauses = passed[is_stray | (first_points == ord(PAUSE))]
    codes[pauses] = PUNCTUATION
    return codes, starts, ends, pauses


@cache
def _scanner(notation: str, alphabet: Alphabet) -> Scanner:
    return precomputed(f"{notation}-{alphabet.name}", lambda: _new_scanner(notation, alphabet))


def _new_scanner(notation: str, alphabet: Alphabet) -> Scanner:
    spellings = readings(notation, alphabet)
    if notation == "ipa":
        return build_scanner(spellings, characters.ipa_character_kinds(), ipa_substitutes())
    return build_scanner(spellings, characters.character_kinds(), {})


def _as_devanagari(codes: Codes, starts: Ints, ends: Ints) -> tuple[Codes, Ints, Ints]:
    """Turn a row of full letters into what Devanagari writes: vowel signs, viramas, and no a."""
    sign_of = np.arange(len(LETTERS), dtype=np.uint8)
    sign_of[list(LETTERS.encode(VOWEL_SIGNS))] = list(LETTERS.encode(VOWEL_SIGNS.values()))
    consonant = LETTERS.is_consonant[codes]
    takes_vowel = np.zeros(len(codes), np.bool_)
    takes_vowel[:-1] = consonant[:-1] & LETTERS.is_vowel[codes[1:]] & (starts[1:] == ends[:-1])
    after_consonant = np.roll(takes_vowel, 1)
    inherent = after_consonant & (codes == LETTERS.code["अ"])
    codes = np.where(after_consonant, sign_of[codes], codes)
    ends = np.where(np.roll(inherent, -1), np.roll(ends, -1), ends)

    copies = 1 - inherent + (consonant & ~takes_vowel)
    codes, starts, ends = codes.repeat(copies), starts.repeat(copies), ends.repeat(copies)
    viramas = np.cumsum(copies)[copies == 2] - 1
    codes[viramas], starts[viramas] = _VIRAMA, ends[viramas]
    return codes, starts, ends


@kernel
def _mark_word_spaces(
    codes: Codes, starts: Ints, ends: Ints, spaced_symbols_share: float, spaced: Bools
) -> None:
    """Mark the gaps that hold a word space. Among spaced symbols, that takes two spaces."""
    spaced[0] = False
    line_start = open_gaps = spaces = 0
    for gap in range(1, len(codes)):
        before, after = codes[gap - 1], codes[gap]
        spaced[gap] = (starts[gap] > ends[gap - 1]) & (before != LINE_END) & (after != LINE_END)
        is_open = (min(before, after) >= FIRST_NATIVE) & (ends[gap] > starts[gap])
        open_gaps += is_open
        spaces += is_open & spaced[gap]
        if after == LINE_END:
            if spaces > 1 and spaces >= spaced_symbols_share * open_gaps:
                for inside in range(line_start + 1, gap):
                    if min(codes[inside - 1], codes[inside]) >= FIRST_NATIVE:
                        spaced[inside] = starts[inside] - ends[inside - 1] > 1
            line_start = gap + 1
            open_gaps = spaces = 0
