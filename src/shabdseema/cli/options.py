"""Arguments and options that mean the same in every command that has them."""

import sys
from collections.abc import Callable
from pathlib import Path

import click

from shabdseema.files.lines import STANDARD_INPUT
from shabdseema.text.notations import NOTATIONS, Notation, choose_notation

_Decorator = Callable[[Callable[..., None]], Callable[..., None]]
EXISTING_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


def _inputs(*, dir_okay: bool) -> Callable[[Callable[..., None]], Callable[..., None]]:
    return click.argument(
        "files",
        nargs=-1,
        metavar="[FILE]...",
        type=click.Path(exists=True, dir_okay=dir_okay, allow_dash=True),
        callback=lambda _context, _parameter, paths: paths or (STANDARD_INPUT,),
    )


def _blank(_context: click.Context, _parameter: click.Parameter, text: str | None) -> object:
    return int(text) if text and text.removeprefix("-").isdecimal() else text


files = _inputs(dir_okay=False)
files_or_folders = _inputs(dir_okay=True)
vocab = click.option(
    "--vocab",
    type=EXISTING_FILE,
    help="The CTC model's vocabulary, for .npy or .npz posteriors.  [default: NAME.vocab.json]",
)
blank = click.option(
    "--blank",
    metavar="TOKEN",
    callback=_blank,
    help="The CTC blank, if it is not found: its token, its column from 0, first or last.",
)
output = click.option(
    "-o",
    "--output",
    type=click.Path(allow_dash=True),
    help="Write here, not to standard output. The file appears only when it is complete.",
)
encoding = click.option(
    "--encoding", metavar="NAME", help="The input's encoding. UTF-8 and UTF-16 need no naming."
)


def notation(command: Callable[..., None], more: tuple[str, ...] = ()) -> Callable[..., None]:
    """--notation and --phone-table. The command gets either as its `notation`."""

    def keep_table(context: click.Context, _parameter: click.Parameter, path: Path | None) -> None:
        context.meta["phone_table"] = path

    def choose(context: click.Context, _parameter: click.Parameter, name: str) -> Notation:
        return choose_notation(name, context.meta["phone_table"])

    command = click.option(
        "--phone-table",
        type=EXISTING_FILE,
        is_eager=True,
        expose_value=False,
        callback=keep_table,
        help="Your engine's own phone labels: a label and its IPA on each line.",
    )(command)
    return click.option(
        "--notation",
        type=click.Choice(["auto", *NOTATIONS, *more]),
        default="auto",
        show_default=True,
        callback=choose,
        help="How the input is written.",
    )(command)


jobs = click.option(
    "-j",
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    default=1,
    show_default=True,
    help="Threads to use. The result is the same for any number.",
)
model = click.option(
    "--model",
    type=click.Path(exists=True, path_type=Path),
    help="A model made by `shabdseema train`, in place of the shipped one.",
)
keep_going = click.option(
    "--keep-going", is_flag=True, help="Pass a bad record through with a warning, and go on."
)


def together(*decorators: _Decorator) -> _Decorator:
    """One decorator that adds all these arguments and options, in this order."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def warn(problem: object) -> None:
    # Not click.echo, which would go around a progress bar's hold on standard error.
    print(f"shabdseema: warning: {problem}", file=sys.stderr)
