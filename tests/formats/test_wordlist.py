import pytest

from shabdseema.errors import InputError
from shabdseema.formats.wordlist import check_words, read_words


@pytest.mark.parametrize("separator", ["\t", " ", ",", ";", "   "])
def test_words_with_and_without_counts(save, separator):
    content = f"# names\nमीरा{separator}12\nकबीर\nमीरा{separator}3\nरहीम\n"
    assert read_words(save(content)) == {"मीरा": 15, "कबीर": None, "रहीम": None}


def test_a_title_and_a_header_are_no_words(save):
    assert read_words(save("Our names\n\nWord\nमीरा\n")) == {"मीरा": None}


def test_joiners_go_and_hyphens_divide(save):
    assert list(read_words(save("बच्\u200dचन\nगंगा-यमुना\n"))) == ["बच्चन", "गंगा", "यमुना"]


@pytest.mark.parametrize(
    "row",
    [
        "मीरा\tmany",
        "मीरा\t-1",
        "मीरा\tinf",
        "मीरा बाई",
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
def test_an_empty_list(save, content):
    with pytest.raises(InputError, match="empty"):
        read_words(save(content))


def test_words_given_in_python_follow_the_same_rules():
    assert check_words(word for word in ["मीरा\n", "\u095bोया"]) == {
        "मीरा": None,
        "ज\u093cोया": None,
    }
    assert check_words({"मीरा": 1.125}) == {"मीरा": 1.125}


@pytest.mark.parametrize("words", [[], ["Meera"], [7], {"मीरा": 0}, {"मीरा": float("nan")}])
def test_bad_words_given_in_python(words):
    with pytest.raises(InputError):
        check_words(words)
