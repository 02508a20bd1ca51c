import pytest

import shabdseema
from shabdseema import InputError, NotationWarning
from shabdseema.hindi.alphabets import PHONEMES
from shabdseema.text.phone_tables import load_phone_table
from shabdseema.text.reading import read

LABELS = {"aa": "aː", "a": "ə", "@": "ə", "k": "k", "h": "ɦ", "kh": "kʰ", "7": "m", "breath": ""}


def names(text, notation):
    return " ".join(PHONEMES.decode(read(text, notation).codes[:-1]))


@pytest.mark.parametrize(
    "line",
    [
        "SIL M EY R AA N AA M R AA M HH AE SIL",
        "M EY1 R AA0 +NSN+ N AA1 M <sil> R AA1 M HH AE2",
        "M_B EY1_I R_I AA0_E N_B AA1_I M_E R_B AA1_I M_E HH_B AE_E",
        "MEYRAANAAMRAAMHHAE",
    ],
)
def test_arpabet_is_detected_and_becomes_words(line):
    assert shabdseema.correct(line).text == "मेरा नाम राम है"


def test_joined_labels_are_cut_so_that_all_of_them_fit():
    assert names("BAHSHHAE SPIY", "arpabet") == "b ə s ɦ ɛː s p iː"


def test_offsets_cover_each_label():
    symbols = read("K AY1  N", "arpabet")
    assert symbols.starts.tolist() == [0, 2, 5, 7, 8]
    assert symbols.ends.tolist() == [1, 5, 5, 8, 9]
    assert symbols.spaced.tolist() == [False, False, False, True, False]


def test_labels_of_the_users_own():
    table = load_phone_table(LABELS)
    assert names("kh aa k h @ 7 breath 12", table) == "kʰ aː k ɦ ə m <punctuation> <number>"


def test_a_label_that_the_table_lacks_is_left_with_a_warning():
    with pytest.warns(NotationWarning, match="'zz'.*phone table"):
        assert names("k zz", load_phone_table(LABELS)) == "k <foreign>"


@pytest.mark.parametrize(
    "text", ["label\tipa\naa\taː\nsil\t\n", "aa aː\nsil\n", "# mine\naa,aː\r\nsil,\r\n"]
)
def test_a_table_is_read_from_a_file(tmp_path, text):
    (path := tmp_path / "phones.tsv").write_text(text, "utf-8")
    assert load_phone_table(path).rows == (("aa", "aː"), ("sil", ""))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("aa\taː\naa\tə\n", "line 2: 'aa' has a row already"),
        ("aa\nbb\n", "no phones here"),
        ("aa\tआ\n", "phones.tsv: 'आ' is not IPA; mend the phone table's row for 'aa'"),
    ],
)
def test_a_bad_table_is_refused(tmp_path, text, message):
    (path := tmp_path / "phones.tsv").write_text(text, "utf-8")
    with pytest.raises(InputError, match=message):
        read("aa", load_phone_table(path))
