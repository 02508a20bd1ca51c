"""`segment` and `correct` with the shipped model. The samples are model-written."""

import json

import pytest
from click.testing import CliRunner

from shabdseema.cli import main
from shabdseema.formats.praat.textgrid import read_textgrid

PHONES = ["r", "aː", "m", "n", "eː", "r", "oː", "ʈ", "iː", "kʰ", "aː", "iː"]


def ctm(identifier="u1"):
    return "".join(f"{identifier} 1 {at / 10:.2f} 0.10 {p}\n" for at, p in enumerate(PHONES))


def run(command, content=None, status=0):
    result = CliRunner().invoke(main, command.split(), content, catch_exceptions=False)
    assert result.exit_code == status, result.stderr
    return result


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def save(path, text):
    path.write_text(text, encoding="utf-8")


@pytest.mark.parametrize("method", ["lexical", "fast"])
def test_one_line_out_for_each_line_in(method):
    result = run(f"segment --method {method}", "\nरामनेरोटीखाई\r\n\nघरमें".encode("utf-16-le"))
    assert (result.stdout, result.stderr) == ("\nराम ने रोटी खाई\n\nघर में\n", "")


def test_threads_keep_a_large_files_order_and_the_lines_before_a_fault(tmp_path):
    lines = [f"{number}रामनेरोटीखाई" for number in range(120_000)]
    (path := tmp_path / "large.txt").write_bytes("\n".join(lines).encode() + b"\n\xff\n")
    result = CliRunner().invoke(main, ["segment", str(path), "--method", "fast", "--jobs", "2"])
    assert result.stdout.splitlines() == [f"{number} राम ने रोटी खाई" for number in range(120_000)]
    assert "large.txt, line 120001" in result.stderr


def test_empty_input():
    assert run("segment", "").stdout == run("correct --output-format jsonl", "").stdout == ""


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("utt1 घरमें\nutt2\n", "utt1 घर में\nutt2\n"),
        ("घ र | म े ं |\n", "घर में\n"),
        ("id;text\n1;घरमें\n", "id;text\n1;घर में\n"),
        ('{"n": 1, "pred_text": "घरमें"}\n', '{"n": 1, "pred_text": "घर में"}\n'),
        ('{"text": "घरमें\\nरामने"}\n', '{"text": "घर में\\nराम ने"}\n'),
    ],
)
def test_a_file_keeps_its_shape(before, after):
    assert run("segment", before).stdout == after


def test_timed_phones_become_timed_words():
    assert run("correct", ctm()).stdout == (
        "u1 1 0.000 0.300 राम\nu1 1 0.300 0.200 ने\nu1 1 0.500 0.400 रोटी\nu1 1 0.900 0.300 खाई\n"
    )
    assert run("correct --output-format text", ctm() + ctm("u2")).stdout == "राम ने रोटी खाई\n" * 2
    record = json.loads(run("segment --output-format jsonl", ctm()).stdout)
    second = record["words"][1]
    assert (record["id"], second["start_time"], second["end_time"]) == ("u1", 0.3, 0.5)


@pytest.mark.parametrize(("step", "speakers"), [(3, "AAAAA"), (0.4, "ABCDE")])
def test_a_word_said_again_after_a_pause_or_by_another_speaker_is_no_loop(step, speakers):
    rows = [f"u 1 {at * step:.2f} 0.40 नहीं 0.90 lex {who}\n" for at, who in enumerate(speakers)]
    assert run("correct --output-format text", "".join(rows)).stdout.split() == ["नहीं"] * 5


def test_the_outputs_name_can_choose_its_format(folder):
    run("correct -o words.TextGrid", "u 1 0.00 0.40 घर\nu 1 0.40 0.40 चलो\n")
    assert (folder / "words.TextGrid").read_text("utf-8").startswith('File type = "ooTextFile"')


