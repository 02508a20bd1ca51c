"""Show a proofreader where to look: marks on words, and a file of the changes."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TextIO

import click

from shabdseema.cli import options
from shabdseema.errors import InputError
from shabdseema.files.lines import FilePath
from shabdseema.files.output import open_output
from shabdseema.formats.changes import DOUBTFUL_BELOW, ChangePage, ChangeTable, find_changes
from shabdseema.formats.records import Record
from shabdseema.formats.written_words import REVIEW_MARK, mark_words
from shabdseema.segmentation import Segmentation, Word

transcript_options = options.together(
    click.option("--speakers", is_flag=True, help="Label the speakers, in subtitles and text."),
    click.option(
        "--changes",
        type=click.Path(dir_okay=False),
        help="List each change in this file: a page if it ends in .html, or else CSV.",
    ),
    click.option(
        "--mark-doubtful",
        is_flag=True,
        help=f"Put {REVIEW_MARK} before each word whose confidence is below {DOUBTFUL_BELOW}.",
    ),
)


@dataclass(frozen=True, slots=True)
class Review:
    """False if it has nothing to do."""

    mark_unknown: bool = False
    mark_doubtful: bool = False
    changes: tuple[ChangeTable, TextIO] | None = None

    def __bool__(self) -> bool:
        return self.mark_unknown or self.mark_doubtful or self.changes is not None

    def of(self, record: Record, results: list[Segmentation], file: str) -> list[Segmentation]:
        """Lists the results' changes, and gives them back with their marks."""
        if self.changes:
            table, stream = self.changes
            for entry, result in zip(record.entries, results, strict=False):
                stream.writelines(map(table.row, find_changes(result, entry.utterance, file)))
        if self.mark_unknown or self.mark_doubtful:
            return [mark_words(result, self._is_marked) for result in results]
        return results

    def _is_marked(self, word: Word) -> bool:
        is_doubtful = self.mark_doubtful and word.confidence < DOUBTFUL_BELOW
        return is_doubtful or (self.mark_unknown and not word.known)


@contextmanager
def open_review(
    marks: Review, changes: str | None, output: str | None, inputs: Sequence[FilePath | None]
) -> Iterator[Review]:
    """`marks`, also listing the changes if there is a file for them."""
    if changes is None:
        yield marks
        return
    if Path(changes).resolve() == Path(output or "-").resolve():
        raise InputError("the results go here too; give --changes a file of its own", changes)
    extension = Path(changes.lower().removesuffix(".gz")).suffix
    is_page = extension in (".html", ".htm")
    table = ChangePage() if is_page else ChangeTable("\t" if extension == ".tsv" else ",")
    with open_output(changes, inputs) as stream:
        stream.write(table.begin())
        yield replace(marks, changes=(table, stream))
        stream.write(table.finish())
