"""Write results in a format other than the one that they came in."""

import io
import itertools
import json
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import ClassVar

from shabdseema.errors import InputError
from shabdseema.formats.breaks import LONG_PAUSE_SECONDS, Gap, changes_speaker, gaps
from shabdseema.formats.json.results import result_fields
from shabdseema.formats.plain import ctm
from shabdseema.formats.praat.textgrid import Interval, IntervalTier, TextGrid, write_textgrid
from shabdseema.formats.records import Entry, clock_time, one_line
from shabdseema.formats.subtitles import markup
from shabdseema.formats.subtitles.cues import VTT_SIGNATURE, CueEntry
from shabdseema.formats.subtitles.layout import LINE_LENGTH, Layout, Lines
from shabdseema.formats.subtitles.timing import FASTEST_READING, Cue, scheduled, without_stretches
from shabdseema.formats.tabular.cells import write_cell
from shabdseema.formats.written_words import TimedWord, are_timed, share_a_token, timed_words
from shabdseema.segmentation import Segmentation
from shabdseema.utterance import Utterance

_PARAGRAPH_PAUSE_SECONDS = 1.5
_MID_SENTENCE_PAUSE_SECONDS = 3.0
_LONG_PARAGRAPH = 700
"""In characters. Such a paragraph ends with its sentence."""
_OVERLONG = f"some cues are too long for a screen; --line-length {LINE_LENGTH} cuts them anew"
_TIMES_NAMED = 5


@dataclass(eq=False)
class Writer(ABC):
    """Gives the text for each utterance and each bad record, and then any that ends the file.

    `formats.write` describes the options. `estimates` counts the utterances for which a time was
    written that is an estimate, in a format with no way to say so. `finish` may add to `warnings`.
    """

    extension: ClassVar[str]
    needs_words = True
    needs_times = False
    holds_one_recording = False

    line_length: int | None = None
    speakers: bool = False
    paragraphs: bool = False
    keep_cues: bool = False

    def __post_init__(self) -> None:
        self.estimates = 0
        self.warnings: list[str] = []

    @abstractmethod
    def convert(self, entry: Entry, result: Segmentation) -> str: ...

    def pass_through(self, text: str, problem: InputError) -> str:
        return "" if self.holds_one_recording else self.convert(*_as_unread(text, problem))

    def finish(self) -> str:
        return ""


class TextWriter(Writer):
    """A line for each utterance or turn. Paragraphs need times or speakers."""

    extension = ".txt"

    def __post_init__(self) -> None:
        super().__post_init__()
        self.needs_words = self.speakers or self.paragraphs
        self._last: tuple[object, TimedWord] | None = None
        self._length = 0
        self._part_of: str | None = None

    def convert(self, entry: Entry, result: Segmentation) -> str:
        utterance = entry.utterance
        follows, self._part_of = self._part_of, entry.part_of
        if follows and follows == entry.part_of and utterance.text.strip() and not result.text:
            return ""  # Only independent lines need to keep their places.
        words = list(timed_words(result, utterance)) if self.needs_words else []
        has_speakers = any(word.speaker for word in words)
        is_timed = are_timed(utterance.tokens) or utterance.posteriors is not None
        if self.paragraphs and (is_timed or has_speakers or (self._last and not words)):
            return "".join(self._flowed(words, (entry.recording_id, entry.channel)))
        if not (self.speakers and has_speakers):
            return self.finish() + one_line(result.text) + "\n"
        turns = itertools.groupby(words, lambda word: word.speaker)
        return "".join(f"{self._label(who)}{_joined(list(turn))}\n" for who, turn in turns)

    def finish(self) -> str:
        last, self._last = self._last, None
        return "\n" if last else ""

    def _flowed(self, words: Sequence[TimedWord], channel: object) -> Iterator[str]:
        goes_on = self._last and self._last[0] == channel
        before = gaps([self._last[1], *words]) if self._last and goes_on else [None, *gaps(words)]
        for word, gap in zip(words, before, strict=False):
            if gap and not self._parts_paragraphs(gap):
                yield " "
            else:
                self._length = 0
                yield "\n\n" * bool(self._last) + self._label(word.speaker)
            self._last = channel, word
            self._length += len(word.text) + 1
            yield word.text

    def _parts_paragraphs(self, gap: Gap) -> bool:
        if gap.changes_speaker or (gap.silence >= _MID_SENTENCE_PAUSE_SECONDS and not gap.is_bound):
            return True
        is_due = gap.silence >= _PARAGRAPH_PAUSE_SECONDS or self._length >= _LONG_PARAGRAPH
        return is_due and gap.ends_sentence

    def _label(self, speaker: str | None) -> str:
        return f"{one_line(speaker)}: " if self.speakers and speaker else ""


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

    def __post_init__(self) -> None:
        super().__post_init__()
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


