import gzip
import unicodedata

import pytest
import regex
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.hindi.alphabets import FIRST_NATIVE, PHONEMES
from shabdseema.hindi.pronunciation import pronounce, pronunciations
from shabdseema.hindi.spelling import spell

SIGN_AFTER_NO_CONSONANT = regex.compile("(?<![क-ह़])[ा-्]|^[ँ-ः]")


def words_of(text):
    return set(regex.findall("[\u0901-\u0963]+", unicodedata.normalize("NFC", text)))


@pytest.mark.parametrize(
    "word",
    [
        *["करना", "लड़की", "रास्ता", "प्रेम", "पत्थर", "पंखा", "कंपनी", "गाँव", "लड़कों"],
        *["कृषि", "क्रिया", "ऋषि", "ज्ञान", "योग्य", "शिक्षा", "कॉलेज", "और", "आइए", "ज़रूर"],
    ],
)
def test_spells_a_word_from_its_sounds(word):
    assert spell(pronounce(word)) == word


@pytest.mark.parametrize("word", ["बच्चा", "सत्य", "अंडा"])
def test_a_narrow_transcription_gives_the_same_spelling(word):
    assert spell(pronounce(word, accent="dictionary")) == word


@given(st.lists(st.integers(FIRST_NATIVE, len(PHONEMES) - 1), max_size=12).map(bytes))
def test_any_phonemes_give_well_formed_devanagari(phonemes):
    word = spell(phonemes)
    assert regex.fullmatch("[\u0901-\u094d]*", word)
    assert unicodedata.is_normalized("NFC", word)
    assert not SIGN_AFTER_NO_CONSONANT.search(word)


def test_spells_most_unseen_words(data):
    unseen = words_of(" ".join(path.read_text("utf-8") for path in data.glob("dev/*.txt")))
    for path in data.glob("train/*.txt.gz"):
        unseen -= words_of(" ".join(set(gzip.decompress(path.read_bytes()).decode().split())))
    spelt = {word: spell(pronounce(word)) for word in unseen}
    alike = [pronounce(word) in dict(pronunciations(ours)) for word, ours in spelt.items()]
    assert sum(word == ours for word, ours in spelt.items()) / len(spelt) > 0.84
    assert sum(alike) / len(spelt) > 0.95
