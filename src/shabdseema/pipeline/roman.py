"""Read the Roman Hindi that the search has passed through as foreign words."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from math import prod

from shabdseema.hindi.abbreviations import is_abbreviation
from shabdseema.hindi.alphabets import LETTERS
from shabdseema.hindi.letters import ANY_LETTER
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.task import Task
from shabdseema.pipeline.words import Transcribed, with_times
from shabdseema.roman.pieces import PIECE
from shabdseema.roman.reading import Reader, ReadWord
from shabdseema.roman.search import Words, word_nodes
from shabdseema.segmentation import Word
from shabdseema.text.notations import ROMAN
from shabdseema.writing.lines import Line

_FULL_STOP = re.compile(r"""^(["'’”)]*)\.(?![.\w])""")
_REST_OF_WORD = re.compile(rf"[\w{ANY_LETTER}]+")


def read_roman(found: Sequence[Transcribed], task: Task) -> list[Transcribed]:
    """`segment` only parts the words, and `correct` also writes them in Devanagari."""
    texts = [each.line.text if each.is_hindi else "" for each in found]
    readings = reader(task.resources).read(texts, task.options.n_best)
    read = list(found)
    for index, (words, others) in enumerate(readings):
        if not words:
            continue
        each = found[index]
        line = _line(each.line, words, task.repair)
        read[index] = replace(each, line=line, notation=ROMAN, others=())
        if each.probability is not None:
            share = prod(word.confidence for word in line.words)
            share = min(share, 1 / (1 + sum(odds for _, odds in others)))
            lines = ((_line(each.line, own, task.repair), share * odds) for own, odds in others)
            read[index] = replace(read[index], probability=share, others=tuple(lines))
    return read


def reader(resources: Resources) -> Reader:
    lexicon, spelling = resources.search_models(LETTERS)
    listed = (each.lexicon for each in resources.user_words(LETTERS))
    return Reader(
        resources.roman(),
        Words(lexicon, spelling, resources.word_nodes()),
        resources.language().word_model,
        resources.spellings(),
        [Words(own, spelling, word_nodes(own)) for own in listed],
    )


def _line(line: Line, read: Sequence[ReadWord], converts: bool) -> Line:
    """`read` points into the line's text, and the words of the result into its utterance's."""
    text = line.text
    placed = sorted(_placed(line, read), key=lambda each: each[0])
    followers = [*(start for start, _, _ in placed[1:]), len(text)]
    words = []
    for (start, end, found), following in zip(placed, followers, strict=True):
        word, after = found, text[end:following] or " " * (following < len(text))
        if word.reason == ROMAN and not converts:
            word = replace(word, text=text[start:end], reason=None)
        elif word.reason == ROMAN and _ends_sentence(word.text, text, end, following):
            after = _FULL_STOP.sub(r"\1।", after)
        words.append(word if word.after == after else replace(word, after=after))
    return Line(line.utterance, tuple(with_times(words, line.utterance)), text[: placed[0][0]])


def _ends_sentence(word: str, text: str, end: int, following: int) -> bool:
    dot = text.find(".", end, following)
    piece = PIECE.match(text, dot) if dot >= 0 else None
    return piece is not None and piece.lastgroup == "stop" and not is_abbreviation(word + ".")


def _placed(line: Line, read: Sequence[ReadWord]) -> Iterator[tuple[int, int, Word]]:
    """The words that were read, and what they leave of the line's own, with their places."""
    sizes = (len(word.text) + len(word.after) for word in line.words)
    starts, unread = list(accumulate(sizes, initial=len(line.opening))), list(line.text)

    def in_source(offset: int) -> int:
        index = bisect_right(starts, offset, 1, len(line.words)) - 1
        return line.words[index].start + offset - starts[index]

    for start, end, text, confidence, known in read:
        unread[start:end] = " " * (end - start)
        span = in_source(start), in_source(end - 1) + 1
        yield start, end, Word(text, *span, confidence, known, after=" ", reason=ROMAN)
    rest = "".join(unread)
    for start, word in zip(starts, line.words, strict=False):
        if rest.startswith(word.text, start):
            yield start, start + len(word.text), word
            continue
        for part in _REST_OF_WORD.finditer(rest, start, start + len(word.text)):
            span = in_source(part.start()), in_source(part.end() - 1) + 1
            yield *part.span(), replace(word, text=part[0], start=span[0], end=span[1])
