"""Read the cues of an SRT or WebVTT file, and keep all else as it was written."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from shabdseema.errors import InputError
from shabdseema.formats.records import Entry, Record, Source, parse_clock_time
from shabdseema.formats.subtitles.markup import MarkedText
from shabdseema.formats.units import Unit, complete_times, token_of
from shabdseema.utterance import Token, Utterance

SUBTITLE_FORMATS = ("srt", "vtt")
VTT_SIGNATURE = "WEBVTT"

_TIME = r"(?:\d{1,4}:)?\d{1,3}:\d{1,2}(?:[.,]\d{1,3})?"
TIMING = re.compile(rf"\s*({_TIME})\s*-->\s*({_TIME})(?:\s|$)")
_LOOKS_LIKE_TIMING = re.compile(
    r"\s*-?\d+:\d\S*\s*[-–—]+\s*>[^\u0900-\u097f]*$|\s*\d[^\u0900-\u097f]*-->"
)
_VTT_BLOCK = re.compile(rf"(?:NOTE|STYLE|REGION|{VTT_SIGNATURE})(?:\s|$)")
INNER_TIME = re.compile(f"<({_TIME})>")

_Lines = list[tuple[int, str]]


@dataclass(slots=True, kw_only=True)
class CueEntry(Entry):
    """An utterance that was a cue. `name` is the line above its times, if there was one."""

    subtitle_format: str
    name: str | None
    start_time: float
    end_time: float
    text: MarkedText


@dataclass(slots=True)
class Cue:
    """The `number`th cue. `above` and `below` are the lines around its text, as written."""

    line: int
    number: int
    name: str | None
    start: float
    end: float
    above: Sequence[str]
    text: MarkedText
    below: Sequence[str]

    def with_text(self, text: str) -> str:
        """The cue as it is written."""
        return "\n".join([*self.above, *[text][: bool(self.text.written)], *self.below, ""])

    def entry(self, source: Source) -> CueEntry:
        tokens = _tokens(self.text, self.start, self.end)
        return CueEntry(
            Utterance(self.text.bare, id=self.name or str(self.number), tokens=tokens),
            recording=source.stem,
            part_of=source.stem,
            subtitle_format=source.format,
            name=self.name,
            start_time=self.start,
            end_time=self.end,
            text=self.text,
        )


def read_cues(source: Source) -> Iterator[Cue | Record]:
    """Headers, notes and bad cues are records that pass through."""
    count = 0
    for lines, timing in _blocks(source):
        texts = [line for _, line in lines]
        if timing is None:
            yield Record.verbatim(lines[0][0], "\n".join(texts))
            continue
        count += 1
        try:
            cue: Cue | Record = _cue(texts, timing, lines[timing][0], count, source.format)
        except InputError as error:
            cue = source.reject(lines[timing][0], "\n".join(texts), error)
        yield cue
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
    timing, in_note = None, False
    for number, line in source.lines():
        after_blank = not held or not held[-1][1].strip()
        in_note = bool(_VTT_BLOCK.match(line)) if after_blank else in_note
        if TIMING.match(line) or (not in_note and _LOOKS_LIKE_TIMING.match(line)):
            in_note = False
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


def _cue(texts: Sequence[str], timing: int, line: int, number: int, subtitle_format: str) -> Cue:
    times = TIMING.match(texts[timing])
    if times is None:
        example = "00:00:01,000 --> 00:00:02,500"
        example = example if subtitle_format == "srt" else example.replace(",", ".")
        raise InputError(f"the cue's times cannot be read; write them as {example}")
    start, end = map(parse_clock_time, times.groups())
    if end < start:
        raise InputError("the cue ends before it starts; mend its times")
    filled = [at for at, text in enumerate(texts) if at > timing and text.strip()]
    first, after = (filled[0], filled[-1] + 1) if filled else (timing + 1, timing + 1)
    text = MarkedText.parse("\n".join(texts[first:after]))
    name = texts[0].strip() if timing else None
    return Cue(line, number, name, start, end, texts[:first], text, texts[after:])


def _tokens(text: MarkedText, start: float, end: float) -> tuple[Token, ...]:
    """A token for each line, voice and time within the cue. No word spans two lines or voices."""
    if not text.marks:
        return (Token(0, len(text.bare), start_time=start, end_time=end),) if text.bare else ()
    opened: dict[int, Unit] = {0: Unit("", start)}
    current = opened[0]
    for mark in text.marks:
        time = INNER_TIME.fullmatch(mark.text)
        if time or mark.speaker is not None or mark.breaks_line:
            at = len(text.bare) - len(text.bare[mark.at :].lstrip())
            current = opened.get(at) or Unit("", speaker=current.speaker)
            if time:
                current = replace(
                    current, start_time=min(max(parse_clock_time(time[1]), start), end)
                )
            else:
                speaker = current.speaker if mark.speaker is None else mark.speaker or None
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
