"""Read a CTC model's vocabulary, and tell what each of its tokens adds to a text."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from numbers import Integral
from os import PathLike
from pathlib import Path

from shabdseema.errors import InputError
from shabdseema.files.lines import FilePath, read_lines

Vocabulary = FilePath | Mapping[str, int] | Mapping[str, Mapping[str, int]] | Iterable[str]

UNKNOWN_LABEL = "<unk>"
WORD_START = "\N{LOWER ONE EIGHTH BLOCK}"
BYTE_LABELS = {f"<0x{byte:02X}>": byte for byte in range(0x80, 0x100)}
"""SentencePiece falls back on the UTF-8 bytes of a character that has no piece."""

_ASCII_BYTES = {f"<0x{byte:02X}>": chr(byte) for byte in range(0x20, 0x7F)}
_CONTINUATION = "##"
_UNKNOWN = re.compile(r"[<\[](?:unk|spoken_noise)[>\]]|⁇", re.IGNORECASE)
_BLANK = re.compile(r"[<\[](?:(?:ctc_)?blank|blk|b|pad|eps(?:ilon)?)[>\]]|", re.IGNORECASE)
_SPECIAL = re.compile(r"<.+>|\[.+\]|#\d+|")
_SILENCES = frozenset({"sil", "SIL", "sp", "pau", "nsn", "NSN"})
_HINDI_CODES = ("hin", "hi")
_TOKEN_AND_NUMBER = re.compile(r"(.+?)[ \t]+(-?\d+(?:\.\d+)?(?:e-?\d+)?)\s*")
_FAIRSEQ_SPECIALS = ("<s>", "<pad>", "</s>", "<unk>")
_MOST_TOKENS = 1_000_000


@dataclass(frozen=True, slots=True)
class Columns:
    """For each column, the model's name for it and its text. An id that is skipped has name ""."""

    names: tuple[str, ...]
    labels: tuple[str, ...]
    blanks: tuple[int, ...]
    """The columns whose names could be the blank's, the likeliest first."""


def read_columns(vocabulary: Vocabulary) -> Columns:
    """Each file or list is interpreted once, however many utterances use it."""
    if not isinstance(vocabulary, str | PathLike):
        return _interpret(_names(vocabulary))
    try:
        status = Path(vocabulary).stat()
    except OSError as error:
        problem = f"the vocabulary cannot be read: {error.strerror}; check the path"
        raise InputError(problem, vocabulary) from None
    return _read_file(Path(vocabulary), (status.st_ino, status.st_mtime_ns, status.st_size))


@lru_cache(maxsize=8)
def _read_file(path: Path, _version: object) -> Columns:
    lines = list(read_lines(path))
    try:
        is_json = path.suffix.lower() == ".json" or re.match(r'\s*[{\[]\s*"', "".join(lines[:3]))
        return _interpret(_names(_of_json(lines, path) if is_json else _of_lines(lines)))
    except InputError as error:
        raise InputError(error.problem, error.path or path, error.line) from None


def _of_json(lines: Sequence[str], path: Path) -> object:
    """Hugging Face keeps the tokens that it added to a vocabulary in a file beside it."""
    value = _parse_json(lines, path)
    added = path.with_name("added_tokens.json")
    if path.name == "vocab.json" and isinstance(value, dict) and added.is_file():
        ids, more = _of_hindi(value), _parse_json(list(read_lines(added)), added)
        if isinstance(more, dict):
            return {name: at for name, at in more.items() if at not in ids.values()} | {**ids}
    return value


def _parse_json(lines: Sequence[str], path: Path) -> object:
    try:
        return json.loads("\n".join(lines))
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON ({error.msg}); mend it", path, error.lineno) from None
    except (RecursionError, ValueError):
        raise InputError("this JSON is no vocabulary; give the model's vocab.json", path) from None


