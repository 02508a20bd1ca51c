"""`shabdseema accent-types`: the pitch accent types of recorded Japanese words."""

import csv
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

import click
import numpy as np

from shabdseema.arrays import Floats
from shabdseema.cli import options
from shabdseema.cli.progress import progress
from shabdseema.errors import InputError
from shabdseema.files.output import open_output
from shabdseema.files.tables import Row, read_rows
from shabdseema.prosody import AccentTypeClassifier, mora_contours
from shabdseema.prosody.morae.accent_types import FOLDS, AccentVariant, audible_type, cross_validate
from shabdseema.prosody.signal.audio import recordings_in

_COLUMNS = ("stem", "reading", "accent")


@dataclass(frozen=True, slots=True)
class _RecordedWord:
    row: Row
    audio: Path
    morae: list[Floats]


@click.command("accent-types", short_help="Tell the pitch accent types of Japanese words.")
@click.argument("words", required=False, type=options.EXISTING_FILE)
@click.option(
    "--train",
    "labelled",
    required=True,
    type=options.EXISTING_FILE,
    help="Words of known type: a table with the columns stem, reading and accent.",
)
@click.option(
    "--variant",
    type=click.Choice(get_args(AccentVariant)),
    default="refined",
    show_default=True,
    help="'paper' is the method as published.",
)
@options.output
@options.encoding
def accent_types(
    words: Path | None,
    labelled: Path,
    variant: AccentVariant,
    output: str | None,
    encoding: str | None,
) -> None:
    """Learn the pitch accent types of recorded Japanese words, and tell those of others.

    WORDS is a table with the columns stem and reading. A stem names a recording of one word, in the
    table's folder, and the reading is in kana. Without WORDS, the training words are
    cross-validated.
    """
    known = _read_words(labelled, encoding)
    types = [_given_type(word) for word in known]
    unknown = _read_words(words, encoding) if words else []
    if unknown:
        classifier = AccentTypeClassifier.fit([it.morae for it in known], types, variant=variant)
        table = [_COLUMNS, *(_classified(word, classifier) for word in unknown)]
    else:
        table = list(_scores(known, types, variant))
    inputs = [labelled, words, *(word.audio for word in known + unknown)]
    with open_output(output, inputs) as stream:
        csv.writer(stream, delimiter="\t", lineterminator="\n").writerows(table)


def _read_words(path: Path, encoding: str | None) -> list[_RecordedWord]:
    rows = read_rows(path, _COLUMNS, encoding=encoding)
    if not rows:
        raise InputError(f"there are no words here; give the columns {', '.join(_COLUMNS)}", path)
    clips = {name: clip for clip in recordings_in(path.parent) for name in (clip.stem, clip.name)}
    words = []
    with progress("Analysing", len(rows)) as advance:
        for row in rows:
            stem, reading, _ = row
            if stem not in clips:
                raise row.error(f"there is no recording {stem[:40]!r}; put it beside this table")
            with _blaming(row):
                words.append(_RecordedWord(row, clips[stem], mora_contours(clips[stem], reading)))
            advance(1)
    return words


def _given_type(word: _RecordedWord) -> int:
    _, _, accent = word.row
    number = word.row.number(accent)
    with _blaming(word.row):
        return audible_type(number, len(word.morae))


def _classified(word: _RecordedWord, classifier: AccentTypeClassifier) -> tuple[str, ...]:
    stem, reading, _ = word.row
    with _blaming(word.row):
        return stem, reading, str(classifier.classify(word.morae))


def _scores(
    words: Sequence[_RecordedWord], types: Sequence[int], variant: AccentVariant
) -> Iterator[tuple[str, ...]]:
    """For each length of word, the per cent right, and the mean of each type's per cent."""
    yield "morae", "words", "right", "mean over types", "commonest type"
    lengths = np.array([len(word.morae) for word in words])
    for length in np.unique(lengths):
        chosen = np.flatnonzero(lengths == length).tolist()
        if len(chosen) < FOLDS:
            options.warn(f"the words of {length} morae are too few to cross-validate")
            continue
        true = np.array(types)[chosen]
        right = cross_validate([words[at].morae for at in chosen], true.tolist(), variant) == true
        by_type = np.mean([right[true == each].mean() for each in np.unique(true)])
        shares = right.mean(), by_type, np.bincount(true).max() / len(true)
        yield str(length), str(len(true)), *(f"{100 * share:.1f}" for share in shares)


@contextmanager
def _blaming(row: Row) -> Iterator[None]:
    """Give an error the row's file and line, unless it names a file of its own."""
    try:
        yield
    except InputError as error:
        raise (error if error.path else row.error(error.problem)) from None
