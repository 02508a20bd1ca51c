"""Training text as one row of word numbers, with a weight for each line."""

import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path

import numpy as np
import regex
from numpy.typing import NDArray

from shabdseema.arrays import Bools, Doubles, Floats, Ints, Longs
from shabdseema.formats.reading import read_sentences
from shabdseema.hindi.alphabets import (
    FIRST_NATIVE,
    FOREIGN,
    FULL_STOP,
    LINE_END,
    NUMBER,
    PUNCTUATION,
)
from shabdseema.hindi.variants import variant_key
from shabdseema.hindi.verbalisation import verbalise

_HINDI = r"\u0900-\u094f\u0955-\u0963\u0971-\u097f"
_TOKEN = regex.compile(rf"[{_HINDI}]+|\d+(?:[.,:/-]\d+)*|[^\W\d{_HINDI}]+|\S")
_IS_HINDI = regex.compile(f"[{_HINDI}]").match
_BETWEEN_SENTENCES = regex.compile(rf"(?<=[।?!])\s*(?=[{_HINDI}])")
_INVISIBLE = regex.compile(r"\p{Cf}")
_HELD_OUT_SHARE = 0.03
_TEMPLATE_LENGTH = 5
_SHORTEST_QUOTE, _LONGEST_QUOTE = 5, 7
"""A sentence of fewer words may occur in a line by chance, and counts only as the whole line."""
_LINE_END = array("i", [LINE_END]).tobytes()


@dataclass(frozen=True, slots=True)
class Corpus:
    """`tokens` index `forms`. Those below FIRST_NATIVE are the passed-through symbol codes."""

    forms: list[str]
    tokens: Ints
    line_weights: Floats

    @property
    def line_of(self) -> Ints:
        ends = self.tokens == LINE_END
        return np.asarray(np.cumsum(ends) - ends, np.int32)

    @property
    def token_weights(self) -> Floats:
        return self.line_weights[self.line_of]

    def counts(self) -> Doubles:
        """How often each form occurs, by weight."""
        return np.bincount(self.tokens, self.token_weights, len(self.forms)).astype(np.float64)

    def select(self, lines: Ints) -> "Corpus":
        """The given lines, in the given order."""
        edges = np.r_[0, np.flatnonzero(self.tokens == LINE_END) + 1]
        tokens = self.tokens[spans(edges[lines], np.diff(edges)[lines])]
        return Corpus(self.forms, tokens, self.line_weights[lines])

    def sample(self, lines: int, rng: np.random.Generator) -> "Corpus":
        """At most so many lines, drawn by their weights. They then count alike."""
        sort_keys = rng.exponential(size=len(self.line_weights)) / self.line_weights
        drawn = self.select(rng.permutation(np.argsort(sort_keys)[:lines]).astype(np.int32))
        return Corpus(self.forms, drawn.tokens, np.ones_like(drawn.line_weights))

    def texts(self) -> list[str]:
        """Each line's Hindi words alone, as a recogniser would write them."""
        forms = ["\n", *self.forms[1:]]
        spoken = self.tokens[(self.tokens >= FIRST_NATIVE) | (self.tokens == LINE_END)]
        text = " ".join(map(forms.__getitem__, spoken.tolist()))
        return [line.strip() for line in text.split("\n")[:-1]]

    def __add__(self, other: "Corpus") -> "Corpus":
        tokens = np.concatenate([self.tokens, other.tokens])
        return Corpus(self.forms, tokens, np.concatenate([self.line_weights, other.line_weights]))

    def where(self, keep: Bools) -> "Corpus":
        return self.select(np.flatnonzero(keep).astype(np.int32))

    def without(self, sentences: Iterable[str]) -> "Corpus":
        """The lines that quote none of the sentences, whatever their punctuation and spelling."""
        return self.where(~self.quotes(sentences))

    def quotes(self, sentences: Iterable[str]) -> Bools:
        """Whether each line holds one of the sentences, or a long stretch of one."""
        numbers = {"": LINE_END}

        def number(word: str) -> int:
            return numbers.setdefault(variant_key(word), len(numbers))

        is_kept = (self.tokens >= FIRST_NATIVE) | (self.tokens == LINE_END)
        words = np.array([number(form) for form in self.forms], np.int32)[self.tokens[is_kept]]
        line_of, found = self.line_of[is_kept], np.zeros(len(self.line_weights), np.bool_)
        quoted = ([*map(number, filter(_IS_HINDI, _split(text)))] for text in sentences)
        for length, phrases in _quoted_phrases(quoted).items():
            known, hashes = np.unique(phrases), _phrase_hashes(words, length)
            found[line_of[known[np.searchsorted(known[:-1], hashes)] == hashes]] = True
        return found


def spans(starts: Ints, lengths: Ints) -> Ints:
    """The indices of all the spans, one span after another."""
    shifts = (starts - (np.cumsum(lengths) - lengths)).astype(np.int32)
    return np.arange(lengths.sum(), dtype=np.int32) + np.repeat(shifts, lengths)


