"""`shabdseema simulate`"""

import json
import warnings
from dataclasses import replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

import click

from shabdseema.cli import options
from shabdseema.cli.destinations import Conversion, Sink, open_destination
from shabdseema.cli.notation_check import NotationCheck
from shabdseema.cli.progress import progress
from shabdseema.cli.reading import reading_options, take_read_options
from shabdseema.errors import InputError, NotationWarning
from shabdseema.files.lines import is_stored, stop
from shabdseema.files.tables import parse_number
from shabdseema.formats.reading import open_source, read_records
from shabdseema.formats.records import Record, Source
from shabdseema.formats.writers import WRITERS, json_id, with_other_fields
from shabdseema.segmentation import Segmentation, Word
from shabdseema.simulation import PROFILES, Edit, Simulation, Simulator
from shabdseema.simulation.phonetic import RATED_RULES
from shabdseema.simulation.simulator import USUAL_LEVEL
from shabdseema.text.notations import WRITTEN_NOTATIONS

_BATCH_RECORDS = 5000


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
    help="The paper's engine (phonetic, the default), or an imitation of a real recogniser of "
    "letters (ctc) or of phones.",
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
    type=click.Choice(list(WRITERS), case_sensitive=False),
    help="Convert. By default a file comes back in the shape it came in. "
    "JSON Lines adds each edit and the true boundaries.",
)
@reading_options
@options.notation
@options.keep_going
@options.jobs
@options.encoding
@options.output
def simulate(
    files: tuple[str, ...],
    output_format: str | None,
    output: str | None,
    keep_going: bool,
    **settings: Any,
) -> None:
    """Turn clean text into what a recogniser might make of it.

    Reads each FILE, or standard input, in the formats that `correct` reads. Ids and other columns
    are kept.
    """
    inputs = [*files, *(settings[name] for name in ("matrix", "symbols", "vocab"))]
    reading = replace(take_read_options(settings), on_error=options.warn if keep_going else stop)
    del settings["encoding"]
    run = _Run(settings, as_json=output_format == "jsonl")
    is_sized = all(map(is_stored, files))
    size = sum(Path(name).stat().st_size for name in files) if is_sized else None
    with (
        open_destination(output, Conversion(output_format), inputs) as destination,
        progress("Simulating", size) as advance,
        warnings.catch_warnings(action="ignore", category=NotationWarning),  # The check warns.
    ):

        def before_reading(bytes_done: int) -> None:
            # Reading may now wait, so whoever writes to the pipe first gets the answers so far.
            run.catch_up()
            advance(bytes_done)

        for path in files:
            source = open_source(path, reading, before_reading)
            check = NotationCheck(source.name, notation=settings["notation"], keep_going=keep_going)
            with destination(source) as sink:
                run.simulate(source, sink, check)


class _Run:
    """Numbers the utterances of all the inputs as one text, since their errors depend on that."""

    def __init__(self, settings: dict[str, Any], *, as_json: bool) -> None:
        self._settings = settings
        self._simulator = Simulator(**settings)
        self._as_json = as_json
        self._done = 0
        self._input: tuple[Source, Sink, NotationCheck] | None = None
        self._pending: list[Record] = []

    def simulate(self, source: Source, sink: Sink, check: NotationCheck) -> None:
        self._input = source, sink, check
        try:
            if source.format == "text" and not sink.writer:
                self._simulate_lines(source, sink, check)
            else:
                for record in read_records(source):
                    self._pending.append(record)
                    if len(self._pending) >= _BATCH_RECORDS:
                        self.catch_up()
        except InputError:
            self.catch_up()  # The records before a bad one still get their answers.
            raise
        self.catch_up()
        self._input = None

    def catch_up(self) -> None:
        if self._input is None:
            return
        source, sink, check = self._input
        records, self._pending = self._pending, []
        texts = [utterance.text for record in records for utterance in record.utterances]
        check.admit(texts, [record.line for record in records for _ in record.utterances])
        if self._as_json:
            self._write_json(records, texts, source, sink)
        else:
            results = iter(self._results(records, texts, sink))
            for record in records:
                try:
                    sink.write(record, own := list(islice(results, len(record.utterances))))
                except InputError as error:
                    text = " ".join(result.text for result in own)
                    sink.write(source.reject(record.line, text, error), [])
        self._done += len(texts)
        sink.stream.flush()

    def _simulate_lines(self, source: Source, sink: Sink, check: NotationCheck) -> None:
        """Plain text to plain text, which needs no step for each record."""
        first = 1
        for block in source.blocks:
            check.admit(block, range(first, first + len(block)))
            lines = self._simulator.simulate_lines(block, first=self._done)
            sink.stream.write("\n".join([*lines, ""]))
            first, self._done = first + len(block), self._done + len(block)

    def _results(self, records: list[Record], texts: list[str], sink: Sink) -> list[Segmentation]:
        has_times = any(each.tokens for record in records for each in record.utterances)
        if not has_times:
            lines = self._simulator.simulate_lines(texts, first=self._done)
            return [Segmentation(*pair, (), ()) for pair in zip(lines, texts, strict=True)]
        # Where each word has its own times, the words stay apart so that they can keep them.
        has_word_times = any(entry.has_word_times for record in records for entry in record.entries)
        simulator = self._with_spaces if has_word_times and not sink.writer else self._simulator
        return list(map(_as_segmentation, simulator.simulate_many(texts, first=self._done)))

    @cached_property
    def _with_spaces(self) -> Simulator:
        settings: dict[str, Any] = self._settings | {"keep_spaces": True}
        return Simulator(**settings)

    def _write_json(
        self, records: list[Record], texts: list[str], source: Source, sink: Sink
    ) -> None:
        numbered = enumerate(self._simulator.simulate_many(texts, first=self._done), self._done + 1)
        for record in records:
            own = list(islice(numbered, len(record.utterances)))
            if record.problem:
                sink.write(record, [])
            for entry, (number, result) in zip(record.entries, own, strict=False):
                identifier = str(number) if source.format == "text" else json_id(entry)
                fields = with_other_fields(
                    {"id": identifier, **_fields(result)}, entry, result.text
                )
                sink.stream.write(json.dumps(fields, ensure_ascii=False, default=_fields) + "\n")


def _as_segmentation(result: Simulation) -> Segmentation:
    """The form in which a file's writer takes a result."""
    words = tuple(
        Word(result.text[start:end], source_start, source_end, 1.0, known=True)
        for source_start, source_end, start, end in result.word_spans
        if end > start
    )
    return Segmentation(result.text, result.source, words, ())


def _fields(record: Simulation | Edit) -> dict[str, object]:
    # Many times faster than dataclasses.asdict, which copies every value.
    return {name: getattr(record, name) for name in record.__slots__ if name != "word_spans"}
