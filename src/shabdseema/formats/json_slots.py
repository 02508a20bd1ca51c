"""One text in a JSON object, with its timed lists: read as an utterance, and filled in again."""

from collections.abc import Sequence

from shabdseema.errors import InputError
from shabdseema.formats import json_times
from shabdseema.formats.json_times import Item, PlacedList, TimedList
from shabdseema.formats.records import Entry
from shabdseema.formats.results import RESULT_KEYS, result_fields
from shabdseema.formats.tokens import (
    are_words,
    bare,
    join_units,
    token_of,
)
from shabdseema.segmentation import Segmentation
from shabdseema.utterance import Token, Utterance


class Slot:
    """The text at `holder[key]`. With no key, the object has only a timed list."""

    def __init__(self, holder: Item, key: str | None, identifier: str, frame_seconds: float):
        self._holder = holder
        self._key = key
        self._is_ours = key == "text" and {"subsentences", "words"} <= holder.keys()
        lists = [] if self._is_ours else timed_lists(holder, frame_seconds)
        text = _text(holder, key, lists)
        placed = (json_times.place_list(timed, text) for timed in lists)
        self._placed = [found for found in placed if found]
        self._tokens = self._placed[0].tokens if self._placed else self._own_tokens(text)
        spent = RESULT_KEYS if self._is_ours else [found.timed.key for found in self._placed]
        fields = {name: value for name, value in holder.items() if name not in spent}
        self.entry = Entry(Utterance(text, id=identifier, tokens=self._tokens), fields, key)

    def fill(self, result: Segmentation) -> None:
        holder = self._holder
        if self._key is not None and holder[self._key] is not None:
            holder[self._key] = json_times.padded_like(holder[self._key], result.text.lstrip(" "))
        if self._is_ours:
            holder.update(result_fields(result))
        for placed in self._placed:
            key = placed.timed.key
            if _holds_phrases(placed):
                holder[key] = list(json_times.phrase_items(placed, result))
            elif key not in json_times.CHARACTER_LISTS:
                holder[key] = json_times.word_items(placed, result, self._tokens)
            elif not holder.get(words_key := key.replace("char", "word")):
                holder[words_key] = _words_of_characters(placed, result)

    def _own_tokens(self, text: str) -> tuple[Token, ...]:
        """A segment has times for the whole of its text, and a result of ours for each word."""
        if self._is_ours:
            return _tokens_of_result(self._holder["words"], text)
        start, end = self._holder.get("start"), self._holder.get("end")
        if isinstance(start, int | float) and isinstance(end, int | float) and text.strip():
            unit = json_times.read_unit({"start": start, "end": end}, text, 1.0)
            return (token_of(unit, len(text) - len(text.lstrip()), len(text.rstrip())),)
        return ()


def timed_lists(holder: Item, frame_seconds: float) -> list[TimedList]:
    """An object's lists, the finest first."""
    lists = (
        json_times.read_list(key, holder[key], frame_seconds)
        for key in json_times.TIMED_LISTS
        if key in holder
    )
    return [timed for timed in lists if timed]


def _text(holder: Item, key: str | None, lists: Sequence[TimedList]) -> str:
    if key is None:
        return join_units(lists[0].units).text
    text = "" if holder[key] is None else holder[key]
    if not isinstance(text, str):
        raise InputError(f"the field {key!r} holds no string; choose another with --field")
    if lists and _shows_markers(text, lists[0]):
        return join_units(lists[0].units).text
    return text


def _shows_markers(text: str, timed: TimedList) -> bool:
    """Whether the text still has the list's silences, blanks or word separators in it."""
    labels = [unit.label.strip() for unit in timed.units]
    markers = {label for label in labels if label and not bare(label)}
    if are_words(labels):
        markers &= set(text.split()) - {"|"}
    return any(marker in text for marker in markers) and bool(json_times.place_list(timed, text))


def _holds_phrases(placed: PlacedList) -> bool:
    if placed.timed.key == "chunks":
        return any(" " in unit.label.strip() for unit in placed.timed.units)
    return placed.timed.key in json_times.PHRASE_LISTS


def _words_of_characters(placed: PlacedList, result: Segmentation) -> list[Item]:
    label = placed.timed.label
    return [
        {"word" if key == label else key: value for key, value in item.items()}
        for item in json_times.word_items(placed, result, placed.tokens)
    ]


def _tokens_of_result(words: object, text: str) -> tuple[Token, ...]:
    """Its `start` and `end` index an earlier text, so only the times carry over."""
    if not isinstance(words, list) or not all(isinstance(word, dict) for word in words):
        return ()
    items = [
        {"text": word.get("text"), "start": word.get("start_time"), "end": word.get("end_time")}
        for word in words
    ]
    timed = json_times.read_list("words", items, 1.0)
    placed = json_times.place_list(timed, text) if timed else None
    if placed:
        return placed.tokens
    return (Token(0, len(text)),) if text else ()
