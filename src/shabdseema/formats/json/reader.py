"""JSON and JSON Lines: NeMo manifests, Hugging Face, Vosk, Whisper, MFA and the user's own."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from shabdseema.errors import InputError
from shabdseema.formats.field_names import choose_id, choose_text, listed
from shabdseema.formats.json.results import RESULT_KEYS, result_fields
from shabdseema.formats.json.syntax import parse_value, split_values, write_value
from shabdseema.formats.json.timed_lists import (
    CHARACTER_LISTS,
    PHRASE_LISTS,
    TIMED_LISTS,
    WORD_LISTS,
    Item,
    PlacedList,
    TimedList,
    has_times,
    padded_like,
    phrase_items,
    place_list,
    read_list,
    read_unit,
    word_items,
)
from shabdseema.formats.praat import mfa
from shabdseema.formats.praat.tiers import GridReading
from shabdseema.formats.records import Entry, Record, Source
from shabdseema.formats.units import (
    are_words,
    join_units,
    spoken_text,
    token_of,
)
from shabdseema.segmentation import Segmentation
from shabdseema.utterance import Token, Utterance

_SEGMENT_LISTS = ("segments", "transcription")


class TextField:
    """The text at `holder[key]`. With no key, the object has only a timed list."""

    def __init__(self, holder: Item, key: str | None, identifier: str, frame_seconds: float):
        self._holder = holder
        self._key = key
        self._is_ours = key == "text" and {"subsentences", "words"} <= holder.keys()
        lists = [] if self._is_ours else timed_lists(holder, frame_seconds)
        text = _text(holder, key, lists)
        placed = (place_list(timed, text) for timed in lists)
        self._placed = [found for found in placed if found]
        self._tokens = self._placed[0].tokens if self._placed else self._own_tokens(text)
        spent = RESULT_KEYS if self._is_ours else [found.timed.key for found in self._placed]
        fields = {name: value for name, value in holder.items() if name not in spent}
        self.entry = Entry(Utterance(text, id=identifier, tokens=self._tokens), fields, key)

    def fill(self, result: Segmentation) -> None:
        holder = self._holder
        if self._key is not None and holder[self._key] is not None:
            holder[self._key] = padded_like(holder[self._key], result.text.lstrip(" "))
        if self._is_ours:
            holder.update(result_fields(result))
        for placed in self._placed:
            key = placed.timed.key
            if _holds_phrases(placed):
                holder[key] = list(phrase_items(placed, result))
            elif key not in CHARACTER_LISTS:
                holder[key] = word_items(placed, result, self._tokens)
            elif not holder.get(words_key := key.replace("char", "word")):
                holder[words_key] = _words_of_characters(placed, result)

    def _own_tokens(self, text: str) -> tuple[Token, ...]:
        """A segment has times for the whole of its text, and a result of ours for each word."""
        if self._is_ours:
            return _tokens_of_result(self._holder["words"], text)
        start, end = self._holder.get("start"), self._holder.get("end")
        if isinstance(start, int | float) and isinstance(end, int | float) and text.strip():
            unit = read_unit({"start": start, "end": end}, text, 1.0)
            return (token_of(unit, len(text) - len(text.lstrip()), len(text.rstrip())),)
        return ()


@dataclass(slots=True)
class _Plan:
    """What one value holds. `finishers` run once its texts are filled."""

    texts: list[TextField] = field(default_factory=list)
    other_hypotheses: list[TextField] = field(default_factory=list)
    finishers: list[Callable[[], None]] = field(default_factory=list)


def read_json(source: Source) -> Iterator[Record]:
    reader = _Reader(source)
    unfinished = None
    for line, text in split_values(source.lines(), spanning=_spans_lines(source)):
        if not text.strip():
            yield Record.verbatim(line, text)
            continue
        try:
            record = reader.record(line, text)
        except InputError as error:
            record = source.reject(line, text, error)
        if record.entries:
            unfinished = None
        elif any(draft.text for draft in record.other_hypotheses):
            unfinished = record
        yield record
    if unfinished:  # No final result followed this partial one, so it is all that there is.
        yield Record(unfinished.line, lambda _results: "", (Entry(unfinished.other_hypotheses[0]),))


def _spans_lines(source: Source) -> bool:
    """Where a value may span lines, a cut record would swallow all those after it."""
    if not source.head:
        return False
    first, *others = source.head
    if first.strip() in {"{", "[", "[{"}:
        return True
    return source.format == "json" and not (others and all(line[0] == "{" for line in others))


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._count = 0
        # The first record settles the field. If a later one lacked its prediction, choosing
        # afresh would quietly take its reference.
        self._field = source.options.field

    def record(self, line: int, text: str) -> Record:
        value = parse_value(text, line)
        if isinstance(value, dict) and isinstance(value.get("tiers"), dict):
            return self._aligned(line, text, value)
        root, plan = {"text": value}, _Plan()
        self._plan(root, plan)

        def rewrite(results: Sequence[Segmentation]) -> str:
            for held, result in zip([*plan.texts, *plan.other_hypotheses], results, strict=True):
                held.fill(result)
            for finish in plan.finishers:
                finish()
            return write_value(root["text"], text)

        entries = tuple(held.entry for held in plan.texts)
        return Record(
            line, rewrite, entries, tuple(held.entry.utterance for held in plan.other_hypotheses)
        )

    def _aligned(self, line: int, text: str, value: Item) -> Record:
        reading = GridReading(mfa.grid_from_json(value["tiers"]), self._source)

        def rewrite(results: Sequence[Segmentation]) -> str:
            mfa.grid_into_json(reading.mended(results), value["tiers"])
            return write_value(value, text)

        return Record(line, rewrite, reading.entries)

    def _plan(self, root: Item, plan: _Plan) -> None:
        """Plans the value in `root["text"]`, a holder that lets a bare string or list change."""
        value = root["text"]
        if isinstance(value, str):
            plan.texts.append(self._text_field(root, "text"))
        elif isinstance(value, dict):
            self._plan_object(value, plan)
        elif isinstance(value, list) and _is_bare_list(value):
            holder = {"words": value}
            plan.texts.append(self._text_field(holder, self._choose_key(holder)))
            plan.finishers.append(lambda: root.update(text=holder["words"]))
        elif isinstance(value, list):
            members = [{"text": member} for member in value]
            for member in members:
                self._plan(member, plan)
            plan.finishers.append(lambda: root.update(text=[held["text"] for held in members]))
        else:
            raise InputError("an object or a string is expected; mend or remove the record")

    def _plan_object(self, value: Item, plan: _Plan) -> None:
        asked = self._source.options.field
        if asked not in (None, "text"):
            plan.texts.append(self._text_field(*_follow(value, asked), named_by=value))
        elif "text" not in value and (hypotheses := _objects_with_text(value.get("alternatives"))):
            plan.texts.append(self._text_field(hypotheses[0], "text", named_by=value))
            plan.other_hypotheses += [
                self._other_hypothesis(other, "text") for other in hypotheses[1:]
            ]
        elif "partial" in value and "text" not in value:
            plan.other_hypotheses.append(self._other_hypothesis(value, "partial"))
        elif segments := _segments(value):
            plan.texts += [self._text_field(segment, "text") for segment in segments]
            plan.finishers.append(lambda: _rejoin(value, segments))
        else:
            plan.texts.append(self._text_field(value, self._choose_key(value)))

    def _choose_key(self, value: Item) -> str | None:
        if self._field is not None:
            return _follow(value, self._field)[1]
        has_text = any(key == "text" or key.startswith("pred_text") for key in value)
        if not has_text and timed_lists(value, self._source.options.frame_seconds):
            return None
        strings = {key: held or "" for key, held in value.items() if isinstance(held, str | None)}
        self._field = choose_text(strings or dict.fromkeys(value, ""), "field")
        return self._field

    def _text_field(self, holder: Item, key: str | None, named_by: Item | None = None) -> TextField:
        self._count += 1
        record = named_by or holder
        names = (name for name, held in record.items() if isinstance(held, str | int | float))
        name = choose_id(names)
        identifier = str(self._count if name is None else record[name])
        return TextField(holder, key, identifier, self._source.options.frame_seconds)

    def _other_hypothesis(self, holder: Item, key: str) -> TextField:
        return TextField(holder, key, str(self._count + 1), self._source.options.frame_seconds)


def _is_bare_list(members: Sequence[Any]) -> bool:
    """A list of timed words or characters, saved without the object around it."""
    return bool(members) and all(
        isinstance(member, dict) and has_times(member) and {"word", "char"} & member.keys()
        for member in members
    )


def _objects_with_text(members: object) -> list[Item]:
    if isinstance(members, list) and all(isinstance(m, dict) and "text" in m for m in members):
        return members
    return []


def _segments(value: Item) -> list[Item]:
    """Whisper's segments, unless the object times its words itself."""
    if any(value.get(key) for key in WORD_LISTS if isinstance(value.get(key), list)):
        return []
    return next(filter(None, (_objects_with_text(value.get(key)) for key in _SEGMENT_LISTS)), [])


