import pickle

import numpy as np
import pytest
from click.testing import CliRunner

import shabdseema
from shabdseema import InputError, NotationWarning
from shabdseema.cli import main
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


def test_pocketsphinxs_id_and_score_are_kept():
    assert shabdseema.correct("SIL R AA M SIL (a1 -3400)").text == "राम (a1 -3400)"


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


HOME = {"gh": "ɡʱ", "a": "ə", "r": "r", "c": "t͡ʃ", "l": "l", "o": "oː", "g": "ɡ", "h": "ɦ"}


@pytest.fixture
def table(tmp_path):
    rows = "".join(f"{label}\t{ipa}\n" for label, ipa in HOME.items())
    (path := tmp_path / "phones.tsv").write_text(rows, "utf-8")
    return path


def run(*arguments, text=None):
    return CliRunner().invoke(main, list(map(str, arguments)), input=text)


def test_a_segmenter_takes_a_table_and_pickles_with_it():
    segmenter = pickle.loads(pickle.dumps(shabdseema.Segmenter(phone_table=HOME)))
    result = segmenter.correct("gh a r c a l o")
    assert (result.text, result.notation) == ("घर चलो", "phone-table")
    with pytest.raises(InputError, match="only one of the two"):
        shabdseema.Segmenter(phone_table=HOME, notation="ipa")


def test_the_command_warns_of_a_label_that_the_table_lacks(table):
    result = run("correct", "--phone-table", table, text="utt1 gh a r c a l o\nutt2 gh a r zz\n")
    assert result.stdout == "utt1 घर चलो\nutt2 घर zz\n"
    assert "line 2: left as it is: 'zz' is not in the phone table" in result.stderr


@pytest.mark.parametrize(
    ("labels", "has_table", "expected"),
    [
        ("l o g h a r", True, ["लोग", "हर"]),
        ("SIL R AA M N AA M", False, ["राम", "नाम"]),
        ("M EY R AA HH AE +NSN+", False, ["मेरा", "है"]),
        ("ɡʰ ʌ5 ɾ tS ʌ l oː", False, ["घर", "चलो"]),
    ],
)
def test_the_tokens_of_a_ctm_are_read_one_by_one(table, labels, has_table, expected):
    rows = "".join(f"u 1 {at / 10} 0.1 {label}\n" for at, label in enumerate(labels.split()))
    result = run("correct", *["--phone-table", table] * has_table, text=rows)
    assert [row.split()[4] for row in result.stdout.splitlines()] == expected


def test_a_table_reads_the_vocabulary_of_posteriors():
    vocab = ["<pad>", *HOME]
    columns = [vocab.index(label) for label in ["l", "o", "g", "h", "a", "r"]]
    posteriors = shabdseema.Posteriors(np.eye(len(vocab))[columns] * 0.91 + 0.01, vocab)
    assert shabdseema.correct(posteriors, phone_table=HOME).text == "लोग हर"


def test_training_reads_pairs_through_a_table(table, tmp_path):
    (pairs := tmp_path / "pairs.tsv").write_text(
        "reference\thypothesis\n" + "घर चलो\tg a r c a l o\n" * 60, "utf-8"
    )
    result = run("train", "--pairs", pairs, "--phone-table", table, "-o", tmp_path / "model")
    assert result.exit_code == 0, result.stderr
    assert "ɡ for ɡʱ" in result.stderr
