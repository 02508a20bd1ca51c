import pytest
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.errors import InputError
from shabdseema.hindi.alphabets import NASALISED, PHONEMES
from shabdseema.hindi.pronunciation import pronounce
from shabdseema.text.notations import WRITTEN_NOTATIONS
from shabdseema.text.reading import read
from shabdseema.text.writing import write

ROMAN = [notation for notation in WRITTEN_NOTATIONS if notation != "devanagari"]
VOWELS = [bytes([code]) for code in PHONEMES.is_vowel.nonzero()[0]]
CONSONANTS = [bytes([code]) for code in PHONEMES.is_consonant.nonzero()[0]]
SOUNDS = VOWELS + CONSONANTS + [vowel + PHONEMES.encode(NASALISED) for vowel in VOWELS]


def read_back(words, notation):
    text = "\n".join(write(word, notation) for word in words)
    return read(text, notation).codes.tobytes().split(b"\0")[:-1]


@pytest.mark.parametrize(
    ("notation", "expected"),
    [
        ("devanagari", "भाषाएँ"),
        ("ipa", "bʱaːʂaːe\N{COMBINING TILDE}ː"),
        ("ascii", "b^ha:Sha:e:~"),
        ("iso", "bhāṣāēm̐"),
        ("itrans", "bhAShAe.N"),
        ("wx", "BARAez"),
    ],
)
def test_each_notation(notation, expected):
    assert write(pronounce("भाषाएँ"), notation) == expected


def test_spellings_that_would_merge_are_kept_apart():
    assert write(pronounce("नुकहा"), "iso") == "nuk:hā"
    assert write(pronounce("कइ"), "itrans") == "ka_i"


@pytest.mark.parametrize("notation", ROMAN)
def test_every_pair_of_sounds_round_trips(notation):
    pairs = [first + second for first in SOUNDS for second in SOUNDS]
    # Hindi has no doubled aspirate, and eSpeak NG writes ट्ठ as ʈʰʈʰ.
    espeak = {PHONEMES.encode(["ʈʰ", "ʈʰ"]): PHONEMES.encode(["ʈ", "ʈʰ"])}
    expected = [espeak.get(pair, pair) for pair in pairs] if notation == "ipa" else pairs
    assert read_back(pairs, notation) == expected


@given(st.lists(st.sampled_from(SOUNDS), max_size=10).map(b"".join), st.sampled_from(ROMAN))
def test_any_word_round_trips(word, notation):
    assert read_back([word], notation) == [word]


def test_an_unknown_notation_is_refused():
    with pytest.raises(InputError, match="unknown notation 'braille'"):
        write(pronounce("घर"), "braille")
