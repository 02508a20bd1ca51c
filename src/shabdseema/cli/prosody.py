"""`shabdseema prosody`: boundaries from the signal."""

import json
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any, get_args

import click

from shabdseema.cli import options
from shabdseema.cli.progress import progress
from shabdseema.cli.prosody_files import (
    PhoneSource,
    clip_paths,
    find_annotations,
    find_recordings,
    protect_textgrid,
)
from shabdseema.errors import InputError, optional_library
from shabdseema.files.output import open_binary_output, open_output
from shabdseema.formats.praat.textgrid import TextGrid, read_textgrid, write_textgrid
from shabdseema.models.store import model_folder
from shabdseema.prosody.analysis import (
    METHODS,
    VARIANTS,
    Method,
    Prosody,
    Variant,
    analyse_features,
    check_choice,
)
from shabdseema.prosody.export import added_to, to_record, to_textgrid
from shabdseema.prosody.plot import PICTURE_FORMATS, draw
from shabdseema.prosody.signal.audio import read_audio, write_wav
from shabdseema.prosody.signal.features import check_times_fit, extract_features
from shabdseema.prosody.signal.resynthesis import Hold, prosody_only
from shabdseema.threads import thread_pool


@dataclass(frozen=True)
class _Job:
    """The analysis to make, and for each recording, the files to write besides."""

    method: Method
    variant: Variant
    model: Path
    phones: PhoneSource
    hold: Hold | None
    annotations: dict[Path, Path]
    grids: dict[Path, Path]
    pictures: dict[Path, Path]
    resyntheses: dict[Path, Path]
    inputs: list[Path]

    def run(self, recording: Path) -> Prosody:
        samples = read_audio(recording)
        features = extract_features(samples)
        phones = self.phones.of(recording)
        try:
            found = analyse_features(features, self.method, self.variant, phones, self.model)
        except InputError as error:
            raise InputError(error.problem, recording) from None
        if grid := self.grids.get(recording):
            with open_output(grid, self.inputs) as text:
                write_textgrid(self.textgrid(recording, found), text)
        if picture := self.pictures.get(recording):
            with open_binary_output(picture, self.inputs) as stream:
                name, kind = recording.stem, picture.suffix[1:].lower()
                draw(samples, features, found, stream, name=name, method=self.method, kind=kind)
        del samples  # A long recording and its resynthesis need not be held together.
        if resynthesis := self.resyntheses.get(recording):
            with open_binary_output(resynthesis, self.inputs) as stream:
                write_wav(prosody_only(features, self.hold), stream)
        return found

    def textgrid(self, recording: Path, found: Prosody) -> TextGrid:
        if recording not in self.annotations:
            return to_textgrid(found)
        grid = read_textgrid(self.annotations[recording])
        if found.phrases:
            check_times_fit(grid.end, found.duration, self.annotations[recording])
        return added_to(grid, found)


@click.command(short_help="Find word, phrase and syllable boundaries in recordings.")
@click.argument("audio", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default="all",
    show_default=True,
    help="One detector, or all four combined.",
)
@click.option(
    "--variant",
    type=click.Choice(VARIANTS),
    default="refined",
    show_default=True,
    help="'paper' is a method as published. The last three are for syllables only.",
)
@click.option(
    "--phones",
    type=click.Path(exists=True, path_type=Path),
    help="Timed phones for the mora detector: a CTM, a TextGrid, or a folder of them.",
)
@click.option(
    "--output-format",
    type=click.Choice(["jsonl", "textgrid"]),
    help="jsonl, unless the output is named .TextGrid.",
)
@click.option(
    "--add-to",
    type=click.Path(exists=True, path_type=Path),
    help="Write a copy of your TextGrid, or of each one in a folder, with the new tiers added.",
)
@options.output
@click.option("--plot", type=click.Path(), help="Draw the analysis in this PNG, SVG or PDF.")
@click.option("--resynthesis", type=click.Path(), help="Write only pitch and energy to this WAV.")
@click.option(
    "--hold", type=click.Choice(get_args(Hold)), help="Keep this constant in the resynthesis."
)
@options.model
@options.jobs
@options.keep_going
def prosody(audio: tuple[Path, ...], output: str | None, jobs: int, **chosen: Any) -> None:
    """Find word, phrase and syllable boundaries in recordings, or in folders of them.

    AUDIO is WAV, FLAC, Ogg, Opus, MP3 or AIFF, or with the media extra M4A, MP4, WebM or AAC. For
    several recordings, TextGrids, pictures and resyntheses go into a folder, each named after its
    recording.
    """
    recordings = find_recordings(audio)
    implies_textgrid = (output or "").lower().endswith(".textgrid") or bool(chosen["add_to"])
    as_textgrid = chosen["output_format"] == "textgrid" or (
        implies_textgrid and not chosen["output_format"]
    )
    to_stream = not as_textgrid or output in (None, "-")
    if as_textgrid and to_stream and len(recordings) > 1:
        raise click.UsageError("a TextGrid holds one recording; name a folder with -o")
    job = _plan(recordings, None if to_stream else output, chosen)

    def attempt(recording: Path) -> Prosody | InputError:
        try:
            return job.run(recording)
        except InputError as error:
            if not chosen["keep_going"]:
                raise
            return error

    with ExitStack() as stack:
        stream = stack.enter_context(open_output(output, job.inputs)) if to_stream else None
        advance = stack.enter_context(progress("Analysing", len(recordings)))
        results = stack.enter_context(thread_pool(jobs)).map(attempt, recordings)
        for recording, result in zip(recordings, results, strict=True):
            notes = {}
            if isinstance(result, InputError):
                options.warn(result)
                notes["error"] = result.problem
                result = Prosody(0.0)
            if stream and as_textgrid:
                write_textgrid(job.textgrid(recording, result), stream)
            elif stream:
                record = to_record(result, recording.stem) | notes
                stream.write(json.dumps(record, ensure_ascii=False) + "\n")
            advance(1)


def _plan(recordings: list[Path], grid_output: str | None, chosen: dict[str, Any]) -> _Job:
    """Find every fault in the options before any work is done."""
    check_choice(chosen["method"], chosen["variant"])
    if chosen["hold"] and not chosen["resynthesis"]:
        raise click.UsageError("--hold changes the resynthesis; add --resynthesis FILE")
    if chosen["phones"] and chosen["method"] not in ("mora", "all"):
        raise click.UsageError("--phones serves the mora detector; choose --method mora or all")
    if chosen["add_to"] and chosen["output_format"] == "jsonl":
        raise click.UsageError("--add-to writes a TextGrid; leave out --output-format jsonl")
    optional_library("soundfile", "audio")
    if chosen["plot"]:
        optional_library("matplotlib", "plot")
    phones = PhoneSource(chosen["phones"], recordings)
    annotations = find_annotations(chosen["add_to"], recordings)
    grids = clip_paths(grid_output, recordings, ("TextGrid",))
    for grid in grids.values():
        protect_textgrid(grid)
    return _Job(
        chosen["method"],
        chosen["variant"],
        model_folder(chosen["model"]),
        phones,
        chosen["hold"],
        annotations,
        grids,
        clip_paths(chosen["plot"], recordings, PICTURE_FORMATS),
        clip_paths(chosen["resynthesis"], recordings, ("wav",)),
        [*recordings, *phones.files, *annotations.values()],
    )
