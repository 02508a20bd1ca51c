"""JSON and JSON Lines: NeMo manifests, Hugging Face, Vosk, Whisper, MFA and the user's own."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from shabdseema.errors import InputError
from shabdseema.formats import mfa
from shabdseema.formats.json_slots import Slot, timed_lists
from shabdseema.formats.json_times import WORD_LISTS, Item, has_times, padded_like
from shabdseema.formats.json_values import parse_value, split_values, write_value
from shabdseema.formats.naming import choose_id, choose_text, listed
from shabdseema.formats.records import Entry, Record, Source
from shabdseema.formats.tiers import GridReading
from shabdseema.segmentation import Segmentation

_SEGMENT_LISTS = ("segments", "transcription")


@dataclass(slots=True)
class _Plan:
    """What one value holds. `finishers` run once its slots are filled."""

    slots: list[Slot] = field(default_factory=list)
    drafts: list[Slot] = field(default_factory=list)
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
        elif any(draft.text for draft in record.drafts):
            unfinished = record
        yield record
    if unfinished:  # No final result followed this partial one, so it is all that there is.
        yield Record(unfinished.line, lambda _results: "", (Entry(unfinished.drafts[0]),))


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
            for slot, result in zip([*plan.slots, *plan.drafts], results, strict=True):
                slot.fill(result)
            for finish in plan.finishers:
                finish()
            return write_value(root["text"], text)

        entries = tuple(slot.entry for slot in plan.slots)
        return Record(line, rewrite, entries, tuple(slot.entry.utterance for slot in plan.drafts))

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
            plan.slots.append(self._slot(root, "text"))
        elif isinstance(value, dict):
            self._plan_object(value, plan)
        elif isinstance(value, list) and _is_bare_list(value):
            holder = {"words": value}
            plan.slots.append(self._slot(holder, self._choose_key(holder)))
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
            plan.slots.append(self._slot(*_follow(value, asked), named_by=value))
        elif "text" not in value and (rivals := _objects_with_text(value.get("alternatives"))):
            plan.slots.append(self._slot(rivals[0], "text", named_by=value))
            plan.drafts += [self._draft(rival, "text") for rival in rivals[1:]]
        elif "partial" in value and "text" not in value:
            plan.drafts.append(self._draft(value, "partial"))
        elif segments := _segments(value):
            plan.slots += [self._slot(segment, "text") for segment in segments]
            plan.finishers.append(lambda: _rejoin(value, segments))
        else:
            plan.slots.append(self._slot(value, self._choose_key(value)))

    def _choose_key(self, value: Item) -> str | None:
        if self._field is not None:
            return _follow(value, self._field)[1]
        has_text = any(key == "text" or key.startswith("pred_text") for key in value)
        if not has_text and timed_lists(value, self._source.options.frame_seconds):
            return None
        strings = {key: held or "" for key, held in value.items() if isinstance(held, str | None)}
        self._field = choose_text(strings or dict.fromkeys(value, ""), "field")
        return self._field

    def _slot(self, holder: Item, key: str | None, named_by: Item | None = None) -> Slot:
        self._count += 1
        record = named_by or holder
        names = (name for name, held in record.items() if isinstance(held, str | int | float))
        name = choose_id(names)
        identifier = str(self._count if name is None else record[name])
        return Slot(holder, key, identifier, self._source.options.frame_seconds)

    def _draft(self, holder: Item, key: str) -> Slot:
        return Slot(holder, key, str(self._count + 1), self._source.options.frame_seconds)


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
