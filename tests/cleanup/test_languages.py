from pathlib import Path

import pytest
from click.testing import CliRunner

from shabdseema import LanguageWarning, Segmenter
from shabdseema.cli import main

MARATHI = [
    "माझी आई  शिक्षिका आहे.",
    "पोलिसांनी आरोपीला अटक केली",
    "किती वाजले",
    "पक्षी आकाशात उडतात",
]
NEPALI = ["म भात खान्छु", "चिया पिउनुहोस्", "हिजो राति बत्ती गएको थियो।", "ठीक छ"]


def test_the_language_is_named():
    found = Segmenter().other_languages(["वह घर गया", *MARATHI, "", *NEPALI])
    assert found == dict.fromkeys(range(1, 5), "Marathi") | dict.fromkeys(range(6, 10), "Nepali")


def test_a_joiner_hides_no_ending():
    assert Segmenter().other_languages(["अदालतले निवेदन खारेज गर्\u200dयो"]) == {0: "Nepali"}


def test_hindi_is_not_mistaken():
    sample = Path(__file__).parents[2] / "corpora" / "sentences.txt"
    lines = ["इलायची लाओ", "जवाहरलाल नेहरू", "स्वच्छ आत्मा", "अ च ् छ ा", "वह जा आहे है और मैं भी"]
    assert Segmenter().other_languages(lines + sample.read_text("utf-8").splitlines()) == {}


def test_the_last_word_of_an_unspaced_line_is_no_ending():
    assert Segmenter().other_languages(["पंडितजवाहरलालनेहरू", "उसनेबंदकियाकमरेको"]) == {}


def test_such_lines_come_back_unchanged_among_others():
    lines = [MARATHI[0], "वहघर गया", NEPALI[2], "तीन सौ"]
    segmenter = Segmenter(digits=True, n_best=2)
    with pytest.warns(LanguageWarning, match="Marathi|Nepali"):
        texts, results = segmenter.correct_lines(lines), list(segmenter.correct_many(lines))
    assert texts == [r.text for r in results] == [MARATHI[0], "वह घर गया", NEPALI[2], "300"]
    assert [word.text for word in results[2].words] == NEPALI[2].removesuffix("।").split()


def test_the_command_names_the_file_and_line(tmp_path):
    path = tmp_path / "mixed.txt"
    path.write_text(f"वह घर गया\n{NEPALI[0]}\n", "utf-8")
    result = CliRunner().invoke(main, ["correct", str(path)])
    assert result.stdout == path.read_text("utf-8")
    assert "mixed.txt, line 2: left as it is: this looks like Nepali" in result.stderr


def test_a_scrap_of_hindi_is_not_mistaken():
    assert Segmenter().other_languages(["चायपियो", "गरम दूधपियो", "छुट्टियो", "ियो कता"]) == {}


def test_a_line_with_few_signs_goes_with_its_recording():
    hindi = ["वह घर गया था", "मुझे नहीं पता", "यह ठीक है"]
    judge = Segmenter(recording=True).other_languages
    assert judge([*hindi, "साथी परवा", MARATHI[0]]) == {4: "Marathi"}
    lines = [*MARATHI, "सावकाश बोला", "", hindi[1]]
    assert judge(lines) == dict.fromkeys(range(5), "Marathi")
    assert list(Segmenter().other_languages([*lines, "साथी परवा"])) == [0, 1, 2, 3, 7]
