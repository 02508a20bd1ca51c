"""Find the editable tables that ship with the package."""

from pathlib import Path

_PACKAGE = Path(__file__).parent


def lexicon_path(name: str) -> Path:
    """A file of `lexicons/`: inside the package in a wheel, at the top of a checkout."""
    installed = _PACKAGE / "lexicons"
    return (installed if installed.is_dir() else _PACKAGE.parents[1] / "lexicons") / name
