"""List a CTC model's tokens by column, from the files that its toolkit writes."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Integral
from pathlib import Path

from shabdseema.errors import InputError
from shabdseema.files.lines import read_lines

BLANK = re.compile(r"[<\[](?:(?:ctc_)?blank|blk|b|pad|eps(?:ilon)?)[>\]]|", re.IGNORECASE)
SPECIAL = re.compile(r"<.+>|\[.+\]|#\d+|")
FAIRSEQ_SPECIALS = ("<s>", "<pad>", "</s>", "<unk>")

_HINDI_CODES = ("hin", "hi")
_TOKEN_AND_NUMBER = re.compile(r"(.+?)[ \t]+(-?\d+(?:\.\d+)?(?:e-?\d+)?)\s*")
_FAIRSEQ_FILE = re.compile(r"dict\.\w+\.txt$")
_SENTENCEPIECE_START = re.compile(rb"\n.\n.[^\n]+\x15", re.DOTALL)
"""A protocol buffer whose first field is a piece, with its text and then its score."""
_MOST_TOKENS = 1_000_000


def names_in_file(path: Path) -> tuple[str, ...]:
    if _is_sentencepiece(path):
        return names_of(_of_sentencepiece(path.read_bytes()))
    lines = list(read_lines(path))
    is_json = path.suffix.lower() == ".json" or re.match(r'\s*[{\[]\s*"', "".join(lines[:3]))
    return names_of(_of_json(lines, path) if is_json else _of_lines(lines, path))


def names_of(vocabulary: object) -> tuple[str, ...]:
    """Of a list or a mapping. An id that is skipped has the name ""."""
    if isinstance(vocabulary, Mapping):
        vocabulary = _of_hindi(vocabulary)
    if isinstance(vocabulary, Mapping):
        pairs = vocabulary.items()
        is_by_id = all(isinstance(name, str) and str(at).isdecimal() for at, name in pairs)
        vocabulary = _by_id([(name, int(at)) for at, name in pairs] if is_by_id else pairs)
    names = tuple(vocabulary) if isinstance(vocabulary, Iterable) else ()
    if not names or isinstance(vocabulary, str | set) or not all(isinstance(n, str) for n in names):
        raise InputError(
            "the vocabulary must list the model's tokens in the order of its columns, "
            "or map each token to its column"
        )
    return names


def _of_hindi(ids: Mapping[str, object]) -> object:
    """MMS has a mapping for each of its languages, and IndicConformer a list."""
    if not ids or not all(isinstance(held, Mapping | list) for held in ids.values()):
        return ids
    code = next(iter(ids)) if len(ids) == 1 else next(filter(ids.get, _HINDI_CODES), None)
    if code is None:
        raise InputError("this has a vocabulary for each language, and none for 'hin'; give one")
    return ids[code]


def _by_id(pairs: Iterable[tuple[str, object]]) -> list[str]:
    names: dict[int, str] = {}
    for name, at in pairs:
        if not (isinstance(name, str) and isinstance(at, Integral) and 0 <= int(at) < _MOST_TOKENS):
            raise InputError(
                f"the token {name!r:.40} has {at!r:.40} for its column; give the model's vocab.json"
            )
        names[int(at)] = _one_of(names.get(int(at), name), name, int(at))
    return [names.get(at, "") for at in range(max(names, default=-1) + 1)]


def _one_of(first: str, second: str, column: int) -> str:
    """Of two tokens with one id, the one that the model learned.

    Hugging Face's tutorial numbers [UNK] and [PAD] by the size of a vocabulary that may have lost
    an entry, so they can fall on the last letters.
    """
    if first == second or {first, second} == {" ", "|"}:
        return first
    if not (SPECIAL.fullmatch(first) or SPECIAL.fullmatch(second)):
        raise InputError(f"{first!r:.40} and {second!r:.40} share column {column}; mend it")
    return max(first, second, key=lambda it: (bool(BLANK.fullmatch(it)), not SPECIAL.fullmatch(it)))


def _of_json(lines: Sequence[str], path: Path) -> object:
    """Hugging Face keeps the tokens that it added to a vocabulary apart from it."""
    value = _parse_json(lines, path)
    match value:
        case {"model": {"vocab": dict() | list() as own}, "added_tokens": list(added)}:
            try:  # In tokenizer.json, a unigram model lists each piece with its score.
                ids = own.items() if isinstance(own, dict) else _numbered(it[0] for it in own)
                return _by_id([*ids, *((token["content"], token["id"]) for token in added)])
            except (TypeError, LookupError):
                raise InputError("this tokenizer is damaged; save it again") from None
    beside = path.with_name("added_tokens.json")
    if path.name == "vocab.json" and isinstance(value, dict) and beside.is_file():
        hindi, more = _of_hindi(value), _parse_json(list(read_lines(beside)), beside)
        if isinstance(hindi, dict) and isinstance(more, dict):
            return {name: at for name, at in more.items() if at not in hindi.values()} | hindi
    return value


def _numbered(names: Iterable[str]) -> list[tuple[str, int]]:
    return [(name, at) for at, name in enumerate(names)]


def _parse_json(lines: Sequence[str], path: Path) -> object:
    try:
        return json.loads("\n".join(lines))
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON ({error.msg}); mend it", path, error.lineno) from None
    except (RecursionError, ValueError):
        raise InputError("this JSON is no vocabulary; give the model's vocab.json", path) from None


def _of_lines(lines: Sequence[str], path: Path) -> Sequence[str]:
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
    if _are_counts(numbers, names, path):
        return [*FAIRSEQ_SPECIALS, *names]
    return _by_id(zip(names, map(int, numbers), strict=True))


def _are_counts(numbers: list[float], names: list[str], path: Path) -> bool:
    """fairseq numbers its tokens by their lines, so people write anything for their counts."""
    if numbers == sorted(numbers, reverse=True) and numbers[-1] > 0:
        return True
    if any(BLANK.fullmatch(name) or name in FAIRSEQ_SPECIALS for name in names):
        return False
    could_be_ids = len(set(numbers)) == len(numbers) and max(numbers) <= 2 * len(numbers)
    return bool(_FAIRSEQ_FILE.search(path.name)) or not could_be_ids


def _is_sentencepiece(path: Path) -> bool:
    if not path.is_file():  # A pipe can be read only once.
        return False
    try:
        with path.open("rb") as stream:
            return bool(_SENTENCEPIECE_START.match(stream.read(100)))
    except OSError:
        return False


def _of_sentencepiece(model: bytes) -> list[str]:
    try:
        return [next(_first_fields(piece)).decode() for piece in _first_fields(model)]
    except (IndexError, StopIteration, UnicodeDecodeError):
        raise InputError("this SentencePiece model is damaged; give its tokenizer.vocab") from None


def _first_fields(message: bytes) -> Iterator[bytes]:
    """Each value of field 1, with which a protocol buffer begins. Other fields must follow."""
    at = 0
    while message[at] == 0x0A:
        size = shift = 0
        while not shift or message[at] & 0x80:
            at += 1
            size |= (message[at] & 0x7F) << shift
            shift += 7
        yield message[at + 1 : at + 1 + size]
        at += 1 + size
