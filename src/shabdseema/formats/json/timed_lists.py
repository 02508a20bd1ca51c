"""The lists of timed characters, words and phrases that recognisers put beside a JSON text."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from shabdseema.errors import InputError
from shabdseema.formats.records import parse_seconds
from shabdseema.formats.units import UNKNOWN, Unit, spoken_text, token_of
from shabdseema.formats.written_words import (
    TimedWord,
    WrittenWord,
    covering,
    timed_words,
    written_words,
)
from shabdseema.segmentation import Segmentation
from shabdseema.utterance import Token, Utterance

Item = dict[str, Any]

# From the finest to the coarsest: Hugging Face, NeMo, Vosk and Whisper.
CHARACTER_LISTS = ("char_offsets", "char")
WORD_LISTS = ("word_offsets", "word", "result", "partial_result", "words", "chunks")
PHRASE_LISTS = ("segment", "segments")
TIMED_LISTS = (*CHARACTER_LISTS, *WORD_LISTS, *PHRASE_LISTS)

_LABELS = ("word", "char", "segment", "text")
_SECONDS = ("start", "end")
_FRAMES = ("start_offset", "end_offset")
_PAIR = "timestamp"
_SCORES = ("conf", "confidence", "probability", "score")
_DECIMALS = 3
_SPACES = re.compile(r"\s*")
_UNSPOKEN = re.compile(r"[^\w\u0900-\u0963]*")


@dataclass(frozen=True, slots=True)
class TimedList:
    """`units[i]` is what `items[i]` says. `label` is the key of an item's text."""

    key: str
    label: str
    items: Sequence[Item]
    units: Sequence[Unit]
    frame_seconds: float


@dataclass(frozen=True, slots=True)
class PlacedList:
    """A list whose labels were found in the text: `tokens[i]` is where `items[i]` stands."""

    timed: TimedList
    items: Sequence[Item]
    tokens: tuple[Token, ...]


def read_list(key: str, items: object, frame_seconds: float) -> TimedList | None:
    """None if the value is not a list of labelled items with times."""
    if not (isinstance(items, list) and items and all(isinstance(item, dict) for item in items)):
        return None
    label = next((name for name in _LABELS if name in items[0]), None)
    if label is None or not any(map(has_times, items)):
        return None
    units: list[Unit] = []
    for item in items:
        reached = units[-1].end_time if units else None
        units.append(read_unit(item, _label_of(item, label), frame_seconds, reached or 0.0))
    return TimedList(key, label, items, units, _own_frame(items) or frame_seconds)


def has_times(item: Item) -> bool:
    return any(item.get(key) is not None for key in (_SECONDS[0], _FRAMES[0], _PAIR))


def read_unit(item: Item, label: str, frame_seconds: float, reached: float = 0.0) -> Unit:
    """An item that lacks a time, as aligners leave numbers, takes the time `reached` so far."""
    scale = 1.0
    if _PAIR in item:
        times = item[_PAIR]
        if not (isinstance(times, list) and len(times) == 2):
            raise InputError(f"a {_PAIR!r} is not a pair of start and end; mend it")
    elif _SECONDS[0] in item:
        times = [item.get(key) for key in _SECONDS]
    else:
        times, scale = [item.get(key) for key in _FRAMES], frame_seconds
    start, end = (None if time is None else round(parse_seconds(time) * scale, 9) for time in times)
    start = reached if start is None else start
    return Unit(label, start, start if end is None else max(start, end))


def place_list(timed: TimedList, text: str) -> PlacedList | None:
    """None if the labels spell some other text."""
    items, tokens = [], []
    reached = 0
    for item, unit in zip(timed.items, timed.units, strict=True):
        label = spoken_text(unit.label)
        if span := _find(text, reached, (unit.label.strip(), label)):
            reached = span[1]
            items.append(item)
            tokens.append(token_of(unit, *span))
        elif label and label != UNKNOWN:
            return None
    if not tokens or not _UNSPOKEN.fullmatch(text, reached):
        return None
    return PlacedList(timed, items, tuple(tokens))


def word_items(placed: PlacedList, result: Segmentation, finest: Sequence[Token]) -> list[Item]:
    """An item for each word of the result. `finest` are the tokens that time them best."""
    words = zip(
        written_words(result),
        timed_words(result, Utterance(result.source, tokens=tuple(finest))),
        strict=True,
    )
    return [_word_item(placed, word, timed) for word, timed in words]


def phrase_items(placed: PlacedList, result: Segmentation) -> Iterator[Item]:
    """The same phrases, each with the words that start in it."""
    words: list[list[str]] = [[] for _ in placed.items]
    for word in written_words(result):
        words[covering(placed.tokens, word)[0]].append(word.text)
    label = placed.timed.label
    for item, held in zip(placed.items, words, strict=True):
        yield item | {label: padded_like(_label_of(item, label), " ".join(held))}


def padded_like(old: str, new: str) -> str:
    """Whisper begins each text and word with a space, so that they can be joined."""
    return f" {new}" if old.startswith(" ") and new else new


def _label_of(item: Item, key: str) -> str:
    label = item.get(key)
    if isinstance(label, list) and all(isinstance(part, str) for part in label):
        return "".join(label)
    if not isinstance(label, str):
        raise InputError(f"a timed item has no text in {key!r}; mend or remove it")
    return label


def _own_frame(items: Sequence[Item]) -> float | None:
    """NeMo gives each time both ways, and so its frame's length."""
    last = items[-1]
    seconds, frames = last.get(_SECONDS[1]), last.get(_FRAMES[1])
    if not (seconds and frames):
        return None
    return parse_seconds(seconds) / max(parse_seconds(frames), 1)


def _find(text: str, reached: int, labels: Sequence[str]) -> tuple[int, int] | None:
    """Where a label comes next in the text, after spaces or else after punctuation too."""
    for gap in (_SPACES, _UNSPOKEN):
        start = skipped.end() if (skipped := gap.match(text, reached)) else reached
        for label in filter(None, labels):
            if text.startswith(label, start):
                return start, start + len(label)
    return None


def _word_item(placed: PlacedList, word: WrittenWord, timed: TimedWord) -> Item:
    covered = covering(placed.tokens, word)
    parts = [placed.items[index] for index in covered]
    label = placed.timed.label
    item = parts[0] | {label: padded_like(_label_of(parts[0], label), word.text)}
    for key in _SCORES:
        if scores := [part[key] for part in parts if isinstance(part.get(key), int | float)]:
            item[key] = min(scores)
    frame_seconds = placed.timed.frame_seconds
    starts_item = word.start <= placed.tokens[covered[0]].start
    ends_item = word.end >= placed.tokens[covered[-1]].end
    _set_edge(item, 0, parts[0] if starts_item else _as_item(timed.start_time, frame_seconds))
    _set_edge(item, 1, parts[-1] if ends_item else _as_item(timed.end_time, frame_seconds))
    return item


def _as_item(time: float, frame_seconds: float) -> Item:
    """An instant in all the ways that an item may write it."""
    seconds = round(time, _DECIMALS)
    frames = dict.fromkeys(_FRAMES, round(time / frame_seconds))
    return {_PAIR: [seconds, seconds], **dict.fromkeys(_SECONDS, seconds), **frames}


def _set_edge(item: Item, edge: int, like: Item) -> None:
    for key in (_SECONDS[edge], _FRAMES[edge]):
        if key in item and key in like:
            item[key] = like[key]
    if _PAIR in item and _PAIR in like:
        item[_PAIR] = [*item[_PAIR][:edge], like[_PAIR][edge], *item[_PAIR][edge + 1 :]]
