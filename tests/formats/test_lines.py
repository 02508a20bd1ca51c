import pytest

from shabdseema.errors import InputError


def test_plain_lines_are_numbered(read):
    assert [(u.id, u.text) for u in read("घर\n\n ने")] == [("1", "घर"), ("2", ""), ("3", " ने")]


def test_kaldi_keeps_ids_separators_and_empty_utterances(rewrite):
    assert rewrite("utt1 रामने\nutt2\n\nutt3\tघरमें\n") == "utt1 राम ने\nutt2\n\nutt3\tघर में\n"


def test_kaldi_phones(texts):
    assert texts("utt1 SIL r_B aː_I m_E n_B eː_E\nutt2 n eː\n") == ["raːm neː", "n eː"]


def test_a_bar_is_a_word_space_among_characters_and_a_danda_among_words(texts):
    assert texts("u1 घ र | न े\nu2 घर है | राम ने |\n") == ["घ र   न े", "घर है | राम ने |"]


def test_a_guess_of_kaldi_never_takes_hindi_for_an_id(texts):
    assert texts("utt1 घर\nutt2 घर\nराम ने\n")[2] == "राम ने"
    assert texts("राम ने\n", format="kaldi") == ["ने"]


def test_integer_ids(texts, save):
    with pytest.raises(InputError, match="--symbols"):
        texts("utt1 2 1\n")
    symbols = save("<eps> 0\nमें 1\nघर 2\n", "words.txt")
    assert texts("utt1 2 1 0\n", symbols=symbols) == ["घर में"]
    with pytest.raises(InputError, match="line 2: '7' is no id"):
        texts("utt1 2\nutt2 7\n", symbols=symbols)
