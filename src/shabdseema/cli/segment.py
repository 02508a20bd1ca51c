"""`shabdseema segment`."""

from typing import Any

import click

from shabdseema.cli.grouped_help import GroupedCommand
from shabdseema.cli.restoring import restore, shared_options
from shabdseema.pipeline.options import METHODS

_EXAMPLES = """\
# Spaces for unspaced text
echo 'रामनेरोटीखाई' | shabdseema segment

# One column of a table, by the fastest method
shabdseema segment calls.csv --column heard --method fast -o spaced.csv
"""


@click.command(cls=GroupedCommand, epilog=_EXAMPLES)
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default="lexical",
    show_default=True,
    help="Lexical matching, the learned scorer alone, or the clues alone.",
)
@shared_options
def segment(**settings: Any) -> None:
    """Insert and remove spaces, and change nothing else.

    Reads each FILE, or standard input: plain lines, Kaldi text, CTM, JSON, a table, a TextGrid,
    subtitles, Allosaurus phones or CTC posteriors. If -o names a folder, each result gets a file
    in it.
    """
    restore(settings, correcting=False)
