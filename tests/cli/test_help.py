"""The help pages of `segment`, `correct` and `combine`."""

import json
import re
import shlex
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

from shabdseema.cli import main

pytestmark = pytest.mark.parametrize("name", ["segment", "correct", "combine"])
FILES = {
    "talk.json": json.dumps({"segments": [{"start": 0, "end": 2, "text": "घर में पानी है"}]}),
    "talk.ctm": "talk 1 0.1 0.7 घरमें\ntalk 1 0.9 0.6 पानी\ntalk 1 1.6 0.3 है\n",
    "names.txt": "झुंपलखोर\n",
    "calls.csv": "id,heard\n1,घरमेंपानीहै\n",
    "first.txt": "घर में पानी है\n",
    "second.txt": "घरमें पानी है\n",
}


def sections(name):
    page = CliRunner().invoke(main, [name, "--help"]).stdout
    _, *parts = re.split(r"^(\S.*):\n", page, flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def test_each_option_stands_under_one_heading(name):
    *groups, _ = sections(name).values()
    listed = [re.findall(r"^  (?:-\w, )?(--[\w-]+)", group, re.MULTILINE) for group in groups]
    command = main.get_command(click.Context(main), name)
    flags = [it.opts[-1] for it in command.params if isinstance(it, click.Option)]
    assert sorted(flag for group in listed for flag in group) == sorted([*flags, "--help"])
    assert all(listed)
    assert {"--output", "--words", "--jobs"} <= set(listed[0])


def test_the_page_ends_with_examples_that_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for file, text in FILES.items():
        Path(file).write_text(text, "utf-8")
    heading, text = sections(name).popitem()
    examples = re.findall(r"^  (?:echo '(.*)' \| )?shabdseema (.*)", text.replace("\\\n", ""), re.M)
    assert (heading, len(examples)) == ("Examples", text.count("#"))
    for piped, arguments in examples:
        result = CliRunner().invoke(main, shlex.split(arguments), input=piped)
        assert result.exit_code == 0
        written = re.search(r"-o (\S+)", arguments)
        text = Path(written[1]).read_text("utf-8") if written else result.stdout
        assert re.search("घर में पानी है|मेरा नाम राम है|राम ने रोटी खाई", text)
