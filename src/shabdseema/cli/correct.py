"""`shabdseema correct`."""

from typing import Any

import click

from shabdseema.cli.restoring import restore, shared_options
from shabdseema.cli.review import transcript_options
from shabdseema.pipeline.options import SCRIPTS


@click.command()
@click.option(
    "--caution",
    type=click.FloatRange(0, 1),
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

    Reads each FILE, or standard input, in the formats that `segment` reads. An unknown word is
    kept; JSON Lines and --mark-unknown show which they are.
    """
    restore(settings, correcting=True)
