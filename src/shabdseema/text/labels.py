"""Cut a text of engine labels, such as ARPAbet's, into symbols."""

import re
import warnings
from collections.abc import Iterator, Mapping
from functools import lru_cache

import numpy as np

from shabdseema.arrays import Codes, Ints
from shabdseema.errors import NotationWarning
from shabdseema.hindi.alphabets import FOREIGN, FULL_STOP, LINE_END, NUMBER, PUNCTUATION

_PAUSE = 255
"""Stands for a silence or a noise until the scan ends."""

_TOKEN = re.compile(r"\S+|\n")
_NOISE = re.compile(r"\+\S+?\+|<(?!unk>)\S+?>|\[\S+?\]|\||(?i:sil|spn?|nsn)$")
_KALDI_POSITION = re.compile(r"(?<=.)_[BIES]$")
# Or the id and the score that PocketSphinx puts in brackets, which pass through in the same way.
_NUMBER = re.compile(r"-?\d+(?:[.,:]\d+)*\W?|\(\S+")
_WORDS_REMEMBERED = 1 << 14

_Piece = tuple[int, int, int]  # a symbol's code, start and end


class LabelScanner:
    """Labels may be spaced or joined. Joined ones are cut into the fewest labels that fit."""

    def __init__(self, readings: Mapping[str, bytes]) -> None:
        self._readings = {label: codes or bytes([_PAUSE]) for label, codes in readings.items()}
        self._longest = max(map(len, readings), default=0)
        self._pieces_of = lru_cache(_WORDS_REMEMBERED)(self._cut)

    def scan(self, text: str) -> tuple[Codes, Ints, Ints, Ints]:
        """The codes, starts and ends of the symbols, and which symbols are pauses."""
        pieces = [
            (code, token.start() + start, token.start() + end)
            for token in _TOKEN.finditer(text)
            for code, start, end in self._pieces_of(token[0])
        ]
        codes, starts, ends = np.array(pieces, np.int32).T.copy()
        pauses = np.flatnonzero(codes == _PAUSE).astype(np.int32)
        codes[pauses] = PUNCTUATION
        for at in np.flatnonzero(codes == FOREIGN).tolist():
            if (label := text[starts[at] : ends[at]]) != "<unk>":
                problem = (
                    f"left {label[:40]!r} as it is; if it is a phone, list it in a phone table"
                )
                warnings.warn(problem, NotationWarning, stacklevel=1)
        return codes.astype(np.uint8), starts, ends, pauses

    def unknown(self, text: str) -> list[str]:
        """The tokens of a text that are no labels, nor made of them."""
        tokens = filter(lambda token: token != "<unk>", text.split())
        return [token for token in tokens if self._pieces_of(token) == ((FOREIGN, 0, len(token)),)]

    def _cut(self, token: str) -> tuple[_Piece, ...]:
        if token == "\n":
            return ((LINE_END, 0, 1),)
        label = token if token in self._readings else _KALDI_POSITION.sub("", token)
        if label in self._readings:
            return tuple(_symbols(self._readings[label], 0, len(token)))
        if _NUMBER.fullmatch(token):
            return ((NUMBER, 0, len(token)),)
        if _NOISE.fullmatch(label):
            return ((_PAUSE, 0, len(token)),)
        return self._cut_joined(token) or ((FOREIGN, 0, len(token)),)

    def _cut_joined(self, token: str) -> tuple[_Piece, ...]:
        # From each position: the fewest labels that reach the end, and the first of them.
        best = {len(token): (0, len(token), b"")}
        for start in reversed(range(len(token))):
            ways = [
                (best[end][0] + 1, end, codes)
                for end, codes in self._labels_at(token, start)
                if end in best
            ]
            if ways:
                best[start] = min(ways, key=lambda way: (way[0], -way[1]))
        pieces: list[_Piece] = []
        start = 0
        while start in best and start < len(token):
            _, end, codes = best[start]
            pieces += _symbols(codes, start, end)
            start = end
        return tuple(pieces)

    def _labels_at(self, token: str, start: int) -> Iterator[tuple[int, bytes]]:
        for end in range(start + 1, min(start + self._longest, len(token)) + 1):
            codes = self._readings.get(token[start:end])
            # Among joined labels, SP is two phones and no silence.
            if codes and not (codes[0] == _PAUSE and end == start + 2):
                yield end, codes
        if token[start] in "+<[|" and (noise := _NOISE.match(token, start)):
            yield noise.end(), bytes([_PAUSE])
        elif token.startswith("<unk>", start):
            yield start + len("<unk>"), bytes([FOREIGN])
        elif not token[start].isalnum():
            yield start + 1, bytes([FULL_STOP if token[start] in "।?!" else PUNCTUATION])


def _symbols(codes: bytes, start: int, end: int) -> list[_Piece]:
    """The first of a label's symbols takes the whole label, and the others are empty."""
    return [(code, end if index else start, end) for index, code in enumerate(codes)]
