"""Read the tables in `lexicons/` that describe the script."""

from shabdseema.errors import InputError
from shabdseema.resources import lexicon_path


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
