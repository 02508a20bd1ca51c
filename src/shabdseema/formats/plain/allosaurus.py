"""Allosaurus phones, with or without timestamps and top-k candidates."""

import re
from collections.abc import Iterator, Sequence

from shabdseema.errors import InputError
from shabdseema.formats.plain.lines import (
    FILE_NAME,
    line_record,
    looks_like_id,
    without_special_labels,
)
from shabdseema.formats.records import Record, Source, parse_seconds
from shabdseema.formats.units import Unit, join_units
from shabdseema.utterance import Utterance

TIMED_ROW = re.compile(r"\s*\d+[.,]\d+\s+\d+[.,]\d+\s+[^\s\d\u0900-\u097f]+(\s+\(.*|\s*)$")
FILE_HEADING = re.compile(r"#\s*+(.+\.(?:wav|flac|ogg|mp3))\s*$", re.IGNORECASE)
CANDIDATE = re.compile(r"(?<!\S)([^\s\d\u0900-\u097f]+)\s+\(([01][.,]\d+)\)(?!\S)")
_PROBABILITY = re.compile(r"\(([01](?:[.,]\d+)?)\)")


def read_allosaurus(source: Source) -> Iterator[Record]:
    timed = any(TIMED_ROW.match(line) or FILE_HEADING.match(line) for line in source.head)
    return _read_rows(source) if timed else _read_lines(source)


def _read_lines(source: Source) -> Iterator[Record]:
    """An utterance a line, after its file's name if a folder was recognised."""
    for number, line in source.lines():
        name, phones = _split_name(line)
        if "(" not in phones:
            yield _line(
                number, name, Utterance(without_special_labels(phones), id=name or str(number))
            )
            continue
        try:
            units = [_unit(frame.split()) for frame in phones.split("|")]
        except InputError as error:
            yield source.reject(number, line, error)
        else:
            yield _line(number, name, _utterance(units, name or str(number)))


def _read_rows(source: Source) -> Iterator[Record]:
    """A phone a line. An utterance ends at a `#name.wav` line, or where time starts again."""
    name, first, latest = None, 1, 0.0
    units: list[Unit] = []
    for number, line in source.lines():
        if line.lstrip().startswith("#"):
            if name or units:
                yield _line(first, name, _utterance(units, name or source.stem))
            name, first, latest, units = line.strip()[1:].strip(), number, 0.0, []
        elif line.strip():
            try:
                start, unit = _timed_unit(line.split())
            except InputError as error:
                yield source.reject(number, line, error)
                continue
            if start < latest:
                yield _line(first, name, _utterance(units, name or source.stem))
                first, units = number, []
            units.append(unit)
            latest = start
    if name or units:
        yield _line(first, name, _utterance(units, name or source.stem))


def _split_name(line: str) -> tuple[str | None, str]:
    if named := FILE_NAME.match(line):
        return named[1], line[named.end() :]
    first, *rest = line.split(maxsplit=1) or [""]
    return (first, "".join(rest)) if looks_like_id(first) else (None, line)


def _timed_unit(fields: Sequence[str]) -> tuple[float, Unit]:
    if len(fields) < 3:
        raise InputError("a row needs a start, a duration and a phone; mend or remove it")
    start, duration = map(parse_seconds, fields[:2])
    return start, _unit(fields[2:], start, round(start + duration, 9))


def _unit(fields: Sequence[str], start: float | None = None, end: float | None = None) -> Unit:
    if len(fields) == 1:
        return Unit(fields[0], start, end)
    scores = [found[1] for field in fields[1::2] if (found := _PROBABILITY.fullmatch(field))]
    if not fields or 2 * len(scores) != len(fields):
        raise InputError("write each candidate as a phone and its probability, as in n (0.812)")
    probabilities = (min(float(score.replace(",", ".")), 1.0) for score in scores)
    return Unit(fields[0], start, end, tuple(zip(fields[::2], probabilities, strict=True)))


def _utterance(units: Sequence[Unit], identifier: str) -> Utterance:
    joined = join_units(units, of_words=False)
    return Utterance(joined.text, id=identifier, tokens=joined.tokens)


def _line(number: int, name: str | None, utterance: Utterance) -> Record:
    return line_record(number, utterance, f"{name} " if name else "")
