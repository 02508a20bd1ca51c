"""Write results in a format other than the one that they came in."""

import io
import itertools
import json
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from shabdseema.errors import InputError
from shabdseema.formats.json.results import result_fields
from shabdseema.formats.plain import ctm
from shabdseema.formats.praat.textgrid import Interval, IntervalTier, TextGrid, write_textgrid
from shabdseema.formats.records import Entry, clock_time, one_line
from shabdseema.formats.subtitles import markup
from shabdseema.formats.subtitles.cues import VTT_SIGNATURE, CueEntry
from shabdseema.formats.subtitles.layout import LINE_LENGTH, cut_into_cues
from shabdseema.formats.tabular.cells import write_cell
from shabdseema.formats.written_words import TimedWord, are_timed, share_a_token, timed_words
from shabdseema.segmentation import Segmentation
from shabdseema.utterance import Utterance

_SHORTEST_CUE_SECONDS = 0.01


class Writer(ABC):
    """Gives the text for each utterance and each bad record, and then any that ends the file.

    `line_length` is the longest line of a subtitle. `estimates` counts the utterances for which a
    time was written that is an estimate, in a format with no way to say so.
    """

    extension: str
    needs_words = True
    needs_times = False
    holds_one_recording = False

    def __init__(self, line_length: int | None = None) -> None:
        self._line_length = line_length
        self.estimates = 0

    @abstractmethod
    def convert(self, entry: Entry, result: Segmentation) -> str: ...

    def pass_through(self, text: str, problem: InputError) -> str:
        return "" if self.holds_one_recording else self.convert(*_as_unread(text, problem))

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
        fields = {"id": json_id(entry), **result_fields(result)}
        if entry.recording not in (None, entry.utterance.id):
            fields["recording"] = entry.recording
        fields = with_other_fields(fields, entry, result.text)
        return json.dumps(fields, ensure_ascii=False) + "\n"


class CsvWriter(Writer):
    """The first utterance settles the columns."""

    extension = ".csv"
    needs_words = False

    _columns: Sequence[str] = ()

    def convert(self, entry: Entry, result: Segmentation) -> str:
        fields: dict[str, object] = {"id": entry.utterance.id, "text": result.text}
        if are_timed(tokens := entry.utterance.tokens):
            fields |= {"start_time": tokens[0].start_time, "end_time": tokens[-1].end_time}
            self.estimates += not isinstance(entry, CueEntry) and (
                tokens[0].times_estimated or tokens[-1].times_estimated
            )
        fields = with_other_fields(fields, entry, result.text)
        header = "" if self._columns else self._begin(list(fields))
        return header + _csv_row([fields.get(column) for column in self._columns])

    def finish(self) -> str:
        return "" if self._columns else self._begin(["id", "text"])

    def _begin(self, columns: list[str]) -> str:
        self._columns = columns
        return _csv_row(columns)


class CtmWriter(Writer):
    extension = ".ctm"
    needs_times = True

    def convert(self, entry: Entry, result: Segmentation) -> str:
        words = _timed_words(entry, result, "CTM needs")
        self.estimates += any(word.estimated for word in words)
        return "".join(ctm.ctm_row(entry, word) for word in words)

    def pass_through(self, text: str, problem: InputError) -> str:
        return f"{ctm.COMMENT} {one_line(text)}\n"


class TextGridWriter(Writer):
    """One tier of words if they follow one another in time, or else one for each channel."""

    extension = ".TextGrid"
    needs_times = True
    holds_one_recording = True

    def __init__(self, line_length: int | None = None) -> None:
        super().__init__(line_length)
        self._tiers: list[tuple[str, list[Interval]]] = []
        self._latest: dict[tuple[str, str], list[Interval]] = {}
        self._estimated: list[Interval] = []

    def convert(self, entry: Entry, result: Segmentation) -> str:
        if words := _timed_words(entry, result, "a TextGrid needs"):
            self.estimates += any(word.estimated for word in words)
            channel = entry.recording_id, entry.channel
            if channel not in self._latest or words[0].start_time < self._latest[channel][-1].start:
                self._latest[channel] = []
                self._tiers.append((f"{entry.utterance.id} - words", self._latest[channel]))
            self._latest[channel] += [Interval(w.start_time, w.end_time, w.text) for w in words]
            if {token.times_estimated for token in entry.utterance.tokens} == {True}:
                start, end = words[0].start_time, words[-1].end_time
                self._estimated.append(Interval(start, end, "estimated"))
        return ""

    def finish(self) -> str:
        tiers = [IntervalTier(name, tuple(intervals)) for name, intervals in self._tiers]
        pairs = itertools.pairwise(tier.intervals for tier in tiers)
        if all(earlier[-1].end <= later[0].start for earlier, later in pairs):
            tiers = [IntervalTier("words", tuple(i for tier in tiers for i in tier.intervals))]
        if self._estimated:
            tiers.append(IntervalTier("times", tuple(self._estimated)))
        written = io.StringIO()
        write_textgrid(TextGrid(0, 0, tuple(_named_apart(tiers))), written)
        return written.getvalue()


@dataclass(frozen=True, slots=True)
class _Cue:
    start: float
    end: float
    text: str
    name: str | None = None


