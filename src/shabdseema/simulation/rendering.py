"""Put an engine's words back among the spaces, digits and punctuation of their lines.

A word that has errors keeps as much of its own spelling as came out right.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import islice, pairwise
from typing import Literal

import numpy as np

from shabdseema.arrays import Bools, Codes
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, NASALISED, PHONEMES, Alphabet
from shabdseema.hindi.bulk_spelling import spell_many
from shabdseema.hindi.pronunciation import pronounce
from shabdseema.simulation.engine import EDGE, GAP, EngineOutput, ErrorRule
from shabdseema.simulation.phone_spellings import PhoneSpellings
from shabdseema.simulation.randomness import Indices, RandomStreams
from shabdseema.simulation.results import Edit, Simulation
from shabdseema.simulation.said import SaidLines, ended_words, split_words
from shabdseema.text.notations import SEPARATORS, readings, spellings
from shabdseema.text.writing import write

Spacing = Literal["none", "true", "engine"]
"""Which spaces are written: none, the source's, or the engine's."""

_SPACES = re.compile(r"[^\S\n]+")
_GAP, _EDGE = bytes([GAP]), bytes([EDGE])
_TILDE = PHONEMES.code[NASALISED]
_CHOICE_OF_SPELLING = 9  # a counter of the random streams that no engine uses


@dataclass(frozen=True, slots=True)
class Style:
    """How the output is written. `spellings` are the engine's own, for IPA."""

    notation: str
    spacing: Spacing
    spellings: PhoneSpellings | None = None


