"""The process that the `shabdseema` script and `python -m shabdseema` start."""

import atexit
import os
import sys
import threading
from contextlib import suppress

from shabdseema.cli import main


def run() -> None:
    """Run the command, and exit without freeing Numba's objects one by one, which is slow."""
    try:
        main(prog_name="shabdseema")
    except SystemExit as stop:
        if not isinstance(stop.code, int) or threading.active_count() > 1:
            raise
        atexit._run_exitfuncs()
        for stream in filter(None, (sys.stdout, sys.stderr)):
            with suppress(OSError):  # The command has already reported a failure to write.
                stream.flush()
        os._exit(stop.code)


if __name__ == "__main__":
    run()
