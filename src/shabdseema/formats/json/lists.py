"""The lists of characters, words and phrases beside a JSON text, kept in step with it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache
from math import inf

from shabdseema.errors import InputError
from shabdseema.formats.json.times import END, START, Item, TimeBase, copy_edge, has_times
from shabdseema.formats.records import parse_seconds
from shabdseema.formats.units import UNKNOWN, Unit, complete_times, spoken_text, token_of
from shabdseema.formats.written_words import (
    TimedWord,
    WrittenWord,
    covering,
    timed_words,
    written_words,
)
from shabdseema.segmentation import Segmentation
from shabdseema.utterance import Token, Utterance


class Level(IntEnum):
    """What a list's items are, from the finest. The first two are the engine's, and stay."""

    CHARACTERS = 0
    SUBWORDS = 1
    WORDS = 2
    PHRASES = 3


_KEYS = {
    Level.CHARACTERS: re.compile("char|chars|char_offsets"),
    Level.SUBWORDS: re.compile("tokens"),
    Level.WORDS: re.compile(
        r"(?:pred_|hyp_)?words?(?:_\w+)?|(?:partial_)?result|chunks|transcription"
    ),
    Level.PHRASES: re.compile("segments?|sentences|utterances|paragraphs"),
}
_GROUPS = ("timestamp", "timestamps", "timestep")
"""A NeMo hypothesis keeps its lists together under one of these."""
_LABELS = ("word", "char", "segment", "text")
_SCORES = ("conf", "confidence", "probability", "score")
_SCORE_LIST = re.compile("conf|prob|score")
_LONGEST_TOKEN_SECONDS = 0.4
_SPACES = re.compile(r"\s*")
_UNSPOKEN = re.compile(r"[^\w\u0900-\u0963]*")


@dataclass(frozen=True, slots=True)
class ItemList:
    """The list at `holder[key]`. `units[i]` is what `items[i]` says, under the key `label`.

    A list of plain values is held as items too, with each value under the key `plain`. The words
    that phrases hold inside them make one list, with no holder.
    """

    holder: Item | None
    key: str
    level: Level
    label: str
    items: Sequence[Item]
    units: Sequence[Unit]
    base: TimeBase
    plain: str | None = None

    @property
    def is_timed(self) -> bool:
        return self.units[0].start_time is not None


@dataclass(frozen=True, slots=True)
class PlacedList:
    """A list whose labels were found in the text: `tokens[i]` is where `items[i]` stands."""

    of: ItemList
    items: Sequence[Item]
    tokens: tuple[Token, ...]


@lru_cache(maxsize=256)
def level_of(key: str) -> Level | None:
    return next((level for level, keys in _KEYS.items() if keys.fullmatch(key)), None)


def find_lists(holder: Item, text: str, base: TimeBase, whole: Unit) -> list[ItemList]:
    """An object's lists: the timed ones first, and among them the finest.

    `whole` has the object's own times and speaker, which items fall back on.
    """
    found = []
    for owner in (holder, *(holder[key] for key in _GROUPS if isinstance(holder.get(key), dict))):
        for key, values in owner.items():
            if isinstance(values, list) and values and (level := level_of(key)) is not None:
                items, plain = _as_items(key, values, text)
                # We can do without an engine's `tokens`, so a fault in them is no error.
                with suppress(InputError) if level is Level.SUBWORDS else nullcontext():
                    if level is Level.SUBWORDS and plain:
                        _add_token_times(items, owner)
                    if read := _read_list(owner, key, level, items, base, whole):
                        found.append(replace(read, plain=plain))
    if not found:
        return found
    found += [inner for each in found if (inner := _inner_words(each, whole))]
    return sorted(found, key=lambda each: (not each.is_timed, each.level))


def place_list(listed: ItemList, text: str) -> PlacedList | None:
    """None if the labels spell some other text."""
    items, tokens = [], []
    reached = 0
    for item, unit in zip(listed.items, listed.units, strict=True):
        label = spoken_text(unit.label)
        if span := _find(text, reached, (unit.label.strip(), label)):
            reached = span[1]
            items.append(item)
            tokens.append(token_of(unit, *span))
        elif label and label != UNKNOWN:
            return None
    if not tokens or not _UNSPOKEN.fullmatch(text, reached):
        return None
    return PlacedList(listed, items, tuple(tokens))


def rewrite_lists(lists: Sequence[PlacedList], result: Segmentation, timed: Utterance) -> None:
    """A list of words gets an item for each word, and a phrase the words that start in it."""
    if not lists:
        return
    words = list(zip(written_words(result), timed_words(result, timed), strict=True))
    written = [word for word, _ in words]
    inner = next((placed for placed in lists if placed.of.holder is None), None)
    for placed in lists:
        listed = placed.of
        if listed.holder is None:
            continue
        if listed.level is Level.PHRASES:
            _rewrite_phrases(placed, written)
            if inner and inner.of.key == listed.key:
                _share_out(placed, written, _word_items(inner, words))
        elif listed.level is Level.WORDS:
            items = _word_items(placed, words)
            listed.holder[listed.key] = [i[listed.plain] for i in items] if listed.plain else items
        elif listed.level is Level.CHARACTERS and listed.is_timed and not listed.plain:
            key = listed.key.replace("char", "word")
            if not listed.holder.get(key):
                listed.holder[key] = [
                    {"word" if name == listed.label else name: held for name, held in item.items()}
                    for item in _word_items(placed, words)
                ]


def padded_like(old: str, new: str) -> str:
    """Whisper begins each text and word with a space, so that they can be joined."""
    return f" {new}" if old.startswith(" ") and new else new


def _as_items(key: str, values: list[object], text: str) -> tuple[list[Item], str | None]:
    """NeMo lists bare words, and beside them a score or a pair of times for each."""
    if items := [value for value in values if isinstance(value, dict)]:
        return (items if len(items) == len(values) else []), None
    if all(isinstance(value, str) for value in values):
        return [{"word": value} for value in values], "word"
    if "word" not in key or len(words := text.split()) != len(values):
        return [], None
    if _SCORE_LIST.search(key):
        plain = "score"
    elif "time" in key and all(isinstance(value, list) and len(value) == 2 for value in values):
        plain = "timestamp"
    else:
        return [], None
    return [{"word": word, plain: value} for word, value in zip(words, values, strict=True)], plain


def _add_token_times(items: Sequence[Item], result: Item) -> None:
    """sherpa-onnx lists each token's start, from that of its result, and perhaps its duration."""
    written, durations = result.get("timestamps"), result.get("durations")
    if not (isinstance(written, list) and len(written) == len(items)):
        return
    offset = parse_seconds(result.get("start_time") or 0)
    starts = [offset + parse_seconds(start) for start in written]
    if not (isinstance(durations, list) and len(durations) == len(items)):
        durations = [0] * len(items)
    for item, start, after, length in zip(
        items, starts, [*starts[1:], inf], durations, strict=True
    ):
        end = start + (parse_seconds(length) or _LONGEST_TOKEN_SECONDS)
        item |= {"start": start, "end": max(min(end, after), start)}


