import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, LINE_END, PHONEMES
from shabdseema.text.detection import detect_notation
from shabdseema.text.notations import NOTATIONS, TRANSLITERATIONS
from shabdseema.text.reading import read

MIXED = st.text("कखगरमअआािे्ं़\u200d aeiouhktAKəɪʃːʰ̪̃ˈ:^~.,|<>19१\n") | st.text()


def names(text, notation, alphabet=None):
    symbols = read(text, notation, alphabet)
    return " ".join(symbols.alphabet.decode(symbols.codes[:-1]))


def passed_through(text, notation):
    symbols = read(text, notation)
    chosen = symbols[(symbols.codes < FIRST_NATIVE) & (symbols.codes != LINE_END)]
    return [text[start:end] for start, end in zip(chosen.starts, chosen.ends, strict=True)]


@pytest.mark.parametrize(
    ("notation", "text"),
    [
        ("ipa", "roːʈiːkʰaːiː"),
        ("ipa", "ɾ oː ʈ iː kʰ ɑː iː"),
        ("ipa", "rˈo:ʈi:kʰˈa:i:"),
        ("ipa", "roʈikʰai"),
        ("ascii", "ro:Ti:k^ha:i:"),
        ("iso", "rōṭīkhāī"),
        ("iso", unicodedata.normalize("NFD", "rōṭīkhāī")),
        ("itrans", "roTIkhAI"),
        ("wx", "rotIKAI"),
    ],
)
def test_every_notation_gives_the_same_phonemes(notation, text):
    assert names(text, notation) == "r oː ʈ iː kʰ aː iː"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("tʃ t͡ʃ ʧ t͡ɕ c", "t͡ʃ t͡ʃ t͡ʃ t͡ʃ t͡ʃ"),
        ("t̪ʃ", "t̪ ʃ"),
        ("bʰ bʱ b̤", "bʱ bʱ bʱ"),
        ("sət̪ːaː", "s ə t̪ t̪ aː"),
        ("əcːʰaː", "ə t͡ʃ t͡ʃʰ aː"),
        ("mẽː meː̃ mẽ:", "m eː ̃ m eː ̃ m eː ̃"),
        ("kitaːb", "k ɪ t̪ aː b"),
        ("kɪtabi", "k ɪ t̪ aː b iː"),
    ],
)
def test_ipa_dialects(text, expected):
    assert names(text, "ipa") == expected


def test_a_bare_vowel_is_settled_by_its_own_line():
    assert names("kɪ ki\nkiː ki", "ipa") == "k ɪ k iː \n k iː k ɪ"


@pytest.mark.parametrize(
    ("notation", "text"),
    [("iso", "kṣatriya rāma"), ("itrans", "kShatriya rAma"), ("wx", "kRawriya rAma")],
)
def test_a_transliteration_can_be_read_as_letters(notation, text):
    assert names(text, notation, LETTERS) == names("क्षत्रिय राम", "devanagari")


def test_nukta_and_joiners_stay_with_their_letter():
    symbols = read("\u095bज़ड़्\u200dच", "devanagari")
    assert LETTERS.decode(symbols.codes[:-1]) == ["ज", "ज", "ड़", "्", "च"]
    assert symbols.ends.tolist() == [1, 3, 5, 7, 8, 9]


@pytest.mark.parametrize(
    ("text", "notation", "expected"),
    [
        ("दाम₹1,250.50है।", "devanagari", ["₹1,250.50", "।"]),
        ("कोCOVID-19सेOTP४५", "devanagari", ["COVID-19", "OTP", "४५"]),
        ("परhttps://a.in/bदेखो", "devanagari", ["https://a.in/b"]),
        ("में <unk> था", "devanagari", ["<unk>"]),
        ("वह आ<unk>ख सरक�र", "devanagari", ["आ<unk>ख", "सरक�र"]),
        ("meːraːOTP12ɦɛː Google pər", "ipa", ["OTP12", "Google"]),
    ],
)
def test_foreign_matter_is_whole(text, notation, expected):
    assert passed_through(text, notation) == expected


@pytest.mark.parametrize(
    ("text", "notation", "spaces"),
    [
        ("m eː r aː n aː m", "ipa", 0),
        ("m eː r aː  n aː m", "ipa", 1),
        ("meːraː naːm", "ipa", 1),
        ("र ा म न े", "devanagari", 0),
        ("मैं भी तो हूँ", "devanagari", 3),
    ],
)
def test_only_word_spaces_count(text, notation, spaces):
    assert read(text, notation).spaced.sum() == spaces


@pytest.mark.filterwarnings("ignore::shabdseema.NotationWarning")
@given(MIXED, st.sampled_from(NOTATIONS), st.booleans())
def test_symbols_cover_all_but_the_spaces(text, notation, as_letters):
    alphabet = LETTERS if as_letters and notation in TRANSLITERATIONS else None
    symbols = read(text, notation, alphabet)
    pieces = [
        (text + "\n")[start:end] for start, end in zip(symbols.starts, symbols.ends, strict=True)
    ]
    visible = [c for c in text + "\n" if unicodedata.category(c) != "Zs"]
    assert [c for c in "".join(pieces) if unicodedata.category(c) != "Zs"] == visible
    assert symbols.codes.max() < len(symbols.alphabet)


def test_native_symbols_fit_the_bits_of_one_integer():
    assert max(len(LETTERS), len(PHONEMES)) - FIRST_NATIVE <= 64


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("my नाम", "devanagari"),
        ("meːraːnaːm", "ipa"),
        ("me:ra:na:m", "ascii"),
        ("mērā nāma", "iso"),
        ("merA nAma", None),
        ("Note: see the café at noon", None),
        ("esjk uke jke gS", None),
        ("میرا نام", None),
        ("k i t a b", "ipa"),
        ("SIL N AA1 M +NSN+", "arpabet"),
        ("MEYRAANAAM", "arpabet"),
        ("SLOW DOWN", None),
        ("B B C", None),
        ("12:30", None),
        ("", None),
    ],
)
def test_detection(line, expected):
    assert detect_notation(line) == expected
