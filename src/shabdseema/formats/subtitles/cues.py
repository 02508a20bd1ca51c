"""Read the cues of an SRT or WebVTT file, and keep all else as it was written."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from shabdseema.errors import InputError
from shabdseema.formats.records import Entry, Record, Source
from shabdseema.formats.subtitles.markup import MarkedText
from shabdseema.formats.units import Unit, complete_times, token_of
from shabdseema.utterance import Token, Utterance

SUBTITLE_FORMATS = ("srt", "vtt")
VTT_SIGNATURE = "WEBVTT"

_TIME = r"(?:\d{1,4}:)?\d{1,3}:\d{1,2}(?:[.,]\d{1,3})?"
TIMING = re.compile(rf"\s*({_TIME})\s*-->\s*({_TIME})(?:\s|$)")
_LOOKS_LIKE_TIMING = re.compile(r"\s*-?\d+:\d\S*\s*[-–—]+\s*>|\s*\d[^\u0900-\u097f]*-->")
_VTT_BLOCK = re.compile(rf"(?:NOTE|STYLE|REGION|{VTT_SIGNATURE})(?:\s|$)")
_INNER_TIME = re.compile(f"<({_TIME})>")
_VOICE = re.compile(r"<v(?:\.\S+)?\s+([^>]+)>")

_Lines = list[tuple[int, str]]


@dataclass(slots=True, kw_only=True)
class CueEntry(Entry):
    """An utterance that was a cue. `name` is the line above its times, if there was one."""

    subtitle_format: str
    name: str | None
    start_time: float
    end_time: float
    text: MarkedText


def read_subtitles(source: Source) -> Iterator[Record]:
    """An utterance for each cue."""
    count = 0
    for lines, timing in _blocks(source):
        written = "\n".join(line for _, line in lines)
        if timing is None:
            yield Record.verbatim(lines[0][0], written)
            continue
        count += 1
        try:
            record = _record(lines, timing, count, source)
        except InputError as error:
            record = source.reject(lines[timing][0], written, error)
        yield record
    if not count and source.head and not source.head[0].lstrip().startswith(VTT_SIGNATURE):
        raise InputError(
            "there is no cue, with times such as 00:00:01,000 --> 00:00:02,500; "
            "name the format with --input-format",
            source.name,
        )


def _blocks(source: Source) -> Iterator[tuple[_Lines, int | None]]:
    """The lines of each cue with the index of its times, and those of headers and notes.

    A cue runs until the next, since people put blank lines inside cues and forget those between.
    """
    held: _Lines = []
    timing = None
    for number, line in source.lines():
        after_blank = not held or not held[-1][1].strip()
        if _LOOKS_LIKE_TIMING.match(line):
            cut = _name_line(held, timing, source.format)
            if cut:
                yield held[:cut], timing
            held, timing = held[cut:], len(held) - cut
        elif timing is not None and after_blank and _VTT_BLOCK.match(line):
            yield held, timing
            held, timing = [], None
        held.append((number, line))
    if held:
        yield held, timing


def _name_line(held: _Lines, timing: int | None, subtitle_format: str) -> int:
    """Where the next cue's number or name stands among the lines before its times, or their end."""
    filled = [at for at, (_, line) in enumerate(held) if line.strip()]
    if not filled or filled[-1] == timing:
        return len(held)
    at, line = filled[-1], held[filled[-1]][1]
    if subtitle_format == "srt" and line.strip().isdecimal() and (at - 1 != timing or held[-1][1]):
        return at
    stands_alone = at == len(held) - 1 and (at == 0 or not held[at - 1][1])
    return at if stands_alone and not _VTT_BLOCK.match(line) else len(held)


def _record(lines: _Lines, timing: int, count: int, source: Source) -> Record:
    texts = [line for _, line in lines]
    times = TIMING.match(texts[timing])
    if times is None:
        example = "00:00:01,000 --> 00:00:02,500".replace(
            ",", "," if source.format == "srt" else "."
        )
        raise InputError(f"the cue's times cannot be read; write them as {example}")
    start, end = map(_seconds, times.groups())
    if end < start:
        raise InputError("the cue ends before it starts; mend its times")
    filled = [at for at, line in enumerate(texts) if at > timing and line.strip()] or [timing + 1]
    above, below = texts[: filled[0]], texts[filled[-1] + 1 :]
    body = texts[filled[0] : filled[-1] + 1]
    text = MarkedText.parse("\n".join(body))
    name = texts[0].strip() if timing else None
    entry = CueEntry(
        Utterance(text.bare, id=name or str(count), tokens=_tokens(text, start, end)),
        recording=source.stem,
        part_of=source.stem,
        subtitle_format=source.format,
        name=name,
        start_time=start,
        end_time=end,
        text=text,
    )
    return Record(
        lines[timing][0],
        lambda results: "\n".join([*above, *[text.around(results[0])][: len(body)], *below, ""]),
        (entry,),
    )


def _seconds(written: str) -> float:
    *larger, seconds = written.replace(",", ".").split(":")
    minutes = int(larger[-1]) + 60 * int(larger[0]) * (len(larger) == 2)
    return round(60 * minutes + float(seconds), 3)


def _tokens(text: MarkedText, start: float, end: float) -> tuple[Token, ...]:
    """A token for each line, voice and time within the cue. No word spans two lines or voices."""
    opened: dict[int, Unit] = {0: Unit("", start)}
    current = opened[0]
    for mark in text.marks:
        time, voice = _INNER_TIME.fullmatch(mark.text), _VOICE.fullmatch(mark.text)
        if time or voice or mark.breaks_line:
            at = len(text.bare) - len(text.bare[mark.at :].lstrip())
            current = opened.get(at) or Unit("", speaker=current.speaker)
            if time:
                current = replace(current, start_time=min(max(_seconds(time[1]), start), end))
            else:
                speaker = voice[1].strip() if voice else current.speaker
                current = replace(current, speaker=speaker, starts_word=True)
            opened[at] = current
    offsets = [at for at in opened if at < len(text.bare)]
    return _timed(text.bare, offsets, [opened[at] for at in offsets], end) if offsets else ()


def _timed(
    text: str, offsets: Sequence[int], units: Sequence[Unit], end: float
) -> tuple[Token, ...]:
    """Each unit lasts until the next begins."""
    labels = (
        text[at:after].rstrip() for at, after in zip(offsets, [*offsets[1:], None], strict=True)
    )
    ends = [*(unit.start_time for unit in units[1:]), end]
    whole = complete_times(
        [
            replace(unit, label=label, end_time=time)
            for unit, label, time in zip(units, labels, ends, strict=True)
        ]
    )
    return tuple(
        token_of(unit, at, at + len(unit.label)) for at, unit in zip(offsets, whole, strict=True)
    )
