"""`shabdseema correct`."""

from typing import Any

import click

from shabdseema.cli.grouped_help import GroupedCommand
from shabdseema.cli.restoring import restore, shared_options
from shabdseema.cli.review import transcript_options
from shabdseema.pipeline.options import SCRIPTS

_EXAMPLES = """\
# Subtitles from Whisper's JSON
shabdseema correct talk.json --readable -o talk.srt

# A transcript with your own names, and a page of the changes
shabdseema correct talk.json --readable --words names.txt \\
    --changes changes.html -o talk.txt

# Words from a phone engine
echo 'm eː r aː n aː m r aː m ɦ ɛː' | shabdseema correct
"""


@click.command(cls=GroupedCommand, epilog=_EXAMPLES)
@click.option(
    "--caution",
    type=click.FloatRange(0, 1),
    metavar="0..1",
    default=0.5,
    show_default=True,
    help="Higher makes fewer repairs, and harms fewer words that were right.",
)
@click.option(
    "--readable",
    is_flag=True,
    help="Punctuate, write numbers as print does, drop fillers, and give each word one spelling.",
)
@click.option("--punctuate", is_flag=True, help="Add dandas, commas and question marks.")
@click.option("--digits", is_flag=True, help="Write spoken numbers as digits.")
@click.option(
    "--to",
    type=click.Choice(SCRIPTS),
    default=SCRIPTS[0],
    show_default=True,
    help="The script to write. roman is the everyday spelling, as in: main ghar ja raha hoon.",
)
@click.option("--keep-loops", is_flag=True, help="Do not collapse a recogniser's repetition loops.")
@click.option(
    "--recording",
    is_flag=True,
    help="The lines are one recording, in order. Segments, cues, a CTM and a TextGrid always are.",
)
@click.option(
    "--rescore",
    metavar="MODEL",
    help="Let a Hugging Face language model help choose the words, such as "
    "FacebookAI/xlm-roberta-base. It is slow, and needs the `neural` extra.",
)
@transcript_options
@shared_options
def correct(**settings: Any) -> None:
    """Find the words, repair them, and write them in Devanagari.

    Reads each FILE, or standard input: plain lines, JSON, subtitles, a table, Kaldi text, CTM, a
    TextGrid, Allosaurus phones or CTC posteriors. If -o names a folder, each result gets a file
    in it.
    """
    restore(settings, correcting=True)