def _read_list(
    holder: Item | None, key: str, level: Level, items: Sequence[Item], base: TimeBase, whole: Unit
) -> ItemList | None:
    label = next((name for name in _LABELS if items and name in items[0]), None)
    if label is None:
        return None
    is_timed = any(map(has_times, items))
    if not (is_timed or all(isinstance(item.get(label), str) for item in items)):
        return None
    base = base.fitted_to(items[-1])
    units = [
        Unit(_label_of(item, label), *base.read(item), speaker=speaker_of(item) or whole.speaker)
        for item in items
    ]
    if key in ("chunks", "transcription") and any(" " in unit.label.strip() for unit in units):
        level = Level.PHRASES
    if any(unit.start_time is not None or unit.end_time is not None for unit in units):
        units = complete_times(units, whole.start_time, whole.end_time)
    return ItemList(holder, key, level, label, items, units, base)


def speaker_of(item: Item) -> str | None:
    speaker = item.get("speaker", item.get("speaker_id"))
    return None if speaker is None else str(speaker)


def _inner_words(phrases: ItemList, whole: Unit) -> ItemList | None:
    """A phrase that lists no words stands in as one."""
    if phrases.level is not Level.PHRASES or not any(map(_own_words, phrases.items)):
        return None
    held = [
        (word, unit.speaker)
        for phrase, unit in zip(phrases.items, phrases.units, strict=True)
        for word in _own_words(phrase) or [phrase | {"word": unit.label}]
    ]
    items, speakers = zip(*held, strict=True)
    words = _read_list(
        None,
        phrases.key,
        Level.WORDS,
        items,
        phrases.base,
        Unit("", whole.start_time, whole.end_time),
    )
    if words is None:
        return None
    pairs = zip(words.units, speakers, strict=True)
    return replace(words, units=[replace(u, speaker=u.speaker or said) for u, said in pairs])


