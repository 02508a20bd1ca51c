"""`shabdseema recognise`"""

from pathlib import Path
from typing import Any

import click

from shabdseema.cli import options
from shabdseema.cli.destinations import Conversion, open_destination
from shabdseema.cli.progress import progress
from shabdseema.cli.prosody_files import find_recordings
from shabdseema.formats.records import Entry, ReadOptions, Record, Source
from shabdseema.formats.writers import WRITERS
from shabdseema.prosody.signal.audio import recordings_below
from shabdseema.recognition.recogniser import SEARCHES, SpeechRecogniser
from shabdseema.recognition.segments import BOUNDARIES
from shabdseema.segmentation import Segmentation
from shabdseema.threads import threaded_map
from shabdseema.utterance import Token, Utterance


@click.command()
@click.argument("audio", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option(
    "--model",
    required=True,
    type=click.Path(path_type=Path),
    help="The folder that `shabdseema train --recogniser` wrote.",
)
@click.option(
    "--method",
    type=click.Choice(SEARCHES),
    default="syllables",
    show_default=True,
    help="Search with syllable HMMs and bigrams, or match words against a phone string.",
)
@click.option(
    "--boundaries",
    type=click.Choice(BOUNDARIES),
    help="Prefer the boundaries in the signal, keep to them, or ignore them. Default: as trained.",
)
@click.option(
    "--max-words", type=click.IntRange(min=1), help="The most words that connected-words may find."
)
@options.output
@click.option(
    "--output-format", type=click.Choice(list(WRITERS)), default="text", show_default=True
)
@options.jobs
def recognise(
    audio: tuple[Path, ...], output: str | None, output_format: str, jobs: int, **settings: Any
) -> None:
    """Recognise speech with a small-vocabulary model of your own.

    AUDIO is recordings, or folders of them. Each gives one result, whose id is the file's stem.
    """
    recogniser = SpeechRecogniser(**settings)
    recordings = find_recordings(it for path in audio for it in recordings_below(path) or [path])
    # The TextGrid beside a recording may be the user's own annotation of it.
    protected = [*recordings, *(path.with_suffix(".TextGrid") for path in recordings)]
    with (
        open_destination(output, Conversion(output_format), protected) as destination,
        progress("Recognising", len(recordings)) as advance,
        threaded_map(jobs) as each,
    ):
        for path, result in zip(recordings, each(recogniser.recognise, recordings), strict=True):
            with destination(Source(str(path), "audio", (), iter(()), ReadOptions())) as sink:
                sink.write(_record(result), [result])
            advance(1)


def _record(result: Segmentation) -> Record:
    """The writers take times from the input's tokens, so each word stands for one."""
    tokens = tuple(
        Token(word.start, word.end, start_time=word.start_time, end_time=word.end_time)
        for word in result.words
    )
    entry = Entry(Utterance(result.text, id=result.id, tokens=tokens))
    return Record(None, lambda _results: f"{result.text}\n", (entry,))
