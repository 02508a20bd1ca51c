"""Read Roman Hindi: each typed word's candidates are the edges of a lattice, which is rescored."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Ints, Records
from shabdseema.decoder.forms import letters_of
from shabdseema.decoder.lattice import EDGE, UNKNOWN
from shabdseema.decoder.lexicon import look_up
from shabdseema.decoder.nbest import paths_of_lines
from shabdseema.decoder.second_pass import best_path, edge_posteriors, rescore
from shabdseema.hindi.alphabets import (
    FIRST_NATIVE,
    FOREIGN,
    FULL_STOP,
    LETTERS,
    LINE_END,
    NUMBER,
    PUNCTUATION,
)
from shabdseema.hindi.verbalisation import latin_letter_names
from shabdseema.lm.spellings import Spellings
from shabdseema.lm.word_model import SENTENCE_BOUNDARY, UNKNOWN_TOKEN, WordModel
from shabdseema.roman.detection import english_pieces, hindi_odds
from shabdseema.roman.model import RomanModel
from shabdseema.roman.pieces import PIECE, Piece, letter_offsets, ordinal, plain_letters
from shabdseema.roman.search import CANDIDATE, Settings, Words, find_candidates
from shabdseema.threads import batches

_MARKS = {
    "end": (LINE_END, SENTENCE_BOUNDARY),
    "stop": (FULL_STOP, SENTENCE_BOUNDARY),
    "mark": (PUNCTUATION, PUNCTUATION),
    "bracket": (PUNCTUATION, PUNCTUATION),
    "number": (NUMBER, NUMBER),
    "ordinal": (NUMBER, NUMBER),
    "foreign": (FOREIGN, FOREIGN),
    "other": (FOREIGN, FOREIGN),
}
"""The word and the token of each kind of piece that is passed through."""
_LETTER_NAMES = latin_letter_names()
"""A capital that stands alone is an initial."""
_BEAM = 10.0
_ROW_LETTERS, _BATCH_LETTERS = 4000, 60_000
_SPLIT_COST, _SPACE_COST = 7.0, 3.0
"""Of words that have run together in a line with spaces, and of each space that they lack."""
_LONGEST_SPACED = 20
"""A longer run of letters has lost its spaces, whatever the rest of its line has."""
_ACRONYM_COST_A_LETTER = 2.5
_CAPITALS_COST = 8.0
"""Of a Hindi word in capitals, in a line that is not all so."""
_ACRONYM = re.compile("[A-Z]{2,8}(?:'?s)?")
_UNREAD_COST_A_LETTER = 50.0
"""Letters that make no word at all stay as they are."""
_KNOWN_RIGHT, _UNKNOWN_RIGHT = 0.96, 0.3
"""How often a word with no rival in the lattice is right."""


class ReadWord(NamedTuple):
    """`text` stands for `line[start:end]`."""

    start: int
    end: int
    text: str
    confidence: float
    known: bool


class ReadLine(NamedTuple):
    """A line's Roman Hindi words in Devanagari. All else is to stay as it is."""

    words: list[ReadWord]
    others: list[tuple[list[ReadWord], float]]  # each with its odds against `words`


class _Run(NamedTuple):
    """All that decides a typed word's candidates."""

    letters: bytes
    is_unspaced: bool
    is_seen: bool  # as a word of Roman Hindi or of English
    stay_cost: float  # of leaving it as it is


class _Row(NamedTuple):
    """A line, or a part of a very long one."""

    line: int
    pieces: list[Piece]
    is_spaced: bool
    is_shouted: bool


