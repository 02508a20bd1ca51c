"""Find and read the editable tables that ship in `lexicons/`."""

from pathlib import Path

from shabdseema.errors import InputError

_PACKAGE = Path(__file__).parent


def lexicon_path(name: str) -> Path:
    """A file of `lexicons/`: inside the package in a wheel, at the top of a checkout."""
    installed = _PACKAGE / "lexicons"
    return (installed if installed.is_dir() else _PACKAGE.parents[1] / "lexicons") / name


def lexicon_rows(name: str, columns: int) -> list[list[str]]:
    """The cells of each row, without comments and blank lines."""
    path = lexicon_path(name)
    rows = []
    for number, line in enumerate(path.read_text("utf-8-sig").splitlines(), 1):
        if line.strip() and not line.startswith("#"):
            cells = line.split("\t")
            if len(cells) != columns:
                raise InputError(f"give {columns} columns, separated by tabs", path, number)
            rows.append(cells)
    return rows
