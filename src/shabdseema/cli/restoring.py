"""The options and the run that `segment` and `correct` share."""

import sys
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import click

from shabdseema.cli import options
from shabdseema.cli.destinations import Conversion, Destination, open_destination
from shabdseema.cli.job import JobSettings, run_job
from shabdseema.cli.progress import progress
from shabdseema.cli.reading import reading_options, take_read_options
from shabdseema.cli.recordings import Recordings
from shabdseema.cli.review import Review, open_review
from shabdseema.clues import CLASSES
from shabdseema.errors import NotationWarning
from shabdseema.files.lines import BLOCK_BYTES, is_stored, stop
from shabdseema.formats.detection import names_posteriors
from shabdseema.formats.subtitles.cues import SUBTITLE_FORMATS
from shabdseema.formats.subtitles.layout import LINE_LENGTH
from shabdseema.formats.wordlist import read_words
from shabdseema.formats.writers import WRITERS
from shabdseema.formats.written_words import UNKNOWN_MARK
from shabdseema.pipeline.options import HIGHEST_LEVEL
from shabdseema.segmenter import Segmenter
from shabdseema.simulation import PROFILES
from shabdseema.text.notations import ROMAN, Notation

_WATCHED_BYTES_FOR_EACH_JOB = 1 << 18


def _error_level(_context: click.Context, _parameter: click.Parameter, text: str) -> float | str:
    if text == "auto":
        return text
    try:
        if 0 <= float(text) <= HIGHEST_LEVEL:
            return float(text)
    except ValueError:
        pass
    raise click.BadParameter(f"give auto, or a number from 0 to {HIGHEST_LEVEL}")


def _clue_classes(
    _context: click.Context, _parameter: click.Parameter, lists: Sequence[str]
) -> list[str] | None:
    return [name for names in lists for name in names.replace(",", " ").split()] or None


shared_options = options.together(
    options.files_or_folders,
    options.output,
    reading_options,
    click.option(
        "--output-format",
        type=click.Choice(list(WRITERS), case_sensitive=False),
        metavar="FORMAT",
        help=f"Convert to one of {', '.join(WRITERS)}. By default a file comes back in the shape "
        "it came in, unless -o ends in .srt, .vtt, .ctm or .TextGrid.",
    ),
    click.option(
        "--line-length",
        type=click.IntRange(min=1),
        metavar="N",
        help=f"The most characters in a line of subtitles. New cues have {LINE_LENGTH} by default.",
    ),
    options.encoding,
    partial(options.notation, more=(ROMAN,)),
    click.option(
        "--error-level",
        default="auto",
        show_default=True,
        metavar="auto|0..0.5",
        callback=_error_level,
        help="The share of symbols that the recogniser gets wrong.",
    ),
    click.option(
        "--profile",
        type=click.Choice(PROFILES),
        help="The errors to expect: a character recogniser's (ctc), a real phone engine's "
        "(phones) or the simulator's (phonetic). By default each line is judged.",
    ),
    click.option(
        "--words",
        type=options.EXISTING_FILE,
        help="Your glossary: on each line a word, a phrase, or 'said, said => written'.",
    ),
    options.model,
    click.option("--clues", type=options.EXISTING_FILE, help="Your own clue file."),
    click.option(
        "--clue-classes",
        multiple=True,
        metavar="LIST",
        callback=_clue_classes,
        help=f"Use only these, separated by commas: {', '.join(CLASSES)}.",
    ),
    click.option(
        "--verify/--no-verify",
        default=True,
        help="Reject a clue that breaks the rules for how Hindi words begin and end.",
    ),
    click.option("--syllable-edges", is_flag=True, help="Let words begin only at syllable edges."),
    click.option(
        "--audio",
        type=click.Path(exists=True, path_type=Path),
        help="The recording, or a folder of <id>.<extension>.",
    ),
    click.option(
        "--boundaries",
        type=options.EXISTING_FILE,
        help="Your own detector's boundaries, as JSON Lines or a TextGrid.",
    ),
    click.option(
        "--n-best",
        type=click.IntRange(min=1),
        default=1,
        metavar="N",
        help="Give so many readings of each line, in JSON Lines.",
    ),
    click.option(
        "--mark-unknown",
        is_flag=True,
        help=f"Put {UNKNOWN_MARK} before each word that is not in the lexicon.",
    ),
    click.option("--explain", is_flag=True, help="Show each word's evidence on standard error."),
    options.keep_going,
    options.jobs,
)