class SrtWriter(Writer):
    """Words are held until the end, since a sentence may run on into the next utterance."""

    extension = ".srt"
    needs_times = True
    holds_one_recording = True
    _format, _decimal_mark, _heading = "srt", ",", ""

    def __post_init__(self) -> None:
        super().__post_init__()
        self._given: list[Cue] = []
        self._turns: list[list[TimedWord]] = []
        self._channel: tuple[str, str] | None = None
        self._reached = 0.0

    def convert(self, entry: Entry, result: Segmentation) -> str:
        if not (words := _timed_words(entry, result, "subtitles need")):
            return ""
        is_other = self._channel is not None and self._channel[0] != entry.recording_id
        if is_other and words[0].start_time < self._reached:
            raise InputError(
                f"subtitles are for one recording, and the times of {entry.recording_id!r} start "
                "again; give -o a folder, which gets a file for each"
            )
        if isinstance(entry, CueEntry):
            self._add_cue(entry, result, words)
        elif self.keep_cues:
            lines = self._layout(words, self.speakers).as_one_cue() or [words]
            self._given.append(replace(self._cue(lines, self.speakers), is_fixed=True))
        else:
            self._add_words(entry, words)
        self._channel = entry.recording_id, entry.channel
        self._reached = max(self._reached, words[-1].end_time)
        return ""

    def finish(self) -> str:
        cues = scheduled([*self._given, *self._new_cues()])
        if hurried := [clock_time(cue.start, self._decimal_mark) for cue in cues if cue.is_hurried]:
            more = " and later" if len(hurried) > _TIMES_NAMED else ""
            self.warnings.append(
                f"the speech leaves too little time to read {len(hurried)} of {len(cues)} cues "
                f"(under a second, or over {FASTEST_READING} characters a second); "
                f"shorten those at {' '.join(hurried[:_TIMES_NAMED])}{more}"
            )
        return self._heading + "".join(
            f"{name}\n{self._time(cue.start)} --> {self._time(cue.end)}\n"
            f"{self._labelled(cue, before.speaker if before else None)}\n\n"
            for name, cue, before in zip(self._names(cues), cues, [None, *cues], strict=False)
        )

    def _names(self, cues: Sequence[Cue]) -> list[str]:
        names = [cue.name or "" for cue in cues]
        return names if all(map(str.isdecimal, names)) else [str(n + 1) for n in range(len(cues))]

    def _time(self, seconds: float) -> str:
        return clock_time(seconds, self._decimal_mark)

    def _labelled(self, cue: Cue, last_speaker: str | None) -> str:
        if not cue.speaker or cue.speaker == last_speaker:
            return cue.text
        return markup.escape(self._shown_label(cue.speaker), self._format) + cue.text

    def _shown_label(self, speaker: str | None) -> str:
        return f"[{one_line(speaker)}]: " if speaker else ""

    def _add_cue(self, entry: CueEntry, result: Segmentation, words: list[TimedWord]) -> None:
        """A cue stays as it is, unless a line of it is longer than the user allows."""
        text = entry.text.around(result)
        if entry.subtitle_format != self._format:
            text = markup.convert(text, self._format)
        longest = max(markup.MarkedText.parse(line).shown_length for line in text.split("\n"))
        has_label = any(mark.speaker for mark in markup.MarkedText.parse(text).marks)
        speaker = words[0].speaker if self.speakers and not has_label else None
        cues = [Cue(0, 0, text, longest, speaker)]
        if self.line_length and longest > self.line_length:
            cues, is_labelled = [], self.speakers or has_label
            for name, turn in itertools.groupby(words, lambda word: word.speaker):
                goes_on = any(cue.speaker == name for cue in (cues or self._given)[-1:])
                layout = self._layout(list(turn), is_labelled and not goes_on)
                cut = [whole] if (whole := layout.as_one_cue()) else layout.as_cues()
                cues += [self._cue(lines, is_labelled) for lines in cut]
        elif longest > 2 * LINE_LENGTH and not self.line_length:
            self.warnings += {_OVERLONG}.difference(self.warnings)
        self.estimates += len(cues) > 1
        times = [entry.start_time, *(cue.start for cue in cues[1:]), entry.end_time]
        cues[0] = replace(cues[0], name=entry.name)
        self._given += [
            replace(cue, start=start, end=end, is_fixed=True)
            for cue, (start, end) in zip(cues, itertools.pairwise(times), strict=True)
        ]

    def _add_words(self, entry: Entry, words: list[TimedWord]) -> None:
        self.estimates += any(token.times_estimated for token in entry.utterance.tokens)
        goes_on = self._channel == (entry.recording_id, entry.channel) and bool(self._turns)
        for word in without_stretches(words):
            last = self._turns[-1][-1] if goes_on else None
            went_back = last and last.start_time - word.start_time > LONG_PAUSE_SECONDS
            if last is None or went_back or changes_speaker(last, word):
                self._turns.append([word])
            else:
                start = max(word.start_time, last.start_time)
                end = max(word.end_time, start)
                self._turns[-1].append(replace(word, start_time=start, end_time=end))
            goes_on = True

    def _new_cues(self) -> Iterator[Cue]:
        estimated = 0
        for turn, following in itertools.zip_longest(self._turns, self._turns[1:]):
            is_next = following and following[0].start_time >= turn[-1].start_time
            until = following[0].start_time if is_next else inf
            cut = self._layout(turn, self.speakers).as_cues(until)
            edges = ((one[-1][-1], other[0][0]) for one, other in itertools.pairwise(cut))
            estimated += sum(share_a_token(a, b) and not a.ends_utterance for a, b in edges)
            yield from (self._cue(lines, self.speakers) for lines in cut)
        if estimated and not self.estimates:
            self.warnings.append(
                "the times of some cues are estimates, made from the words' lengths where the "
                "input has none; ask the recogniser for word timestamps"
            )

    def _layout(self, words: Sequence[TimedWord], is_labelled: bool) -> Layout:
        indent = len(self._shown_label(words[0].speaker)) if is_labelled else 0
        return Layout(words, self.line_length or LINE_LENGTH, indent)

    def _cue(self, lines: Lines, is_labelled: bool) -> Cue:
        text, first, last = "\n".join(map(_joined, lines)), lines[0][0], lines[-1][-1]
        escaped = markup.escape(text, self._format)
        speaker = first.speaker if is_labelled else None
        return Cue(first.start_time, last.end_time, escaped, len(text), speaker)