def test_offsets_index_the_line_as_it_was_given():
    line = "  रा म नेरोटीखाई।"
    record = json.loads(run("segment --output-format jsonl", line).stdout)
    spans = [line[word["start"] : word["end"]] for word in record["words"]]
    assert (record["id"], spans) == ("1", ["रा म", "ने", "रोटी", "खाई"])


def test_our_own_json_lines_can_be_corrected():
    segmented = run("segment --output-format jsonl", ctm()).stdout
    last = json.loads(run("correct", segmented).stdout)["words"][-1]
    assert (last["text"], last["start_time"], last["end_time"]) == ("खाई", 0.9, 1.2)


def test_rival_candidates_repair_a_word():
    frames = [f"{phone} (0.99) <blk> (0.01)" for phone in PHONES]
    frames[5] = "l (0.50) r (0.49)"
    assert run("correct", " | ".join(frames)).stdout == "राम ने रोटी खाई\n"


def test_allosaurus_writes_ipa_even_when_no_letter_shows_it():
    assert run("correct", "0.1 0.045 n\n0.2 0.045 a\n0.3 0.045 m\n").stdout == "नाम\n"


def test_n_best_comes_as_json_lines():
    record = json.loads(run("correct --n-best 3", "raːmneːloːʈiːkʰaːiː").stdout)
    assert record["alternatives"][0]["text"] == record["text"]
    assert len(record["alternatives"]) == 3


def test_unknown_words_are_marked_until_they_are_listed(folder):
    line = "मैं फ्लोंझ गया"
    assert run("segment --mark-unknown", line).stdout == "मैं *फ्लोंझ गया\n"
    save(folder / "names.txt", "फ्लोंझ\n")
    assert run("segment --mark-unknown --words names.txt", line).stdout == f"{line}\n"


def test_a_bad_word_list_fails_before_any_input(folder):
    save(folder / "names.txt", "मीरा\nकबीर\tmany\n")
    assert "names.txt, line 2" in run("segment --words names.txt", "", status=2).stderr


def test_explaining_leaves_the_result_usable():
    result = run("correct --explain --error-level 0.25", "raːmneːloːʈiːkʰaːiː")
    assert result.stdout == "राम ने रोटी खाई\n"
    assert "रोटी  (repaired from loːʈiː" in result.stderr
    assert "clue ने" in result.stderr


def test_clue_options_reach_the_spotter():
    line = "वहघरमेंसोया"
    assert run("segment --method clues --clue-classes case", line).stdout == "वहघर में सोया\n"
    assert "case" in run("segment --method clues --clue-classes nouns", line, status=2).stderr


@pytest.mark.parametrize("level", ["0.6", "-1", "nan", "high"])
def test_a_bad_error_level(level):
    assert "0 to 0.5" in run(f"correct --error-level {level}", "", status=2).stderr


@pytest.mark.parametrize("options", ["", "--output-format jsonl"])
def test_input_with_no_hindi_stops(options):
    result = run(f"correct {options}", "\nThis is not the right file.\n", status=2)
    assert result.stdout == ""
    assert "standard input, line 2: no Hindi found: this looks like English" in result.stderr
    assert "--keep-going" in result.stderr


def test_hindi_far_down_does_not_excuse_the_start_but_keep_going_does():
    content = "not Hindi\n" * 100 + "घरमें\n"
    assert run("segment", content, status=2).stdout == ""
    passed = run("segment --keep-going", content)
    assert passed.stdout == content.replace("घरमें", "घर में")
    assert len(passed.stderr.splitlines()) == 10


def test_a_named_notation_settles_latin_input():
    assert run("correct --notation itrans", "raamaneroTiikhaaii").stdout == "राम ने रोटी खाई\n"


@pytest.mark.parametrize("prefix", ["", "utt1 "])
def test_a_stray_line_passes_with_one_warning(prefix):
    result = run("segment", f"{prefix}घरमें\n{prefix}میرا نام\n{prefix}42\n")
    assert result.stdout == f"{prefix}घर में\n{prefix}میرا نام\n{prefix}42\n"
    (warning,) = result.stderr.splitlines()
    assert "line 2: left as it is: this looks like Urdu" in warning


