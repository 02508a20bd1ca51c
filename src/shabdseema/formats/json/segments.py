"""Whisper's segments, whose edges may fall inside a word."""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise

from shabdseema.formats.json.lists import Level, level_of
from shabdseema.formats.json.times import Item, TimeBase
from shabdseema.formats.json.transcript import SEGMENT_LISTS, own_unit
from shabdseema.utterance import is_pause


def objects_with_text(members: object) -> list[Item]:
    if isinstance(members, list) and all(isinstance(m, dict) and "text" in m for m in members):
        return members
    return []


def find_segments(value: Item) -> list[Item]:
    """Empty if the words are listed for the whole recording, which is then one utterance."""
    segments = next(filter(None, (objects_with_text(value.get(key)) for key in SEGMENT_LISTS)), [])
    if any(segment.get("words") for segment in segments) and not value.get("words"):
        return segments
    lists = (key for key, held in value.items() if held and objects_with_text(held) is not segments)
    has_words = any(level_of(key) is Level.WORDS and isinstance(value[key], list) for key in lists)
    return [] if has_words else segments


def are_subwords(value: Item) -> bool:
    """Whether each segment is one token or word, as whisper.cpp writes with `--max-len 1`."""
    texts = [segment["text"] for segment in objects_with_text(value.get("transcription"))]
    return len(texts) > 1 and all(
        isinstance(text, str) and " " not in text.strip() for text in texts
    )


def whole_word_runs(value: Item, segments: Sequence[Item], base: TimeBase) -> Iterator[list[Item]]:
    """The segments in runs that begin and end between words. Most runs have one segment."""
    texts = [segment["text"] if isinstance(segment["text"], str) else "" for segment in segments]
    marks_starts = _marks_word_starts(value, texts)
    run = [segments[0]]
    for (before, text), segment in zip(pairwise(texts), segments[1:], strict=True):
        touches = bool(before[-1:].strip() and text[:1].strip())
        goes_on = touches and marks_starts and _ends_in_letter(before)
        if goes_on:
            ended, begins = own_unit(run[-1], base).end_time, own_unit(segment, base).start_time
            goes_on = not is_pause(ended, begins)
        if not (goes_on or (touches and _is_sign(text[0]))):
            yield run
            run = []
        run.append(segment)
    yield run


def _marks_word_starts(value: Item, texts: Sequence[str]) -> bool:
    """Whisper puts a space before a segment that begins a word. WhisperX strips all but one."""
    padded = sum(text.startswith(" ") for text in texts)
    if isinstance(whole := value.get("text"), str):
        return whole.strip() == "".join(texts).strip()
    is_whisperx = "word_segments" in value
    return "transcription" in value or (2 * padded >= len(texts) and not is_whisperx)


def _is_sign(character: str) -> bool:
    return unicodedata.category(character).startswith("M")


def _ends_in_letter(text: str) -> bool:
    return text[-1].isalpha() or _is_sign(text[-1])