def _of_lines(lines: Sequence[str]) -> Sequence[str] | Mapping[str, int]:
    """A token a line: alone, with its id, with SentencePiece's score, or with fairseq's count."""
    filled = {number: line for number, line in enumerate(lines, 1) if line.strip()}
    rows = {number: _TOKEN_AND_NUMBER.fullmatch(line) for number, line in filled.items()}
    if 2 * sum(map(bool, rows.values())) <= len(rows):
        return [line.strip() or line[:1] for line in lines[: max(filled, default=0)]]
    names, numbers = [], []
    for number, row in rows.items():
        if row is None:
            raise InputError("write a token and then its id", line=number)
        names.append(row[1].strip() or " ")
        numbers.append(float(row[2]))
    if min(numbers) < 0:
        return names
    if numbers == sorted(numbers, reverse=True) and numbers[-1] > 0:
        return [*_FAIRSEQ_SPECIALS, *names]
    ids = dict(zip(names, map(int, numbers), strict=True))
    if len(ids) < len(names):
        raise InputError("a token is listed twice; give each token one id")
    return ids


def _names(vocabulary: object) -> tuple[str, ...]:
    if isinstance(vocabulary, Mapping):
        vocabulary = _by_id(_of_hindi(vocabulary))
    names = tuple(vocabulary) if isinstance(vocabulary, Iterable) else ()
    if not names or isinstance(vocabulary, str | set) or not all(isinstance(n, str) for n in names):
        raise InputError(
            "the vocabulary must list the model's tokens in the order of its columns, "
            "or map each token to its column"
        )
    return names


def _of_hindi(ids: Mapping[str, object]) -> Mapping[str, object]:
    """MMS has a vocabulary for each of its languages."""
    nested = {code: held for code, held in ids.items() if isinstance(held, Mapping)}
    if not nested or len(nested) < len(ids):
        return ids
    code = next(iter(nested)) if len(nested) == 1 else next(filter(nested.get, _HINDI_CODES), None)
    if code is None:
        raise InputError("this has a vocabulary for each language, and none for 'hin'; give one")
    return nested[code]


def _by_id(ids: Mapping[str, object]) -> list[object]:
    if all(isinstance(name, str) and str(at).isdecimal() for at, name in ids.items()):
        ids = {str(name): int(at) for at, name in ids.items()}  # Given the other way round.
    names: dict[int, str] = {}
    for name, at in ids.items():
        if not (isinstance(at, Integral) and 0 <= int(at) < _MOST_TOKENS):
            raise InputError(
                f"the token {name!r:.40} has {at!r:.40} for its column; give the model's vocab.json"
            )
        if names.setdefault(int(at), name) != name:
            raise InputError(f"{names[int(at)]!r:.40} and {name!r:.40} share column {at}; mend it")
    return [names.get(at, "") for at in range(max(names, default=-1) + 1)]


@lru_cache(maxsize=8)
def _interpret(names: tuple[str, ...]) -> Columns:
    if any(name.startswith(_CONTINUATION) and name.strip("#") for name in names):
        spellings = [_of_wordpiece(name) for name in names]
    else:
        spellings = [name.replace(WORD_START, " ").replace("<space>", " ") for name in names]
    if not any(spelling.startswith(" ") for spelling in spellings):
        spellings = [" " if spelling == "|" else spelling for spelling in spellings]
    are_subwords = has_subwords(spellings)
    blanks = [at for at, name in enumerate(names) if _BLANK.fullmatch(name)]
    if "<s>" in names:  # It is fairseq's blank, and stays in column 0 when a model is converted.
        blanks.insert(0 if names[0] == "<s>" else len(blanks), names.index("<s>"))
    labels = tuple(_label(spelling, are_subwords) for spelling in spellings)
    return Columns(names, labels, tuple(blanks))


def has_subwords(labels: Iterable[str]) -> bool:
    return any(label.startswith(" ") and label.strip() for label in labels)


def _of_wordpiece(name: str) -> str:
    """WordPiece marks the tokens that do not begin a word."""
    if name.startswith(_CONTINUATION) or _SPECIAL.fullmatch(name):
        return name.removeprefix(_CONTINUATION)
    return f" {name}"


def _label(spelling: str, are_subwords: bool) -> str:
    if spelling in BYTE_LABELS or spelling in _ASCII_BYTES:
        return _ASCII_BYTES.get(spelling, spelling)
    if _UNKNOWN.fullmatch(spelling) or (spelling in {"spn", "SPN"} and not are_subwords):
        return UNKNOWN_LABEL
    is_silence = spelling in _SILENCES and not are_subwords
    return "" if is_silence or _SPECIAL.fullmatch(spelling) else spelling
