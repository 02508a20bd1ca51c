"""One text in a JSON object, with its lists: read as an utterance, and written back."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from shabdseema.errors import InputError
from shabdseema.formats.json.lists import (
    ItemList,
    Level,
    PlacedList,
    find_lists,
    level_of,
    padded_like,
    place_list,
    rewrite_lists,
    speaker_of,
)
from shabdseema.formats.json.results import RESULT_KEYS, result_fields
from shabdseema.formats.json.syntax import without_raw_bytes
from shabdseema.formats.json.times import Item, TimeBase, has_times, written_length
from shabdseema.formats.records import Entry, are_milliseconds, parse_seconds, whisper_scores
from shabdseema.formats.units import (
    Unit,
    are_words,
    join_units,
    join_utterances,
    phrase_tokens,
    spoken_text,
)
from shabdseema.segmentation import Segmentation, Word
from shabdseema.utterance import Token, Utterance

SEGMENT_LISTS = ("segments", "transcription")
_OWN_TIMES = (
    *("start", "end", "start_time", "end_time", "timestamp", "offsets"),
    *("start_ms", "end_ms", "startMs", "endMs"),
)
_TEXT_KEYS = ("word", "text", "transcript", "sentence", "segment", "pred_text")
_SAMPLE_ITEMS = 5


class Transcript:
    """The text at `holder[key]`. With no key, the object has only lists."""

    def __init__(self, holder: Item, key: str | None, identifier: str, base: TimeBase) -> None:
        self._holder = holder
        self._key = key
        self._is_ours = key == "text" and {"subsentences", "words"} <= holder.keys()
        text = _text_at(holder, key)
        self._lists: list[PlacedList] = []
        if self._is_ours:
            tokens, spent = _tokens_of_result(holder["words"], text, base), set(RESULT_KEYS)
        else:
            whole = own_unit(holder, base)
            lists = find_lists(holder, text, base, whole)
            if lists and (key is None or _shows_markers(text, lists[0])):
                text = join_units(lists[0].units).text
            self._lists = _placed(lists, text)
            tokens = _finest_tokens(self._lists) or phrase_tokens(text, whole)
            if self._lists and not tokens:  # A token asks for the words, which the lists need.
                tokens = (Token(0, len(text)),)
            spent = _keys_of(self._lists, holder)
        fields = {name: held for name, held in holder.items() if name not in spent}
        if "tokens" in fields:
            fields["tokens"] = without_raw_bytes(fields["tokens"])
        timed = [each.of.level for each in self._lists if each.of.is_timed]
        no_speech, mean = whisper_scores(holder)
        self.entry = Entry(
            Utterance(
                text, id=identifier, tokens=tokens, no_speech=no_speech, log_probability=mean
            ),
            fields,
            key,
            has_word_times=Level.WORDS in timed or Level.CHARACTERS in timed,
        )

    def fill(self, result: Segmentation) -> None:
        holder = self._holder
        if self._key is not None and holder.get(self._key) is not None:
            holder[self._key] = padded_like(holder[self._key], result.text.lstrip(" "))
        if self._is_ours:
            holder.update(result_fields(result))
        rewrite_lists(self._lists, result, self.entry.utterance)


def fill_whole(
    value: Item, parts: Sequence[Utterance], results: Sequence[Segmentation], base: TimeBase
) -> None:
    """Brings the text and the lists of a whole recording into line with its segments' results."""
    words: list[Word] = []
    at = 0
    for part, result in zip(parts, results, strict=True):
        words += [replace(each, start=each.start + at, end=each.end + at) for each in result.words]
        at += len(part.text) + 1
    whole = join_utterances(parts)
    source = whole.text
    text = " ".join(filter(None, (result.text.strip() for result in results)))
    if isinstance(value.get("text"), str):
        value["text"] = padded_like(value["text"], text)
    others = {key: held for key, held in value.items() if key not in SEGMENT_LISTS}
    with suppress(InputError):  # A malformed list is not ours to mend.
        lists = _placed(find_lists(others, source, base, Unit("")), source)
        timed = Utterance(source, tokens=_finest_tokens(lists) or whole.tokens)
        rewrite_lists(lists, Segmentation(text, source, tuple(words), ()), timed)
        value.update(others)


