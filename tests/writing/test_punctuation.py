import re
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from shabdseema import Boundary, Segmenter, Token, Utterance
from shabdseema.cli import main

PUNCTUATOR = Segmenter(punctuate=True, caution=1, keep_loops=True)
SENTENCES = Path(__file__).parents[2] / "corpora" / "sentences.txt"
WORDS = ["वह", "घर", "गया", "क्या", "आप", "हैं", "हाँ", "25", "OK", "डॉ.", "है।", "था,", "3.5"]


def texts(results):
    return [result.text for result in results]


@pytest.mark.parametrize(
    "line",
    [
        "आप कहाँ जा रहे हैं? मैं घर जा रहा हूँ।",
        "हाँ, मैं कल आऊँगा।",
        "सरकार ने नई योजना शुरू की है। इससे किसानों को लाभ होगा।",
    ],
)
def test_marks_are_restored(line):
    assert PUNCTUATOR.correct(re.sub("[,?।]", "", line)).text == line


@pytest.mark.parametrize(
    ("heard", "written"),
    [
        ("वह घर गया. मैं भी गया |", "वह घर गया। मैं भी गया।"),
        ("डॉ. रमेश ने 3.5 किलो चीनी खरीदी.", "डॉ. रमेश ने 3.5 किलो चीनी खरीदी।"),
        ("यह किताब ए.पी.जे. अब्दुल कलाम की है.", "यह किताब ए.पी.जे. अब्दुल कलाम की है।"),
        ("वह आया... और चला गया!", "वह आया... और चला गया!"),
        ("उसने कहा, I will come back tomorrow.", "उसने कहा, I will come back tomorrow."),
    ],
)
def test_the_inputs_marks_stay_in_one_style(heard, written):
    assert PUNCTUATOR.correct(heard).text == written


@given(st.lists(st.lists(st.sampled_from(WORDS), max_size=12).map(" ".join), max_size=4))
@pytest.mark.filterwarnings("ignore::shabdseema.NotationWarning")
def test_only_marks_are_added_and_lines_stay_independent(lines):
    plain = Segmenter(caution=1, keep_loops=True).correct_lines(lines)
    marked = PUNCTUATOR.correct_lines(lines)
    assert [re.sub("[,?।]", "", it) for it in marked] == [re.sub("[,?।]", "", it) for it in plain]
    assert marked == texts(map(PUNCTUATOR.correct, lines))


def test_a_sentence_runs_on_over_a_recordings_segments():
    lines = ["सरकार ने किसानों के", "लिए नई योजना शुरू की है"]
    assert texts(PUNCTUATOR.correct_recording(lines)) == [lines[0], f"{lines[1]}।"]


def test_a_long_text_has_no_seams():
    sentence = "सरकार ने नई योजना शुरू की है। इससे किसानों को बहुत लाभ होगा। "
    assert PUNCTUATOR.correct(sentence.replace("।", "") * 40).text == (sentence * 40).strip()


def timed(pause=0.0, speakers="AAAA"):
    words, tokens, offset = ["राम", "मोहन", "घर", "गए"], [], 0
    for at, (word, speaker) in enumerate(zip(words, speakers, strict=True)):
        start = 0.4 * at + pause * (at > 0)
        times = {"start_time": start, "end_time": start + 0.4}
        tokens.append(Token(offset, offset + len(word), speaker=speaker, **times))
        offset += len(word) + 1
    return Utterance(" ".join(words), tokens=tuple(tokens))


def test_pauses_and_speakers_bring_marks():
    def is_marked(utterance):
        return PUNCTUATOR.correct(utterance).words[0].after != " "

    assert not is_marked(timed())
    assert is_marked(timed(speakers="ABBB"))
    assert is_marked(timed(pause=5))


def test_a_pause_or_a_phrase_boundary_tips_a_doubtful_gap():
    def marks(pause, has_phrases):
        text = " ".join(re.findall("[ँ-्]+", SENTENCES.read_text("utf-8"))[:400])
        spans = [match.span() for match in re.finditer(r"\S+", text)]
        times = [(at * (0.3 + pause), at * (0.3 + pause) + 0.3) for at in range(len(spans))]
        pairs = zip(spans, times, strict=True)
        tokens = tuple(Token(*span, start_time=start, end_time=end) for span, (start, end) in pairs)
        phrases = tuple(Boundary(end, "phrase") for _, end in times if has_phrases)
        result = PUNCTUATOR.correct(Utterance(text, tokens=tokens, boundaries=phrases))
        return result.text.count("।") + result.text.count(",") / 2

    assert marks(0, False) < min(marks(0, True), marks(0.45, False))


def test_a_model_learns_the_marks_of_its_text(tmp_path):
    pytest.importorskip("torch")
    lines = [
        f"{who} घर गया, और {other} आया? फिर सब सोए।" for who in WORDS[:7] for other in WORDS[:7]
    ]
    (text := tmp_path / "text.txt").write_text("\n".join(lines), "utf-8")
    arguments = ["train", "--punctuation", str(text), "-o", str(tmp_path / "model")]
    assert CliRunner().invoke(main, arguments).exit_code == 0
    trained = Segmenter(model=tmp_path / "model", punctuate=True, caution=1)
    assert (
        trained.correct("वह घर गया और आप आया फिर सब सोए").text
        == "वह घर गया, और आप आया? फिर सब सोए।"
    )
