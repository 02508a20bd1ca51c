"""Write Devanagari in everyday Roman letters, with full stops and capitals."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from shabdseema.hindi.abbreviations import is_abbreviation
from shabdseema.hindi.letters import ANY_LETTER
from shabdseema.roman.model import RomanModel
from shabdseema.roman.spelling import spellings_of
from shabdseema.segmentation import Word
from shabdseema.text.notations import ROMAN
from shabdseema.writing.lines import Line

_LETTERS = rf"[{ANY_LETTER}\u0971-\u097f][{ANY_LETTER}\u0971-\u097f\u200c\u200d]*+"
_WORD = re.compile(_LETTERS)
_PIECE = re.compile(
    rf"(?P<word>{_LETTERS})"
    r"|(?P<danda> ?[।॥]++)|(?P<stop>[?!]|(?<!\.)\.(?!\.))"
    r"|(?P<other>[^\W\u0900-\u0963]++(?:[.@:/'_-]++[^\W\u0900-\u0963]++)*+)"
    r"|(?P<sign>॰)"
)
_DEVANAGARI = re.compile("[\u0900-\u097f]")
_DIGITS = str.maketrans("०१२३४५६७८९", "0123456789")


def write_roman(
    lines: Sequence[Line], model: RomanModel, *, is_recording: bool = False
) -> list[Line]:
    """Outside a recording, each line opens a sentence."""
    writer = _Writer([line.text for line in lines], model)
    written = []
    for line in lines:
        writer.begin(line.text)
        opening = writer.text(line.opening)
        written.append(Line(line.utterance, tuple(map(writer.word, line.words)), opening))
        writer.opens |= not is_recording
    return written


def roman_texts(texts: Sequence[str], model: RomanModel) -> list[str]:
    """The texts that `write_roman` gives for lines by themselves."""
    writer = _Writer(texts, model)
    written = []
    for text in texts:
        writer.begin(text)
        written.append(writer.text(text))
        writer.opens = True
    return written


class _Writer:
    """Takes the parts of a text in order, and remembers whether a sentence has just ended."""

    def __init__(self, texts: Iterable[str], model: RomanModel) -> None:
        self.opens = True
        self._spellings = spellings_of(_WORD.findall("\n".join(texts)), model)
        self._previous = ""
        self._is_hindi = True

    def begin(self, line: str) -> None:
        """A line with no Devanagari is not ours to give capitals."""
        self._is_hindi = bool(_DEVANAGARI.search(line))

    def word(self, word: Word) -> Word:
        if word.reason == "glossary" and not _DEVANAGARI.search(word.text):
            text, self.opens, self._previous = word.text, False, ""
        else:
            text = self.text(word.text)
        reason = word.reason or (ROMAN if text != word.text else None)
        return replace(word, text=text, after=self.text(word.after), reason=reason)

    def text(self, text: str) -> str:
        return text if text == " " else _PIECE.sub(self._piece, text)

    def _piece(self, piece: re.Match[str]) -> str:
        text, kind = piece[0], piece.lastgroup
        if kind == "word":
            written = self._spellings[text]
            is_plain = True
        elif kind == "other":
            written = text.translate(_DIGITS)
            is_plain = self._is_hindi and text.isalpha() and text.islower()
        else:
            is_short = kind == "sign" or (text == "." and is_abbreviation(self._previous + "."))
            self.opens |= not is_short
            return text if kind == "stop" else "."
        opens, self.opens, self._previous = self.opens, False, text
        return written[:1].upper() + written[1:] if opens and is_plain else written
