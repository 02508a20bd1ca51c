import json
import re

import pytest

import shabdseema
from shabdseema.hindi.alphabets import FIRST_NATIVE, PHONEMES
from shabdseema.text.characters import characters_between, code_points
from shabdseema.text.reading import read, read_inventory, read_points


def names(text):
    """The phonemes of a line, with / at its word spaces and pauses."""
    symbols, pauses = read_points(code_points(text + "\n"), "ipa")
    found = [
        "/" if at in pauses else "/ " * int(symbols.spaced[at]) + PHONEMES.symbols[code]
        for at, code in enumerate(symbols.codes[:-1])
    ]
    return re.sub(r"/( /)+", "/", " ".join(found)).strip("/ ")


@pytest.mark.parametrize(
    ("token", "expected"),
    [
        ("r.", "ɽ"),
        ("r. h", "ɽʱ"),
        ("ʈʰʈʰ", "ʈ ʈʰ"),
        ("cʰcʰ", "t͡ʃ t͡ʃʰ"),
        ("cː", "t͡ʃ t͡ʃ"),
        ("dʰː", "d̪ d̪ʱ"),
        ("ɟʰ", "d͡ʒʱ"),
        ("i", "iː"),
        ("ã", "aː ̃"),
        ("eɪ", "eː"),
        ("oʊ", "oː"),
        ("aɪ", "aː ɪ"),
        ("ɝ", "ə r"),
        ("ɚ", "ə r"),
    ],
)
@pytest.mark.parametrize("gap", [" ", ""])
def test_a_token_is_the_same_spaced_joined_or_last(token, expected, gap):
    token = token.replace(" ", gap)
    assert names(gap.join(["p", "ʌ", token, "m", "ʌ"])) == f"p ə {expected} m ə"
    assert names(gap.join(["p", "ʌ", token])) == f"p ə {expected}"


@pytest.mark.parametrize(
    "line",
    [
        "mˌeːɾi (en)mˈiːtɪŋ(hi) bˈʌr.i",
        "m_ˌeː_ɾ_i (en)_m_ˈiː_t_ɪ_ŋ_(hi) b_ˈʌ_r._i",
        "meːɾi (͡e͡n)miːtɪŋ(͡h͡i) bʌr.i",
        "meːɾi (\u200de\u200dn)miːtɪŋ(\u200dh\u200di) bʌr.i",
        "m-eː-ɾ-i- (en-us)-m-iː-t-ɪ-ŋ-(hi)- b-ʌ-r.-i- ",
        "m|eː|ɾ|i m|iː|ʈ|ɪ|ŋ b|ʌ|r.|i",
        "m-eː-ɾ-i|m-iː-ʈ-ɪ-ŋ|b-ʌ-r.-i",
        "m eː ɾ i _m iː ʈ ɪ ŋ _b ʌ r. i _",
        "m eː ɾ i ;eword m iː ʈ ɪ ŋ ;eword b ʌ r. i ;eword ",
        "m eː ɾ i/m iː ʈ ɪ ŋ/b ʌ r. i",
        "meːɾi_miːʈɪŋ_bʌr.i",
    ],
)
def test_styles_of_espeak_and_phonemizer(line):
    assert names(line) == "m eː r iː / m iː ʈ ɪ ŋ / b ə ɽ iː"


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("kər.naː", "k ə r n aː"),
        ("kʌr.naː ɦɛː.ɡaː", "k ə r n aː / ɦ ɛː ɡ aː"),
        ("ɡʱər.", "ɡʱ ə r <punctuation>"),
        ("peːr.", "p eː ɽ"),
        ("p eː r. h ɛː", "p eː ɽ ɦ ɛː"),
        ("pʌr.hənaː", "p ə ɽʱ n aː"),
        ("bʌr.hət", "b ə ɽʱ ə t̪"),
        ("b aː t ʃ ʊ ɾ u k ʌ ɾ", "b aː t̪ ʃ ʊ r uː k ə r"),
        ("neɪskoʊnse", "n eː s k oː n s eː"),
        ("ʋoneɪskodekʰa", "ʋ oː n eː ɪ s k oː d̪ eː kʰ aː"),
        ("tS a5 j ?? s. i", "t͡ʃ aː j ʂ iː"),
    ],
)
def test_context_decides(line, expected):
    assert names(line) == expected


