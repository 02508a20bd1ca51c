"""`shabdseema train`"""

import sys
from pathlib import Path
from typing import Any

import click

from shabdseema.cli import options
from shabdseema.cli.progress import progress
from shabdseema.cli.reading import reading_options, take_read_options
from shabdseema.cli.train_recogniser import recogniser_options, take_recogniser_recipe
from shabdseema.training import recipe
from shabdseema.training.recognition.recipe import train_recogniser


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
    multiple=True,
    type=click.Path(exists=True, path_type=Path),
    help="A recogniser's output: a table with the columns reference and hypothesis, "
    "or any format with ids and --references. May be repeated.",
)
@click.option("--references", type=options.EXISTING_FILE, help="What was said, by id, for --pairs.")
@click.option(
    "--unlabelled",
    is_flag=True,
    help="The files are a recogniser's output, with no references: learn its errors from them.",
)
@click.option(
    "--speech",
    multiple=True,
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder of recordings with aligned TextGrids, or with an engine's CTM and text.tsv. "
    "May be repeated.",
)
@click.option(
    "--roman",
    multiple=True,
    type=options.EXISTING_FILE,
    help="Words or sentences with their everyday Roman spelling. May be repeated.",
)
@click.option(
    "--punctuation",
    multiple=True,
    type=click.Path(exists=True, path_type=Path),
    help="Punctuated text, or a folder of it. It needs the `neural` extra. May be repeated.",
)
@click.option(
    "--base",
    type=click.Path(path_type=Path),
    help="The model that supplies what is not trained. By default, the shipped one.",
)
@click.option(
    "--no-base", is_flag=True, help="Take nothing from another model. It needs text and --pairs."
)
@recogniser_options
@reading_options
@options.notation
@options.encoding
def train(output: Path, **given: Any) -> None:
    """Train a model on text, a recogniser's output or speech.

    TEXTS are files of spaced Devanagari, a sentence a line, plain or gzipped, or folders of them.
    With --recogniser, they are further sentences for the speech recogniser to know.
    """
    chosen = take_recogniser_recipe(given) or _recipe(given)
    with progress("Training", chosen.steps) as advance:

        def report(step: str) -> None:
            # The bar stands for the steps, but not for what was learned.
            if not (sys.stderr.isatty() and step.startswith("Trained")):
                print(step, file=sys.stderr)
            advance(1)

        if isinstance(chosen, recipe.Recipe):
            recipe.train(chosen, output, report, options.warn)
        else:
            train_recogniser(chosen, output, report, options.warn)
    click.echo(f"Wrote {output}; use it with --model {output}", err=True)


def _recipe(given: dict[str, Any]) -> recipe.Recipe:
    reading = take_read_options(given)
    if given.pop("unlabelled"):
        if given["adapt"] or not given["texts"]:
            raise click.UsageError(
                "give --unlabelled the recogniser's files, and no text to adapt to"
            )
        given["unlabelled"] = given.pop("texts")
    return recipe.Recipe(**given, reading=reading)
