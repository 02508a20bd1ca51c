import json
import pickle
import re

import pytest
from click.testing import CliRunner

from shabdseema import Segmenter
from shabdseema.cli import main

LINE = "कुल तीन लाख बीस हज़ार रुपये मिले"
CTM = "".join(f"a 1 {n}.00 0.90 {word}\n" for n, word in enumerate(LINE.split()))


def run(*arguments, given):
    result = CliRunner().invoke(main, ["correct", "--digits", *arguments], input=given)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_several_words_become_one():
    spoken = Segmenter().correct(LINE).words[1:5]
    result = pickle.loads(pickle.dumps(Segmenter(digits=True))).correct(LINE)
    assert result.text == "कुल 320000 रुपये मिले" == " ".join(w.text for w in result.words)
    number = result.words[1]
    assert LINE[number.start : number.end] == "तीन लाख बीस हज़ार"
    assert number.confidence <= min(word.confidence for word in spoken)
    assert not any(number.start < start < number.end for start, _ in result.subsentences)


def test_segment_writes_no_digits():
    assert Segmenter(digits=True).segment(LINE).text == LINE


def test_every_reading_has_digits():
    result = Segmenter(digits=True, n_best=4).correct("tiːnsɔːloːɡaːeː")
    texts = [reading.text for reading in result.alternatives]
    assert texts[0] == result.text
    assert result.text.startswith("300 ")
    assert len(set(texts)) == len(texts) > 1
    assert not any("तीन सौ" in text for text in texts)


def test_a_ctm_has_one_row_for_the_number():
    rows = [row.split() for row in run(given=CTM).splitlines()]
    assert [(float(row[2]), float(row[3]), row[4]) for row in rows] == [
        (0, 0.9, "कुल"),
        (1, pytest.approx(3.9), "320000"),
        (5, 0.9, "रुपये"),
        (6, 0.9, "मिले"),
    ]


def test_a_json_word_list_agrees_with_its_text():
    words = [{"word": word, "start": n, "end": n + 0.9} for n, word in enumerate(LINE.split())]
    result = json.loads(run(given=json.dumps({"result": words, "text": LINE})))
    assert result["text"] == "कुल 320000 रुपये मिले"
    assert [word["word"] for word in result["result"]] == result["text"].split()
    assert (result["result"][1]["start"], result["result"][1]["end"]) == (1, 4.9)


def test_a_number_does_not_span_a_pause():
    ctm = "a 1 0.0 0.3 तीन\na 1 0.3 0.3 सौ\na 1 5.0 0.4 बीस\na 1 5.4 0.4 लोग\n"
    assert run("--output-format", "text", given=ctm) == "तीन सौ बीस लोग\n"


def test_the_figures_of_real_phrases(data):
    def figures(text):
        return [number for number in map(int, re.findall(r"\d+", text)) if number]

    rows = (data / "written/numbers.tsv").read_text("utf-8").splitlines()[1:]
    _, spoken, wanted = zip(*(row.split("\t") for row in rows), strict=True)
    found = Segmenter(digits=True, caution=1).correct_lines(spoken)
    assert sum(figures(a) == figures(b) for a, b in zip(found, wanted, strict=True)) >= 207
