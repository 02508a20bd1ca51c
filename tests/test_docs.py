"""Run the examples in the README and the docs."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(language):
    return [
        pytest.param(found, id=page.name)
        for page in PAGES
        if (
            found := "".join(
                re.findall(f"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
            )
        )
    ]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Stands for the checkout, which the examples must not write to."""
    for name in ("corpora", "lexicons"):
        (tmp_path / name).symlink_to(ROOT / name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)


@pytest.mark.parametrize("session", blocks("console"))
def test_console_examples(session, folder):
    for example in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
        command, expected = re.split(r"(?<!\\)\n", example, maxsplit=1)
        assert subprocess.check_output(["bash", "-c", command], text=True) == expected


@pytest.mark.parametrize("session", blocks("python"))
def test_python_examples(session, folder):
    examples = doctest.DocTestParser().get_doctest(session, {}, "docs", None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert (result.failed, result.attempted > 0) == (0, True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