class VttWriter(SrtWriter):
    """Each cue has its speaker in a voice tag, which takes no room on the screen."""

    extension = ".vtt"
    _format, _decimal_mark, _heading = "vtt", ".", f"{VTT_SIGNATURE}\n\n"

    def _names(self, cues: Sequence[Cue]) -> list[str]:
        """A page may refer to a cue by its name, so it keeps that unless it is only a number."""
        numbers = super()._names(cues)
        return [
            cue.name if cue.name and not cue.name.isdecimal() else number
            for cue, number in zip(cues, numbers, strict=True)
        ]

    def _labelled(self, cue: Cue, last_speaker: str | None) -> str:
        if not cue.speaker:
            return cue.text
        return f"<v {markup.escape(one_line(cue.speaker), self._format)}>{cue.text}"

    def _shown_label(self, speaker: str | None) -> str:
        return ""


WRITERS: Mapping[str, type[Writer]] = {
    "text": TextWriter,
    "jsonl": JsonLinesWriter,
    "csv": CsvWriter,
    "ctm": CtmWriter,
    "textgrid": TextGridWriter,
    "srt": SrtWriter,
    "vtt": VttWriter,
}


def _joined(words: Sequence[TimedWord]) -> str:
    return " ".join(word.text for word in words)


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
        if entry.time_problem:
            raise InputError(f"{who_needs} times, and {entry.time_problem}")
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
