import json

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

from shabdseema import Segmenter, Token, Utterance
from shabdseema.cli import main

RIGHT = """\
नमस्कार दोपहर समाचार में आपका स्वागत है
प्रधानमंत्री ने आज नई दिल्ली में द्विपक्षीय वार्ता की
केंद्र सरकार ने किसानों के लिए नई योजना की घोषणा की
मौसम विभाग ने कई राज्यों में भारी बारिश की चेतावनी दी है
उच्चतम न्यायालय ने इस मामले में राज्य सरकार से जवाब मांगा है
शिक्षा मंत्रालय ने सभी विश्वविद्यालयों को निर्देश जारी किए हैं
दोनों देशों ने सात समझौतों पर हस्ताक्षर नहीं किए""".splitlines()
IN_REAL_WORDS = """\
नाम कार दोपहर सामान चार में आपका स्वागत है
प्रधान मंत्र ने आज नई दिल ली में द्वीप पक्ष वार ता की
केंद्र सर का ने किसान को के लिए नई यो जाना की पोषण की
मौसम भी भाग ने कई राज जो में भारी बार इस की चेता बनी दी है
उच्च कम न्याय ले ने इस माम ले में राज सरकार से जब आप मांगा है
शिक्षा मंत्र आलय ने सभी विश्व विद्या लोगों को निर देश जा री किए हैं
दोनों दे शो ने सात समझ तो पर हस्त अक्षर नहीं किए""".splitlines()


def texts(results):
    return [result.text for result in results]


def words_right(lines):
    pairs = zip(RIGHT, lines, strict=True)
    return sum(word in line.split() for said, line in pairs for word in said.split())


def test_real_words_are_mended_where_the_whole_recording_is_poor(segmenter):
    alone = segmenter.correct_lines(IN_REAL_WORDS)
    together = texts(segmenter.correct_recording(IN_REAL_WORDS))
    assert words_right(together) >= words_right(alone) + 5
    assert {"सात", "नहीं"} <= set(together[-1].split())


def test_a_good_recogniser_is_left_alone(segmenter):
    lines = [*RIGHT, "स्विगी और ब्लिंकिट ने कृशा को चुना"]
    assert texts(segmenter.correct_recording(lines)) == lines


def test_a_long_line_is_a_recording_by_itself(segmenter):
    line = " ".join(IN_REAL_WORDS + IN_REAL_WORDS[::-1])
    assert segmenter.correct(line) == segmenter.correct_recording([line])[0]


def test_a_name_that_is_right_elsewhere_mends_its_mishearing(segmenter):
    lines = ["झुंपलखोर एक छोटा गाँव है", "झुंपलखोर में एक स्कूल है", "हम कल झुंपलकोर जाएंगे"]
    assert segmenter.correct(lines[2]).text == lines[2]
    last = segmenter.correct_recording(lines)[2]
    assert last.text == "हम कल झुंपलखोर जाएंगे"
    assert not last.words[2].known


@pytest.mark.parametrize(
    ("name", "misheard"), [("चंद्रयान", "चंदरयान"), ("सिसोदिया", "सिसोधिया"), ("धनखड़", "धनकड़")]
)
def test_a_known_name_that_is_right_twice_mends_a_slip_or_a_rare_word(segmenter, name, misheard):
    lines = [f"आज {name} की चर्चा हुई", f"लोग {name} को जानते हैं", f"फिर {misheard} का ज़िक्र आया"]
    assert name in segmenter.correct_recording(lines)[2].text.split()


def test_the_command_takes_a_files_segments_for_a_recording_and_lines_only_if_told(segmenter):
    def run(text, *options):
        arguments = ["correct", "--output-format", "text", *options]
        return CliRunner().invoke(main, arguments, input=text).stdout.splitlines()

    together, plain = texts(segmenter.correct_recording(IN_REAL_WORDS)), "\n".join(IN_REAL_WORDS)
    assert run(plain) == segmenter.correct_lines(IN_REAL_WORDS) != together
    assert run(plain, "--recording") == together
    segments = [
        {"start": 4 * at, "end": 4 * at + 4, "text": line} for at, line in enumerate(IN_REAL_WORDS)
    ]
    assert words_right(run(json.dumps({"segments": segments}))) == words_right(together)


def test_a_recordings_result_does_not_depend_on_threads():
    lines = [f"{one} {other}" for one in RIGHT + IN_REAL_WORDS for other in RIGHT + IN_REAL_WORDS]
    assert Segmenter().correct_recording(lines) == Segmenter(jobs=2).correct_recording(lines)


@pytest.fixture(scope="module")
def every_kind(segmenter, posteriors_of):
    unsure = Token(8, 9, candidates=(("r", 0.5), ("p", 0.45)))
    phones = "mʊd͡ʒʱeːraːniːt͡ʃaːɦɪeː"
    timed = tuple(Token(at, at + 1, start_time=at / 9, end_time=at / 9 + 0.1) for at in range(8))
    lines = [
        *("सर कार ने दूर्घटना की जांच कराई", "वहकलदिलीजाएगा", "सड़क पर ीड़ थी।", "", "24/7"),
        *(phones, "m ʊ ɟ e k ʌ l d ɪ l i ɟ aː n aː h ɛː", "rām ne roṭī khāī"),
        *(Utterance(phones, tokens=(unsure,)), Utterance("ɡʱəɾmeːpaːniː", tokens=timed)),
        Utterance("घर मे पानि है", tokens=(Token(0, 1, candidates=(("घ", 0.6), ("ध", 0.3))),)),
        *(posteriors_of("घर मे पानि है"), posteriors_of("वह कल आयगा")),
        " ".join(IN_REAL_WORDS + RIGHT),
    ]
    return [(line, segmenter.correct(line), segmenter.segment(line)) for line in lines]


@settings(max_examples=40)
@given(data=st.data())
def test_no_line_depends_on_the_others_in_its_batch(segmenter, every_kind, data):
    drawn = data.draw(st.lists(st.sampled_from(every_kind), min_size=2, max_size=6))
    lines, corrected, segmented = map(list, zip(*drawn, strict=True))
    assert list(segmenter.correct_many(lines)) == corrected
    assert list(segmenter.segment_many(lines)) == segmented
    assert segmenter.correct_lines(lines) == texts(corrected)
