"""`shabdseema experiment`"""

from itertools import islice
from pathlib import Path
from typing import Any

import click

from shabdseema import evaluation, formats
from shabdseema.cli import options
from shabdseema.cli.progress import progress
from shabdseema.errors import MissingExtraError
from shabdseema.evaluation.experiments import LEVELS
from shabdseema.evaluation.experiments.paper import summary
from shabdseema.pipeline.options import METHODS


def _levels(_context: click.Context, _option: click.Parameter, given: str) -> list[float]:
    try:
        return [float(level) for level in given.split(",")]
    except ValueError:
        raise click.BadParameter("give numbers with commas between, such as 0,0.25") from None


@click.command()
@click.argument("corpus", type=click.Path(exists=True, dir_okay=False, allow_dash=True))
@click.option(
    "-o",
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    help="A folder for the whole tables (CSV) and the plots (PNG).",
)
@click.option(
    "--levels",
    metavar="LIST",
    default=",".join(f"{level:g}" for level in LEVELS),
    show_default=True,
    callback=_levels,
    help="The error levels.",
)
@click.option(
    "--method",
    "methods",
    type=click.Choice(METHODS),
    multiple=True,
    default=METHODS,
    help="Run only this method. May be repeated.",
)
@click.option("--seed", type=int, default=0, show_default=True, help="Chooses the errors.")
@click.option("--limit", type=click.IntRange(min=1), help="Use only this many lines.")
@click.option("--column", metavar="NAME", help="The text's column, in CSV or TSV.")
@click.option("--field", metavar="NAME", help="The text's field, in JSON.")
@click.option("--clues", type=options.EXISTING_FILE, help="Your own clue file.")
@options.notation
@options.model
@options.jobs
@options.encoding
def experiment(
    corpus: str,
    output: Path | None,
    limit: int | None,
    column: str | None,
    field: str | None,
    encoding: str | None,
    **settings: Any,
) -> None:
    """Rerun the 1991 paper's experiments on clean, spaced Hindi.

    Prints a summary beside the figures of Ramana Rao and Yegnanarayana. -o writes the full tables
    and the plots.
    """
    utterances = formats.read(corpus, column=column, field=field, encoding=encoding)
    lines = [utterance.text for utterance in islice(utterances, limit)]
    with progress("Experimenting", 1) as advance:
        results = evaluation.experiment(lines, on_progress=advance, **settings)

    print(summary(results))
    if output:
        try:
            results.save(output)
        except MissingExtraError as error:
            options.warn(f"wrote the tables but no plots: {error}")
