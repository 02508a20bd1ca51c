import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from click.testing import CliRunner

from shabdseema import InputError, Segmenter, Token, Utterance
from shabdseema.cli import main


@pytest.mark.parametrize(
    ("entry", "heard", "written"),
    [
        ("ज़ोमैटो", "जोमाटो से खाना मंगाओ", "ज़ोमैटो से खाना मंगाओ"),
        ("ज़ोमैटो", "जोमैटो से खाना मंगाओ", "ज़ोमैटो से खाना मंगाओ"),
        ("विहान", "बिहान को फोन करो", "विहान को फोन करो"),
        ("कियारा", "क्यारा को बुलाओ", "कियारा को बुलाओ"),
        ("हिन्दी", "वह हिंदी बोलता है", "वह हिन्दी बोलता है"),
        ("आईसीआईसीआई", "आई सी आई सी आई बैंक में खाता है", "आईसीआईसीआई बैंक में खाता है"),
        ("रिया सेन", "रीया सैन को फोन करो", "रिया सेन को फोन करो"),
        ("G20", "जी बीस की बैठक हुई", "G20 की बैठक हुई"),
        ("कोविड-19", "कोविड नाइनटीन का टीका", "कोविड-19 का टीका"),
        ("ज़ोमैटो => Zomato", "जोमाटो से खाना मंगाओ", "Zomato से खाना मंगाओ"),
        ("ज़ोमैटो => Zomato", "zoːmɛːʈoːseːkʰaːnaːlaːoː", "Zomato से खाना लाओ"),
        ("zomato => Zomato", "ZOMATO से खाना लाओ", "Zomato से खाना लाओ"),
        ("सर कार => Sir Carr", "सर कार ने कहा", "Sir Carr ने कहा"),
    ],
)
def test_a_listed_word_wins_over_its_near_misses(segmenter, entry, heard, written):
    assert segmenter.correct(heard, words=[entry]).text == written
    assert Segmenter(words=[entry]).correct_lines([heard]) == [written]


@pytest.mark.parametrize(
    ("entry", "line"),
    [
        ("फोनपे", "वह फोन पे बात कर रहा है"),
        ("रिया", "उसने मुझे पैसा दिया"),
        ("विहान", "बिहार में बारिश हुई"),
        ("कियारा", "यह बहुत प्यारा बच्चा है"),
        ("सातवीं", "वह सात बजे आएगा"),
        ("रिया सेन => Ria Sen", "रिया, सेन को बुलाओ"),
    ],
)
def test_right_words_that_fit_are_not_taken_over(segmenter, entry, line):
    assert segmenter.correct(line, words=[entry]).text == line


def test_a_rewritten_phrase_has_the_times_of_all_its_words(segmenter):
    spans = ((0, 4, 0.5, 0.9), (5, 8, 0.9, 1.3), (9, 11, 1.3, 1.5))
    tokens = tuple(Token(a, b, start_time=start, end_time=end) for a, b, start, end in spans)
    heard = Utterance("रिया सेन को", tokens=tokens)
    name, _ = segmenter.correct(heard, words=["रिया सेन => Ria Sen"]).words
    assert (name.text, name.start_time, name.end_time) == ("Ria Sen", 0.5, 1.3)
    assert name.reason == "glossary"


def test_a_list_is_for_its_call_alone_and_adds_to_the_segmenters():
    segmenter = Segmenter(words=["ज़ोमैटो => Zomato"])
    heard = "बिहान को जोमाटो से खाना मंगाना है"
    lists = [[f"बिहान => name{number}"] for number in range(8)] * 3
    with ThreadPoolExecutor(4) as pool:
        texts = pool.map(lambda it: segmenter.correct(heard, words=it).text, lists)
    assert list(texts) == [f"name{it} को Zomato से खाना मंगाना है" for it in range(8)] * 3
    assert segmenter.correct(heard, words=[]).text.startswith("बिहान को Zomato")


def test_a_bad_list_for_one_call(segmenter):
    for words in (["Meera"], [["मीरा"]]):
        with pytest.raises(InputError):
            segmenter.correct("नमस्ते", words=words)


def test_segment_keeps_a_phrases_words_apart_and_rewrites_nothing():
    segmenter = Segmenter(words=["झुंपल खोरवा => X"])
    assert segmenter.segment("वहझुंपलखोरवागया").text == "वह झुंपल खोरवा गया"


def test_the_command_writes_the_right_side_in_every_list_of_a_file(tmp_path):
    (words := tmp_path / "words.txt").write_text("ज़ोमैटो, जोमाटो => Zomato\n", "utf-8")
    listed = [{"word": " जोमाटो", "start": 0, "end": 1}, {"word": " से", "start": 1, "end": 2}]
    given = {"segments": [{"start": 0, "end": 2, "text": " जोमाटो से", "words": listed}]}
    done = CliRunner().invoke(main, ["correct", "--words", str(words)], input=json.dumps(given))
    (segment,) = json.loads(done.stdout)["segments"]
    assert segment["text"].strip() == "Zomato से"
    assert [word["word"].strip() for word in segment["words"]] == ["Zomato", "से"]
