"""The options that say how a recogniser's output is read."""

from typing import Any

import click

from shabdseema.cli import options
from shabdseema.formats.reading import INPUT_FORMATS
from shabdseema.formats.records import WAV2VEC2_FRAME_SECONDS, ReadOptions
from shabdseema.formats.units import read_symbol_table

reading_options = options.together(
    click.option(
        "--input-format",
        type=click.Choice(INPUT_FORMATS, case_sensitive=False),
        default="auto",
        metavar="FORMAT",
        help=f"One of {', '.join(INPUT_FORMATS)}.",
    ),
    click.option("--field", metavar="NAME", help="The JSON field that holds the text."),
    click.option("--column", metavar="NAME", help="The table's column, by name or from 1."),
    click.option("--tier", metavar="NAME", help="The TextGrid's tier."),
    click.option("--symbols", type=options.EXISTING_FILE, help="Kaldi's table of integer ids."),
    options.vocab,
    options.blank,
    click.option(
        "--frame-seconds",
        type=float,
        help="The length of a frame, in posteriors and in Hugging Face offsets.  "
        f"[default: {WAV2VEC2_FRAME_SECONDS}]",
    ),
)


def take_read_options(settings: dict[str, Any]) -> ReadOptions:
    """Remove the values of `reading_options` from a command's settings. Its encoding stays."""
    symbols, seconds = settings.pop("symbols"), settings.pop("frame_seconds")
    return ReadOptions(
        format=settings.pop("input_format"),
        symbols=read_symbol_table(symbols) if symbols else None,
        encoding=settings["encoding"],
        frame_seconds=WAV2VEC2_FRAME_SECONDS if seconds is None else seconds,
        assumes_frame_seconds=seconds is None,
        **{name: settings.pop(name) for name in ("field", "column", "tier", "vocab", "blank")},
    )