def _rejoin(value: Item, segments: Sequence[Item]) -> None:
    if isinstance(value.get("text"), str):
        texts = filter(None, ((segment["text"] or "").strip() for segment in segments))
        value["text"] = padded_like(value["text"], " ".join(texts))


def _follow(value: Item, path: str) -> tuple[Item, str]:
    """The object and the key that a name, or a path such as `nbest.0.text`, leads to."""
    if path in value:
        return value, path
    *steps, key = path.split(".")
    holder: Any = value
    for step in steps:
        if isinstance(holder, list):
            holder = {str(index): member for index, member in enumerate(holder)}
        holder = holder.get(step) if isinstance(holder, dict) else None
    if not (isinstance(holder, dict) and key in holder):
        raise InputError(f"there is no field {path!r}; choose with --field among {listed(value)}")
    return holder, key


def timed_lists(holder: Item, frame_seconds: float) -> list[TimedList]:
    """An object's lists, the finest first."""
    lists = (read_list(key, holder[key], frame_seconds) for key in TIMED_LISTS if key in holder)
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
    markers = {label for label in labels if label and not spoken_text(label)}
    if are_words(labels):
        markers &= set(text.split()) - {"|"}
    return any(marker in text for marker in markers) and bool(place_list(timed, text))


def _holds_phrases(placed: PlacedList) -> bool:
    if placed.timed.key == "chunks":
        return any(" " in unit.label.strip() for unit in placed.timed.units)
    return placed.timed.key in PHRASE_LISTS


def _words_of_characters(placed: PlacedList, result: Segmentation) -> list[Item]:
    label = placed.timed.label
    return [
        {"word" if key == label else key: value for key, value in item.items()}
        for item in word_items(placed, result, placed.tokens)
    ]


def _tokens_of_result(words: object, text: str) -> tuple[Token, ...]:
    """Its `start` and `end` index an earlier text, so only the times carry over."""
    if not isinstance(words, list) or not all(isinstance(word, dict) for word in words):
        return ()
    items = [
        {"text": word.get("text"), "start": word.get("start_time"), "end": word.get("end_time")}
        for word in words
    ]
    timed = read_list("words", items, 1.0)
    placed = place_list(timed, text) if timed else None
    if placed:
        return placed.tokens
    return (Token(0, len(text)),) if text else ()