def test_a_bad_record_stops_or_passes_through():
    content = '{"text": "घरमें"}\n{"text": \n{"text": "रामने"}\n'
    stopped = run("segment", content, status=2)
    assert (stopped.stdout, "line 2" in stopped.stderr) == ('{"text": "घर में"}\n', True)
    passed = run("segment --keep-going --output-format text", content)
    assert (passed.stdout, "line 2" in passed.stderr) == ('घर में\n{"text": \nराम ने\n', True)
    records = run("segment --keep-going --output-format jsonl", content).stdout.splitlines()
    assert ["error" in json.loads(record) for record in records] == [False, True, False]


def test_output_is_whole_or_absent_and_never_the_input(folder):
    save(folder / "in.jsonl", '{"text": "घरमें"}\nbroken\n')
    run("segment in.jsonl -o out.jsonl", status=2)
    assert "also an input" in run("segment in.jsonl --keep-going -o in.jsonl", status=2).stderr
    assert [path.name for path in folder.iterdir()] == ["in.jsonl"]
    run("segment in.jsonl --keep-going -o out.jsonl")
    assert (folder / "out.jsonl").read_text("utf-8") == '{"text": "घर में"}\nbroken\n'


def test_several_files_make_one_table_or_a_file_each(folder):
    save(folder / "a.txt", "घरमें\n")
    save(folder / "b.txt", "utt1 रामने\n")
    assert run("segment a.txt b.txt --output-format csv").stdout == "id,text\n1,घर में\nutt1,राम ने\n"
    (folder / "out").mkdir()
    run("segment a.txt b.txt -o out")
    assert (folder / "out/b.txt").read_text("utf-8") == "utt1 राम ने\n"
    assert "also an input" in run("segment a.txt -o .", status=2).stderr


def test_a_folder_takes_a_textgrid_for_each_utterance(folder):
    (folder / "out").mkdir()
    run("correct --output-format textgrid -o out", ctm("u1") + ctm("a/u2"))
    grids = sorted((folder / "out").iterdir())
    assert [grid.name for grid in grids] == ["a_u2.TextGrid", "u1.TextGrid"]
    assert [each.text for each in read_textgrid(grids[0]).tiers[0].intervals][:2] == ["राम", "ने"]
    assert "a folder" in run("segment out/u1.TextGrid out/a_u2.TextGrid", status=2).stderr


def test_a_missing_recording_names_its_utterance(folder):
    (folder / "clips").mkdir()
    assert "no recording of 'u1'" in run("segment --audio clips", ctm(), status=2).stderr
    passed = run("correct --audio clips --keep-going --output-format text", ctm())
    assert passed.stdout == "राम ने रोटी खाई\n"


def test_the_users_boundaries_reach_the_segmenter(folder):
    def evidence_before_second_word(time):
        save(folder / "b.jsonl", json.dumps({"id": "u1", "boundaries": [{"time": time}]}))
        result = run("segment --boundaries b.jsonl --explain --output-format jsonl", ctm())
        return json.loads(result.stdout)["words"][1]["evidence"]["prosody"]

    assert evidence_before_second_word(0.3) > evidence_before_second_word(0.9)


WHISPER = json.dumps(
    {
        "segments": [
            {"id": 0, "start": 0, "end": 1, "text": " घरमें"},
            {"id": 1, "start": 1, "end": 2, "text": " पानी है"},
        ]
    }
)


