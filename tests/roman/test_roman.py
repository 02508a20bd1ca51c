"""The sentences here are model-written."""

import json
import pickle
import re
from itertools import pairwise
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from shabdseema import Segmenter, Token, Utterance
from shabdseema.cli import main
from shabdseema.errors import InputError
from shabdseema.evaluation import evaluate
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.roman.detection import is_roman_hindi

READER, WRITER = Segmenter(notation="roman"), Segmenter(to="roman")
PROMISES = Path(__file__).parents[1] / "promises"
PARTS = [
    *[
        "main",
        "ghar",
        "Hai",
        "NAHI",
        "kam",
        "zorbtik",
        "gharjaraha",
        "don't",
        "é",
        "ß",
        "x",
        "Q",
        "BJP",
        "5baje",
        "20vin",
        "2.5",
        "a@b.in",
    ],
    *[
        "घर",
        "है।",
        "डॉ.",
        "स्टेशन",
        "२०",
        "ि",
        "॥",
        "॰",
        "ॐ",
        "ॿ",
        ".",
        ",",
        "?",
        "-",
        "(",
        ")",
        "'",
        "\n",
        "\u200d",
    ],
    *"     ",
]
TEXTS = st.lists(st.sampled_from(PARTS), max_size=12).map("".join)
pytestmark = pytest.mark.filterwarnings("ignore::shabdseema.errors.NotationWarning")


def plain(text):
    return text.replace("ँ", "ं").replace("़", "")


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        *((f"main ghar ja raha {it}", "मैं घर जा रहा हूँ") for it in ("hoon", "hun", "hu")),
        ("MAIN GHAR JA RAHA HOON", "मैं घर जा रहा हूँ"),
        ("nhi bhai mujhe pta nhi", "नहीं भाई मुझे पता नहीं"),
        ("main ghar main hoon", "मैं घर में हूँ"),
        ("wo kam kar raha hai aur paani kam hai", "वो काम कर रहा है और पानी कम है"),
        ("mera mobile station par hai", "मेरा मोबाइल स्टेशन पर है"),
        ("main gharjaraha hoon", "मैं घर जा रहा हूँ"),
        ("Is saal Dr. Sharma aaye. Kya tum mile?", "इस साल डॉ. शर्मा आए। क्या तुम मिले?"),
        ("20vin sadi mein vitamin D", "20वीं सदी में विटामिन डी"),
        ("BJP ka pata www.bjp.org ya a@b.in hai", "BJP का पता www.bjp.org या a@b.in है"),
        ("kal 6:30 am ya 7baje aana", "कल 6:30 am या 7 बजे आना"),
        ("aaj मौसम bahut अच्छा hai", "आज मौसम बहुत अच्छा है"),
        ("theek hai. This is what I told you. ab chalo", "ठीक है। This is what I told you. अब चलो"),
        ("Thank you for the help.", "Thank you for the help."),
        ("Please call me later. Set a timer.", "Please call me later. Set a timer."),
        ("", ""),
    ],
)
def test_reading(typed, read):
    assert plain(READER.correct(typed).text) == plain(read)


def test_an_unknown_name_is_spelt_and_doubted_until_it_is_listed():
    name = READER.correct("Zorbanath kal aaye the").words[0]
    assert (plain(name.text), name.known) == ("जोरबनाथ", False)
    assert name.confidence < 0.5
    listed = READER.correct("Zorbanath kal aaye the", words=["ज़ोरबानाथ"]).words[0]
    assert (listed.text, listed.known) == ("ज़ोरबानाथ", True)


def test_segment_puts_spaces_back_and_keeps_the_letters():
    assert READER.segment("MainKalGharJaaunga.").text == "Main Kal Ghar Jaaunga."
    assert READER.segment_lines(["mujhepaanichahiye"]) == ["mujhe paani chahiye"]


def test_other_readings_are_listed():
    best, *others = Segmenter(notation="roman", n_best=3).correct("bahut kam hai").alternatives
    assert {"बहुत कम है", "बहुत काम है"} <= {each.text for each in (best, *others)}
    assert all(0 < each.probability <= best.probability for each in others)


def test_words_that_share_a_token_share_its_time():
    tokens = (Token(0, 4, start_time=0.0, end_time=0.4), Token(5, 17, start_time=1.0, end_time=2.2))
    words = READER.correct(Utterance("bhai mujhepatahai", tokens=tokens)).words
    assert [(it.start_time, it.end_time) for it in words] == [
        (0, 0.4),
        (1, 1.5),
        (1.5, 1.9),
        (1.9, 2.2),
    ]


def test_a_very_long_line_is_read_in_parts():
    line = " ".join(f"main {number} baje ghar gaya." for number in range(400))
    assert READER.correct(line).text.count("बजे घर गया।") == 400


@given(TEXTS)
def test_read_words_point_into_the_source(text):
    result = READER.correct(text)
    spans = [edge for word in result.words for edge in (word.start, word.end)]
    assert all(a <= b for a, b in pairwise([0, *spans, len(text)]))
    assert READER.correct_lines(["kya hua", text])[1] == result.text
    assert "".join(READER.segment(text).text.split()) == "".join(text.split())