def _own_words(phrase: Item) -> list[Item]:
    words = phrase.get("words")
    return words if isinstance(words, list) and all(isinstance(w, dict) for w in words) else []


def _label_of(item: Item, key: str) -> str:
    label = item.get(key)
    if isinstance(label, list) and all(isinstance(part, str) for part in label):
        return "".join(label)
    if not isinstance(label, str):
        raise InputError(f"a timed item has no text in {key!r}; mend or remove it")
    return label


def _find(text: str, reached: int, labels: Sequence[str]) -> tuple[int, int] | None:
    """Where a label comes next in the text, after spaces or else after punctuation too."""
    start = reached + (text[reached : reached + 1] == " ")
    if labels[0] and text.startswith(labels[0], start):  # As nearly all do.
        return start, start + len(labels[0])
    for gap in (_SPACES, _UNSPOKEN):
        start = skipped.end() if (skipped := gap.match(text, reached)) else reached
        for label in filter(None, labels):
            if text.startswith(label, start):
                return start, start + len(label)
    return None


def _by_phrase(phrases: PlacedList, words: Sequence[WrittenWord]) -> list[list[int]]:
    """The indices of the words that start in each phrase."""
    held: list[list[int]] = [[] for _ in phrases.items]
    for index, word in enumerate(words):
        held[covering(phrases.tokens, word)[0]].append(index)
    return held


def _rewrite_phrases(phrases: PlacedList, words: Sequence[WrittenWord]) -> None:
    label, old, reached = phrases.of.label, "", -1
    held = _by_phrase(phrases, words)
    for item, token, indices in zip(phrases.items, phrases.tokens, held, strict=True):
        if token.start != reached:  # One that began inside a word is padded as the one before it.
            old = _label_of(item, label)
        item[label] = padded_like(old, " ".join(words[index].text for index in indices))
        reached = token.end
    if phrases.of.holder and phrases.of.plain:
        phrases.of.holder[phrases.of.key] = [item[label] for item in phrases.of.items]


def _share_out(phrases: PlacedList, words: Sequence[WrittenWord], items: Sequence[Item]) -> None:
    for phrase, indices in zip(phrases.items, _by_phrase(phrases, words), strict=True):
        if _own_words(phrase):
            phrase["words"] = [items[index] for index in indices]


def _word_items(placed: PlacedList, words: Sequence[tuple[WrittenWord, TimedWord]]) -> list[Item]:
    return list(_padded(placed, (_word_item(placed, *word) for word in words)))


def _padded(placed: PlacedList, items: Iterator[Item]) -> Iterator[Item]:
    """In a list that marks the start of a word with a space, every later word has one."""
    label = placed.of.label
    marks_starts = any(_label_of(item, label).startswith(" ") for item in placed.items[1:])
    for index, item in enumerate(items):
        yield item | {label: f" {item[label].lstrip()}"} if marks_starts and index else item


def _word_item(placed: PlacedList, word: WrittenWord, timed: TimedWord) -> Item:
    """A merged word has its parts' outer times, their lowest score, and the first's other keys."""
    covered = covering(placed.tokens, word)
    parts = [placed.items[index] for index in covered]
    timed_parts = list(filter(has_times, parts)) or parts
    label = placed.of.label
    item = timed_parts[0] | {label: padded_like(_label_of(parts[0], label), word.text)}
    if "punctuated_word" in item and item[label] != timed_parts[0][label]:
        item["punctuated_word"] = word.text
    if all(isinstance(part.get("tokens"), list) for part in parts):
        item["tokens"] = [token for part in parts for token in part["tokens"]]
    for key in _SCORES:
        if scores := [part[key] for part in parts if isinstance(part.get(key), int | float)]:
            item[key] = min(scores)
    copy_edge(item, END, timed_parts[-1])
    if word.start > placed.tokens[covered[0]].start:
        placed.of.base.write(item, START, timed.start_time)
    if word.end < placed.tokens[covered[-1]].end:
        placed.of.base.write(item, END, timed.end_time)
    return item
