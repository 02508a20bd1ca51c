"""Write results in a format other than the one that they came in."""

import io
import itertools
import json
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from shabdseema.errors import InputError
from shabdseema.formats.json.results import result_fields
from shabdseema.formats.plain import ctm
from shabdseema.formats.praat.textgrid import IntervalTier, TextGrid, write_textgrid
from shabdseema.formats.praat.tiers import word_intervals
from shabdseema.formats.records import Entry, one_line
from shabdseema.formats.tabular.cells import write_cell
from shabdseema.formats.written_words import are_timed
from shabdseema.segmentation import Segmentation
from shabdseema.utterance import Utterance


class Writer(ABC):
    """Gives the text for each utterance and each bad record, and then any that ends the file."""

    extension: str
    needs_words = True

    @abstractmethod
    def convert(self, entry: Entry, result: Segmentation) -> str: ...

    def pass_through(self, text: str, problem: InputError) -> str:
        return self.convert(*_as_unread(text, problem))

    def finish(self) -> str:
        return ""


class TextWriter(Writer):
    extension = ".txt"
    needs_words = False

    def convert(self, entry: Entry, result: Segmentation) -> str:
        return one_line(result.text) + "\n"


class JsonLinesWriter(Writer):
    extension = ".jsonl"

    def convert(self, entry: Entry, result: Segmentation) -> str:
        own_id = entry.fields.get("id")
        identifier = own_id if str(own_id) == entry.utterance.id else entry.utterance.id
        fields = _with_others({"id": identifier, **result_fields(result)}, entry, result)
        return json.dumps(fields, ensure_ascii=False) + "\n"


class CsvWriter(Writer):
    """The first utterance settles the columns."""

    extension = ".csv"
    needs_words = False

    def __init__(self) -> None:
        self._columns: list[str] = []

    def convert(self, entry: Entry, result: Segmentation) -> str:
        fields: dict[str, object] = {"id": entry.utterance.id, "text": result.text}
        if are_timed(tokens := entry.utterance.tokens):
            fields |= {"start_time": tokens[0].start_time, "end_time": tokens[-1].end_time}
        fields = _with_others(fields, entry, result)
        header = "" if self._columns else self._begin(list(fields))
        return header + _csv_row([fields.get(column) for column in self._columns])

    def finish(self) -> str:
        return "" if self._columns else self._begin(["id", "text"])

    def _begin(self, columns: list[str]) -> str:
        self._columns = columns
        return _csv_row(columns)


class CtmWriter(Writer):
    extension = ".ctm"

    def convert(self, entry: Entry, result: Segmentation) -> str:
        if not _has_timed_words(entry, "CTM"):
            return ""
        return "".join(ctm.ctm_rows(entry.utterance, result))

    def pass_through(self, text: str, problem: InputError) -> str:
        return f"{ctm.COMMENT} {one_line(text)}\n"


class TextGridWriter(Writer):
    """One tier of words if the utterances follow one another in time, or else a tier for each."""

    extension = ".TextGrid"

    def __init__(self) -> None:
        self._tiers: list[IntervalTier] = []

    def convert(self, entry: Entry, result: Segmentation) -> str:
        if _has_timed_words(entry, "a TextGrid"):
            name = f"{entry.utterance.id} - words"
            self._tiers.append(IntervalTier(name, word_intervals(entry.utterance, result)))
        return ""

    def pass_through(self, text: str, problem: InputError) -> str:
        return ""

    def finish(self) -> str:
        tiers = [tier for tier in self._tiers if tier.intervals]
        pairs = itertools.pairwise(tier.intervals for tier in tiers)
        if all(earlier[-1].end <= later[0].start for earlier, later in pairs):
            tiers = [IntervalTier("words", tuple(i for tier in tiers for i in tier.intervals))]
        written = io.StringIO()
        write_textgrid(TextGrid(0, 0, tuple(_named_apart(tiers))), written)
        return written.getvalue()


WRITERS: Mapping[str, type[Writer]] = {
    "text": TextWriter,
    "jsonl": JsonLinesWriter,
    "csv": CsvWriter,
    "ctm": CtmWriter,
    "textgrid": TextGridWriter,
}


def _as_unread(text: str, problem: InputError) -> tuple[Entry, Segmentation]:
    entry = Entry(Utterance(text, id=str(problem.line or text)), {"error": problem.problem})
    return entry, Segmentation(text, text, (), ())


def _with_others(
    fields: dict[str, object], entry: Entry, result: Segmentation
) -> dict[str, object]:
    """Adds the record's own fields. One whose name we use, as a reference's `text`, is renamed."""
    for name, value in entry.fields.items():
        if name == entry.key:
            fields.setdefault(name, result.text)
        elif name not in fields:
            fields[name] = value
        elif str(fields[name]) != str(value):
            fields[f"input_{name}"] = value
    return fields


def _csv_row(values: Sequence[object]) -> str:
    return ",".join(map(_csv_cell, values)) + "\n"


def _csv_cell(value: object) -> str:
    if value is None or isinstance(value, int | float):
        return "" if value is None else json.dumps(value)
    return write_cell(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))


def _has_timed_words(entry: Entry, format_name: str) -> bool:
    if not entry.utterance.text.strip():
        return False
    if not are_timed(entry.utterance.tokens):
        raise InputError(
            f"{format_name} needs times, and this input has none; "
            "choose text, jsonl or csv with --output-format"
        )
    return True


def _named_apart(tiers: Sequence[IntervalTier]) -> Iterator[IntervalTier]:
    """Two channels of a recording share an id."""
    seen: Counter[str] = Counter()
    for tier in tiers:
        seen[tier.name] += 1
        name = tier.name if seen[tier.name] == 1 else f"{seen[tier.name]} - {tier.name}"
        yield IntervalTier(name, tier.intervals)
