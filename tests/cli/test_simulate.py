import json

import pytest
from click.testing import CliRunner

from shabdseema.cli import main
from shabdseema.simulation import Simulator

LINES = ["राम ने रोटी खाई।", "", "राम ने रोटी खाई।", "वह 5 बजे घर आया"]
TEXT = "\n".join(LINES) + "\n"


def run(*arguments, text=TEXT):
    return CliRunner().invoke(main, ["simulate", *map(str, arguments)], input=text)


def test_level_0_only_removes_spaces():
    assert run("--level", 0).stdout == TEXT.replace(" ", "")
    assert run("--level", 0, "--keep-spaces").stdout == TEXT


@pytest.mark.parametrize("profile", ["phonetic", "ctc"])
def test_files_are_numbered_as_one_text(tmp_path, profile):
    source, target = tmp_path / "in.txt", tmp_path / "out.txt"
    source.write_text(TEXT, "utf-16")
    run(source, source, "--seed", 4, "--level", 0.9, "--profile", profile, "-j", 2, "-o", target)
    expected = Simulator(seed=4, level=0.9, profile=profile).simulate_lines(LINES * 2)
    assert target.read_text("utf-8").splitlines() == expected


def test_json_lines_have_edits_and_boundaries():
    options = ["--level", 0, "--rate", "all=0", "--rate", "trill=1", "--to", "ascii"]
    record = json.loads(run(*options, "--output-format", "jsonl", text="राम ने").stdout)
    assert (record["id"], record["text"], record["boundaries"]) == ("1", "a:mne:", [3])
    assert [(edit["rule"], edit["said"], edit["heard"]) for edit in record["edits"]] == [
        ("trill", "r", "")
    ]


def test_an_english_line_among_hindi_is_kept_with_a_warning():
    result = run("--level", 0, text="घर चलो\ngo home\n")
    assert (result.exit_code, result.stdout) == (0, "घरचलो\ngo home\n")
    assert "line 2" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "text", "message"),
    [
        (["--level", 25], TEXT, "from 0 to 1"),
        (["--rate", "trill"], TEXT, "RULE=RATE"),
        ([], "rAma ne roTI khAI\n", "--notation"),
    ],
)
def test_bad_input_is_explained(arguments, text, message):
    result = run(*arguments, text=text)
    assert result.exit_code == 2
    assert message in result.stderr
