"""Cut text into symbols by the longest spelling that matches.

Whatever the notation does not spell is passed through as a number, a foreign word or punctuation.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import CodePoints, Codes, Ints
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.hindi.alphabets import (
    FIRST_NATIVE,
    FOREIGN,
    FULL_STOP,
    LINE_END,
    NUMBER,
    PUNCTUATION,
)
from shabdseema.text import characters as kind

_MOST_CODES = 3
_LONGEST_INNER_PUNCTUATION = 3  # the :// of an address
_LONGEST_ENGINE_TOKEN = 16
_OPENING_ANGLE, _CLOSING_ANGLE, _CAPITAL_A, _CAPITAL_Z = map(ord, "<>AZ")


class Scanner(NamedTuple):
    """A trie of spellings. Node 0 is the root, and column 0 stands for any unlisted character."""

    kinds: Codes
    columns: Codes
    following: NDArray[np.int16]
    codes: Codes  # for each node, what it is read as, padded with zeros


def build_scanner(
    readings: Mapping[str, bytes], kinds: Codes, substitutes: Mapping[str, str]
) -> Scanner:
    """A character in no spelling is scanned as its substitute, if it has one."""
    used = sorted(set("".join(readings)))
    columns = np.zeros(kind.LAST_LISTED + 1, np.uint8)
    columns[[ord(character) for character in used]] = np.arange(1, len(used) + 1)
    for character, substitute in substitutes.items():
        columns[ord(character)] = columns[ord(character)] or columns[ord(substitute)]
    prefixes = sorted({spelling[:n] for spelling in readings for n in range(len(spelling) + 1)})
    node_of = {prefix: node for node, prefix in enumerate(prefixes)}
    following = np.zeros((len(prefixes), len(used) + 1), np.int16)
    parents = [node_of[prefix[:-1]] for prefix in prefixes[1:]]
    last_characters = kind.code_points("".join(prefix[-1] for prefix in prefixes[1:]))
    following[parents, columns[last_characters]] = np.arange(1, len(prefixes))
    padded = b"".join(readings.get(prefix, b"").ljust(_MOST_CODES, b"\0") for prefix in prefixes)
    codes = np.frombuffer(bytearray(padded), np.uint8).reshape(-1, _MOST_CODES)
    return Scanner(kinds, columns, following, codes)


@kernel
def scan(points: CodePoints, scanner: Scanner, codes: Codes, starts: Ints, ends: Ints) -> int:
    """Fill in the symbols of a text that ends in a newline, and return their number."""
    return _scan(points, scanner, codes, starts, ends)


@inner_kernel
def _scan(points: CodePoints, scanner: Scanner, codes: Codes, starts: Ints, ends: Ints) -> int:
    count = at = 0
    while at < len(points):
        node, end = _longest_spelling(points, at, scanner)
        found = _kind(points, at, scanner)
        if node:
            for extra in range(_MOST_CODES):
                if scanner.codes[node, extra] == 0:
                    break
                codes[count] = scanner.codes[node, extra]
                starts[count], ends[count] = (end if extra else at), end
                count += 1
        elif found == kind.SPACE:
            end = at + 1
        elif (
            kind.MARK <= found <= kind.STRESS
            and count
            and _takes_mark(codes[count - 1], ends[count - 1], at)
        ):
            end = ends[count - 1] = at + 1
        else:
            codes[count], end = _passed_through(points, at, scanner)
            starts[count], ends[count] = at, end
            count += 1
        at = end
    return count


@inner_kernel
def _kind(points: CodePoints, at: int, scanner: Scanner) -> int:
    return int(scanner.kinds[min(points[at], kind.LAST_LISTED)])


@inner_kernel
def _takes_mark(code: int, end: int, at: int) -> bool:
    return code >= FIRST_NATIVE or (code != LINE_END and end == at)


@inner_kernel
def _longest_spelling(points: CodePoints, start: int, scanner: Scanner) -> tuple[int, int]:
    """The trie node and the end of the longest spelling at `start`; node 0 if there is none."""
    best = node = 0
    end = start
    for at in range(start, len(points)):
        column = scanner.columns[min(points[at], kind.LAST_LISTED)]
        if scanner.following[node, column]:
            node = scanner.following[node, column]
            if scanner.codes[node, 0]:
                best, end = node, at + 1
        elif scanner.following[0, column]:
            break
        elif node == 0 and at < start + 2 and _kind(points, at, scanner) == kind.STRESS:
            continue
        elif at == end > start and _kind(points, at, scanner) == kind.MARK:
            end += 1
        else:
            break
    return best, end


@inner_kernel
def _passed_through(points: CodePoints, start: int, scanner: Scanner) -> tuple[int, int]:
    """The code and the end of the number, foreign word or punctuation mark at `start`."""
    found = _kind(points, start, scanner)
    if found == kind.NEWLINE:
        return LINE_END, start + 1
    if found == kind.LETTER:
        return FOREIGN, _end_of_foreign(points, start, scanner)
    if found in (kind.DIGIT, kind.HINDI_DIGIT):
        return NUMBER, _end_of_foreign(points, start, scanner)
    if points[start] == _OPENING_ANGLE:
        for at in range(start + 1, min(start + _LONGEST_ENGINE_TOKEN, len(points))):
            if points[at] == _CLOSING_ANGLE:
                return FOREIGN, at + 1
            if points[at] > 127 or _kind(points, at, scanner) <= kind.NEWLINE:
                break
    return (FULL_STOP if found == kind.STOP else PUNCTUATION), start + 1


@inner_kernel
def _end_of_foreign(points: CodePoints, start: int, scanner: Scanner) -> int:
    """Letters and digits hold together, even across punctuation, as in 1,250.50 or COVID-19."""
    end = at = start + 1
    last = _kind(points, start, scanner)
    # Among phones, only its capital and the space after it can show where a name ends.
    name_end = _end_of_name(points, start, scanner)
    while at - end <= _LONGEST_INNER_PUNCTUATION:
        found = _kind(points, at, scanner)
        if found == kind.MARK and at == end:
            end = at + 1
        elif at >= name_end and _longest_spelling(points, at, scanner)[0]:
            break
        elif kind.LETTER <= found <= kind.HINDI_DIGIT:
            if found != last and kind.DIGIT not in (found, last):
                break
            end, last = at + 1, found
        elif found != kind.OTHER or points[at] == _OPENING_ANGLE:
            break
        at += 1
    return end


@inner_kernel
def _end_of_name(points: CodePoints, start: int, scanner: Scanner) -> int:
    """The end of a capitalised ASCII word that stands on its own, or else `start`."""
    if not _CAPITAL_A <= points[start] <= _CAPITAL_Z:
        return start
    if start and _kind(points, start - 1, scanner) == kind.LETTER:
        return start
    end = start
    while points[end] < 128 and _kind(points, end, scanner) == kind.LETTER:
        end += 1
    return start if kind.MARK <= _kind(points, end, scanner) <= kind.LETTER else end
