"""`shabdseema evaluate`"""

import json
import re
from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from pathlib import Path

import click

from shabdseema import evaluation, formats
from shabdseema.cli import options
from shabdseema.errors import InputError
from shabdseema.evaluation.scores import MEASURES, Scores
from shabdseema.files.lines import STANDARD_INPUT, display_name
from shabdseema.files.output import open_output
from shabdseema.utterance import Utterance

_FILE = click.Path(exists=True, dir_okay=False, allow_dash=True)


@click.command()
@click.argument("reference", type=_FILE)
@click.argument("scored", metavar="OUTPUT", type=_FILE)
@click.option("--reference-column", metavar="NAME", help="REFERENCE's column, in CSV or TSV.")
@click.option("--output-column", metavar="NAME", help="OUTPUT's column, in CSV or TSV.")
@click.option("--reference-field", metavar="NAME", help="REFERENCE's field, in JSON.")
@click.option("--output-field", metavar="NAME", help="OUTPUT's field, in JSON.")
@click.option(
    "--input-format",
    type=click.Choice(formats.INPUT_FORMATS),
    default="auto",
    show_default=True,
    help="The format of both files. With auto, they may differ.",
)
@click.option(
    "--output-format",
    type=click.Choice(["text", "json", "jsonl"]),
    default="text",
    show_default=True,
    help="A table, or one JSON object with the counts too.",
)
@click.option(
    "--report",
    type=click.Path(dir_okay=False),
    help="Also write an HTML page with the confusions and the aligned differences.",
)
@options.encoding
@options.output
def evaluate(
    reference: str,
    scored: str,
    reference_column: str | None,
    output_column: str | None,
    reference_field: str | None,
    output_field: str | None,
    input_format: str,
    output_format: str,
    report: str | None,
    encoding: str | None,
    output: str | None,
) -> None:
    """Score OUTPUT against REFERENCE: located, correct, F1, WER and CER.

    Either may be - for standard input. Utterances are paired by id if both files have ids, and
    otherwise by their order.
    """
    if reference == scored == STANDARD_INPUT:
        raise InputError("only one of the two can be standard input; name a file for the other")
    read = partial(formats.read, format=input_format, encoding=encoding)
    said = _listed(read(reference, column=reference_column, field=reference_field), "reference")
    heard = _listed(read(scored, column=output_column, field=output_field), "output")
    references = [utterance.text for utterance in said]
    try:
        outputs = [utterance.text for utterance in _in_order_of(said, heard)]
        scores = evaluation.evaluate(references, outputs)
    except InputError as error:
        raise InputError(error.problem, display_name(scored)) from None
    if not scores.words:
        options.warn(f"{display_name(reference)} has no words, so the scores say little")

    if report:
        title = " against ".join(Path(display_name(path)).name for path in (scored, reference))
        with open_output(report, [reference, scored]) as stream:
            stream.write(evaluation.html_report(references, outputs, title=title))
    with open_output(output, [reference, scored, report]) as stream:
        print(_table(scores) if output_format == "text" else _json(scores), file=stream)


def _listed(utterances: Iterator[Utterance], side: str) -> list[Utterance]:
    try:
        return list(utterances)
    except InputError as error:
        # The readers advise the options of a command that has one input.
        problem = re.sub("--(?=column|field)", f"--{side}-", error.problem)
        raise InputError(problem, error.path, error.line) from None


def _in_order_of(references: list[Utterance], outputs: list[Utterance]) -> list[Utterance]:
    wanted, given = _by_id(references), _by_id(outputs)
    if wanted and wanted.keys() == given.keys():
        return [given[name] for name in wanted]
    # Readers give line numbers for want of ids, and those need not agree.
    if any(not name.isdecimal() for name in wanted.keys() & given.keys()):
        name = min(wanted.keys() ^ given.keys())
        lacking = "output" if name in wanted else "reference"
        raise InputError(f"the {lacking} has no utterance '{name}'; add it, if only as empty")
    return outputs


def _by_id(utterances: list[Utterance]) -> dict[str, Utterance]:
    """Empty if the ids repeat."""
    named = {utterance.id or "": utterance for utterance in utterances}
    return named if len(named) == len(utterances) else {}


def _table(scores: Scores) -> str:
    return "\n".join(
        f"{label:<8}{getattr(scores, name):7.2f}   {meaning.format(scores)}"
        for name, (label, meaning) in MEASURES.items()
    )


def _json(scores: Scores) -> str:
    return json.dumps({name: getattr(scores, name) for name in MEASURES} | asdict(scores))