class Renderer:
    """Writes what an engine made of some lines."""

    def __init__(
        self, said: SaidLines, output: EngineOutput, style: Style, streams: RandomStreams
    ) -> None:
        self._said = said
        self._output = output
        self._style = style
        # What came out for clean symbol i is output.codes[_places[i]:_places[i + 1]].
        self._places: Indices = np.append(0, np.bincount(output.origins, None, len(said.codes)))
        np.cumsum(self._places, out=self._places)
        codes, is_closed = self._word_codes()
        if style.spellings and style.notation == "ipa":
            lines = np.repeat(np.arange(len(streams.keys)), self._line_sizes(codes))
            draws = streams.of_symbols(lines).uniform(_CHOICE_OF_SPELLING)
            self._words = style.spellings.write(codes, draws)
        else:
            self._words = self._spelt(split_words(codes))
        self._between = self._shown_between(is_closed)
        if style.spacing == "none":  # The source may space its phones.
            self._words = _without_spaces(self._words)

    def texts(self) -> list[str]:
        said, pieces = self._said, self._between + self._words
        pieces[::2], pieces[1::2] = self._between, self._words
        rows = "".join(pieces).split("\n")
        if len(rows) == len(said.line_starts) - 1:
            return rows
        # A caller's line may hold newlines of its own.
        remaining, spans = iter(rows), pairwise(said.line_starts.tolist())
        return ["\n".join(islice(remaining, said.text.count("\n", a, b - 1) + 1)) for a, b in spans]

    def simulations(self) -> list[Simulation]:
        return list(map(self._simulation, range(len(self._said.line_starts) - 1)))

    def _word_codes(self) -> tuple[Codes, Bools]:
        """The output with an EDGE after each word, and whether the engine ended each itself."""
        codes, edges = self._output.codes, self._places[self._said.first_codes]
        ends = edges[1:]
        is_closed = ends > edges[:-1]
        is_closed[is_closed] = codes[ends[is_closed] - 1] < FIRST_NATIVE
        is_kept = codes >= FIRST_NATIVE
        if self._style.spacing == "engine":
            is_kept |= codes == GAP
            is_kept[ends[is_closed] - 1] = False
        return ended_words(codes, is_kept, ends), is_closed

    def _line_sizes(self, codes: Codes) -> Indices:
        word_starts = np.append(0, np.flatnonzero(codes == EDGE) + 1)
        return np.diff(word_starts[self._said.first_words])

    def _spelt(self, heard: list[bytes]) -> list[str]:
        """In the source's own notation, a word keeps its spelling where it came out right."""
        said, notation = self._said, self._style.notation
        if notation != said.notation:
            return _write_words(heard, said.alphabet, notation)
        words = said.words.copy()
        changed = [word for word, codes in enumerate(heard) if codes != said.word_codes[word]]
        afresh = _write_words([heard[word] for word in changed], said.alphabet, notation)
        for word, text in zip(changed, afresh, strict=True):
            words[word] = text
        if said.alphabet is said.symbols.alphabet:
            for word in self._needing_splicing(changed, heard):
                words[word] = self._spliced(word)
        return words

    def _needing_splicing(self, words: list[int], heard: list[bytes]) -> list[int]:
        """Those that could lose their own spelling if all their symbols were written afresh."""
        said, notation = self._said, self._style.notation
        if not _is_symbol_by_symbol(said.alphabet, notation):
            return words
        usual = _write_words([said.word_codes[word] for word in words], said.alphabet, notation)
        return [
            word
            for word, text in zip(words, usual, strict=True)
            # A tilde is written as one piece with its vowel.
            if text != said.words[word] or (said.alphabet is PHONEMES and _TILDE in heard[word])
        ]

    def _spliced(self, word: int) -> str:
        *symbols, after = self._outputs_of_symbols(word)
        symbols[-1] += after
        if self._style.spacing == "true":
            symbols = [codes.replace(_GAP, b"") for codes in symbols]
        return _splice(self._said, word, symbols, self._style.notation).rstrip()

    def _shown_between(self, is_closed: Bools) -> list[str]:
        """What is written before each word, and after the last."""
        said, spacing = self._said, self._style.spacing
        if spacing == "none":
            return _without_spaces(said.between)
        if spacing == "true":  # A word that was lost leaves no second space.
            is_closed = np.array(list(map(bool, self._words)), np.bool_)
        is_dropped = np.append(False, ~is_closed)
        is_dropped[said.first_words] = False
        between = said.between.copy()
        for word in np.flatnonzero(is_dropped).tolist():
            if between[word].isspace():
                between[word] = _SPACES.sub("", between[word])
        return between

    def _outputs_of_symbols(self, word: int) -> list[bytes]:
        """What came out for each symbol of a word, and for the place after it."""
        first, after = self._said.first_codes[word : word + 2].tolist()
        codes = self._output_bytes
        outputs = [codes[a:b] for a, b in pairwise(self._places[first : after + 1].tolist())]
        outputs[-1] = outputs[-1].removesuffix(_EDGE)
        return outputs

    @cached_property
    def _output_bytes(self) -> bytes:
        return self._output.codes.tobytes()

    @cached_property
    def _has_edits(self) -> list[bool]:
        """For each word, whether it or the space after it changed."""
        said, firsts = self._said.codes.tobytes(), self._said.first_codes
        spans = zip(pairwise(firsts.tolist()), pairwise(self._places[firsts].tolist()), strict=True)
        return [said[a:b] != self._output_bytes[c:d] for (a, b), (c, d) in spans]

    def _simulation(self, line: int) -> Simulation:
        said = self._said
        line_start, next_line = said.line_starts[line : line + 2].tolist()
        first, after = said.first_words[line : line + 2].tolist()
        source = said.text[line_start : next_line - 1]
        starts = (said.starts[first:after] - line_start).tolist()
        ends = (said.ends[first:after] - line_start).tolist()
        pieces: list[str] = []
        boundaries: set[int] = set()
        edits: list[Edit] = []
        spans: list[tuple[int, int, int, int]] = []
        read = written = 0
        for word, start in enumerate([*starts, len(source)], first):
            between = source[read:start]
            is_whole = self._between[word] == said.between[word]
            shown = between if is_whole else _SPACES.sub("", between)
            boundaries.update(written + place for place in _after_spaces(between, shown))
            pieces.append(shown)
            written += len(shown)
            if word < after:
                shown = self._words[word]
                read = ends[word - first]
                spans.append((start, read, written, written + len(shown)))
                if self._has_edits[word]:
                    edits += self._edits(word, spans[-1])
                pieces.append(shown)
                written += len(shown)

        text, codes = "".join(pieces), b"".join(said.word_codes[first:after])
        opening, closing = len(text) - len(text.lstrip()), len(text.rstrip())
        inside = tuple(sorted(place for place in boundaries if opening < place < closing))
        symbols = len(codes) - (codes.count(_TILDE) if said.alphabet is PHONEMES else 0)
        return Simulation(text, source, inside, tuple(edits), symbols, tuple(spans))

    def _edits(self, word: int, spans: tuple[int, int, int, int]) -> Iterator[Edit]:
        first, after = self._said.first_codes[word : word + 2].tolist()
        codes, rules = self._said.codes[first:after].tobytes(), self._output.rules[first:after]
        for position, output in enumerate(self._outputs_of_symbols(word)):
            said = codes[position : position + 1].removesuffix(_EDGE)
            # The space beside a word with no sounds, such as a stray sign, is not the engine's.
            is_moot = said == _GAP and not all(self._said.word_codes[word : word + 2])
            if output != said and not is_moot:
                rule = rules[position]
                label = ErrorRule(rule).label if rule else _kind_of_edit(said, output)
                yield Edit(label, self._named(said), self._named(output), position, *spans)

    def _named(self, codes: bytes) -> str:
        names = self._said.alphabet.symbols
        return "".join([names[code] if code >= FIRST_NATIVE else " " for code in codes])


