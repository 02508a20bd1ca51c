"""`shabdseema evaluate`"""

import json
import math
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import click

from shabdseema import evaluation, formats
from shabdseema.cli import options
from shabdseema.cli.transcripts import (
    ScoredFile,
    cut_alike,
    paired_boundaries,
    paired_texts,
    read_transcript,
)
from shabdseema.errors import InputError
from shabdseema.evaluation.changes import CHANGE_MEASURES
from shabdseema.evaluation.scores import MEASURES
from shabdseema.evaluation.timed import TOLERANCE, Tally, match_boundaries
from shabdseema.files.lines import STANDARD_INPUT
from shabdseema.files.output import open_output
from shabdseema.formats.boundary_times import midpoints
from shabdseema.formats.records import ReadOptions

_FILE = click.Path(exists=True, dir_okay=False, allow_dash=True)
_ROLES = {"reference": "REFERENCE", "output": "OUTPUT", "original": "The original"}
_PLACES = {"column": "CSV or TSV", "field": "JSON", "tier": "a TextGrid"}
_Command = Callable[..., None]


@dataclass(slots=True)
class _Figures:
    """The same figures twice: as rows of label, value and meaning, and as JSON's fields."""

    rows: list[tuple[str, str, str]] = field(default_factory=list)
    fields: dict[str, float] = field(default_factory=dict)

    def table(self) -> str:
        width = max(8, *(len(label) + 1 for label, _, _ in self.rows))
        return "\n".join(f"{label:<{width}}{value:>7}   {note}" for label, value, note in self.rows)


def _place_options(command: _Command) -> _Command:
    """--reference-column and the like."""
    for place, where in reversed(_PLACES.items()):
        for role, file in reversed(_ROLES.items()):
            text = f"{file}'s {place}, in {where}."
            command = click.option(f"--{role}-{place}", metavar="NAME", help=text)(command)
    return command


@click.command()
@click.argument("reference", type=_FILE)
@click.argument("scored", metavar="OUTPUT", type=_FILE)
@click.option(
    "--original",
    type=_FILE,
    help="The recogniser's output before correction. Counts what was mended and what was broken.",
)
@click.option(
    "--lenient",
    is_flag=True,
    help="Forgive standard spelling variants, digits against number words, and Latin case.",
)
@click.option("--tier", metavar="NAME", help="Score the times of this tier in both TextGrids.")
@click.option(
    "--tolerance",
    type=click.FloatRange(min=0),
    metavar="SECONDS",
    help=f"How far apart two timed boundaries may be and still match.  [default: {TOLERANCE}]",
)
@_place_options
@click.option(
    "--input-format",
    type=click.Choice(formats.INPUT_FORMATS),
    default="auto",
    show_default=True,
    help="The format of all the files. With auto, they may differ.",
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
    original: str | None,
    lenient: bool,
    tolerance: float | None,
    output_format: str,
    report: str | None,
    output: str | None,
    **reading: Any,
) -> None:
    """Score the words and boundaries of OUTPUT against REFERENCE.

    One file may be - for standard input. Utterances are paired by id if the files have ids, and
    otherwise by their order. In TextGrids and CTMs, the boundaries' times are scored too.
    """
    paths = [reference, scored] if original is None else [reference, scored, original]
    if paths.count(STANDARD_INPUT) > 1:
        raise InputError("only one of the files can be standard input; name a file for the other")
    if tolerance is not None and not math.isfinite(tolerance):
        raise InputError("the tolerance is a number of seconds, such as 0.02")
    files = [
        read_transcript(path, role, _read_options(role, reading))
        for path, role in zip(paths, _ROLES, strict=False)
    ]
    files = cut_alike(files)
    untimed = [file for file in files[:2] if file.boundaries is None]
    if tolerance is not None and untimed:
        problem = "--tolerance needs word times; give a CTM, or a TextGrid and its --tier"
        raise InputError(problem, untimed[0].name)

    figures = _Figures()
    has_text = bool(untimed) or _have_comparable_words(*files[:2])
    asks_for_times = not untimed and (tolerance is not None or reading["tier"] is not None)
    if has_text and (report or original or not asks_for_times):
        texts = paired_texts(*files)
        _add_text_figures(figures, files, texts, lenient)
        if report:
            _write_report(report, paths, files, texts, lenient)
    elif report or original:
        raise InputError("these tiers have no words to compare; drop --report and --original")
    if not untimed:
        seconds = TOLERANCE if tolerance is None else tolerance
        _add_timed_figures(figures, files[0], files[1], seconds)
    with open_output(output, [*paths, report]) as stream:
        print(
            figures.table() if output_format == "text" else json.dumps(figures.fields), file=stream
        )


