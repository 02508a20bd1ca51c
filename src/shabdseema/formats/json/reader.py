"""JSON and JSON Lines: NeMo manifests, Hugging Face, Vosk, Whisper, MFA and the user's own."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import starmap
from pathlib import Path
from typing import Any

from shabdseema.errors import InputError
from shabdseema.files.lines import read_lines
from shabdseema.formats.field_names import (
    PREDICTION,
    ChoiceError,
    choose_id,
    choose_recording,
    choose_text,
    holds_hindi,
    is_known_name,
    is_prediction,
    is_text_name,
    listed,
)
from shabdseema.formats.json.cloud.documents import Document, Speech
from shabdseema.formats.json.cloud.layouts import find_documents
from shabdseema.formats.json.lists import level_of
from shabdseema.formats.json.segments import (
    are_subwords,
    find_segments,
    objects_with_text,
    whole_word_runs,
)
from shabdseema.formats.json.syntax import parse_value, split_values, without_raw_bytes, write_value
from shabdseema.formats.json.times import Item, TimeBase, has_times
from shabdseema.formats.json.transcript import Transcript, fill_whole, own_unit, time_base
from shabdseema.formats.praat import mfa
from shabdseema.formats.praat.tiers import GridReading
from shabdseema.formats.records import Entry, Hypothesis, Record, Source, parse_score
from shabdseema.formats.written_words import are_timed
from shabdseema.segmentation import Segmentation

_PREDICTION = re.compile(rf'"{PREDICTION}[^"]*"\s*:')


@dataclass(slots=True)
class _Plan:
    """What one value holds. `finishers` are given the results once the transcripts are filled."""

    transcripts: list[Transcript | Speech] = field(default_factory=list)
    other_hypotheses: list[Transcript | Speech] = field(default_factory=list)
    finishers: list[Callable[[Sequence[Segmentation]], None]] = field(default_factory=list)
    is_partial: bool = False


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
            record = source.reject(line, without_raw_bytes(text), error)
        if record.entries:
            unfinished = None
        elif record.is_partial and any(partial.text for partial in record.other_hypotheses):
            unfinished = record
        yield record
    if unfinished:  # No final result followed this partial one, so it is all that there is.
        entry = Entry(unfinished.other_hypotheses[0], recording=source.stem, part_of=source.stem)
        yield Record(unfinished.line, lambda _results: "", (entry,))


def _spans_lines(source: Source) -> bool:
    """Where a value may span lines, a cut record would swallow all those after it."""
    if not source.head:
        return False
    first, *others = source.head
    if first.rstrip().endswith(("{", "[", "},")):
        return True
    return source.format == "json" and not (others and all(line[0] == "{" for line in others))


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._count = 0
        # The first record settles the field. If a later one lacked its prediction, choosing
        # afresh would quietly take its reference.
        self._field = source.options.field
        self._may_lack_prediction = False
        self._unnamed_recordings = 0
        self._latest_start = 0.0
        self._reached: dict[str, float] = {}
        self._part_of: str | None = None
        self._last_result: object = None

    def record(self, line: int, text: str) -> Record:
        value = parse_value(text, line)
        if self._source.options.field is None:
            self._look_for_prediction(text)
        if isinstance(value, dict) and isinstance(value.get("tiers"), dict):
            return self._aligned(line, text, value)
        root, plan = {"text": value}, _Plan()
        self._plan(root, plan)

        def rewrite(results: Sequence[Segmentation]) -> str:
            transcripts = [*plan.transcripts, *plan.other_hypotheses]
            for transcript, result in zip(transcripts, results, strict=True):
                transcript.fill(result)
            for finish in plan.finishers:
                finish(results)
            return write_value(root["text"], text)

        entries = tuple(transcript.entry for transcript in plan.transcripts)
        others = tuple(transcript.entry.utterance for transcript in plan.other_hypotheses)
        return Record(line, rewrite, entries, others, is_partial=plan.is_partial and not entries)

    def _look_for_prediction(self, text: str) -> None:
        """Where a manifest's first records lack a prediction, their `text` is still a reference."""
        if self._field is None:
            self._may_lack_prediction = bool(_PREDICTION.search(text)) or self._has_prediction
        elif not is_prediction(self._field) and _PREDICTION.search(text):
            self._field, self._may_lack_prediction = None, True

    @cached_property
    def _has_prediction(self) -> bool:
        """A manifest that can be read twice is searched to its end."""
        source, path = self._source, Path(self._source.name)
        lines: Iterable[str] = source.head
        if '"audio_filepath"' in "".join(source.head[:1]) and path.suffix and path.is_file():
            lines = read_lines(path, encoding=source.options.encoding)
        with suppress(InputError):  # The real reading will report it.
            return any(map(_PREDICTION.search, lines))
        return False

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
            plan.transcripts.append(self._transcript(root, "text"))
        elif isinstance(value, dict):
            self._plan_object(value, plan)
        elif isinstance(value, list) and _is_bare_list(value):
            holder = {"words": value}
            plan.transcripts.append(self._transcript(holder, self._choose_key(holder)))
            plan.finishers.append(lambda _: root.update(text=holder["words"]))
        elif isinstance(value, list):
            members = [{"text": member} for member in value]
            for member in members:
                self._plan(member, plan)
            plan.finishers.append(lambda _: root.update(text=[held["text"] for held in members]))
        else:
            raise InputError("an object or a string is expected; mend or remove the record")

    def _plan_object(self, value: Item, plan: _Plan) -> None:
        asked = self._source.options.field
        if documents := self._documents(value):
            for document in documents:
                self._plan_document(document, value, plan)
        elif asked not in (None, "text"):
            plan.transcripts.append(self._transcript(*_follow(value, asked), record=value))
        elif "text" not in value and (hypotheses := objects_with_text(value.get("alternatives"))):
            self._plan_n_best(value, hypotheses, plan)
        elif "partial" in value and "text" not in value:
            plan.other_hypotheses.append(self._other(value, "partial"))
            plan.is_partial = True
        elif value.get("is_final") is False and "text" in value:
            plan.other_hypotheses.append(self._other(value, "text"))
            plan.is_partial = True
        elif are_subwords(value):
            self._plan_subwords(value, plan)
        elif not any(map(is_prediction, value)) and (segments := find_segments(value)):
            self._plan_segments(value, segments, plan)
        else:
            plan.transcripts.append(self._transcript(value, self._choose_key(value)))

    def _documents(self, value: Item) -> list[Document]:
        """A service's documents, unless the text that is wanted is not their transcript."""
        found = list(find_documents(value))
        if not found or any(map(is_prediction, value)):
            return []
        documents = list(starmap(Document, found))
        if (asked := self._source.options.field) is None:
            return documents
        place = _follow(value, asked)
        return documents if any(document.decodes(*place) for document in documents) else []

    def _plan_document(self, document: Document, value: Item, plan: _Plan) -> None:
        if document.result_id is not None:
            if document.finals and document.result_id == self._last_result:
                document.set_aside()
            else:
                self._last_result = document.result_id if document.finals else None
        plan.transcripts += document.finals
        plan.other_hypotheses += document.others
        plan.is_partial |= document.is_partial
        plan.finishers.append(lambda _: document.finish())
        if document.finals:
            self._count += len(document.finals)
            name = None if document.layout.is_stream else _name(value, choose_id)
            recording = name or self._unnamed_recording(is_new=not self._goes_on(document))
            document.name(recording, name or str(self._count))

    def _goes_on(self, document: Document) -> bool:
        """A stream's results follow one another in time. Separate recordings overlap."""
        heard = [(each.entry.channel, each.entry.utterance.tokens) for each in document.finals]
        timed = [(channel, tokens) for channel, tokens in heard if are_timed(tokens)]
        starts = ((tokens[0].start_time or 0) > self._reached.get(c, -1) for c, tokens in timed)
        is_silent = not any(tokens for _, tokens in heard)
        if not (goes_on := all(starts) and (bool(timed) or is_silent)):
            self._reached.clear()
        self._reached |= {channel: tokens[-1].start_time or 0 for channel, tokens in timed}
        return goes_on

    def _plan_n_best(self, value: Item, hypotheses: Sequence[Item], plan: _Plan) -> None:
        best = self._transcript(hypotheses[0], "text", record=value)
        others = [self._other(each, "text") for each in hypotheses[1:]]
        n_best = (
            Hypothesis(transcript.entry.utterance, parse_score(holder.get("confidence")))
            for transcript, holder in zip([best, *others], hypotheses, strict=True)
        )
        best.entry.n_best = tuple(n_best)
        plan.transcripts.append(best)
        plan.other_hypotheses += others

    def _plan_subwords(self, value: Item, plan: _Plan) -> None:
        segments = value["transcription"]
        holder = {"text": "".join(each["text"] for each in segments), "transcription": segments}
        plan.transcripts.append(self._transcript(holder, "text", record=value))
        plan.finishers.append(lambda _: value.update({k: holder[k] for k in holder.keys() & value}))

    def _plan_segments(self, value: Item, segments: Sequence[Item], plan: _Plan) -> None:
        recording = _name(value, choose_recording) or _name(value, choose_id)
        recording = recording or self._unnamed_recording(is_new=True)
        base, first = self._base(value), len(plan.transcripts)
        for number, run in enumerate(whole_word_runs(value, segments, base)):
            holder = run[0] if len(run) == 1 else _joined(run)
            identifier = _name(run[0], choose_id) or str(number)
            identifier = f"{recording}-{identifier}" if identifier.isdecimal() else identifier
            transcript = Transcript(holder, "text", identifier, base)
            transcript.entry.recording = transcript.entry.part_of = recording
            plan.transcripts.append(transcript)
        parts = [transcript.entry.utterance for transcript in plan.transcripts[first:]]
        self._count += len(parts)
        plan.finishers.append(
            lambda results: fill_whole(value, parts, results[first : first + len(parts)], base)
        )

    def _choose_key(self, value: Item) -> str | None:
        """None where the text is only in lists, or where they are empty since nothing was heard."""
        if self._may_lack_prediction:
            if not any(map(is_prediction, value)):
                return self._field or PREDICTION
            self._may_lack_prediction = self._count > 0
        if self._field is not None and self._field in value:
            return self._field
        lists = [held for key, held in value.items() if _is_list(key, held)]
        has_text = any(key == "text" or is_prediction(key) for key in value)
        if self._field is not None and (has_text or self._field != "text" or not lists):
            return _follow(value, self._field)[1]
        strings = {key: held or "" for key, held in value.items() if isinstance(held, str | None)}
        if lists and not has_text and not any(map(is_text_name, strings)):
            others = (held for key, held in strings.items() if not is_known_name(key))
            is_silent = not any(lists) and not any(map(holds_hindi, others))
            if is_silent or any(map(_is_timed_list, lists)):
                return None
        self._field = choose_text(strings or dict.fromkeys(value, ""), "field")
        return self._field

    def _transcript(self, holder: Item, key: str | None, record: Item | None = None) -> Transcript:
        self._count += 1
        record = record or holder
        name = _name(record, choose_id)
        base = self._base(record)
        transcript = Transcript(holder, key, name or str(self._count), base)
        tokens = transcript.entry.utterance.tokens
        if are_timed(tokens):
            recording = self._recording(holder, record, name, tokens[0].start_time or 0.0)
            # A manifest is a set of clips, even where they were cut from one recording.
            self._part_of = None if "audio_filepath" in record else recording
            transcript.entry.recording, transcript.entry.part_of = recording, self._part_of
        elif self._part_of and not transcript.entry.utterance.text.strip():
            transcript.entry.part_of = self._part_of
        return transcript

    def _recording(self, holder: Item, record: Item, name: str | None, start: float) -> str | None:
        """The recording that an utterance's times refer to, unless that is the utterance's own."""
        is_stretch = own_unit(holder, self._base(record)).start_time is not None
        named = _name(record, choose_recording)
        if named and (is_stretch or record.keys() & {"offset", "recording"}):
            return named
        if name is not None and not (is_stretch and name.isdecimal()):
            return None
        # Vosk gives a recording as a stream of results, as do those who save segments alone.
        goes_on = (is_stretch or "result" in holder) and start >= self._latest_start
        self._latest_start = start
        return self._unnamed_recording(is_new=not goes_on)

    def _unnamed_recording(self, *, is_new: bool) -> str:
        self._unnamed_recordings += is_new or not self._unnamed_recordings
        stem, number = self._source.stem, self._unnamed_recordings
        return stem if number == 1 else f"{stem}-{number}"

    def _other(self, holder: Item, key: str) -> Transcript:
        return Transcript(holder, key, str(self._count + 1), self._base(holder))

    def _base(self, record: Item) -> TimeBase:
        return time_base(record, self._source.options.frame_seconds)


def _name(record: Item, choose: Callable[[Iterable[str]], str | None]) -> str | None:
    key = choose([key for key, held in record.items() if isinstance(held, (str, int, float))])
    return None if key is None else str(record[key])


def _joined(run: Sequence[Item]) -> Item:
    """Stands for segments that share a word. They change in place, as its phrases."""
    return {"text": "".join(segment["text"] for segment in run), "segments": list(run)}


def _is_list(key: str, held: object) -> bool:
    return isinstance(held, list) and level_of(key) is not None


def _is_timed_list(members: Sequence[Any]) -> bool:
    return any(isinstance(member, dict) and has_times(member) for member in members)


def _is_bare_list(members: Sequence[Any]) -> bool:
    """A list of timed words or characters, saved without the object around it."""
    labelled = all(isinstance(each, dict) and {"word", "char"} & each.keys() for each in members)
    return labelled and _is_timed_list(members)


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
        raise ChoiceError(f"there is no field {path!r}; choose with --field among {listed(value)}")
    return holder, key
