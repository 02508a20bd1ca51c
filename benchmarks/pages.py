"""Read the data's columns, and put tables into the docs."""

import re
import sys
from pathlib import Path

from shabdseema import formats

DOCS = Path(__file__).parents[1] / "docs"


def column(paths, name):
    return [utterance.text for path in paths for utterance in formats.read(path, column=name)]


def unspaced(lines):
    return [line.replace(" ", "") for line in lines]


def markdown(header, rows):
    head, *body = (f"| {' | '.join(map(str, line))} |" for line in (header, *rows))
    return "\n".join([head, "|---" * len(header) + "|", *body])


def fill(page, tables):
    """Each table replaces what stands between its `<!-- name -->` and the next `<!-- end -->`."""
    text = page.read_text("utf-8")
    for name, table in tables.items():
        block = f"<!-- {name} -->\n{table}\n<!-- end -->"
        text, found = re.subn(f"<!-- {name} -->.*?<!-- end -->", block, text, flags=re.DOTALL)
        if not found:
            sys.exit(f"{page} has no place for the table '{name}'")
    page.write_text(text, "utf-8")
