"""`shabdseema simulate`"""

import json
import warnings
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from shabdseema.cli import options
from shabdseema.cli.progress import progress
from shabdseema.errors import InputError, NotationWarning
from shabdseema.formats.decoding import STANDARD_INPUT, display_name, read_blocks
from shabdseema.formats.output import open_output
from shabdseema.formats.tables import parse_number
from shabdseema.script.notations import NOTATIONS
from shabdseema.simulation import Simulation, Simulator
from shabdseema.simulation.phonetic import RATED_RULES
from shabdseema.simulation.simulator import PROFILES, USUAL_LEVEL
from shabdseema.simulation.transcript import line_notations, unknown_lines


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
@click.option("--to", type=click.Choice(NOTATIONS), help="Write this notation, not the input's.")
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
    lines = 0
    with (
        open_output(output, [*files, matrix]) as stream,
        progress("Simulating", size) as advance,
    ):
        for file in files:
            blocks = read_blocks(file, encoding=encoding, on_bytes=advance)
            for block in _in_known_notation(blocks, file, settings["notation"]):
                if output_format == "text":
                    results = simulator.simulate_lines(block, first=lines)
                else:
                    simulations = enumerate(simulator.simulate_many(block, first=lines), lines + 1)
                    results = [_as_json(*numbered) for numbered in simulations]
                stream.writelines(result + "\n" for result in results)
                stream.flush()
                lines += len(block)


def _in_known_notation(
    blocks: Iterator[list[str]], file: str, notation: str
) -> Iterator[list[str]]:
    """Pass the blocks on. Then warn once of the lines left alone, or fail if that was all."""
    known = unknown = 0
    with warnings.catch_warnings(action="ignore", category=NotationWarning):
        for block in blocks:
            notations = line_notations(block, notation)
            known += len(block) - notations.count(None)
            unknown += len(unknown_lines(block, notations))
            yield block
    if unknown and not known:
        raise InputError(
            "no Hindi was recognised; if this is Hindi in Latin letters, name its --notation",
            display_name(file),
        )
    if unknown:
        options.warn(f"{display_name(file)}: left {unknown} line(s) of no known notation unchanged")


def _as_json(number: int, simulation: Simulation) -> str:
    return json.dumps({"id": str(number), **asdict(simulation)}, ensure_ascii=False)
