"""Where results go, and in which format."""

import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from copy import deepcopy
from dataclasses import dataclass, replace
from itertools import pairwise, starmap
from pathlib import Path, PurePath
from typing import TextIO

from shabdseema.cli.options import warn
from shabdseema.errors import InputError
from shabdseema.files.lines import FilePath
from shabdseema.files.output import open_output
from shabdseema.formats.records import Entry, Record, Source
from shabdseema.formats.subtitles.cues import SUBTITLE_FORMATS
from shabdseema.formats.writers import WRITERS, Writer
from shabdseema.formats.written_words import share_a_token, timed_words
from shabdseema.segmentation import Segmentation

# JSON Lines is not among them: asked for by name, it has our keys, whatever came in.
_SAME_AS_INPUT = frozenset({"text", "csv", "ctm", "textgrid", *SUBTITLE_FORMATS})
_NEEDS_OWN_FILE = {"textgrid": "a TextGrid", "srt": "an SRT", "vtt": "a WebVTT"}
_TIMED_SHAPES = frozenset({"json", "jsonl", "ctm", "textgrid", *SUBTITLE_FORMATS})
_UNSAFE_IN_NAME = re.compile(r'[\x00-\x1f/\\:*?"<>|]|^\.')


@dataclass(frozen=True, slots=True)
class Conversion:
    """The format that was asked for, if any, and how subtitles and text are set out."""

    format: str | None = None
    line_length: int | None = None
    speakers: bool = False
    paragraphs: bool = False
    to_txt_file: bool = False

    def writer_for(self, source: Source) -> Writer | None:
        """None where the results keep the input's shape."""
        if source.untimed:
            problem = "this input has no times, so it keeps its own shape; give --audio to time it"
            warn(InputError(problem, source.name))
            return None
        style = self.line_length, self.speakers, self.paragraphs
        is_for_reading = self.to_txt_file and (self.speakers or self.paragraphs)
        if self.format is None and is_for_reading and source.format in _TIMED_SHAPES:
            return WRITERS["text"](*style)
        wanted = self.format or source.format
        if wanted in SUBTITLE_FORMATS and self.line_length:
            return WRITERS[wanted](*style)
        if self.format is None or (wanted == source.format in _SAME_AS_INPUT):
            return None
        return WRITERS[wanted](*style)


class Sink:
    """Takes one input's results. With no writer, they keep the input's shape."""

    def __init__(self, stream: TextIO, writer: Writer | None) -> None:
        self.stream = stream
        self.writer = writer
        self.has_estimates = False
        """Whether a time was written that is an estimate, and that the file does not mark."""

    def write(self, record: Record, results: Sequence[Segmentation]) -> None:
        if self.writer is None:
            self.stream.write(record.rewrite(results))
            self.has_estimates = self.has_estimates or any(
                map(_cuts_a_token, record.entries, results)
            )
        elif record.problem:
            self.stream.write(self.writer.pass_through(record.rewrite([])[:-1], record.problem))
        else:
            for entry, result in zip(record.entries, results, strict=False):
                writer = self._writer_of(entry, self.writer)
                before = writer.estimates
                self.stream.write(writer.convert(entry, result))
                self.has_estimates |= writer.estimates > before

    def _writer_of(self, entry: Entry, writer: Writer) -> Writer:
        return writer


def _finish(writer: Writer, stream: TextIO, name: str | None = None) -> None:
    stream.write(writer.finish())
    for warning in writer.warnings:
        warn(InputError(warning, name))


def _cuts_a_token(entry: Entry, result: Segmentation) -> bool:
    if not (entry.has_word_times and any(word.times_estimated for word in result.words)):
        return False
    return any(starmap(share_a_token, pairwise(timed_words(result, entry.utterance))))


Destination = Callable[[Source], AbstractContextManager[Sink]]


@contextmanager
def open_destination(
    output: str | None, conversion: Conversion, inputs: Sequence[FilePath | None]
) -> Iterator[Destination]:
    """`output` is a file, an existing folder, or None for standard output."""
    if output and Path(output).is_dir():
        yield _Folder(Path(output), conversion, inputs).sink
        return
    with open_output(output, inputs) as stream:
        is_txt = (output or "").lower().endswith(".txt")
        shared = _SharedStream(stream, replace(conversion, to_txt_file=is_txt))
        yield shared.sink
        shared.finish()


class _SharedStream:
    """All the inputs' results, one after another."""

    def __init__(self, stream: TextIO, conversion: Conversion) -> None:
        self._stream = stream
        self._conversion = conversion
        self._writer: Writer | None = None
        self._is_used = False
        self._whole_file: str | None = None

    def sink(self, source: Source) -> AbstractContextManager[Sink]:
        writer = self._conversion.writer_for(source)
        whole = _NEEDS_OWN_FILE.get(source.format) if writer is None else None
        if kind := self._whole_file or (self._is_used and whole):
            raise InputError(f"{kind} needs a file of its own; give -o a folder", source.name)
        self._is_used, self._whole_file = True, whole
        self._writer = self._writer or writer
        return nullcontext(Sink(self._stream, writer and self._writer))

    def finish(self) -> None:
        if self._writer:
            _finish(self._writer, self._stream)


class _Folder:
    """A file for each input, or a TextGrid or subtitles for each recording."""

    def __init__(
        self, folder: Path, conversion: Conversion, inputs: Sequence[FilePath | None]
    ) -> None:
        self._folder = folder
        self._conversion = conversion
        self._inputs = inputs
        self._stems: Counter[str] = Counter()

    @contextmanager
    def sink(self, source: Source) -> Iterator[Sink]:
        writer = self._conversion.writer_for(source)
        if writer and writer.holds_one_recording:
            recordings = _FilePerRecording(writer, self._create)
            yield recordings
            recordings.finish()
            return
        own_extension = PurePath(source.name).name.removeprefix(source.stem)
        if source.format == "posteriors":
            own_extension = ".txt"
        with self._create(source.stem, writer.extension if writer else own_extension) as stream:
            yield Sink(stream, writer)
            if writer:
                _finish(writer, stream, source.name)

    def _create(self, stem: str, extension: str) -> AbstractContextManager[TextIO]:
        """An id cannot lead out of the folder, nor one result overwrite another."""
        safe = _UNSAFE_IN_NAME.sub("_", stem)
        self._stems[safe.casefold()] += 1
        count = self._stems[safe.casefold()]
        name = f"{safe} ({count}){extension}" if count > 1 else safe + extension
        return open_output(self._folder / name, self._inputs)


class _FilePerRecording(Sink):
    """A recording's file is written when the next recording begins."""

    def __init__(
        self, unused: Writer, create: Callable[[str, str], AbstractContextManager[TextIO]]
    ) -> None:
        super().__init__(io.StringIO(), unused)
        self._create = create
        self._current: tuple[str, Writer] | None = None

    def finish(self) -> None:
        if self._current:
            recording, writer = self._current
            with self._create(recording, writer.extension) as stream:
                _finish(writer, stream, recording)

    def _writer_of(self, entry: Entry, writer: Writer) -> Writer:
        if self._current is None or self._current[0] != entry.recording_id:
            self.finish()
            self._current = entry.recording_id, deepcopy(writer)
        return self._current[1]
