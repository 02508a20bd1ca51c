"""Write results to a file of any format."""

import warnings
from collections.abc import Iterable
from pathlib import PurePath

from shabdseema.errors import InputError
from shabdseema.files.lines import FilePath
from shabdseema.files.output import open_output
from shabdseema.formats.records import Entry
from shabdseema.formats.writers import WRITERS
from shabdseema.segmentation import Segmentation
from shabdseema.utterance import Token, Utterance

OUTPUT_FORMATS = ("auto", *WRITERS)


def write(
    path: FilePath,
    results: Iterable[Segmentation] | Segmentation,
    *,
    format: str = "auto",
    line_length: int | None = None,
    keep_cues: bool = False,
    speakers: bool = False,
    paragraphs: bool = False,
) -> None:
    """Write results to a file, or to standard output for "-". The file appears whole or not at all.

    `format` is one of `OUTPUT_FORMATS`, and by default the file's ending tells it. Subtitles and
    paragraphs take the results as one recording, in order; in a CTM each has its own id.
    `line_length` is the longest line of a subtitle. `keep_cues` makes one cue of each result, at
    its own times. `speakers` labels them in subtitles and text, and `paragraphs` is for text.

    Cues that are too quick to read give a `UserWarning`.
    """
    name = _format_of(path) if format == "auto" else format
    if name not in WRITERS:
        raise InputError(f"unknown format {format!r}; use {', '.join(OUTPUT_FORMATS)}")
    if line_length is not None and line_length < 1:
        raise InputError("line_length is a number of characters, from 1 up")
    writer = WRITERS[name](line_length, speakers, paragraphs, keep_cues)
    recording, started = 0, 0.0
    with open_output(path) as stream:
        for number, result in enumerate(
            [results] if isinstance(results, Segmentation) else results
        ):
            if not isinstance(result, Segmentation):
                raise InputError(f"{result!r:.40} is no result; give those of `correct_many`")
            utterance = utterance_of_result(result, result.id or str(number + 1))
            if utterance.tokens and (start := utterance.tokens[0].start_time) is not None:
                recording, started = number if start < started else recording, start
            is_joined = writer.holds_one_recording or (paragraphs and name == "text")
            entry = Entry(utterance, recording=f"result {recording + 1}" if is_joined else None)
            stream.write(writer.convert(entry, result))
        stream.write(writer.finish())
    for warning in writer.warnings:
        warnings.warn(warning, stacklevel=2)


def _format_of(path: FilePath) -> str:
    extension = PurePath(str(path).lower().removesuffix(".gz")).suffix or ".txt"
    for name, writer in WRITERS.items():
        if writer.extension.lower() == extension:
            return name
    raise InputError(f"the name tells no format; give format= one of {', '.join(WRITERS)}", path)


def utterance_of_result(result: Segmentation, identifier: str) -> Utterance:
    """A result's words know their times and speakers, so they serve as its tokens."""
    tokens = (
        Token(
            word.start,
            word.end,
            start_time=word.start_time,
            end_time=word.end_time,
            speaker=word.speaker,
            times_estimated=word.times_estimated,
        )
        for word in result.words
    )
    return Utterance(result.source, id=identifier, tokens=tuple(tokens))
