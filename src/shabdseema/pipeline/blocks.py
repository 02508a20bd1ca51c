"""Gather lines into blocks, so that the cost of a call is shared by thousands of symbols."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from shabdseema.arrays import CodePoints, Ints, Longs
from shabdseema.errors import NotationWarning
from shabdseema.hindi.alphabets import FIRST_NATIVE, Alphabet
from shabdseema.text.characters import code_points
from shabdseema.text.detection import NO_LETTERS, UNRECOGNISED, detect_notations
from shabdseema.text.notations import NOTATIONS, Notation
from shabdseema.text.reading import has_labels, read_points, read_tokens
from shabdseema.text.symbols import Symbols
from shabdseema.utterance import Utterance

BLOCK_CHARACTERS = 16_384
UNKNOWN_NOTATION = "unknown"
_DETECTED = (*NOTATIONS, "devanagari", UNKNOWN_NOTATION)
_LONGEST_PLACEHOLDER = 3
"""Dask tries a function on "a", "b" or "foo" to learn its type. Such lines draw no warning."""


@dataclass(frozen=True, slots=True)
class Block:
    """Lines of one notation, each followed by a newline in `points`."""

    lines: Sequence[str]
    notation: Notation
    points: CodePoints
    edges: Ints  # where each line starts in `points`, and where the last ends
    symbols: Symbols
    pauses: Ints  # the symbols that are a phonetic engine's own marks, and no punctuation

    @classmethod
    def read(
        cls, lines: Sequence[str], notation: Notation, alphabet: Alphabet | None = None
    ) -> "Block":
        return _read(lines, *_joined(lines), notation, alphabet)

    def by_tokens(self, utterances: Sequence[Utterance]) -> "Block":
        """Read joined phones again, a token at a time, if joining them may have hidden something.

        In IPA, the sign of that is something other than a phone, such as the 5 of a tone.
        """
        unread = np.count_nonzero(self.symbols.codes < FIRST_NATIVE) - len(self.pauses)
        if not (has_labels(self.notation) or (self.notation == "ipa" and unread > len(self.lines))):
            return self
        starts = [
            edge + token.start
            for edge, each in zip(self.edges.tolist(), utterances, strict=False)
            if any(token.end == after.start for token, after in pairwise(each.tokens))
            for token in each.tokens[1:]
        ]
        if not starts:
            return self
        symbols, pauses = read_tokens(self.points, np.array(starts, np.int32), self.notation)
        return replace(self, symbols=symbols, pauses=pauses)

    def spans(self) -> list[slice]:
        """The symbols of each line."""
        edges = [0, *(self.symbols.ends.searchsorted(self.edges[1:]) + 1).tolist()]
        return list(map(slice, edges, edges[1:]))


def block_ranges(lengths: Longs, size: int = BLOCK_CHARACTERS) -> Iterator[slice]:
    """Runs of lines that fill a block. A line that overfills one is a run of its own."""
    edges, first = _line_edges(lengths), 0
    while first < len(lengths):
        after = max(int(edges.searchsorted(edges[first] + size, "right")) - 1, first + 1)
        yield slice(first, after)
        first = after


def _line_edges(lengths: Longs) -> Longs:
    """Where each line starts, and where the last ends, if each is followed by a newline."""
    return np.append(0, np.cumsum(lengths + 1))


def read_by_notation(lines: Sequence[str], notation: Notation) -> list[tuple[Sequence[int], Block]]:
    """A block for each notation among the lines, with the numbers of its lines."""
    points, edges = _joined(lines)
    if notation == "auto":
        found = detect_notations(points, edges)
        for number in (found == UNRECOGNISED).nonzero()[0]:
            if len(lines[number]) > _LONGEST_PLACEHOLDER:
                remedy = 'if it is Hindi, name its notation, such as notation="roman"'
                problem = f"left {lines[number][:40]!r} as it is; {remedy}"
                warnings.warn(problem, NotationWarning, stacklevel=1)
        found[found == NO_LETTERS] = NOTATIONS.index("devanagari")
        if len(set(found.tobytes())) > 1:
            groups = {index: (found == index).nonzero()[0].tolist() for index in np.unique(found)}
            return [
                (numbers, Block.read([lines[number] for number in numbers], _DETECTED[index]))
                for index, numbers in groups.items()
            ]
        notation = _DETECTED[found[0]]
    return [(range(len(lines)), _read(lines, points, edges, notation))]


def _joined(lines: Sequence[str]) -> tuple[CodePoints, Ints]:
    lengths = np.fromiter(map(len, lines), np.int64, len(lines))
    return code_points("\n".join([*lines, ""])), _line_edges(lengths).astype(np.int32)


def _read(
    lines: Sequence[str],
    points: CodePoints,
    edges: Ints,
    notation: Notation,
    alphabet: Alphabet | None = None,
) -> Block:
    # Read as Devanagari, a line that has none is all foreign matter.
    read_as = "devanagari" if notation == UNKNOWN_NOTATION else notation
    symbols, pauses = read_points(points, read_as, alphabet)
    return Block(lines, notation, points, edges, symbols, pauses)
