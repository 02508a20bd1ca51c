"""Write the symbols out again with a space at each word boundary, and around punctuation."""

import numpy as np

from shabdseema.arrays import Bools, CodePoints, Codes, Ints
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.hindi.alphabets import FIRST_NATIVE, LINE_END, NUMBER
from shabdseema.text import characters
from shabdseema.text.symbols import Symbols

_JOINS, _OPENS, _CLOSES, _QUOTES = range(4)
_ROLE_OF_MARKS = {"([{“‘«#@": _OPENS, ")]}”’»,;:.!?।॥|…॰": _CLOSES, "\"'": _QUOTES}
_ROLES = np.zeros(0x2100, np.uint8)
for _marks, _role in _ROLE_OF_MARKS.items():
    _ROLES[characters.code_points(_marks)] = _role
_SPACE, _PERIOD, _APOSTROPHE, _ABBREVIATION_SIGN = map(ord, " .'॰")
_LONGEST_INITIAL = 4
"""In symbols, as in एच. and आर.; a period between such pieces is inside an abbreviation."""


def respace(points: CodePoints, symbols: Symbols, boundaries: Bools) -> tuple[str, Ints]:
    """The text, and where each symbol starts in it. `boundaries` marks every word and mark."""
    spaces = np.empty(len(symbols), np.bool_)
    _place_spaces(points, symbols.codes, symbols.starts, symbols.spaced, boundaries, _ROLES, spaces)
    written = np.empty(int(symbols.ends[-1] - symbols.starts[0]) + len(symbols), np.uint32)
    offsets = np.empty(len(symbols), np.int32)
    kinds = characters.character_kinds()
    length = _write(points, symbols.starts, symbols.ends, spaces, kinds, written, offsets)
    return characters.text_of(written[:length]), offsets


@kernel
def _place_spaces(
    points: CodePoints,
    codes: Codes,
    starts: Ints,
    spaced: Bools,
    boundaries: Bools,
    roles: Codes,
    spaces: Bools,
) -> None:
    """Given spaces stay beside punctuation. One is added where marks part two Hindi words."""
    word_start = word_end = parting = -1  # of the last word; where its marks would take a space
    open_quotes = 0  # a bit for each kind of quotation mark
    for at in range(len(codes)):
        if codes[at] >= NUMBER and word_end == at:
            spaces[at] = boundaries[at]
            word_start, word_end = (at if boundaries[at] else word_start), at + 1
            continue
        spaces[at] = spaced[at]
        if codes[at] == LINE_END:
            word_end = parting = -1
            open_quotes = 0
        elif codes[at] >= NUMBER:
            if (
                word_end >= 0
                and parting >= 0
                and max(codes[word_end - 1], codes[at]) >= FIRST_NATIVE
            ):
                spaces[parting] |= _is_bare(points, codes, starts, spaced, word_start, word_end, at)
            word_start, word_end, parting = at, at + 1, -1
        else:
            mark = points[starts[at]]
            role = roles[mark] if mark < len(roles) else _JOINS
            if role == _QUOTES:
                kind = 1 if mark == _APOSTROPHE else 2
                role = _CLOSES if open_quotes & kind else _OPENS
                open_quotes ^= kind
            if role == _CLOSES:
                parting = at + 1
            elif role == _OPENS and parting < 0:
                parting = at


@inner_kernel
def _is_bare(
    points: CodePoints, codes: Codes, starts: Ints, spaced: Bools, word: int, marks: int, after: int
) -> bool:
    """Whether the marks between two words have no space yet, and are in no abbreviation."""
    for gap in range(marks, after + 1):
        if spaced[gap]:
            return False
    mark = points[starts[marks]]
    if after - marks > 1 or marks - word > _LONGEST_INITIAL:
        return True
    if mark != _PERIOD and mark != _ABBREVIATION_SIGN:
        return True
    end = after + 1
    while end - after < _LONGEST_INITIAL and codes[end] >= FIRST_NATIVE and not spaced[end]:
        end += 1
    follows_initial = word > 0 and not spaced[word] and points[starts[word - 1]] == mark
    ends_there = codes[end] < FIRST_NATIVE or spaced[end]
    return not (points[starts[end]] == mark or (follows_initial and ends_there))


@kernel
def _write(
    points: CodePoints,
    starts: Ints,
    ends: Ints,
    spaces: Bools,
    kinds: Codes,
    written: CodePoints,
    offsets: Ints,
) -> int:
    length = 0
    for symbol in range(len(starts)):
        written[length] = _SPACE
        length += spaces[symbol]
        offsets[symbol] = length
        for at in range(starts[symbol], ends[symbol]):
            written[length] = points[at]
            length += kinds[min(points[at], characters.LAST_LISTED)] != characters.SPACE
    return length
