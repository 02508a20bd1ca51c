import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from shabdseema.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def invoke(reference, output, *arguments):
        Path("reference").write_text(reference, "utf-8")
        Path("output").write_text(output, "utf-8")
        return CliRunner().invoke(main, ["evaluate", "reference", "output", *arguments])

    return invoke


def scores(run, *arguments):
    return json.loads(run(*arguments, "--output-format", "json").stdout)


def test_prints_a_table(run):
    table = run("राम ने रोटी खाई\n", "रामने रोटी खाई\n").stdout
    assert [line.split()[:2] for line in table.splitlines()] == [
        ["located", "66.67"],
        ["correct", "100.00"],
        ["F1", "80.00"],
        ["WER", "50.00"],
        ["CER", "6.67"],
    ]


def test_blank_and_one_letter_lines_count(run):
    result = scores(run, "न\n\nघर चलो\n", "\nव\nघर चलो\n")
    assert (result["lines"], result["word_errors"], result["words"]) == (3, 2, 3)


def test_empty_files(run):
    assert scores(run, "", "")["lines"] == 0
    assert "no words" in run("", "").stderr


def test_blank_lines_at_the_end_of_one_file_are_passed_over(run):
    assert scores(run, "घर\n\n \n", "घर\n")["lines"] == 1


def test_a_missing_column_names_the_option_to_change(run):
    result = run("घर\n", "id,text\nu1,घर\n", "--output-column", "heard")
    assert "--output-column" in result.stderr


def test_columns(run):
    table = "said,heard\nघर चलो,घर चले\nहाँ,\n"
    columns = ("--reference-column", "said", "--output-column", "heard")
    assert scores(run, table, table, *columns)["word_errors"] == 2


def test_json_fields(run):
    manifest = '{"text": "घर चलो", "pred_text": "घर चले"}\n'
    fields = ("--reference-field", "text", "--output-field", "pred_text")
    assert scores(run, manifest, manifest, *fields)["wer"] == 50


def test_pairs_by_id(run):
    assert scores(run, "utt1 घर चलो\nutt2 हाँ जी\n", "utt2 हाँ जी\nutt1 घर चलो\n")["wer"] == 0


@pytest.mark.parametrize(
    ("reference", "output", "message"),
    [
        ("घर\nचलो\n", "घर\n", "output: the reference has 2 lines and the output has 1"),
        ("utt1 घर\nutt2 जी\n", "utt1 घर\nutt3 जी\n", "the output has no utterance 'utt2'"),
    ],
)
def test_files_that_do_not_pair_are_refused(run, reference, output, message):
    result = run(reference, output)
    assert result.exit_code == 2
    assert message in result.stderr


def test_writes_a_report_but_never_over_an_input(run):
    assert run("घर चलो\n", "घर चले\n", "--report", "page.html").exit_code == 0
    assert "<del>चलो</del>" in Path("page.html").read_text("utf-8")
    assert run("घर चलो\n", "घर चले\n", "--report", "output").exit_code == 2
    assert Path("output").read_text("utf-8") == "घर चले\n"
