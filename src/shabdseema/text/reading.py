"""Read text in any notation into symbols."""

from functools import cache

import numpy as np

from shabdseema.arrays import Bools, CodePoints, Codes, Ints
from shabdseema.compiled import kernel
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, LINE_END, PHONEMES, Alphabet
from shabdseema.text.characters import code_points
from shabdseema.text.notations import BARE_A, BARE_I, BARE_U, alphabet_of, readings
from shabdseema.text.scanning import Scanner, build_scanner, scan
from shabdseema.text.symbols import Symbols

# Where this share of a line's gaps hold a space, the spaces separate symbols and not words.
_SEPARATED_SHARE = 0.75
_VIRAMA = LETTERS.code["्"]
_VOWEL_SIGNS = dict(zip("आइईउऊऋएऐओऔऍऑ", "ािीुूृेैोौॅॉ", strict=True))


def read(text: str, notation: str, alphabet: Alphabet | None = None) -> Symbols:
    """Read one line or many. A transliteration is read as phonemes unless LETTERS is asked for."""
    return read_points(code_points(text + "\n"), notation, alphabet or alphabet_of(notation))


def read_points(points: CodePoints, notation: str, alphabet: Alphabet) -> Symbols:
    """Read code points that end in a newline."""
    # No spelling gives more than two symbols for each of its characters.
    room = 2 * len(points)
    codes: Codes = np.empty(room, np.uint8)
    starts, ends = np.empty((2, room), np.int32)
    count = scan(points, _scanner(notation, alphabet), codes, starts, ends)
    codes, starts, ends = codes[:count], starts[:count], ends[:count]
    if notation == "ipa":
        _settle_bare_vowels(codes)
    elif alphabet is LETTERS and notation != "devanagari":
        codes, starts, ends = _as_devanagari(codes, starts, ends)
    return Symbols(alphabet, codes, starts, ends, _word_spaces(codes, starts, ends))


@cache
def _scanner(notation: str, alphabet: Alphabet) -> Scanner:
    return build_scanner(readings(notation, alphabet))


def _settle_bare_vowels(codes: Codes) -> None:
    """An engine that writes ɪ means iː by i, and one that writes iː means ɪ; likewise a and u."""
    bare = np.flatnonzero(codes >= BARE_A)
    if not len(bare):
        return
    line_of = np.cumsum(codes == LINE_END)

    def line_has(names: str) -> Bools:
        lines = np.zeros(line_of[-1] + 1, np.bool_)
        lines[line_of[np.isin(codes, list(PHONEMES.encode(names.split())))]] = True
        return lines.take(line_of[bare])

    long_a = line_has("ə") | ~line_has("aː")
    long_i_u = line_has("ɪ ʊ") | ~line_has("aː iː uː")
    short, long = (np.array(list(PHONEMES.encode(v.split()))) for v in ("ə ɪ ʊ", "aː iː uː"))
    which = np.searchsorted([BARE_A, BARE_I, BARE_U], codes[bare])
    codes[bare] = np.where(np.where(which == 0, long_a, long_i_u), long[which], short[which])


def _as_devanagari(codes: Codes, starts: Ints, ends: Ints) -> tuple[Codes, Ints, Ints]:
    """Turn a row of full letters into what Devanagari writes: vowel signs, viramas, and no a."""
    sign_of = np.arange(len(LETTERS), dtype=np.uint8)
    sign_of[list(LETTERS.encode(_VOWEL_SIGNS))] = list(LETTERS.encode(_VOWEL_SIGNS.values()))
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
def _word_spaces(codes: Codes, starts: Ints, ends: Ints) -> Bools:
    spaced = np.empty(len(codes), np.bool_)
    spaced[0] = False
    line_start = open_gaps = spaces = 0
    for gap in range(1, len(codes)):
        before, after = codes[gap - 1], codes[gap]
        spaced[gap] = (starts[gap] > ends[gap - 1]) & (before != LINE_END) & (after != LINE_END)
        is_open = (min(before, after) >= FIRST_NATIVE) & (ends[gap] > starts[gap])
        open_gaps += is_open
        spaces += is_open & spaced[gap]
        if after == LINE_END:
            if spaces > 1 and spaces >= _SEPARATED_SHARE * open_gaps:
                for inside in range(line_start + 1, gap):
                    if min(codes[inside - 1], codes[inside]) >= FIRST_NATIVE:
                        spaced[inside] = starts[inside] - ends[inside - 1] > 1
            line_start = gap + 1
            open_gaps = spaces = 0
    return spaced
