"""The `shabdseema` command."""

import atexit
import gc
import importlib
import io
import os
import re
import signal
import sys
import threading
from typing import Any, cast

import click

from shabdseema.errors import InputError, ShabdseemaError

_COMMANDS = (
    "segment",
    "correct",
    "combine",
    "simulate",
    "prosody",
    "recognise",
    "accent-types",
    "evaluate",
    "experiment",
    "train",
    "compile",
)
# A message may quote the input, which must not be able to steer the terminal.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_BAD_INPUT = 2
_INTERRUPTED = 128 + signal.SIGINT
_PIPE_CLOSED = 141


class _ClosedOutput(io.TextIOBase):
    """Stands in for a closed standard output, which is a fault only if there is output for it."""

    def write(self, text: str) -> int:
        if text:
            raise InputError("it is closed; name a file with -o", "standard output")
        return 0


class _Commands(click.Group):
    """Imports a command only when it is run, and ends every expected failure without a trace."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def main(self, *args: Any, **kwargs: Any) -> Any:
        # Importing Numba makes many objects and no garbage, which is slow to look through.
        gc.set_threshold(500_000)
        atexit.register(gc.freeze)
        sys.stderr = sys.stderr or io.StringIO()
        return super().main(*args, **kwargs)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        name = cmd_name.replace("-", "_")
        module = importlib.import_module(f"{__name__}.{name}")
        return cast("click.Command", getattr(module, name))

    def invoke(self, ctx: click.Context) -> None:
        sys.stdout = sys.stdout or _ClosedOutput()
        try:
            super().invoke(ctx)
            sys.stdout.flush()
        except KeyboardInterrupt:
            ctx.exit(_INTERRUPTED)
        except BrokenPipeError:
            # Python flushes standard output once more as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(_PIPE_CLOSED)
        except (ShabdseemaError, OSError) as error:
            click.echo(f"shabdseema: {_CONTROLS.sub('?', str(error))}", err=True)
            ctx.exit(_BAD_INPUT)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="shabdseema")
def main() -> None:
    """Turn what a Hindi speech recogniser emits into words."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            errors = "surrogateescape" if stream is sys.stdout else stream.errors
            stream.reconfigure(encoding="utf-8", errors=errors)
    if threading.current_thread() is threading.main_thread():
        # Unwinding removes the draft of an output file.
        signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
