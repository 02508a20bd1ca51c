import json

import pytest
from click.testing import CliRunner

from shabdseema.cli import main
from shabdseema.simulation import PROFILES, Simulator

LINES = ["राम ने रोटी खाई।", "", "राम ने रोटी खाई।", "वह 5 बजे घर आया"]
TEXT = "\n".join(LINES) + "\n"


def run(*arguments, text=TEXT):
    return CliRunner().invoke(main, ["simulate", *map(str, arguments)], input=text)


def test_level_0_only_removes_spaces():
    assert run("--level", 0).stdout == TEXT.replace(" ", "")
    assert run("--level", 0, "--keep-spaces").stdout == TEXT


@pytest.mark.parametrize("profile", PROFILES)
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


NOISY = Simulator(seed=1).simulate_lines(["राम ने रोटी खाई", "घर चलो"])


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("text", "utt1 {}\nutt2 {}\n"),
        ("a.tsv", "id\ttext\tspeaker\n7\t{}\tसीता\n8\t{}\tराम\n"),
        ("a.csv", 'text,note\n{},"a, b"\n{},\n'),
        ("a.jsonl", '{{"id": 7, "text": "{}", "duration": 1.5}}\n{{"text": "{}"}}\n'),
        ("a.srt", "1\n00:00:01,000 --> 00:00:02,000\n{}\n\n2\n00:00:05,000 --> 00:00:06,000\n{}\n"),
    ],
)
def test_a_file_keeps_its_shape_and_gets_the_errors_of_its_plain_text(tmp_path, name, shape):
    (path := tmp_path / name).write_text(shape.format("राम ने रोटी खाई", "घर चलो"), "utf-8")
    assert run(path, "--seed", 1).stdout == shape.format(*NOISY)


def test_timed_words_keep_their_rows():
    rows = "u 1 0.1 0.3 {} 0.9\nu 1 0.4 0.2 {} 0.8\nu 1 0.6 0.4 {} 0.7\n"
    [noisy] = Simulator(level=0.5, keep_spaces=True).simulate_lines(["राम ने देखा"])
    result = run("--level", 0.5, text=rows.format("राम", "ने", "देखा"))
    assert result.stdout == rows.format(*noisy.split()) != rows.format("राम", "ने", "देखा")


def test_json_lines_keep_ids_and_other_fields():
    text = '{"id": 7, "text": "राम ने रोटी खाई", "speaker": "a"}\n'
    record = json.loads(run("--seed", 1, "--output-format", "jsonl", text=text).stdout)
    assert (record["id"], record["text"], record["speaker"]) == (7, NOISY[0], "a")
    assert record["source"] == "राम ने रोटी खाई"


def test_a_bad_record_stops_the_run_after_the_good_ones_or_is_passed_through():
    text = '{"text": "राम ने रोटी खाई"}\n{"text": \n'
    result = run("--seed", 1, "--input-format", "jsonl", text=text)
    assert (result.exit_code, result.stdout) == (2, f'{{"text": "{NOISY[0]}"}}\n')
    assert run("--input-format", "jsonl", "--keep-going", text=text).stdout.endswith('{"text": \n')