@dataclass(frozen=True, slots=True, kw_only=True)
class _FileOptions:
    """The options that are not the Segmenter's."""

    files: Sequence[str]
    output: str | None
    output_format: str | None
    line_length: int | None
    encoding: str | None
    audio: Path | None
    boundaries: Path | None
    mark_unknown: bool
    keep_going: bool
    recording: bool = False
    speakers: bool = False
    changes: str | None = None
    mark_doubtful: bool = False


Run = Callable[[JobSettings, Sequence[str], Destination], None]


def restore(settings: dict[str, Any], *, correcting: bool, together: Run | None = None) -> None:
    """Run a command, given the values of all its options. `together` takes the files at once."""
    inputs = [settings[name] for name in ("symbols", "vocab", "words", "clues")]
    reading = take_read_options(settings)
    own = settings.keys() & {each.name for each in fields(_FileOptions)}
    given = _FileOptions(**{name: settings.pop(name) for name in own})
    named = None if given.output_format else _format_named(given.output)
    output_format = _output_format(given.output_format or named, settings)
    # A bar would be torn by results, explanations or another bar on the same terminal.
    watched = sys.stderr.isatty() and not settings["explain"] and not settings.get("rescore")
    watched = watched and not together and not (given.output is None and sys.stdout.isatty())
    inputs += [*given.files, given.audio, given.boundaries]
    job = JobSettings(
        segmenter=_segmenters(settings),
        jobs=settings["jobs"],
        correcting=correcting,
        method=settings.get("method", "lexical"),
        notation=settings["notation"],
        reading=replace(
            reading,
            on_error=options.warn if given.keep_going else stop,
            block_bytes=_block_bytes(settings) if watched else BLOCK_BYTES,
            # A file's name only suggests a format, so input with no times keeps its own.
            looks_for_times=bool(named) and given.audio is None,
        ),
        recordings=Recordings(given.audio, given.boundaries, settings["model"]),
        keep_going=given.keep_going,
        explain=settings["explain"],
        review=Review(),
        is_recording=given.recording,
    )
    # JSON Lines has both in fields of their own.
    marks = (
        Review() if output_format == "jsonl" else Review(given.mark_unknown, given.mark_doubtful)
    )
    paragraphs = settings.get("readable", False)
    conversion = Conversion(output_format, given.line_length, given.speakers, paragraphs)
    description = "Correcting" if correcting else "Segmenting"
    with (
        open_destination(given.output, conversion, inputs) as destination,
        open_review(marks, given.changes, given.output, inputs) as review,
        progress(description, _total_bytes(given.files), enabled=watched) as advance,
        # The job gives this warning itself, with the file and the line.
        warnings.catch_warnings(action="ignore", category=NotationWarning),
    ):
        if together:
            together(replace(job, review=review), given.files, destination)
            return
        for path in given.files:
            run_job(replace(job, review=review), path, destination, advance)


def _segmenters(settings: dict[str, Any]) -> Callable[[Notation, int, bool], Segmenter]:
    """A format may settle the notation, so each input asks for its own Segmenter."""
    common = {name: value for name, value in settings.items() if name not in ("notation", "jobs")}
    if common["words"]:
        common["words"] = read_words(common["words"])  # Once, as it may come from a pipe.

    @cache
    def segmenter(notation: Notation, jobs: int, recording: bool) -> Segmenter:
        return Segmenter(notation=notation, jobs=jobs, recording=recording, **common)

    # Bad options are refused before any input is awaited.
    segmenter(settings["notation"], settings["jobs"], False)
    return segmenter


def _output_format(asked: str | None, settings: dict[str, Any]) -> str | None:
    if settings["n_best"] == 1:
        return asked
    if asked not in (None, "jsonl") and not settings["explain"]:
        options.warn(f"{asked} has room for only the best reading; use --output-format jsonl")
    return asked or "jsonl"


def _format_named(output: str | None) -> str | None:
    """A file with such a name is meant for a program that reads only that format."""
    extension = Path(output or "").suffix.lower().removeprefix(".")
    return extension if extension in (*SUBTITLE_FORMATS, "ctm", "textgrid") else None


def _block_bytes(settings: dict[str, Any]) -> int:
    """A bar moves once a block, and lexical matching may be many seconds over a full one."""
    jobs: int = settings["jobs"]
    return min(jobs * _WATCHED_BYTES_FOR_EACH_JOB, BLOCK_BYTES)


def _total_bytes(files: Sequence[str]) -> int | None:
    """None where an input is a pipe, or posteriors, which are not read as a stream of bytes."""
    if any(map(names_posteriors, files)):
        return None
    if all(map(is_stored, files)):
        return sum(Path(name).stat().st_size for name in files)
    return None
