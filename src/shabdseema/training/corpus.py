"""Training text as one row of word numbers, with a weight for each line."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import regex

from shabdseema.arrays import Bools, Doubles, Floats, Ints
from shabdseema.formats.reading import read_sentences
from shabdseema.hindi.alphabets import (
    FIRST_NATIVE,
    FOREIGN,
    FULL_STOP,
    LINE_END,
    NUMBER,
    PUNCTUATION,
)

_HINDI = r"\u0900-\u094f\u0955-\u0963\u0971-\u097f"
_TOKEN = regex.compile(rf"[{_HINDI}]+|\d+(?:[.,:/-]\d+)*|[^\W\d{_HINDI}]+|\S")
_IS_HINDI = regex.compile(f"[{_HINDI}]").match
_INVISIBLE = regex.compile(r"\p{Cf}")
_HELD_OUT_SHARE = 0.03
_TEMPLATE_LENGTH = 5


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
        luck = rng.exponential(size=len(self.line_weights)) / self.line_weights
        drawn = self.select(rng.permutation(np.argsort(luck)[:lines]).astype(np.int32))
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


def spans(starts: Ints, lengths: Ints) -> Ints:
    """The indices of all the spans, one span after another."""
    shifts = (starts - (np.cumsum(lengths) - lengths)).astype(np.int32)
    return np.arange(lengths.sum(), dtype=np.int32) + np.repeat(shifts, lengths)


def read_corpus(
    files: Iterable[tuple[Path, float]], *, encoding: str | None = None
) -> tuple[Corpus, Corpus]:
    """The lines to train on, and the last lines of each file, held out for calibration."""
    forms = [""] * FIRST_NATIVE
    numbers: dict[str, int] = {}
    seen: set[str] = set()
    tokens: list[int] = []
    weights: list[float] = []
    held_out: list[bool] = []
    for path, weight in files:
        before = len(weights)
        for line in read_sentences(path, encoding=encoding):
            if line not in seen and line.strip():
                seen.add(line)
                for token in _TOKEN.findall(_INVISIBLE.sub("", line)):
                    if token not in numbers:
                        numbers[token] = _number(token, forms, numbers)
                    tokens.append(numbers[token])
                tokens.append(LINE_END)
                weights.append(weight)
        lines = len(weights) - before
        spared = int(lines * _HELD_OUT_SHARE)
        held_out += [False] * (lines - spared) + [True] * spared
    corpus = Corpus(forms, np.array(tokens, np.int32), np.array(weights, np.float32))
    corpus.line_weights[:] *= _novelty(corpus)
    is_held_out = np.array(held_out, np.bool_)
    return corpus.where(~is_held_out), corpus.where(is_held_out)


def _number(token: str, forms: list[str], numbers: dict[str, int]) -> int:
    if _IS_HINDI(token):
        form = unicodedata.normalize("NFC", token)
        if form not in numbers:
            numbers[form] = len(forms)
            forms.append(form)
        return numbers[form]
    if token in "।॥?!|":
        return FULL_STOP
    if token[0].isdigit():
        return NUMBER
    return FOREIGN if token[0].isalpha() else PUNCTUATION


def _novelty(corpus: Corpus) -> Doubles:
    """Near 1 for an ordinary line, and small for one of many made from the same template."""
    phrases = np.zeros(len(corpus.tokens), np.int64)
    for shift in range(_TEMPLATE_LENGTH):
        phrases = phrases * 1_000_003 + np.roll(corpus.tokens, shift)
    _, phrase_of, repeats = np.unique(phrases, return_inverse=True, return_counts=True)
    novel = np.minimum(1, np.sqrt(8 / repeats[phrase_of]))
    line_of = corpus.line_of
    return (np.bincount(line_of, novel) / np.bincount(line_of)) ** 3
