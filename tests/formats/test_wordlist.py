import pytest

from shabdseema.errors import InputError
from shabdseema.formats.wordlist import Glossary, check_words, read_words


@pytest.mark.parametrize("separator", ["\t", " ", ",", ";", "   "])
def test_words_with_and_without_counts(save, separator):
    content = f"# names\nमीरा{separator}12\nकबीर\nमीरा{separator}3\nरहीम\n"
    assert read_words(save(content)).words == {"मीरा": 15, "कबीर": None, "रहीम": None}


def test_a_title_and_a_header_are_no_words(save):
    assert read_words(save("Our names\n\nWord\nमीरा\n")).words == {"मीरा": None}


def test_joiners_go_and_hyphens_divide(save):
    assert list(read_words(save("बच्\u200dचन\nगंगा-यमुना\n")).words) == ["बच्चन", "गंगा", "यमुना"]


@pytest.mark.parametrize(
    "row",
    [
        "मीरा\tmany",
        "मीरा\t-1",
        "मीरा\tinf",
        "मीरा =>",
        "=> Meera",
        "मीरा => Meera => Mira",
        "मीरा, => Meera",
        "1947",
        "ehjk",
        "ाम",
        "मीरा\t1\t2",
        "\t4",
        "मीरा\t1.500",
        "मीरा\t#DIV/0!",
    ],
)
def test_a_malformed_row_names_its_file_and_line(save, row):
    with pytest.raises(InputError, match=r"words\.txt, line 2: "):
        read_words(save(f"कबीर\n{row}\n", "words.txt"))


@pytest.mark.parametrize("content", ["", "\n \n", "# nothing yet\n"])
def test_an_empty_list_is_no_list(save, content):
    assert read_words(save(content)) == check_words([]) == Glossary()


@pytest.mark.parametrize(
    "line", ["ज़ोमैटो, जोमाटो => Zomato, Ltd.", '"ज़ोमैटो,जोमाटो=>Zomato, Ltd.",,']
)
def test_a_rewrite_stands_among_words_phrases_and_counts(save, line):
    glossary = read_words(save(f"मीरा,12\n{line}\nरिया  सेन,3\n".replace("  ", "\u00a0")))
    assert glossary.words == {"मीरा": 12, "रिया सेन": 3, "ज़ोमैटो": None, "जोमाटो": None}
    assert glossary.rewrites == {"ज़ोमैटो": "Zomato, Ltd.", "जोमाटो": "Zomato, Ltd."}


def test_a_word_with_digits_is_listed_as_it_is_said():
    glossary = check_words(["जी20", "5जी"])
    assert {"जी बीस", "जी ट्वेंटी", "पाँच जी"} <= glossary.words.keys()
    assert glossary.rewrites["जी बीस"] == "जी20"


def test_one_thing_said_has_one_way_to_be_written(save):
    with pytest.raises(InputError, match="line 2: 'मीरा' is already written as 'Meera'"):
        read_words(save("मीरा => Meera\nमीरा => Mira\n"))


def test_words_given_in_python_follow_the_same_rules():
    assert check_words(word for word in ["मीरा\n", "\u095bोया"]).words == {
        "मीरा": None,
        "ज\u093cोया": None,
    }
    assert check_words({"मीरा": 1.125}).words == {"मीरा": 1.125}


@pytest.mark.parametrize("words", [["Meera"], [7], {"मीरा": 0}, {"मीरा": float("nan")}])
def test_bad_words_given_in_python(words):
    with pytest.raises(InputError):
        check_words(words)
