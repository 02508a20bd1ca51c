"""`shabdseema train`"""

import sys
from pathlib import Path
from typing import Any

import click

from shabdseema.cli import options
from shabdseema.cli.progress import progress
from shabdseema.training import recipe


@click.command()
@click.argument("texts", nargs=-1, type=click.Path(exists=True, path_type=Path))
@click.option(
    "-o", "--output", required=True, type=click.Path(path_type=Path), help="The model's folder."
)
@click.option(
    "--arpa",
    type=options.EXISTING_FILE,
    help="A KenLM or SRILM word model in ARPA format, plain or gzipped, to use in place of ours.",
)
@click.option("--adapt", is_flag=True, help="Mix the text or the ARPA model into the base model.")
@click.option(
    "--share",
    type=click.FloatRange(0, 1, min_open=True, max_open=True),
    help="Your part of that mixture. By default 0.25 for text, and 0.5 for an ARPA model.",
)
@click.option("--sources", type=options.EXISTING_FILE, help="A TOML file of the texts' weights.")
@click.option(
    "--lists",
    multiple=True,
    type=click.Path(exists=True, path_type=Path),
    help="A list of words to add to the text's, or a folder of lists. May be repeated.",
)
@click.option("--wordfreq", "use_wordfreq", is_flag=True, help="Add wordfreq's Hindi words.")
@click.option(
    "--pairs",
    type=options.EXISTING_FILE,
    help="A recogniser's output: a table with the columns reference and hypothesis.",
)
@click.option(
    "--speech",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder of recordings, each with an aligned TextGrid.",
)
@click.option(
    "--base",
    type=click.Path(path_type=Path),
    help="The model that supplies what is not trained. By default, the shipped one.",
)
@options.notation
@options.encoding
def train(output: Path, **given: Any) -> None:
    """Train a model on text, a language model, a recogniser's output or aligned speech.

    TEXTS are files of spaced Devanagari, a sentence a line, plain or gzipped, or folders of them.
    """
    chosen = recipe.Recipe(**given)
    with progress("Training", chosen.steps) as advance:

        def report(step: str) -> None:
            if not sys.stderr.isatty():
                click.echo(step, err=True)
            advance(1)

        recipe.train(chosen, output, report, options.warn)
    click.echo(f"Wrote {output}; use it with --model {output}", err=True)
