import json
import shutil

import pytest
import soundfile
from click.testing import CliRunner
from matplotlib.image import imread
from praatio.textgrid import openTextgrid

from shabdseema.cli import main
from shabdseema.formats.praat.textgrid import (
    Interval,
    IntervalTier,
    Point,
    PointTier,
    TextGrid,
    read_textgrid,
    write_textgrid,
)
from shabdseema.prosody import read_boundaries


def run(*arguments):
    return CliRunner().invoke(main, ["prosody", *map(str, arguments)])


def records(result):
    assert result.exit_code == 0, result.output
    return [json.loads(line) for line in result.stdout.splitlines()]


@pytest.fixture
def folder(recording):
    shutil.copy(recording, recording.with_name("दूसरा.wav"))
    return recording.parent


def test_json_lines_in_order_and_the_same_for_any_jobs(folder, voice):
    first, second = records(run(folder))
    assert (first["id"], second["id"]) == ("clip", "दूसरा")
    assert len(first["syllables"]) == len(first["accents"]) == 7
    surest = sorted(first["boundaries"], key=lambda boundary: boundary["score"])[-2:]
    times = sorted(boundary["time"] for boundary in surest)
    assert times == pytest.approx([voice.before(2), voice.before(5)], abs=0.06)
    assert records(run(folder, "--jobs", 2)) == [first, second]


def test_a_textgrid_opens_elsewhere_and_reads_back_as_hypotheses(recording):
    path = recording.with_suffix(".TextGrid")
    for _ in range(2):
        assert run(recording, "--method", "accent", "-o", path).exit_code == 0
    grid = openTextgrid(str(path), includeEmptyIntervals=False)
    assert grid.tierNames == ("phrases", "words", "syllables", "accents", "boundaries")
    assert [len(tier.entries) for tier in grid.tiers] == [1, 3, 7, 7, 2]
    [record] = records(run(recording, "--method", "accent"))
    read_back = [(it.time, it.score) for it in read_boundaries(path)["clip"]]
    assert read_back == [
        pytest.approx((it["time"], it["score"]), abs=0.006) for it in record["boundaries"]
    ]


def test_someone_s_own_textgrid_is_not_overwritten(folder):
    path = folder / "clip.TextGrid"
    run(folder / "clip.wav", "-o", path)
    annotation = path.read_text().replace('"words"', '"glosses"')
    path.write_text(annotation)
    result = run(folder, "--output-format", "textgrid", "-o", folder)
    assert (result.exit_code, path.read_text()) == (2, annotation)
    assert "would be lost" in result.stderr


def annotate(path, end):
    words = IntervalTier("words", (Interval(0, 0.8, 'राम "ने"'), Interval(0.8, end, "")))
    grid = TextGrid(0, end, (words, PointTier("tones", (Point(0.5, "L*"),))))
    with path.open("w", encoding="utf-8") as stream:
        write_textgrid(grid, stream)
    return grid


@pytest.mark.parametrize("method", ["all", "pitch-energy"])
def test_tiers_are_added_to_a_copy_and_nest(recording, method):
    own, copy = recording.with_suffix(".TextGrid"), recording.with_name("copy.TextGrid")
    grid = annotate(own, 2.5)
    assert run(recording, "--method", method, "--add-to", own, "-o", copy).exit_code == 0
    assert read_textgrid(own) == grid
    written = read_textgrid(copy)
    assert (written.tiers[:2], written.end) == (grid.tiers, grid.end)
    phrases, words, syllables = ({it.end for it in tier.intervals} for tier in written.tiers[2:5])
    assert [tier.name for tier in written.tiers[2:4]] == ["prosody-phrases", "prosody-words"]
    assert phrases < words < syllables


