"""CTM as Kaldi, NeMo and NIST write it: id, channel, start, duration, token, and more."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from shabdseema.errors import InputError
from shabdseema.files.tables import parse_number
from shabdseema.formats.records import Entry, Record, Source, parse_seconds
from shabdseema.formats.units import JoinedUnits, Unit, join_units, look_up, refuse_integer_ids
from shabdseema.formats.written_words import TimedWord, timed_words
from shabdseema.segmentation import Segmentation
from shabdseema.utterance import Utterance

COMMENT = ";;"
ROW = re.compile(r"\s*\S+\s+\w{1,3}\s+(?=\S*(?:\s+\S*)?[.,]\d)(?:-?[\d.,]+(?:e-?\d+)?\s+){2}\S")
_DECIMALS = 3


@dataclass(frozen=True, slots=True)
class _Row:
    line: int
    fields: Sequence[str]
    unit: Unit
    start: float


def read_ctm(source: Source) -> Iterator[Record]:
    """The rows that follow one another under an id make an utterance for each channel."""
    if source.options.symbols is None:
        labels = [line.split()[4] for line in source.head if ROW.match(line)]
        refuse_integer_ids(labels, source.name)
    rows: list[_Row] = []
    asides: list[Record] = []
    for number, line in source.lines():
        if not line.strip() or line.lstrip().startswith((COMMENT, "# ")):
            asides.append(Record.verbatim(number, line))
            continue
        fields = line.split()
        if rows and fields[0] != rows[0].fields[0] and len(fields) > 1:
            yield from _records(rows)
            rows = []
        yield from asides
        asides = []
        try:
            rows.append(_parse_row(number, fields, source))
        except InputError as error:
            yield source.reject(number, line, error)
    yield from _records(rows)
    yield from asides


def ctm_rows(utterance: Utterance, result: Segmentation) -> Iterator[str]:
    """Rows for an utterance from any timed format, with our confidence in each word."""
    identifier = "_".join((utterance.id or "").split()) or "utterance"
    for word in timed_words(result, utterance):
        confidence = 1.0 if word.confidence is None else word.confidence
        yield f"{identifier} 1 {' '.join(_times(word))} {word.text} {confidence:.2f}\n"


def _parse_row(number: int, fields: Sequence[str], source: Source) -> _Row:
    if len(fields) < 5:
        raise InputError(
            "a CTM row needs an id, a channel, a start, a duration and a token; "
            f"mend it, or make it a comment with {COMMENT}"
        )
    start, duration = map(parse_seconds, fields[2:4])
    label = look_up(fields[4], source.options.symbols)
    return _Row(number, fields, Unit(label, start, round(start + duration, 9)), start)


def _records(rows: Sequence[_Row]) -> Iterator[Record]:
    channels: dict[str, list[_Row]] = {}
    for row in rows:
        channels.setdefault(row.fields[1], []).append(row)
    for channel in channels.values():
        yield _record(sorted(channel, key=lambda row: row.start))


def _record(rows: Sequence[_Row]) -> Record:
    joined = join_units([row.unit for row in rows])
    identifier, channel = rows[0].fields[:2]
    utterance = Utterance(joined.text, id=identifier, tokens=joined.tokens)
    return Record(
        rows[0].line,
        lambda results: "".join(_rewrite(rows, joined, results[0])),
        (Entry(utterance, {"channel": channel}),),
    )


def _rewrite(rows: Sequence[_Row], joined: JoinedUnits, result: Segmentation) -> Iterator[str]:
    if not joined.tokens:  # An utterance of silence keeps its rows, and so its id.
        yield from (" ".join(row.fields) + "\n" for row in rows)
    for word in timed_words(result, Utterance(joined.text, tokens=joined.tokens)):
        parts = [rows[joined.origins[index]] for index in word.tokens]
        first = parts[0]
        whole = (word.start_time, word.end_time) == (first.start, first.unit.end_time)
        times = first.fields[2:4] if whole else _times(word)
        # A merged word is as sure as its least sure part, and has its first part's other fields.
        confidence = min(parts, key=_confidence).fields[5:6]
        fields = [*first.fields[:2], *times, word.text, *confidence, *first.fields[6:]]
        yield " ".join(fields) + "\n"


def _confidence(row: _Row) -> float:
    stated = parse_number(row.fields[5]) if len(row.fields) > 5 else None
    return float("inf") if stated is None else stated


def _times(word: TimedWord) -> list[str]:
    start, end = round(word.start_time, _DECIMALS), round(word.end_time, _DECIMALS)
    return [f"{start:.{_DECIMALS}f}", f"{end - start:.{_DECIMALS}f}"]
