"""Find and read the editable tables that ship in `lexicons/`."""

from pathlib import Path

from shabdseema.files.tables import Row, read_rows

_PACKAGE = Path(__file__).parents[1]


def lexicon_path(name: str) -> Path:
    """A file of `lexicons/`: inside the package in a wheel, at the top of a checkout."""
    installed = _PACKAGE / "lexicons"
    return (installed if installed.is_dir() else _PACKAGE.parents[1] / "lexicons") / name


def lexicon_rows(name: str, columns: int) -> list[Row]:
    """The rows of a table that has no header, and no empty last cell."""
    # NFC would take apart the nukta letters that stand for one sound each.
    rows = read_rows(lexicon_path(name), nfc=False)
    for row in rows:
        if len(row.cells) != columns:
            raise row.error(f"give {columns} columns, separated by tabs")
    return rows