@dataclass(frozen=True)
class Reader:
    model: RomanModel
    words: Words
    word_model: WordModel
    spellings: Spellings
    listed: Sequence[Words] = ()  # the user's own
    settings: Settings = field(default_factory=Settings)

    def read(self, lines: Sequence[str], n_best: int = 1) -> list[ReadLine]:
        readings = [ReadLine([], []) for _ in lines]
        for rows in batches(
            _rows(lines), lambda row: row.pieces[-1].end() - row.pieces[0].start(), _BATCH_LETTERS
        ):
            for row, (words, others) in zip(rows, self._read(rows, n_best), strict=True):
                readings[row.line].words.extend(words)
                if len(lines[row.line]) < _ROW_LETTERS:
                    readings[row.line].others.extend(others)
        return readings

    def _read(self, rows: Sequence[_Row], n_best: int) -> Iterator[ReadLine]:
        keys = list(self._keys(rows))
        pieces = [piece for row in rows for piece in (*row.pieces, None)]
        candidates, numbers = self._candidates(keys)
        edges, sources, owners = _lattice(candidates, numbers)
        graph = rescore(edges, self.word_model, _BEAM)
        right = np.where(edges["word"] == UNKNOWN, _UNKNOWN_RIGHT, _KNOWN_RIGHT)
        confidences = (edge_posteriors(graph) * right).round(4)

        def words_of(path: Ints) -> Iterator[list[ReadWord]]:
            """For each row that the path runs through."""
            words: list[ReadWord] = []
            chosen = candidates[sources[path]].tolist()
            columns = zip(owners[path].tolist(), confidences[path].tolist(), chosen, strict=True)
            for owner, confidence, (_, start, end, word, *_, letters) in columns:
                if not (piece := pieces[owner]):
                    yield words
                    words = []
                    continue
                if piece.lastgroup == "ordinal":
                    text, end = ordinal(piece[0]), len(piece[0])
                elif word >= FIRST_NATIVE or word == UNKNOWN:
                    text = (
                        "".join(LETTERS.decode(letters))
                        if word == UNKNOWN
                        else self.spellings[word]
                    )
                elif (text := _LETTER_NAMES.get(piece[0], "")) != keys[owner]:
                    continue
                words.append(ReadWord(*_span(piece, start, end), text, confidence, word != UNKNOWN))

        ranked = paths_of_lines(graph, n_best) if n_best > 1 else iter(())
        for words in words_of(best_path(graph)):
            paths = list(next(ranked, ()))
            others = ((it.edges, float(np.exp(paths[0].cost - it.cost))) for it in paths[1:])
            yield ReadLine(words, [(next(words_of(path)), odds) for path, odds in others])

    def _keys(self, rows: Sequence[_Row]) -> Iterator[_Run | str]:
        """For each piece and row's end: a run, a Devanagari word, or the kind of a mark."""
        typed = {piece[0] for row in rows for piece in row.pieces if piece.lastgroup == "typed"}
        letters = {word: plain_letters(word) for word in typed}
        odds = hindi_odds(letters, self.model)
        for row in rows:
            english = english_pieces(row.pieces, odds)
            for index, piece in enumerate(row.pieces):
                word, kind = piece[0], piece.lastgroup or ""
                if kind != "typed":
                    yield word if kind == "devanagari" else kind
                elif index in english or not letters[word]:
                    yield "foreign"
                elif word in _LETTER_NAMES and not row.is_shouted:
                    yield _LETTER_NAMES[word]
                else:
                    yield _run(word, letters[word], row, is_seen=odds[word] != 0)
            yield "end"

    def _candidates(self, keys: Sequence[_Run | str]) -> tuple[Records, Ints]:
        """The candidates of the distinct keys, in order, and each key's number among those."""
        distinct = dict.fromkeys(keys)
        runs = [key for key in distinct if isinstance(key, _Run)]
        others = [key for key in distinct if isinstance(key, str)]
        typed, are_unspaced = [run.letters for run in runs], [run.is_unspaced for run in runs]
        found, *listed = (
            find_candidates(typed, are_unspaced, self.model, words, self.settings)
            for words in (self.words, *self.listed)
        )
        staying = [
            (number, 0, len(run.letters), FOREIGN, FOREIGN, run.stay_cost, 0, b"")
            for number, run in enumerate(runs)
        ]
        passed = [
            (number, 0, 1, word, token, 0, 0, b"")
            for number, (word, token) in enumerate(self._passed(others), len(runs))
        ]
        parts = [found, self._parts_of_unknown(runs, found), np.array(staying + passed, CANDIDATE)]
        parts += (own[own["word"] != UNKNOWN] for own in listed)
        candidates = np.concatenate(parts)
        number_of = {key: number for number, key in enumerate(chain(runs, others))}
        numbers = np.array([number_of[key] for key in keys], np.int32)
        return candidates[np.lexsort((candidates["end"], candidates["run"]))], numbers

    def _parts_of_unknown(self, runs: Sequence[_Run], found: Records) -> Records:
        """What seems an unknown word may be known ones that have run together."""
        best = found["run"][(found["word"] == UNKNOWN) & (found["above_best"] < 1e-3)].tolist()
        numbers = [at for at in best if not (runs[at].is_unspaced or runs[at].is_seen)]
        typed = [runs[at].letters for at in numbers]
        parts = find_candidates(typed, [True] * len(typed), self.model, self.words, self.settings)
        parts["run"] = np.array(numbers, np.int32)[parts["run"]]
        parts["cost"] += np.where(parts["start"] > 0, _SPACE_COST, _SPLIT_COST)
        is_whole = (parts["start"] == 0) & (
            parts["end"] == [len(runs[at].letters) for at in parts["run"]]
        )
        return parts[np.flatnonzero((parts["word"] != UNKNOWN) & ~is_whole)]

    def _passed(self, keys: Sequence[str]) -> list[tuple[int, int]]:
        """The word and the token of each key. Devanagari words are context for the typed ones."""
        words = [LETTERS.folded(letters) + b"\0" for letters in letters_of(keys)]
        starts = np.cumsum([0, *map(len, words)])
        codes = np.frombuffer(bytearray(b"".join(words)), np.uint8)
        boundaries, numbers = codes == LINE_END, np.full(len(codes), UNKNOWN_TOKEN, np.int32)
        boundaries[starts[:-1]] = True
        look_up(self.words.lexicon, codes, boundaries, numbers)
        tokens = np.where(numbers < len(self.words.lexicon.unigrams), numbers, UNKNOWN_TOKEN)
        found = zip(keys, tokens[starts[:-1]].tolist(), strict=True)
        return [_MARKS.get(key, (FOREIGN, token)) for key, token in found]


