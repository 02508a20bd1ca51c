"""Where results go, and in which format."""

import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path, PurePath
from typing import TextIO

from shabdseema.errors import InputError
from shabdseema.files.lines import FilePath
from shabdseema.files.output import open_output
from shabdseema.formats.records import Record, Source
from shabdseema.formats.writers import WRITERS, TextGridWriter, Writer
from shabdseema.segmentation import Segmentation

# JSON Lines is not among them: asked for by name, it has our keys, whatever came in.
_SAME_AS_INPUT = frozenset({"text", "csv", "ctm", "textgrid"})
_UNSAFE_IN_NAME = re.compile(r'[\x00-\x1f/\\:*?"<>|]|^\.')


class Sink:
    """Takes one input's results. With no writer, they keep the input's shape."""

    def __init__(self, stream: TextIO, writer: Writer | None) -> None:
        self.stream = stream
        self.writer = writer

    def write(self, record: Record, results: Sequence[Segmentation]) -> None:
        if self.writer is None:
            self.stream.write(record.rewrite(results))
        elif record.problem:
            self.stream.write(self.writer.pass_through(record.rewrite([])[:-1], record.problem))
        else:
            self.stream.writelines(map(self.writer.convert, record.entries, results))


Destination = Callable[[Source], AbstractContextManager[Sink]]


@contextmanager
def open_destination(
    output: str | None, output_format: str | None, inputs: Sequence[FilePath | None]
) -> Iterator[Destination]:
    """`output` is a file, an existing folder, or None for standard output."""
    if output and Path(output).is_dir():
        yield _Folder(Path(output), output_format, inputs).sink
        return
    with open_output(output, inputs) as stream:
        shared = _SharedStream(stream, output_format)
        yield shared.sink
        shared.finish()


def _new_writer(source: Source, output_format: str | None) -> Writer | None:
    if output_format is None or (output_format == source.format in _SAME_AS_INPUT):
        return None
    return WRITERS[output_format]()


class _SharedStream:
    """All the inputs' results, one after another."""

    def __init__(self, stream: TextIO, output_format: str | None) -> None:
        self._stream = stream
        self._format = output_format
        self._writer: Writer | None = None
        self._is_used = self._is_full = False

    def sink(self, source: Source) -> AbstractContextManager[Sink]:
        writer = _new_writer(source, self._format)
        is_whole_grid = writer is None and source.format == "textgrid"
        if self._is_full or (is_whole_grid and self._is_used):
            raise InputError("a TextGrid needs a file of its own; give -o a folder", source.name)
        self._is_used, self._is_full = True, is_whole_grid
        self._writer = self._writer or writer
        return nullcontext(Sink(self._stream, writer and self._writer))

    def finish(self) -> None:
        if self._writer:
            self._stream.write(self._writer.finish())


class _Folder:
    """A file for each input, or a TextGrid for each utterance."""

    def __init__(
        self, folder: Path, output_format: str | None, inputs: Sequence[FilePath | None]
    ) -> None:
        self._folder = folder
        self._format = output_format
        self._inputs = inputs
        self._stems: Counter[str] = Counter()

    @contextmanager
    def sink(self, source: Source) -> Iterator[Sink]:
        writer = _new_writer(source, self._format)
        if isinstance(writer, TextGridWriter):
            yield _GridPerUtterance(self._create)
            return
        own_extension = PurePath(source.name).name.removeprefix(source.stem)
        if source.format == "posteriors":
            own_extension = ".txt"
        with self._create(source.stem, writer.extension if writer else own_extension) as stream:
            yield Sink(stream, writer)
            if writer:
                stream.write(writer.finish())

    def _create(self, stem: str, extension: str) -> AbstractContextManager[TextIO]:
        """An id cannot lead out of the folder, nor one result overwrite another."""
        safe = _UNSAFE_IN_NAME.sub("_", stem)
        self._stems[safe.casefold()] += 1
        count = self._stems[safe.casefold()]
        name = f"{safe} ({count}){extension}" if count > 1 else safe + extension
        return open_output(self._folder / name, self._inputs)


class _GridPerUtterance(Sink):
    def __init__(self, create: Callable[[str, str], AbstractContextManager[TextIO]]) -> None:
        super().__init__(io.StringIO(), TextGridWriter())
        self._create = create

    def write(self, record: Record, results: Sequence[Segmentation]) -> None:
        for entry, result in zip(record.entries, results, strict=False):
            writer = TextGridWriter()
            writer.convert(entry, result)
            with self._create(entry.utterance.id or "", writer.extension) as stream:
                stream.write(writer.finish())
