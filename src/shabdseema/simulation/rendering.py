"""Put misheard words back among the spaces, digits and punctuation of their lines."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from shabdseema.hindi.alphabets import FIRST_NATIVE, NASALISED, PHONEMES
from shabdseema.simulation.hearing import EDGE, GAP, Hearing, Rule
from shabdseema.simulation.respelling import spliced, written
from shabdseema.simulation.results import Edit, Simulation
from shabdseema.simulation.transcript import Transcript

Spacing = Literal["none", "true", "heard"]
"""Which spaces are written: none, the source's, or those that the engine heard."""

_SPACES = re.compile(r"[^\S\n]+")
_GAP, _EDGE = bytes([GAP]), bytes([EDGE])


class _Piece(NamedTuple):
    """Word number `word` as it came out, or else what stood between two words, and what is left."""

    shown: str
    word: int | None = None
    between: str = ""


class Renderer:
    """Writes what an engine heard of a transcript, line by line."""

    def __init__(self, said: Transcript, hearing: Hearing, notation: str, spacing: Spacing) -> None:
        self._said = said
        self._notation = notation
        self._spacing = spacing
        self._rules = hearing.rules.tobytes()
        self._heard = hearing.codes.tobytes()
        self._first_codes: list[int] = said.first_codes.tolist()
        # What was heard for clean symbol i is _heard[_places[i]:_places[i + 1]].
        self._places = np.searchsorted(hearing.origins, np.arange(len(said.codes) + 1))
        self._first_heard: list[int] = self._places[said.first_codes].tolist()

    def text(self, line: int) -> str:
        return "".join([piece.shown for piece in self._pieces(line)])

    def simulation(self, line: int) -> Simulation:
        said = self._said
        line_start, next_line = said.line_starts[line : line + 2]
        pieces = self._pieces(line)
        boundaries: set[int] = set()
        edits: list[Edit] = []
        symbols = at = 0
        for shown, word, between in pieces:
            if word is None:
                boundaries.update(at + place for place in _after_spaces(between, shown))
            else:
                edits += self._edits(word, line_start, at, at + len(shown))
                codes = said.words[word].codes
                symbols += len(codes)
                if said.alphabet is PHONEMES:
                    symbols -= codes.count(PHONEMES.code[NASALISED])
            at += len(shown)

        text = "".join([piece.shown for piece in pieces])
        first, last = len(text) - len(text.lstrip()), len(text.rstrip())
        inside = tuple(sorted(place for place in boundaries if first < place < last))
        source = said.text[line_start : next_line - 1]
        return Simulation(text, source, inside, tuple(edits), symbols)

    def _pieces(self, line: int) -> list[_Piece]:
        said = self._said
        at = said.line_starts[line]
        pieces: list[_Piece] = []
        keep_space = self._spacing != "none"
        for number in range(said.first_words[line], said.first_words[line + 1]):
            word = said.words[number]
            heard = self._heard[self._first_heard[number] : self._first_heard[number + 1]]
            shown = self._word(number, heard.rstrip(_GAP + _EDGE))
            between = said.text[at : word.start]
            keep_space |= self._spacing != "none" and not between.isspace()
            pieces += _between(between, keep_space), _Piece(shown, number)
            at = word.end
            if self._spacing == "heard":
                keep_space = heard.endswith((_GAP, _EDGE))
            elif self._spacing == "true":  # A word that was lost leaves no second space.
                keep_space = bool(shown)
        rest = said.text[at : said.line_starts[line + 1] - 1]
        return [*pieces, _between(rest, self._spacing != "none")]

    def _word(self, number: int, heard: bytes) -> str:
        said = self._said
        word = said.words[number]
        if self._spacing == "true":
            heard = heard.replace(_GAP, b"")
        if self._notation == said.notation and heard == word.codes:
            text = said.text[word.start : word.end]
        elif self._notation == said.notation and said.alphabet is said.symbols.alphabet:
            *symbols, after = self._heard_for_each(number)
            symbols[-1] += after
            if self._spacing == "true":
                symbols = [codes.replace(_GAP, b"") for codes in symbols]
            text = spliced(said, word, symbols).rstrip()
        else:
            text = written(heard, said.alphabet, self._notation)
        return "".join(text.split()) if self._spacing == "none" else text

    def _heard_for_each(self, number: int) -> list[bytes]:
        """What was heard for each symbol of a word, and for the place after it."""
        places = self._places[self._first_codes[number] : self._first_codes[number + 1] + 1]
        heard = [self._heard[start:end] for start, end in pairwise(places.tolist())]
        heard[-1] = heard[-1].removesuffix(_EDGE)
        return heard

    def _edits(self, number: int, line_start: int, start: int, end: int) -> Iterator[Edit]:
        word = self._said.words[number]
        first, after = self._first_codes[number : number + 2]
        codes = self._said.codes[first:after].tobytes()
        if codes == self._heard[self._first_heard[number] : self._first_heard[number + 1]]:
            return
        spans = (word.start - line_start, word.end - line_start, start, end)
        for position, heard in enumerate(self._heard_for_each(number)):
            said = codes[position : position + 1].removesuffix(_EDGE)
            if heard != said:
                rule = self._rules[first + position]
                label = Rule(rule).label if rule else _shape(said, heard)
                yield Edit(label, self._named(said), self._named(heard), position, *spans)

    def _named(self, codes: bytes) -> str:
        names = self._said.alphabet.symbols
        return "".join([names[code] if code >= FIRST_NATIVE else " " for code in codes])


def _between(text: str, keep_space: bool) -> _Piece:
    if keep_space:
        return _Piece(text, None, text)
    return _Piece("" if text == " " else _SPACES.sub("", text), None, text)


def _after_spaces(between: str, shown: str) -> Iterator[int]:
    """The places in `shown` that follow the spaces of `between`."""
    removed = 0
    for spaces in _SPACES.finditer(between):
        removed += len(spaces[0]) if shown != between else 0
        yield spaces.end() - removed


def _shape(said: bytes, heard: bytes) -> str:
    """The name of an edit that no rule of the paper made."""
    if (_GAP in said) != (_GAP in heard):
        return "merge" if _GAP in said else "split"
    if not heard:
        return "deletion"
    return "insertion" if said in heard else "substitution"
