"""Training text for punctuation: words, and the marks that may follow each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Ints
from shabdseema.files.lexicons import lexicon_rows
from shabdseema.files.lines import read_lines
from shabdseema.hindi.abbreviations import is_abbreviation
from shabdseema.hindi.letters import ANY_LETTER
from shabdseema.writing.punctuation_model import COMMA, DANDA, EDGE, MARKS, NO_MARK, QUESTION

# A label is a set of marks, as bits, since a text may not say which of them is right.
_NONE, _COMMA, _DANDA, _QUESTION = (1 << mark for mark in (NO_MARK, COMMA, DANDA, QUESTION))
_END = _DANDA | _QUESTION
ANY_MARK = _NONE | _COMMA | _END
_WORD = re.compile(rf"(\d+(?:[.,:/]\d+)*|[{ANY_LETTER}\u200c\u200d]+|[A-Za-z]+)")
_UNSPOKEN = re.compile(r"\([^()]*\)|\[[^][]*\]|^\W*\d+[.)] ")
_LATIN = re.compile("[A-Za-z]")
_RARELY_ENDED = 0.1
_FOLLOWS_ON = 0.6
"""How often a drawn line is followed by the file's next line, and not by a random one."""
_EDGES = 0.08
_OPENED = 0.2
_SHOWN = 0.12
"""The share of passages that show some of their marks, as Whisper's text does."""
_PASSAGE_LINES = 12


class Vocabulary(dict[str, int]):
    """Numbers words as they come. The marks have their own numbers, and EDGE has 0."""

    def __init__(self) -> None:
        super().__init__({word: number for number, word in enumerate((EDGE, *MARKS[1:]))})

    def __missing__(self, word: str) -> int:
        self[word] = len(self)
        return self[word]


@dataclass(frozen=True, slots=True)
class MarkedText:
    """Line `i` is `words[edges[i]:edges[i + 1]]`."""

    words: Ints
    labels: NDArray[np.uint8]
    edges: Ints

    @classmethod
    def of(cls, lines: Sequence[tuple[list[int], list[int]]]) -> "MarkedText":
        return cls(
            np.array([word for words, _ in lines for word in words], np.int32),
            np.array([label for _, labels in lines for label in labels], np.uint8),
            np.cumsum([0, *(len(words) for words, _ in lines)], dtype=np.int32),
        )

    def __len__(self) -> int:
        return len(self.edges) - 1

    def select(self, lines: NDArray[np.integer]) -> "MarkedText":
        lengths = np.diff(self.edges)[lines]
        edges = np.r_[0, np.cumsum(lengths)].astype(np.int32)
        places = np.arange(edges[-1]) + np.repeat(self.edges[lines] - edges[:-1], lengths)
        return MarkedText(self.words[places], self.labels[places], edges)


def read_marked(
    path: Path, vocabulary: Vocabulary, encoding: str | None, *, is_spoken: bool
) -> MarkedText:
    """The file's Hindi lines, once each.

    Where most lines end in a mark, the others of a written text are headings, and are left out.
    Otherwise such a line is a sentence whose last mark is unknown.
    """
    texts = dict.fromkeys(_UNSPOKEN.sub(" ", text) for text in read_lines(path, encoding=encoding))
    hindi = (text for text in texts if 4 * len(_LATIN.findall(text)) < len(text))
    lines = [line for text in hindi if (line := _labelled(text, vocabulary))[0]]
    ended = [line for line in lines if not line[1][-1] & ~_END]
    if len(ended) >= _RARELY_ENDED * len(lines):
        if not is_spoken:
            return MarkedText.of(ended)
        for _, labels in lines:
            labels[-1] = _END if labels[-1] == _NONE else labels[-1]
        return MarkedText.of(lines)
    text = MarkedText.of(lines)
    if np.count_nonzero(text.labels == _COMMA) < _RARELY_ENDED * len(text):
        text.labels[:] |= _COMMA
    text.labels[text.edges[1:] - 1] = _END
    return text


def _labelled(text: str, vocabulary: Vocabulary) -> tuple[list[int], list[int]]:
    pieces = _WORD.split(text)
    words, gaps = pieces[1::2], pieces[2::2]
    labels = [
        _NONE if gap == " " else _label(word, gap) for word, gap in zip(words, gaps, strict=True)
    ]
    if words and gaps[-1].strip() == ".":
        labels[-1] = _DANDA
    return list(map(vocabulary.__getitem__, words)), labels


def _label(word: str, gap: str) -> int:
    if "?" in gap:
        return _QUESTION
    if "!" in gap:
        return _DANDA | _COMMA if word in ("हे", "अरे") else _DANDA
    if any(mark in gap for mark in "।|॥"):
        return _DANDA
    if "," in gap:
        return _COMMA
    if ";" in gap or ".." in gap or "…" in gap:
        return _COMMA | _DANDA
    if "." in gap and not is_abbreviation(f"{word}."):
        return _DANDA if " " in gap else _NONE | _DANDA
    if gap != "-" and any(mark in gap for mark in ":-–—"):
        return _NONE | _COMMA | _DANDA
    return _NONE


def draw(
    text: MarkedText, count: int, openers: MarkedText | None, rng: np.random.Generator
) -> tuple[Ints, NDArray[np.uint8]]:
    """So many words with their labels, as they might reach the model: runs of lines, with an
    edge here and there, and with some marks shown."""
    lines = int(2 * count * len(text) / len(text.words)) + _PASSAGE_LINES
    run = np.cumsum(rng.random(lines) > _FOLLOWS_ON)
    drawn = text.select(
        (rng.integers(len(text), size=lines + 1)[run] + np.arange(lines)) % len(text)
    )
    words, labels, starts = drawn.words, drawn.labels, drawn.edges[:-1]

    passages = lines // _PASSAGE_LINES + 1
    showing = rng.random(passages) * (rng.random(passages) < _SHOWN)
    chance = np.repeat(np.repeat(showing, _PASSAGE_LINES)[:lines], np.diff(drawn.edges))
    shown = np.flatnonzero(np.isin(labels, (_COMMA, _DANDA, _QUESTION)))
    shown = shown[rng.random(len(shown)) < chance[shown]]
    edges = starts[rng.random(lines) < _EDGES]
    places: list[NDArray[np.integer]] = [shown + 1, edges]
    added = [np.log2(labels[shown]).astype(np.int32), np.zeros_like(edges)]
    added_labels = [np.full(len(shown) + len(edges), ANY_MARK, np.uint8)]
    labels[shown] = ANY_MARK
    if openers is not None:
        for share in (_OPENED, _OPENED**2):
            opened = starts[rng.random(lines) < share]
            chosen = openers.select(rng.integers(len(openers), size=len(opened)))
            places.append(np.repeat(opened, np.diff(chosen.edges)))
            added.append(chosen.words)
            added_labels.append(chosen.labels)
    at = np.concatenate(places)
    words = np.insert(words, at, np.concatenate(added))
    labels = np.insert(labels, at, np.concatenate(added_labels))
    return np.resize(words, count), np.resize(labels, count)


def read_openers(vocabulary: Vocabulary) -> MarkedText:
    """Each opener as a line, repeated by how common it is."""
    lines = []
    for row in lexicon_rows("openers.tsv", columns=2):
        times, phrases = row
        each = [_labelled(f"{phrase},", vocabulary) for phrase in phrases.split(",")]
        lines += each * int(row.number(times))
    return MarkedText.of(lines)
