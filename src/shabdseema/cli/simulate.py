"""`shabdseema simulate`"""

import json
import warnings
from pathlib import Path
from typing import Any

import click

from shabdseema.cli import options
from shabdseema.cli.notation_check import NotationCheck
from shabdseema.cli.progress import progress
from shabdseema.errors import NotationWarning
from shabdseema.files.lines import STANDARD_INPUT, display_name, read_blocks
from shabdseema.files.output import open_output
from shabdseema.files.tables import parse_number
from shabdseema.simulation import PROFILES, Edit, Simulation, Simulator
from shabdseema.simulation.phonetic import RATED_RULES
from shabdseema.simulation.simulator import USUAL_LEVEL
from shabdseema.text.notations import WRITTEN_NOTATIONS


def _rates(_context: click.Context, _option: click.Parameter, given: list[str]) -> dict[str, float]:
    rates: dict[str, float] = {}
    for setting in given:
        rule, _, value = setting.partition("=")
        rate = parse_number(value)
        if rate is None:
            raise click.BadParameter(f"'{setting}' is not RULE=RATE, such as trill=0.1")
        rates |= dict.fromkeys(RATED_RULES if rule == "all" else [rule], rate)
    return rates


@click.command()
@options.files
@click.option(
    "--level",
    type=float,
    help=f"The share of phonemes to replace (default {USUAL_LEVEL}). For a learned profile, "
    "a multiple of its recogniser's error rate (default 1).",
)
@click.option("--seed", type=int, default=0, show_default=True, help="Chooses the errors.")
@click.option("--keep-spaces", is_flag=True, help="Write the true word boundaries.")
@click.option(
    "--to", type=click.Choice(WRITTEN_NOTATIONS), help="Write this notation, not the input's."
)
@click.option(
    "--profile",
    type=click.Choice(PROFILES),
    help="The paper's phonetic engine (default), or the recogniser that the model has learned.",
)
@options.model
@click.option(
    "--rate",
    "rates",
    metavar="RULE=RATE",
    multiple=True,
    callback=_rates,
    help=f"A rule's own rate (default half the level): {', '.join(RATED_RULES)} or all.",
)
@click.option("--matrix", type=options.EXISTING_FILE, help="Your own similarity matrix.")
@click.option(
    "--output-format",
    type=click.Choice(["text", "jsonl"]),
    default="text",
    show_default=True,
    help="JSON Lines adds each edit and the true boundaries.",
)
@options.notation
@options.jobs
@options.encoding
@options.output
def simulate(
    files: tuple[str, ...],
    output_format: str,
    encoding: str | None,
    output: str | None,
    matrix: Path | None,
    **settings: Any,
) -> None:
    """Turn clean text into what a recogniser might make of it."""
    simulator = Simulator(matrix=matrix, **settings)
    size = None if STANDARD_INPUT in files else sum(Path(file).stat().st_size for file in files)
    done = 0
    with (
        open_output(output, [*files, matrix]) as stream,
        progress("Simulating", size) as advance,
        warnings.catch_warnings(action="ignore", category=NotationWarning),  # The check warns.
    ):
        for file in files:
            check = NotationCheck(display_name(file), notation=settings["notation"])
            numbers = range(1, 1)
            for block in read_blocks(file, encoding=encoding, on_bytes=advance):
                numbers = range(numbers.stop, numbers.stop + len(block))
                check.admit(block, numbers)
                if output_format == "text":
                    records = simulator.simulate_lines(block, first=done)
                else:
                    results = simulator.simulate_many(block, first=done)
                    records = [_as_json(*numbered) for numbered in enumerate(results, done + 1)]
                stream.writelines(record + "\n" for record in records)
                stream.flush()
                done += len(block)


def _as_json(number: int, simulation: Simulation) -> str:
    return json.dumps(
        {"id": str(number), **_fields(simulation)}, ensure_ascii=False, default=_fields
    )


def _fields(record: Simulation | Edit) -> dict[str, object]:
    # Many times faster than dataclasses.asdict, which copies every value.
    return {name: getattr(record, name) for name in record.__slots__}