class SrtWriter(Writer):
    """Cues are held until the end, since two channels' cues must be put in order of time."""

    extension = ".srt"
    needs_times = True
    holds_one_recording = True
    _format, _decimal_mark, _heading = "srt", ",", ""

    def __init__(self, line_length: int | None = None) -> None:
        super().__init__(line_length)
        self._cues: list[_Cue] = []
        self._recording: str | None = None
        self._reached = 0.0

    def convert(self, entry: Entry, result: Segmentation) -> str:
        cues = self._same_cue(entry, result) or list(self._new_cues(entry, result))
        if not cues:
            return ""
        if self._recording not in (None, entry.recording_id) and cues[0].start < self._reached:
            raise InputError(
                f"subtitles are for one recording, and the times of {entry.recording_id!r} start "
                "again; give -o a folder, which gets a file for each"
            )
        self._recording, self._reached = entry.recording_id, max(self._reached, cues[-1].end)
        self._cues += cues
        return ""

    def finish(self) -> str:
        cues = sorted(self._cues, key=lambda cue: cue.start)
        names = [cue.name for cue in cues]
        if not all(name and (name.isdecimal() or self._format == "vtt") for name in names):
            names = [str(number) for number in range(1, len(cues) + 1)]
        return self._heading + "".join(
            f"{name}\n{self._time(cue.start)} --> {self._time(cue.end)}\n{cue.text}\n\n"
            for name, cue in zip(names, cues, strict=True)
        )

    def _time(self, seconds: float) -> str:
        return clock_time(seconds, self._decimal_mark)

    def _same_cue(self, entry: Entry, result: Segmentation) -> list[_Cue]:
        """A cue stays one, unless a line of it is longer than the user allows."""
        if not isinstance(entry, CueEntry) or not result.text:
            return []
        text = entry.text.around(result)
        if entry.subtitle_format != self._format:
            text = markup.convert(text, self._format)
        longest = max(len(markup.MarkedText.parse(line).bare) for line in text.split("\n"))
        fits = self._line_length is None or longest <= self._line_length
        return [_Cue(entry.start_time, entry.end_time, text, entry.name)] if fits else []

    def _new_cues(self, entry: Entry, result: Segmentation) -> Iterator[_Cue]:
        words, tokens = _timed_words(entry, result, "subtitles need"), entry.utterance.tokens
        cut = list(cut_into_cues(words, tokens, self._line_length or LINE_LENGTH))
        edges = [word for lines in cut for word in (lines[0][0], lines[-1][-1])]
        cuts_a_token = any(map(share_a_token, edges[1::2], edges[2::2]))
        has_estimates = any(tokens[word.tokens[-1]].times_estimated for word in edges if tokens)
        self.estimates += cuts_a_token or has_estimates
        for lines, following in itertools.zip_longest(cut, edges[2::2]):
            start, end = lines[0][0].start_time, lines[-1][-1].end_time
            end = min(end, following.start_time) if following else end
            text = "\n".join(" ".join(word.text for word in line) for line in lines)
            yield _Cue(
                start, max(end, start + _SHORTEST_CUE_SECONDS), markup.escape(text, self._format)
            )


class VttWriter(SrtWriter):
    extension = ".vtt"
    _format, _decimal_mark, _heading = "vtt", ".", f"{VTT_SIGNATURE}\n\n"


WRITERS: Mapping[str, type[Writer]] = {
    "text": TextWriter,
    "jsonl": JsonLinesWriter,
    "csv": CsvWriter,
    "ctm": CtmWriter,
    "textgrid": TextGridWriter,
    "srt": SrtWriter,
    "vtt": VttWriter,
}


def _as_unread(text: str, problem: InputError) -> tuple[Entry, Segmentation]:
    entry = Entry(Utterance(text, id=str(problem.line or text)), {"error": problem.problem})
    return entry, Segmentation(text, text, (), ())


def json_id(entry: Entry) -> object:
    """An id that was a number stays one."""
    own_id = entry.fields.get("id")
    return own_id if str(own_id) == entry.utterance.id else entry.utterance.id


def with_other_fields(fields: dict[str, object], entry: Entry, text: str) -> dict[str, object]:
    """Adds the record's own fields. One whose name we use, as a reference's `text`, is renamed."""
    for name, value in entry.fields.items():
        if name == entry.key:
            fields.setdefault(name, text)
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


def _timed_words(entry: Entry, result: Segmentation, who_needs: str) -> list[TimedWord]:
    utterance = entry.utterance
    if result.text.strip() and not are_timed(utterance.tokens) and utterance.posteriors is None:
        raise InputError(
            f"{who_needs} times, and this input has none; "
            "give its recording with --audio, or choose text, jsonl or csv with --output-format"
        )
    return list(timed_words(result, utterance))


def _named_apart(tiers: Sequence[IntervalTier]) -> Iterator[IntervalTier]:
    """Two channels of a recording share an id."""
    seen: Counter[str] = Counter()
    for tier in tiers:
        seen[tier.name] += 1
        name = tier.name if seen[tier.name] == 1 else f"{seen[tier.name]} - {tier.name}"
        yield IntervalTier(name, tier.intervals)