def read_corpus(
    files: Iterable[tuple[Path, float]], *, encoding: str | None = None
) -> tuple[Corpus, Corpus]:
    """The lines to train on, and the last lines of each file, held out for calibration."""
    weighted = list(files)
    corpus, file_of = read_files([path for path, _ in weighted], encoding=encoding)
    corpus.line_weights[:] *= np.array([weight for _, weight in weighted], np.float32)[file_of]
    is_held_out = last_lines(file_of)
    return corpus.where(~is_held_out), corpus.where(is_held_out)


def read_files(paths: Iterable[Path], *, encoding: str | None = None) -> tuple[Corpus, Ints]:
    """The distinct sentences of the files, as a line each, and the file that each is from.

    Some recognisers write digits and Latin acronyms, and others write what was said. So every
    second line has them in Hindi words, and the model learns both.
    """
    forms = _Forms()
    tokenisers = cycle([_Tokeniser(forms, verbalises=False), _Tokeniser(forms, verbalises=True)])
    seen: set[int] = set()
    tokens = bytearray()
    file_of: list[int] = []
    for file, path in enumerate(paths):
        for paragraph in read_sentences(path, encoding=encoding):
            for line in _BETWEEN_SENTENCES.split(paragraph.strip()):
                if hash(line) not in seen and (chunks := line.split()):
                    seen.add(hash(line))
                    tokens += b"".join(map(next(tokenisers).__getitem__, chunks)) + _LINE_END
                    file_of.append(file)
    corpus = Corpus(forms.listed, np.frombuffer(tokens, np.int32), np.ones(len(seen), np.float32))
    corpus.line_weights[:] = _novelty(corpus)
    return corpus, np.array(file_of, np.int32)


def last_lines(file_of: Ints) -> Bools:
    """Whether each line is among the last few of its file."""
    lines = np.bincount(file_of)
    first_spared = np.cumsum(lines) - (lines * _HELD_OUT_SHARE).astype(int)
    return np.asarray(np.arange(len(file_of)) >= first_spared[file_of])


class _Forms:
    """Numbers the Hindi forms as they are met."""

    def __init__(self) -> None:
        self.listed = [""] * FIRST_NATIVE
        self._numbers: dict[str, int] = {}

    def number(self, token: str) -> int:
        if not _IS_HINDI(token):
            return _code(token)
        form = unicodedata.normalize("NFC", token)
        if form not in self._numbers:
            self._numbers[form] = len(self.listed)
            self.listed.append(form)
        return self._numbers[form]


class _Tokeniser(dict[str, bytes]):
    """Maps what stands between two spaces to its tokens, packed. Each is worked out once."""

    def __init__(self, forms: _Forms, *, verbalises: bool) -> None:
        self._forms, self._verbalises = forms, verbalises

    def __missing__(self, chunk: str) -> bytes:
        tokens = _split(chunk)
        if self._verbalises and sum(token[0].isalnum() for token in tokens) == 1:
            tokens = [word for token in tokens for word in verbalise(token) or [token]]
        packed = self[chunk] = array("i", map(self._forms.number, tokens)).tobytes()
        return packed


def _split(text: str) -> list[str]:
    """Hindi words, numbers, words of other scripts and single marks of punctuation."""
    return _TOKEN.findall(_INVISIBLE.sub("", text))


def sole_form(word: str) -> str | int:
    """The Hindi form in a word that may carry punctuation, or else the word's code.

    Several forms, as in a hyphenated compound, give an empty one.
    """
    tokens = _split(word)
    if forms := [token for token in tokens if _IS_HINDI(token)]:
        return unicodedata.normalize("NFC", forms[0]) if len(forms) == 1 else ""
    return max(map(_code, tokens), default=PUNCTUATION)


def _code(token: str) -> int:
    """The code of a token that is not a Hindi word."""
    if token in "।॥?!|":
        return FULL_STOP
    if token[0].isdigit():
        return NUMBER
    return FOREIGN if token[0].isalpha() else PUNCTUATION


def _phrase_hashes(tokens: NDArray[np.integer], length: int) -> Longs:
    """A hash of each token with those before it."""
    hashes = np.zeros(len(tokens), np.int64)
    for shift in range(length):
        hashes *= 1_000_003
        hashes += np.roll(tokens, shift)
    return hashes


def _quoted_phrases(sentences: Iterable[list[int]]) -> dict[int, list[int]]:
    """By their lengths, the hashes of the phrases that show a line to quote some sentence."""
    phrases: defaultdict[int, list[int]] = defaultdict(list)
    for words in filter(None, sentences):
        marked = words if len(words) >= _SHORTEST_QUOTE else [LINE_END, *words, LINE_END]
        length = min(len(marked), _LONGEST_QUOTE)
        phrases[length] += _phrase_hashes(np.array(marked), length)[length - 1 :].tolist()
    return phrases


def _novelty(corpus: Corpus) -> Doubles:
    """Near 1 for an ordinary line, and small for one of many made from the same template."""
    phrases = _phrase_hashes(corpus.tokens, _TEMPLATE_LENGTH)
    _, phrase_of, repeats = np.unique(phrases, return_inverse=True, return_counts=True)
    novel = np.minimum(1, np.sqrt(8 / repeats[phrase_of]))
    line_of = corpus.line_of
    return (np.bincount(line_of, novel) / np.bincount(line_of)) ** 3
