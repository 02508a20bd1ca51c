"""Cut a stream into JSON values: one a line, or spread over lines and run together."""

import codecs
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar

from shabdseema.errors import InputError
from shabdseema.files.lines import RAW_BYTE, bad_bytes
from shabdseema.formats.records import MAX_DOCUMENT_LENGTH

MAX_DEPTH = 100

_Value = TypeVar("_Value")
_UP_TO_BRACKET = re.compile(r'(?:[^][{}"]++|"(?:[^"\\\n]++|\\.)*+"?)*+(?:([\[{])|([\]}])|\Z)')
_ESCAPED_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")


def split_values(lines: Iterable[tuple[int, str]], *, spanning: bool) -> Iterator[tuple[int, str]]:
    """The text of each value, well formed or not, with its first line. Blank lines come too."""
    held: list[str] = []
    first = depth = length = 0
    for number, line in lines:
        if held and line.startswith('{"') and not _awaits_a_value(held):
            yield first, "\n".join(held)  # A record was cut short, and here is the next.
            held, depth = [], 0
        if not held:
            first, length = number, 0
        ends, depth = _value_ends(line, depth)
        start = 0
        for end in ends:
            yield first, "\n".join([*held, line[start:end]])
            held, first, length, start = [], number, 0, end
        if ends and not line[start:].strip():
            continue
        held.append(line[start:])
        length += len(line) - start + 1
        if not (spanning and 0 < depth <= MAX_DEPTH) or length > MAX_DOCUMENT_LENGTH:
            yield first, "\n".join(held)
            held, depth = [], 0
    if held:
        yield first, "\n".join(held)


def _awaits_a_value(lines: Sequence[str]) -> bool:
    last = next(filter(str.strip, reversed(lines)), "").strip()
    return last == "," or last.endswith(("[", ":", "},", "],"))


def parse_value(text: str, first_line: int) -> Any:
    if len(text) > MAX_DOCUMENT_LENGTH:
        raise InputError(f"the JSON is beyond the limit of {MAX_DOCUMENT_LENGTH:,} characters")
    if text.count("[") + text.count("{") > MAX_DEPTH and _value_ends(text, 0)[1] > MAX_DEPTH:
        raise InputError(f"the JSON is nested beyond the limit of {MAX_DEPTH} levels; flatten it")
    try:
        value = json.loads(text)
        if _ESCAPED_SURROGATE.search(text):
            json.dumps(json.loads(without_raw_bytes(text)), ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        remedy = "write it with json.dump, not print" if "'" in text[:3] else "mend it"
        problem = (
            f"not valid JSON ({error.msg.removesuffix(' at')}, column {error.colno}); {remedy}"
        )
        raise InputError(problem, line=first_line + error.lineno - 1) from None
    except UnicodeEncodeError:
        raise InputError("a \\u escape is half of a surrogate pair; mend it") from None
    except ValueError:
        raise InputError("a number has thousands of digits; put it in quotes") from None
    if raw := RAW_BYTE.search(text):
        _join_split_characters(value)
        if RAW_BYTE.search(json.dumps(_less_tokens(value), ensure_ascii=False)):
            line = first_line + text.count("\n", 0, raw.start())
            raise InputError(bad_bytes("utf-8"), line=line)
    return value


def without_raw_bytes(value: _Value) -> _Value:
    """With U+FFFD for each byte that was no part of a character."""
    text = json.dumps(value, ensure_ascii=False)
    return json.loads(RAW_BYTE.sub("\ufffd", text)) if RAW_BYTE.search(text) else value


def write_value(value: object, like: str) -> str:
    """A value on one line, or indented if the text `like` which it was read spanned lines."""
    _, spans, rest = like.strip().partition("\n")
    indent = rest[: len(rest) - len(rest.lstrip(" \t"))] if spans else None
    return json.dumps(value, ensure_ascii=False, indent=indent) + "\n"


def _join_split_characters(value: object) -> None:
    """whisper.cpp's tokens are bytes, so a segment can end inside a character."""
    segments = value.get("transcription") if isinstance(value, dict) else None
    if not isinstance(segments, list):
        return
    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    for segment in segments:
        if isinstance(segment, dict) and isinstance(segment.get("text"), str):
            raw = segment["text"].encode(errors="surrogateescape")
            segment["text"] = decoder.decode(raw, final=segment is segments[-1])


def _less_tokens(value: object) -> object:
    """An engine's `tokens` are only written back, so they may hold any bytes."""
    if isinstance(value, dict):
        return {key: _less_tokens(held) for key, held in value.items() if key != "tokens"}
    return list(map(_less_tokens, value)) if isinstance(value, list) else value


def _value_ends(text: str, depth: int) -> tuple[list[int], int]:
    """Where outermost brackets close, and the depth at the end. Gives up beyond the limit."""
    ends = []
    for match in _UP_TO_BRACKET.finditer(text):
        if match[1]:
            depth += 1
            if depth > MAX_DEPTH:
                break
        elif match[2] and depth:
            depth -= 1
            if not depth and text[match.end() : match.end() + 80].lstrip()[:1] in ("", "{", "["):
                ends.append(match.end())
    return ends, depth