def time_base(holder: Item, frame_seconds: float) -> TimeBase:
    """A NeMo manifest's times count from its `offset`, where its part of the recording starts."""
    is_stretch = "audio_filepath" in holder and holder.get("offset") is not None
    offset = parse_seconds(holder["offset"]) if is_stretch else 0.0
    return TimeBase(frame_seconds, offset, 0.001 if _has_milliseconds(holder) else 1.0)


def _has_milliseconds(holder: Item) -> bool:
    """The first timed items in an object's lists decide, or else its own times."""
    lists = (held for key, held in holder.items() if isinstance(held, list) and level_of(key))
    items = [item for held in lists for item in held[:_SAMPLE_ITEMS] if isinstance(item, dict)]
    items = items if any(map(has_times, items)) else [holder]
    lengths = list(map(written_length, items))
    labels = (next((item[key] for key in _TEXT_KEYS if key in item), None) for item in items)
    return are_milliseconds(lengths, (each if isinstance(each, str) else "" for each in labels))


def own_unit(holder: Item, base: TimeBase) -> Unit:
    """The times and the speaker that an object gives for the whole of its text."""
    start = end = None
    if holder.keys().isdisjoint(_OWN_TIMES) and "offset" not in holder:
        return Unit("", speaker=speaker_of(holder))
    with suppress(InputError):  # The user's own `start` may be anything, such as a date.
        if own := {key: holder[key] for key in _OWN_TIMES if key in holder}:
            start, end = base.read(own)
        if start is None and "audio_filepath" in holder and {"offset", "duration"} <= holder.keys():
            start, end = base.offset, base.offset + parse_seconds(holder["duration"])
    return Unit("", start, end, speaker=speaker_of(holder))


def _text_at(holder: Item, key: str | None) -> str:
    text = "" if key is None or holder.get(key) is None else holder[key]
    if not isinstance(text, str):
        raise InputError(f"the field {key!r} holds no string; choose another with --field")
    return text


def _placed(lists: Sequence[ItemList], text: str) -> list[PlacedList]:
    return [placed for each in lists if (placed := place_list(each, text))]


def _keys_of(lists: Sequence[PlacedList], holder: Item) -> set[str]:
    """The keys that hold the lists, or the object in which they are grouped."""
    return {
        key
        for each in lists
        for key, held in holder.items()
        if held is each.of.holder or (each.of.holder is holder and key == each.of.key)
    }


def _finest_tokens(lists: Sequence[PlacedList]) -> tuple[Token, ...]:
    return lists[0].tokens if lists and lists[0].of.is_timed else ()


def _shows_markers(text: str, listed: ItemList) -> bool:
    """Whether the text still has the list's silences, blanks or word separators in it."""
    labels = [unit.label.strip() for unit in listed.units]
    markers = {label for label in labels if label and not spoken_text(label)}
    if are_words(labels):
        markers &= set(text.split()) - {"|"}
    return any(marker in text for marker in markers) and bool(place_list(listed, text))


def _tokens_of_result(words: object, text: str, base: TimeBase) -> tuple[Token, ...]:
    """Its `start` and `end` index an earlier text, so only the times carry over."""
    if not isinstance(words, list) or not all(isinstance(word, dict) for word in words):
        return ()
    items = [{k: held for k, held in word.items() if k not in ("start", "end")} for word in words]
    lists = _placed(find_lists({"words": items}, text, replace(base, offset=0), Unit("")), text)
    if not _finest_tokens(lists):
        return (Token(0, len(text)),) if text else ()
    return tuple(
        replace(token, times_estimated=True) if item.get("times_estimated") else token
        for token, item in zip(lists[0].tokens, lists[0].items, strict=True)
    )
