"""CTM as Kaldi, NeMo and NIST write it: id, channel, start, duration, token, and more."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from shabdseema.errors import InputError
from shabdseema.files.tables import parse_number
from shabdseema.formats.records import Entry, Record, Source, parse_seconds
from shabdseema.formats.units import (
    Unit,
    are_words,
    join_units,
    look_up,
    refuse_integer_ids,
    spoken_text,
)
from shabdseema.formats.written_words import TimedWord, timed_words
from shabdseema.segmentation import Segmentation
from shabdseema.utterance import Utterance

COMMENT = ";;"
ROW = re.compile(
    r"\s*\S+\s+\w{1,3}\s+(?:(?=\S*(?:\s+\S*)?[.,]\d)(?:-?[\d.,]+(?:e-?\d+)?\s+){2}\S|\*\s+\*\s+<)"
)
_DECIMALS = 3
_REMEMBERED = 4096
_MOST_UNDERSHOOT = 0.1
"""Rounding and frame shifts leave some times a little below zero."""

# sclite's marks: an optional word, a hesitation, a fragment, and blocks of alternatives.
_MARKED_WORD = re.compile(r"\(%?-?(.+?)-?\)|%(.+)|-(\D+)|(\D+)-")
_OPEN, _NEXT, _CLOSE = "<ALT_BEGIN>", "<ALT>", "<ALT_END>"
_NO_WORD = "@"
_PRONUNCIATION = re.compile(r"(?<=\S)\(\d+\)$")


@dataclass(slots=True)
class _Row:
    """A row that is `kept` is written back as it was, and no word reaches into it."""

    line: int
    fields: Sequence[str]
    unit: Unit
    start: float
    kept: bool = False


@dataclass(slots=True)
class _Channel:
    """`rows` make the utterance. `kept` has the lines that pass through, with times to sort by."""

    identifier: str
    name: str
    line: int
    rows: list[_Row] = field(default_factory=list)
    kept: list[tuple[float, str]] = field(default_factory=list)
    alternative: int = 0
    """Which of a block's alternatives is being read, from 1. Only the first counts as said."""

    def add(self, number: int, line: str, fields: Sequence[str], source: Source) -> None:
        mark = fields[4].upper() if len(fields) > 4 else ""
        if mark in (_OPEN, _NEXT, _CLOSE):
            if mark == _OPEN:
                self.kept.append((self.rows[-1].start if self.rows else 0.0, line))
            else:
                self._keep_in_block(line)
            self.alternative = {_OPEN: 1, _NEXT: self.alternative + 1, _CLOSE: 0}[mark]
        elif not self.alternative:
            self.rows.append(row := _parse_row(number, fields, source))
            if row.kept:
                self.kept.append((row.start, line))
        else:
            self._keep_in_block(line)
            if self.alternative == 1 and mark != _NO_WORD and "*" not in fields[2:4]:
                self.rows.append(replace(_parse_row(number, fields, source), kept=True))

    def _keep_in_block(self, line: str) -> None:
        time, block = self.kept.pop() if self.alternative else (0.0, "")
        if self.rows and self.rows[-1].kept:
            time = max(time, self.rows[-1].start)
        self.kept.append((time, f"{block}\n{line}".lstrip("\n")))


def read_ctm(source: Source) -> Iterator[Record]:
    """The rows that follow one another under an id make an utterance for each channel."""
    if source.options.symbols is None:
        labels = [line.split()[4] for line in source.head if ROW.match(line)]
        refuse_integer_ids(labels, source.name)
    identifier = None
    channels: dict[str, _Channel] = {}
    asides: list[Record] = []
    for number, line in source.lines():
        if not (fields := line.split()) or line.lstrip().startswith((COMMENT, "# ")):
            asides.append(Record.verbatim(number, line))
            continue
        first, name = fields[0], fields[1] if len(fields) > 1 else ""
        if first != identifier and name:
            yield from _records(channels)
            identifier, channels = first, {}
        if asides:
            yield from asides
            asides = []
        if name not in channels:
            channels[name] = _Channel(first, name, number)
        try:
            channels[name].add(number, line, fields, source)
        except InputError as error:
            yield source.reject(number, line, error)
    yield from _records(channels)
    yield from asides


def ctm_row(entry: Entry, word: TimedWord) -> str:
    """A row for a word from any timed format, with our confidence in it."""
    identifier = "_".join(entry.recording_id.split())
    confidence = 1.0 if word.confidence is None else word.confidence
    return f"{identifier} {entry.channel} {' '.join(_times(word))} {word.text} {confidence:.2f}\n"


