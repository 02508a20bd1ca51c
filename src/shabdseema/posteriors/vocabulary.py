"""Tell what each token of a CTC model's vocabulary adds to a text."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from os import PathLike
from pathlib import Path

from shabdseema.errors import InputError
from shabdseema.files.lines import FilePath
from shabdseema.posteriors.vocabulary_files import (
    BLANK,
    FAIRSEQ_SPECIALS,
    SPECIAL,
    names_in_file,
    names_of,
)

Vocabulary = FilePath | Mapping[str, int] | Mapping[str, Iterable[str]] | Iterable[str]

UNKNOWN_LABEL = "<unk>"
WORD_START = "\N{LOWER ONE EIGHTH BLOCK}"
BYTE_LABELS = {f"<0x{byte:02X}>": byte for byte in range(0x80, 0x100)}
"""SentencePiece falls back on the UTF-8 bytes of a character that has no piece."""

_ASCII_BYTES = {f"<0x{byte:02X}>": chr(byte) for byte in range(0x20, 0x7F)}
_CONTINUATION = "##"
_UNKNOWN = re.compile(r"[<\[](?:unk|spoken_noise)[>\]]|⁇", re.IGNORECASE)
_SILENCES = frozenset({"sil", "SIL", "sp", "pau", "nsn", "NSN"})
_SENTENCEPIECE_SPECIALS = ("<unk>", "<s>", "</s>", "<pad>")


@dataclass(frozen=True, slots=True)
class Columns:
    """For each column, the model's name for it and its text. An id that is skipped has name ""."""

    names: tuple[str, ...]
    labels: tuple[str, ...]
    blanks: tuple[int, ...]
    """The columns whose names could be the blank's, the likeliest first."""

    def completed_for(self, width: int) -> "Columns":
        """With the first tokens that a toolkit leaves out of its file, if `width` needs them."""
        missing = width - len(self.names)
        if self.blanks or missing < 2 or UNKNOWN_LABEL in self.labels:
            return self
        if _are_wordpieces(self.names):  # NeMo's vocab.txt. Its blank comes last.
            return _interpret((*_SENTENCEPIECE_SPECIALS[: missing - 1], *self.names))
        is_fairseq = missing == len(FAIRSEQ_SPECIALS)
        return _interpret((*FAIRSEQ_SPECIALS, *self.names)) if is_fairseq else self


def read_columns(vocabulary: Vocabulary) -> Columns:
    """Each file or list is interpreted once, however many utterances use it."""
    if not isinstance(vocabulary, str | PathLike):
        return _interpret(names_of(vocabulary))
    try:
        status = Path(vocabulary).stat()
    except OSError as error:
        problem = f"the vocabulary cannot be read: {error.strerror}; check the path"
        raise InputError(problem, vocabulary) from None
    return _read_file(Path(vocabulary), (status.st_ino, status.st_mtime_ns, status.st_size))


@lru_cache(maxsize=8)
def _read_file(path: Path, _version: object) -> Columns:
    try:
        return _interpret(names_in_file(path))
    except InputError as error:
        raise InputError(error.problem, error.path or path, error.line) from None


@lru_cache(maxsize=8)
def _interpret(names: tuple[str, ...]) -> Columns:
    if _are_wordpieces(names):
        spellings = [_of_wordpiece(name) for name in names]
    else:
        spellings = [name.replace(WORD_START, " ").replace("<space>", " ") for name in names]
    if not any(spelling.startswith(" ") for spelling in spellings):
        spellings = [" " if spelling == "|" else spelling for spelling in spellings]
    are_subwords = has_subwords(spellings)
    blanks = [at for at, name in enumerate(names) if BLANK.fullmatch(name)]
    if "<s>" in names:  # It is fairseq's blank, and stays in column 0 when a model is converted.
        blanks.insert(0 if names[0] == "<s>" else len(blanks), names.index("<s>"))
    labels = tuple(_label(spelling, are_subwords) for spelling in spellings)
    return Columns(names, labels, tuple(blanks))


def has_subwords(labels: Iterable[str]) -> bool:
    return any(label.startswith(" ") and label.strip() for label in labels)


def _are_wordpieces(names: Iterable[str]) -> bool:
    return any(name.startswith(_CONTINUATION) and name.strip("#") for name in names)


def _of_wordpiece(name: str) -> str:
    """WordPiece marks the tokens that do not begin a word."""
    if name.startswith(_CONTINUATION) or SPECIAL.fullmatch(name):
        return name.removeprefix(_CONTINUATION)
    return f" {name.removeprefix(WORD_START)}"


def _label(spelling: str, are_subwords: bool) -> str:
    if spelling in BYTE_LABELS or spelling in _ASCII_BYTES:
        return _ASCII_BYTES.get(spelling, spelling)
    if _UNKNOWN.fullmatch(spelling) or (spelling in {"spn", "SPN"} and not are_subwords):
        return UNKNOWN_LABEL
    is_silence = spelling in _SILENCES and not are_subwords
    return "" if is_silence or SPECIAL.fullmatch(spelling) else spelling