@pytest.mark.parametrize(
    "line", ["n aː˥˩ m ə˧", "náːmə̀", "naː⁵⁵mə²", "naː55mə2", "n aː1 m ə", "ꜛn̪aːmʼə↘", "ˈ n aː m ə"]
)
def test_tone_is_ignored(line):
    assert names(line) == "n aː m ə"


def test_a_number_among_joined_phones_is_no_tone():
    assert shabdseema.correct("kəmraː12kʰaːliːɦɛː").text == "कमरा 12 खाली है"


@pytest.mark.parametrize(
    ("line", "expected"),
    [("aː i tʰ i", "iː"), ("m eː ɾ i", "iː"), ("kitaːb", "ɪ"), ("ɦinduː", "ɪ"), ("ɦ ĩ t aː", "iː")],
)
def test_bare_i_on_a_short_line(line, expected):
    assert set(names(line).split()) & {"ɪ", "iː"} == {expected}


@pytest.mark.parametrize("letter", characters_between("ɐ", "ʯ") + "æçðøħŋœǀǁǂǃβθχⱱᵻéüñ")
def test_every_ipa_letter_is_read_as_a_phoneme(letter):
    assert read(f"k {letter} aː", "ipa").codes[:-1].min() >= FIRST_NATIVE


def test_an_unlisted_letter_takes_diacritics_as_its_nearest_does():
    assert names("ɓʱøː") == "bʱ eː"


def test_an_inventory_is_read_as_a_whole():
    def inventory(labels):
        return [" ".join(PHONEMES.decode(codes)) for codes in read_inventory(labels, "ipa")]

    assert inventory(["i", "ɪ", "r.", "h", "|", "i5"]) == ["iː", "ɪ", "ɽ", "ɦ", "", "iː"]
    assert inventory(["i", "iː", "t", "ʃ"]) == ["ɪ", "iː", "t̪", "ʃ"]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("l ʌ r. k aː ɡʰ ʌ ɾ ɡ ʌ j aː", "लड़का घर गया"),
        ("ɾ_ˈaː_m n_ˈeː ɾ_ˈoː_ʈ_i kʰ_ˈaː_i", "राम ने रोटी खाई"),
        ("mˌeːɾaː (en)fˈəʊn(hi) kʰəɾˈaːb hɛː", "मेरा फोन खराब है"),
        ("hˈʌmẽː pˈʌr.hənˌaː hɛː", "हमें पढ़ना है"),
        ("usne kitaːbə pəɽ̥iː", "उसने किताब पढ़ी"),
        ("nədiː men baːɽ̥ə aːiː", "नदी में बाढ़ आई"),
        ("n ə d iː   m e n   b aː ɽ̥ ə   aː iː", "नदी में बाढ़ आई"),
        ("aɡrə vəɦə dostə ɦæː", "अगर वह दोस्त है"),
        ("tiːn din baːd", "तीन दिन बाद"),
    ],
)
def test_phonemisers_output_becomes_words(line, expected):
    assert shabdseema.correct(line).text == expected


def test_no_phone_of_a_real_engine_is_left_unread(data):
    folder = data / "engines" / "dev"
    vocabulary = json.loads((folder / "hindi-phones.vocab.json").read_text("utf-8"))
    assert min(map(min, read_inventory(list(vocabulary)[1:], "ipa"))) >= FIRST_NATIVE
    for path in folder.glob("*-phones.txt"):
        text = re.sub(r"(?m)^\S+", "", path.read_text("utf-8"))
        for written in (text, text.replace(" ", "")):
            symbols, pauses = read_points(code_points(written), "ipa")
            assert (symbols.codes < FIRST_NATIVE).sum() == len(pauses) + text.count("\n")