def _parse_row(number: int, fields: Sequence[str], source: Source) -> _Row:
    if len(fields) < 5:
        raise InputError(
            "a CTM row needs an id, a channel, a start, a duration and a token; "
            f"mend it, or make it a comment with {COMMENT}"
        )
    start, duration = _seconds(fields[2]), _seconds(fields[3])
    label, is_marked = _unmarked(look_up(fields[4], source.options.symbols))
    speaker = fields[7] if len(fields) > 7 and fields[7].upper() not in ("NA", "<NA>") else None
    unit = Unit(label, start, round(start + duration, 9), speaker=speaker)
    return _Row(number, fields, unit, start, kept=is_marked)


@lru_cache(maxsize=_REMEMBERED)
def _unmarked(written: str) -> tuple[str, bool]:
    """A label without its pronunciation number and sclite's marks, and whether it had those."""
    label = _PRONUNCIATION.sub("", written)
    marked = _MARKED_WORD.fullmatch(label)
    return (marked[marked.lastindex or 0], True) if marked else (label, False)


@lru_cache(maxsize=_REMEMBERED)
def _seconds(written: str) -> float:
    if written.startswith("-") and -_MOST_UNDERSHOOT < (parse_number(written) or 0) < 0:
        return 0.0
    return parse_seconds(written)


def _records(channels: dict[str, _Channel]) -> Iterator[Record]:
    return (_record(channel) for channel in channels.values() if channel.rows or channel.kept)


def _record(channel: _Channel) -> Record:
    rows = sorted(channel.rows, key=lambda row: row.start)
    of_words = are_words([row.unit.label for row in rows])
    joined = join_units(_units(rows, of_words), of_words=of_words)
    utterance = Utterance(joined.text, id=channel.identifier, tokens=joined.tokens)

    def rewrite(results: Sequence[Segmentation]) -> str:
        lines = list(_word_rows([rows[at] for at in joined.origins], utterance, results[0]))
        if not joined.tokens:  # An utterance of silence keeps its rows, and so its id.
            lines += [(row.start, " ".join(row.fields)) for row in rows if not row.kept]
        return "".join(f"{line}\n" for _, line in sorted(lines + channel.kept, key=lambda x: x[0]))

    entry = Entry(
        utterance,
        {"channel": channel.name},
        channel=channel.name,
        has_word_times=True,
        part_of=f"{channel.identifier} {channel.name}",
    )
    return Record(channel.line, rewrite, (entry,))


def _units(rows: Sequence[_Row], of_words: bool) -> list[Unit]:
    units = [row.unit for row in rows]
    scores = [] if of_words else list(map(_confidence, rows))
    # An aligner gives every row the same confidence, which tells nothing.
    if len(set(scores)) > 1 and all(0 <= score <= 1 for score in scores):
        pairs = zip(units, scores, strict=True)
        units = [replace(unit, candidates=((unit.label, score),)) for unit, score in pairs]
    follows_kept = False
    for index, row in enumerate(rows):
        if row.kept or follows_kept:
            units[index] = replace(units[index], starts_word=True)
        follows_kept = row.kept or (follows_kept and not spoken_text(row.unit.label))
    return units


def _word_rows(
    rows: Sequence[_Row], utterance: Utterance, result: Segmentation
) -> Iterator[tuple[float, str]]:
    """Each word's start and its row, given the row of each token."""
    for word in timed_words(result, utterance) if rows else ():
        parts = [rows[index] for index in word.tokens]
        if all(part.kept for part in parts):
            continue
        first = parts[0]
        whole = (word.start_time, word.end_time) == (first.start, first.unit.end_time)
        times = first.fields[2:4] if whole else _times(word)
        is_same = _PRONUNCIATION.sub("", first.fields[4]) == word.text
        # A merged word is as sure as its least sure part, and has its first part's other fields.
        confidence = min(parts, key=_confidence).fields[5:6]
        label = first.fields[4] if is_same else word.text
        yield (
            word.start_time,
            " ".join([*first.fields[:2], *times, label, *confidence, *first.fields[6:]]),
        )


def _confidence(row: _Row) -> float:
    stated = parse_number(row.fields[5]) if len(row.fields) > 5 else None
    return float("inf") if stated is None else stated


def _times(word: TimedWord) -> list[str]:
    start, end = round(word.start_time, _DECIMALS), round(word.end_time, _DECIMALS)
    return [f"{start:.{_DECIMALS}f}", f"{end - start:.{_DECIMALS}f}"]