def _rows(lines: Sequence[str]) -> Iterator[_Row]:
    for number, line in enumerate(lines):
        is_spaced, is_shouted = len(line.split(maxsplit=1)) > 1, line.isupper()
        found = PIECE.finditer(line)
        rows = batches(found, _size, _ROW_LETTERS) if len(line) > _ROW_LETTERS else [list(found)]
        for pieces in filter(None, rows):
            yield _Row(number, pieces, is_spaced, is_shouted)


def _size(piece: Piece) -> int:
    return len(piece[0])


def _run(word: str, letters: bytes, row: _Row, *, is_seen: bool) -> _Run:
    is_word = row.is_spaced and len(letters) <= _LONGEST_SPACED
    stay_cost = _UNREAD_COST_A_LETTER * len(letters)
    if _ACRONYM.fullmatch(word):
        stay_cost = _ACRONYM_COST_A_LETTER * len(letters) - _CAPITALS_COST * (not row.is_shouted)
    return _Run(letters, not (is_word or is_seen), is_seen, stay_cost)


def _span(piece: Piece, start: int, end: int) -> tuple[int, int]:
    """Where some of a piece's plain letters stand in its line."""
    if not (piece[0].isascii() and piece[0].isalnum()):
        offsets = letter_offsets(piece[0])
        start, end = offsets[start] if start else 0, offsets[end]
    return piece.start() + start, piece.start() + end


def _lattice(candidates: Records, numbers: Ints) -> tuple[Records, Ints, Ints]:
    """The edges of a row of runs, with the candidate and the place in the row of each."""
    firsts = candidates["run"].searchsorted(np.arange(numbers.max() + 2))
    counts, lengths = np.diff(firsts)[numbers], candidates["end"][firsts[numbers + 1] - 1]
    owners = np.arange(len(numbers), dtype=np.int32).repeat(counts)
    sources = np.arange(len(owners)) + (firsts[numbers] - counts.cumsum() + counts)[owners]
    edges = np.zeros(len(sources), EDGE)
    for name in ("start", "end", "word", "token", "cost", "above_best"):
        edges[name] = candidates[name][sources]
    offsets = (lengths.cumsum() - lengths)[owners]
    edges["start"] += offsets
    edges["end"] += offsets
    return edges, sources.astype(np.int32), owners