@pytest.mark.parametrize(
    ("said", "written"),
    [
        ("मुझे कल दिल्ली जाना है", "Mujhe kal Dilli jaana hai"),
        ("ट्रेन स्टेशन पर है। तुम कहाँ हो? घर आओ ।", "Train station par hai. Tum kahan ho? Ghar aao."),
        ("डॉ. शर्मा २०२४ में बीजेपी में थे", "Dr. Sharma 2024 mein BJP mein the"),
        ("लड़की अपने कमरे में समझती है", "Ladki apne kamre mein samajhti hai"),
        ("meeting कल www.a.in पर है", "Meeting kal www.a.in par hai"),
        ("this stays as it is", "this stays as it is"),
        ("m eː r aː n aː m k j aː ɦ ɛː", "Mera naam kya hai"),
    ],
)
def test_writing(said, written):
    assert WRITER.correct(said).text == written


def test_variants_of_a_word_have_one_spelling():
    first, second = WRITER.correct_lines(["सम्बन्ध गये", "संबंध गए"])
    assert first == second


@given(TEXTS)
def test_text_alone_is_written_as_words_are(text):
    assert WRITER.correct_lines([text]) == [WRITER.correct(text).text]


def test_the_glossary_overrides_and_digits_come_first():
    segmenter = Segmenter(to="roman", digits=True, words=["आईफोन => iPhone", "दिल्ली => Delhi"])
    assert segmenter.correct("आईफोन दिल्ली में पचास हज़ार का है").text.replace(",", "") == (
        "iPhone Delhi mein 50000 ka hai"
    )


def test_a_sentence_runs_on_across_a_recording_and_a_stream():
    cues = ["मैं कल", "घर गया था।", "वह भी आया"]
    assert [it.text for it in WRITER.correct_recording(cues)] == [
        "Main kal",
        "ghar gaya tha.",
        "Vah bhi aaya",
    ]
    stream = WRITER.stream()
    words = [word for cue in cues for word in stream.feed(cue + " ")] + stream.finish()
    assert (
        "".join(it.text + it.after for it in words).strip()
        == "Main kal ghar gaya tha. Vah bhi aaya"
    )


def test_subtitles_keep_their_times(tmp_path):
    path, cue = tmp_path / "a.srt", "1\n00:00:01,000 --> 00:00:03,000\n{}\n"
    for text, option, wanted in (
        ("घर चलो", "--to", "Ghar chalo"),
        ("ghar chalo", "--notation", "घर चलो"),
    ):
        path.write_text(cue.format(text), "utf-8")
        result = CliRunner().invoke(main, ["correct", str(path), option, "roman"])
        assert result.stdout.strip() == cue.format(wanted).strip()


def test_results_name_the_notation():
    arguments = ["correct", "--notation", "roman", "--output-format", "jsonl"]
    result = json.loads(CliRunner().invoke(main, arguments, input="ghar chalo\n").stdout)
    assert (result["text"], result["notation"]) == ("घर चलो", "roman")


def test_without_the_option_roman_hindi_is_named_and_kept():
    result = CliRunner().invoke(main, ["correct"], input="घर चलो\nmain ghar ja raha hoon\n")
    assert result.stdout == "घर चलो\nmain ghar ja raha hoon\n"
    assert "line 2: left as it is: this looks like Roman Hindi" in result.stderr
    alone = CliRunner().invoke(main, ["correct"], input="main ghar ja raha hoon\n")
    assert (alone.exit_code != 0, "--notation roman" in alone.stderr) == (True, True)


def test_english_is_not_taken_for_roman_hindi():
    pages = (PROMISES.parents[1] / "docs").glob("*.md")
    text = " ".join(word for page in pages for word in page.read_text("utf-8").split())
    sentences = re.findall(r"(?<=\. )[A-Z][A-Za-z ,'-]{15,}\.", text)
    model = Resources(Options()).roman()
    assert sum(is_roman_hindi(each, model) for each in sentences) < len(sentences) / 100


@pytest.mark.parametrize(
    ("reference", "output", "errors"),
    [
        ("मेरा मोबाइल स्टेशन पर है", "मेरा Mobile station पर है", 0),
        ("doctor ने BJP छोड़ी", "डॉक्टर ने बीजेपी छोड़ी", 0),
        ("मेरा मोबाइल", "मेरा laptop", 1),
        ("घर चलो", "ghar chalo", 2),
    ],
)
def test_lenient_scoring_matches_loans_alone(reference, output, errors):
    assert evaluate([reference], [output], lenient=True).word_errors == errors


@pytest.mark.parametrize("version", [1, 2])
def test_earlier_models_take_the_shipped_part(version):
    segmenter = Segmenter(model=PROMISES / f"model-version-{version}", notation="roman", to="roman")
    assert pickle.loads(pickle.dumps(segmenter)).correct("ghar me").text == "Ghar mein"


def test_an_unknown_script_is_refused():
    with pytest.raises(InputError, match="choose from devanagari, roman"):
        Segmenter(to="latin")