def test_an_annotation_is_neither_overwritten_nor_given_another_recording_s_tiers(recording):
    own = recording.with_suffix(".TextGrid")
    grid = annotate(own, 60)
    assert "the times run to 60" in run(recording, "--add-to", recording.parent).stderr
    assert run(recording, "--add-to", own, "-o", own).exit_code == 2
    assert read_textgrid(own) == grid


def test_the_picture_has_a_key_to_the_accents(recording):
    run(recording, "--plot", recording.with_suffix(".svg"))
    picture = recording.with_suffix(".svg").read_text("utf-8")
    assert all(f"{mark}: " in picture for mark in "LHh$")


@pytest.mark.filterwarnings("error")
def test_pictures_and_resyntheses_go_into_folders(folder):
    soundfile.write(folder / "empty $_$.wav", [], 16_000)
    result = run(folder, "--plot", folder / "p", "--resynthesis", folder / "r")
    assert (len(records(result)), result.stderr) == (3, "")
    assert imread(folder / "p" / "दूसरा.png").shape[0] == 600
    frames = [soundfile.info(place / "clip.wav").frames for place in (folder, folder / "r")]
    assert frames[0] == frames[1]


def test_phones_from_a_ctm_move_the_boundaries_to_their_edges(recording, voice):
    starts = [voice.before(syllable) - 0.027 for syllable in range(7)]
    ctm = recording.with_name("phones.ctm")
    ctm.write_text(
        "".join(f"clip 1 {s:.3f} 0.057 k\nclip 1 {s + 0.057:.3f} 0.163 a\n" for s in starts)
    )
    [record] = records(run(recording, "--method", "mora", "--phones", ctm))
    surest = sorted(record["boundaries"], key=lambda boundary: boundary["score"])[-2:]
    assert sorted(it["time"] for it in surest) == pytest.approx([starts[2], starts[5]])


def test_a_bad_recording_stops_the_run_unless_told_to_keep_going(folder):
    (folder / "broken.wav").write_bytes(b"RIFF")
    assert run(folder).exit_code == 2
    result = run(folder, "--keep-going")
    assert ["error" in record for record in records(result)] == [True, False, False]
    assert "broken.wav" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        (["--variant", "paper"], "has no variant"),
        (["--hold", "pitch"], "add --resynthesis"),
        (["--plot", "picture.gif"], "end the name in .png"),
        (["--resynthesis", "clip.wav"], "also an input"),
        (["-o", "clip.wav"], "also an input"),
        (["clip.wav", "--output-format", "textgrid"], "name a folder"),
    ],
)
def test_bad_options_are_explained_and_lose_nothing(recording, monkeypatch, arguments, problem):
    monkeypatch.chdir(recording.parent)
    before = recording.read_bytes()
    result = run("clip.wav", *arguments)
    assert (result.exit_code, recording.read_bytes()) == (2, before)
    assert problem in result.stderr


def test_untimed_lines_and_their_recording_give_a_textgrid_of_estimates(tmp_path, voice):
    soundfile.write(tmp_path / "story.wav", voice.say([120, 150, 115, 140], [118, 150]), 16_000)
    text, path = tmp_path / "story.txt", tmp_path / "story.TextGrid"
    arguments = ["segment", str(text), "--audio", str(tmp_path), "--output-format", "textgrid"]
    text.write_text("काका ताका\nपापा\n", "utf-8")
    result = CliRunner().invoke(main, [*arguments, "-o", str(path)])
    assert "estimate" in result.stderr
    words, times = ([it for it in tier.intervals if it.text] for tier in read_textgrid(path).tiers)
    assert [word.text for word in words] == ["काका", "ताका", "पापा"]
    edges = [time for word in words for time in (word.start, word.end)]
    assert edges == pytest.approx([0.4, 0.8, 0.8, 1.22, 1.82, 2.2], abs=0.1)
    assert {it.text for it in times} == {"estimated"}

    text.write_text("काका " * 20, "utf-8")
    assert "cannot be aligned" in CliRunner().invoke(main, arguments).stderr