def _read_options(role: str, given: dict[str, Any]) -> ReadOptions:
    return ReadOptions(
        format=given["input_format"],
        encoding=given["encoding"],
        column=given[f"{role}_column"],
        field=given[f"{role}_field"],
        tier=given[f"{role}_tier"] or given["tier"],
    )


def _have_comparable_words(reference: ScoredFile, output: ScoredFile) -> bool:
    """An aligner's romanised words, and numbered units, have only their times to compare."""
    return reference.has_words and output.has_words and reference.is_hindi == output.is_hindi


def _add_text_figures(
    figures: _Figures, files: list[ScoredFile], texts: list[list[str]], lenient: bool
) -> None:
    if files[1].tier is not None and not files[1].has_words and files[1].boundaries:
        problem = f"the tier {files[1].tier!r} has no words; give a reference with word times"
        raise InputError(problem, files[1].name)
    try:
        scores = evaluation.evaluate(*texts[:2], lenient=lenient)
    except InputError as error:
        raise InputError(error.problem, files[1].name) from None
    if not scores.words:
        options.warn(f"{files[0].name} has no words, so the scores say little")
    for name, (label, meaning) in MEASURES.items():
        figures.rows.append((label, f"{getattr(scores, name):.2f}", meaning.format(scores)))
        figures.fields[name] = getattr(scores, name)
    figures.fields |= asdict(scores)
    if len(files) > 2:
        _add_changes(figures, files[2], texts, lenient)


def _add_changes(
    figures: _Figures, original: ScoredFile, texts: list[list[str]], lenient: bool
) -> None:
    references, outputs, originals = texts
    try:
        changes = evaluation.compare(references, originals, outputs, lenient=lenient)
    except InputError as error:
        raise InputError(error.problem, original.name) from None
    for name, (label, style, meaning) in CHANGE_MEASURES.items():
        figures.rows.append((label, style.format(getattr(changes, name)), meaning.format(changes)))
        figures.fields[name] = getattr(changes, name)
    figures.fields |= asdict(changes)


def _add_timed_figures(
    figures: _Figures, reference: ScoredFile, output: ScoredFile, tolerance: float
) -> None:
    tally = Tally.total(
        match_boundaries(true, midpoints(proposed), tolerance)
        for true, proposed in paired_boundaries(reference, output)
    )
    if not tally.true:
        options.warn(f"{reference.name} has no boundaries, so the scores say little")
    true, proposed = (
        f" in tier {file.tier!r}" if file.tier else "" for file in (reference, output)
    )
    figures.rows += [
        (f"timed {label}", f"{value:.2f}", meaning)
        for label, value, meaning in (
            (
                "located",
                tally.located,
                f"{tally.matched:,} of {tally.true:,} true boundaries{true}",
            ),
            (
                "correct",
                tally.correct,
                f"{tally.matched:,} of {tally.proposed:,} output boundaries{proposed}",
            ),
            ("F1", tally.f1, f"matched one to one within {1000 * tolerance:g} ms"),
        )
    ]
    fields = {
        "located": tally.located,
        "correct": tally.correct,
        "f1": tally.f1,
        "true_boundaries": tally.true,
        "output_boundaries": tally.proposed,
        "shared_boundaries": tally.matched,
    }
    timed = {f"timed_{name}": value for name, value in fields.items()}
    # With no text to score, the plain names mean the timed figures too.
    figures.fields = (figures.fields or fields) | timed | {"tolerance": tolerance}


def _write_report(
    path: str, inputs: list[str], files: list[ScoredFile], texts: list[list[str]], lenient: bool
) -> None:
    references, outputs, *originals = texts
    page = evaluation.html_report(
        references,
        outputs,
        title=f"{Path(files[1].name).name} against {Path(files[0].name).name}",
        originals=originals[0] if originals else None,
        lenient=lenient,
    )
    with open_output(path, inputs) as stream:
        stream.write(page)