def _without_spaces(texts: list[str]) -> list[str]:
    return ["" if text == " " else _SPACES.sub("", text) for text in texts]


def _after_spaces(between: str, shown: str) -> Iterator[int]:
    """The places in `shown` that follow the spaces of `between`."""
    removed = 0
    for spaces in _SPACES.finditer(between):
        removed += len(spaces[0]) if shown != between else 0
        yield spaces.end() - removed


def _kind_of_edit(said: bytes, output: bytes) -> str:
    """The name of an edit that no rule of the paper made."""
    if (_GAP in said) != (_GAP in output):
        return "merge" if _GAP in said else "split"
    if not output:
        return "deletion"
    return "insertion" if said in output else "substitution"


def _is_symbol_by_symbol(alphabet: Alphabet, notation: str) -> bool:
    """Whether each symbol has one spelling, whatever stands around it."""
    return notation == "devanagari" if alphabet is LETTERS else notation in ("ipa", "wx")


def _write_words(words: list[bytes], alphabet: Alphabet, notation: str) -> list[str]:
    """Each word's symbols as `notation` writes them, with a space for each GAP."""
    row = b"\0".join([*words, b""])
    if _is_symbol_by_symbol(alphabet, notation):
        text = row.decode("latin-1").translate(_spelling_table(alphabet, notation))
        # A tilde stands on its vowel, before the length mark.
        return text.replace(f"ː{NASALISED}", f"{NASALISED}ː").split("\0")[:-1]
    if notation == "devanagari" and GAP not in row:
        return spell_many(words)
    return [_written(word, alphabet, notation) for word in words]


@cache
def _spelling_table(alphabet: Alphabet, notation: str) -> list[str]:
    names = alphabet.symbols[FIRST_NATIVE:]
    table = ["\0"] * FIRST_NATIVE
    table[GAP] = " "
    table += names if alphabet is LETTERS else [spellings(notation)[name] for name in names]
    return table


@lru_cache(maxsize=1 << 16)
def _written(codes: bytes, alphabet: Alphabet, notation: str) -> str:
    if GAP in codes:
        return " ".join(_written(part, alphabet, notation) for part in codes.split(_GAP))
    if alphabet is LETTERS:
        letters = "".join(LETTERS.decode(codes))
        return letters if notation == "devanagari" else write(pronounce(letters), notation)
    return write(codes, notation)


def _splice(lines: SaidLines, word: int, outputs: list[bytes], notation: str) -> str:
    """A word's own text, rewritten only where its symbol `i` came out as another `outputs[i]`."""
    first_code = lines.first_codes[word]
    said = lines.codes[first_code : first_code + len(outputs)].tobytes()
    first = int(lines.first_symbols[word])
    span = slice(first, first + len(said))
    starts, ends = lines.symbols.starts[span].tolist(), lines.symbols.ends[span].tolist()
    # One piece of text may stand for several symbols, as ẽː does.
    heads = [at for at, (start, end) in enumerate(zip(starts, ends, strict=True)) if end > start]
    pieces = []
    for head, after in zip(heads, [*heads[1:], len(starts)], strict=True):
        codes = b"".join(outputs[head:after])
        if codes == said[head:after]:
            pieces.append(lines.text[starts[head] : ends[head]])
        elif codes:
            pieces.append(_written(codes, lines.alphabet, notation))

    if len(heads) > 1 and starts[heads[1]] > ends[0]:
        return " ".join(pieces)  # The source separates its phones.
    if notation in SEPARATORS:
        pairs = zip(["", *pieces], pieces, strict=False)
        pieces = [_separator(before, piece, notation) + piece for before, piece in pairs]
    return "".join(pieces)


@lru_cache(maxsize=1 << 16)
def _separator(before: str, piece: str, notation: str) -> str:
    """What keeps two new neighbours, such as k and h, from being read as one sound."""
    joined = before + piece
    fuses = any(
        joined[start:end] in _spellings(notation)
        for start in range(len(before))
        for end in range(len(before) + 1, len(joined) + 1)
    )
    return SEPARATORS[notation] if fuses else ""


@cache
def _spellings(notation: str) -> frozenset[str]:
    return frozenset(readings(notation, PHONEMES))
