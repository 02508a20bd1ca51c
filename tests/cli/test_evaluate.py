import io
import json
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

from shabdseema.cli import main
from shabdseema.formats.praat.textgrid import (
    Interval,
    IntervalTier,
    Point,
    PointTier,
    TextGrid,
    write_textgrid,
)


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


def test_word_errors_are_split(run):
    result = scores(run, "क ख ग\nघ च\n", "क छ\nघ च ज झ ट\n")
    assert [result[name] for name in ("substitutions", "deletions", "insertions")] == [1, 1, 3]


@pytest.mark.parametrize(
    "both",
    [
        '{"audio_filepath": "a.wav", "text": "घर चलो", "pred_text": "घर चले"}\n',
        "reference\thypothesis\nघर चलो\tघर चले\n",
    ],
)
def test_a_file_with_both_texts_is_scored_against_its_own_reference(run, both):
    assert scores(run, both, both)["wer"] == 50


def test_lenient(run):
    assert scores(run, "नई 25\n", "नयी पच्चीस\n")["wer"] == 100
    assert scores(run, "नई 25\n", "नयी पच्चीस\n", "--lenient")["wer"] == 0


def subtitles(*cues):
    times = "00:00:0{0},000 --> 00:00:0{0},900".format
    return "".join(f"{n}\n{times(n)}\n{text}\n\n" for n, text in enumerate(cues, 1))


def test_subtitles_are_scored_by_their_words_however_they_are_cut(run):
    reference = subtitles("<i>वह कल</i>\nआया", "फिर गया")
    same = scores(run, reference, subtitles("वह कल आए", "फिर गया"))
    recut = scores(run, reference, subtitles("वह", "कल आए फिर", "गया"))
    assert [(each["lines"], each["words"], each["wer"]) for each in (same, recut)] == [
        (2, 5, 20),
        (1, 5, 20),
    ]


def test_the_original_shows_what_was_mended_and_broken(run):
    Path("raw").write_text("घरचलो जी\nहम आए\n", "utf-8")
    arguments = ("घर चलो जी\nहम आए\n", "घर चलो जी\nहम गए\n", "--original", "raw")
    result = scores(run, *arguments, "--report", "page.html")
    assert [result[name] for name in ("original_wer", "mended", "broken", "harm")] == [40, 2, 1, 50]
    assert (
        "<del>आए</del><ins>गए</ins>" in Path("page.html").read_text("utf-8").split("</details>")[0]
    )
    Path("raw").write_text("घर\n", "utf-8")
    assert "raw: the reference has 2 lines" in run(*arguments).stderr


def grid(*tiers):
    stream = io.StringIO()
    write_textgrid(TextGrid(0, 4, tiers), stream)
    return stream.getvalue()


def intervals(name, *spans):
    return IntervalTier(name, tuple(Interval(*span) for span in spans))


WORDS = intervals("words", (0, 0.5, "sil"), (0.5, 1, "vah"), (1, 2, "ghar"), (3, 3.5, "gayaa"))
POINTS = PointTier("boundaries", (Point(1.08, "word"), Point(1.5, "word"), Point(2.9, "phrase")))


def test_timed_boundaries_of_prosodys_output(run):
    output = grid(intervals("words", (0.5, 1.3, "1"), (1.3, 3.5, "2")), POINTS)
    result = scores(run, grid(WORDS), output)
    assert (result["located"], result["true_boundaries"], result["output_boundaries"]) == (
        100,
        2,
        3,
    )
    assert "wer" not in result
    assert scores(run, grid(WORDS), output, "--tolerance", "0.05")["located"] == 50
    assert scores(run, grid(WORDS), output, "--tier", "words")["located"] == 0
    assert "--reference-tier among 'words'" in run(grid(WORDS), output, "--tier", "x").stderr


def test_tiers_added_to_the_users_grid_are_the_output(run):
    both = grid(WORDS, replace(POINTS, name="prosody-boundaries"))
    assert scores(run, both, both)["timed_output_boundaries"] == 3


def test_ctms_are_scored_by_their_text_and_their_times(run):
    reference = "a 1 0.0 1.0 वह\na 1 1.0 1.0 गया\nb 1 0.0 1.0 हम\nb 1 1.0 1.0 आए\n"
    output = "b 1 0.0 1.0 हम\nb 1 1.0 1.0 आए\na 1 0.0 1.3 वह\na 1 1.3 0.7 गया\n"
    result = scores(run, reference, output)
    assert (result["wer"], result["located"], result["timed_located"]) == (0, 100, 50)
    assert scores(run, reference, output, "--tolerance", "0.3")["timed_located"] == 100


def test_a_textgrid_against_a_ctm(run):
    ctm = "a 1 0.5 0.5 वह\na 1 1.0 1.2 घर\na 1 2.6 0.9 गया\n"
    assert scores(run, grid(WORDS), ctm)["f1"] == 100


def test_times_are_not_scored_where_there_are_none(run):
    assert "needs word times" in run("घर चलो\n", "घर चलो\n", "--tolerance", "0.1").stderr
    assert "has no words" in run("घर चलो\n", grid(POINTS)).stderr


def test_a_ctm_of_segments_is_scored_against_one_of_their_recording(run):
    rows = "{} 1 0.5 0.3 राम\n{} 1 0.8 0.3 ने\n{} 1 4.5 0.3 रोटी\n"
    by_segment, whole = rows.format(0, 0, 1), rows.format("talk", "talk", "talk")
    for pair in [(by_segment, whole), (whole, by_segment)]:
        found = scores(run, pair[0], pair[1].replace("रोटी", "रोती"))
        assert (round(found["wer"]), found["timed_f1"]) == (33, 100)