def test_estimated_times_are_said_to_be_so(folder):
    save(folder / "talk.json", WHISPER)
    rows = run("segment talk.json --output-format ctm")
    assert [row.split()[:4] for row in rows.stdout.splitlines()[:2]] == [
        ["talk", "1", "0.000", "0.400"],
        ["talk", "1", "0.400", "0.600"],
    ]
    (warning,) = rows.stderr.splitlines()
    assert "talk.json, line 1: some times from here on are estimates" in warning
    assert "estimates" in run("segment", "u 1 0.0 1.0 घरमें\n").stderr
    marked = run("segment talk.json --output-format jsonl")
    assert json.loads(marked.stdout.splitlines()[0])["words"][0]["times_estimated"]
    for unestimated in ("segment talk.json", "segment talk.json --output-format srt"):
        assert run(unestimated).stderr == ""
    assert run("segment --output-format ctm", ctm()).stderr == ""


def test_subtitles_for_each_recording(folder):
    save(folder / "talk.json", WHISPER)
    (folder / "out").mkdir()
    run("correct talk.json - --output-format srt --line-length 9 -o out", ctm() + ctm("u2"))
    assert sorted(path.name for path in (folder / "out").iterdir()) == [
        "talk.srt",
        "u1.srt",
        "u2.srt",
    ]
    assert (folder / "out/u2.srt").read_text("utf-8") == (
        "1\n00:00:00,000 --> 00:00:01,200\nराम ने\nरोटी खाई\n\n"
    )
    assert "a folder" in run("segment out/u1.srt out/u2.srt", status=2).stderr
    run("segment out/talk.srt -o talk.vtt")
    assert (folder / "talk.vtt").read_text("utf-8").startswith("WEBVTT\n\n1\n00:00:00.000 --> ")


def test_no_word_spans_a_line_of_a_cue():
    srt = "1\n00:00:00,000 --> 00:00:02,000\n<i>सर कार</i> ने कहा सर\nकार में बैठिए\n"
    assert run("correct", srt).stdout == srt.replace("सर कार", "सरकार")


def test_bytes_that_are_half_a_character_come_back(folder):
    content = b'{"transcription": [{"text": " %b", "tokens": [{"text": "\xe0\xa4"}]}]}\n'
    before, after = content % "घरमें".encode(), content % "घर में".encode()
    run("segment -o out.json", before)
    assert run("segment", before).stdout_bytes == (folder / "out.json").read_bytes() == after
    assert "\ufffd" in run("segment --output-format jsonl", before).stdout_bytes.decode()


@pytest.mark.parametrize("name", ["out.srt", "out.ctm", "out.TextGrid"])
def test_untimed_input_keeps_its_shape_unless_the_format_is_asked_for(folder, name):
    assert "has no times" in run(f"segment -o {name}", "घरमें\n").stderr
    assert (folder / name).read_text(encoding="utf-8") == "घर में\n"
    asked = f"segment -o {name} --output-format {name[4:]}"
    assert "this input has none" in run(asked, "घरमें\n", status=2).stderr


def segments(*texts, seconds=2):
    timed = [
        {"start": seconds * at, "end": seconds * (at + 1), "text": f" {text}"}
        for at, text in enumerate(texts)
    ]
    return json.dumps({"segments": timed})


def test_an_emptied_segment_gives_no_line_of_text():
    said = "वह अपने घर चला गया"
    assert run("correct --output-format text", segments(*[said] * 6)).stdout == f"{said}\n"


def test_cues_that_are_too_quick_give_a_warning():
    quick = segments(*["सरकार ने किसानों के लिए नई योजना बनाई है।"] * 6, seconds=0.6)
    assert "too little time to read" in run("segment -o out.srt", quick).stderr


@pytest.mark.parametrize(("heading", "label"), [("WEBVTT\n\n", "<v {}>"), ("", "[{}]: ")])
def test_a_cue_that_is_cut_anew_keeps_its_speakers(heading, label):
    first, second = label.format("A"), label.format("B")
    cue = f"00:00:00.000 --> 00:00:06.000\n{first}मैं कल सुबह की गाड़ी से आऊँगा।\n{second}ठीक है।\n"
    written = run("segment --line-length 24", heading + cue).stdout
    assert f"\n{first}मैं कल" in written
    assert f"\n{second}ठीक है।\n" in written
