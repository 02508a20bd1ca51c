from hypothesis import given
from hypothesis import strategies as st

from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, PHONEMES
from shabdseema.hindi.bulk_spelling import spell_many
from shabdseema.hindi.pronunciation import pronounce, pronounce_many
from shabdseema.hindi.spelling import spell

PHONEME_WORDS = st.lists(st.integers(FIRST_NATIVE, len(PHONEMES) - 1), max_size=70).map(bytes)
PARTS = [*LETTERS.symbols[FIRST_NATIVE:], *"़\n-", "लोक", "सभा", "खट", "प्र", "अनु"]


@given(st.lists(PHONEME_WORDS, min_size=1, max_size=5))
def test_many_words_are_spelt_as_each_is_alone(words):
    assert spell_many(words * 100) == list(map(spell, words)) * 100


def test_real_words_are_spelt_as_each_is_alone():
    text = "कृपया ज्ञान दुःख डॉक्टर हँसी संबंध बस्ती गया ऋषि लोकसभा हड़बड़ी अच्छा"
    words = list(map(pronounce, text.split()))
    assert spell_many(words * 10) == list(map(spell, words)) * 10


@given(st.lists(st.lists(st.sampled_from(PARTS), max_size=8).map("".join), max_size=6))
def test_many_words_are_pronounced_as_each_is_alone(words):
    assert pronounce_many(words) == list(map(pronounce, words))
