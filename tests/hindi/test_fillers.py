import pytest

from shabdseema.hindi.fillers import is_filler


@pytest.mark.parametrize("word", ["उम", "अँ", "हम्म", "उम्म्म्म", "अअअ", "Um", "uhhh", "hmmm"])
def test_hesitations_are_fillers(word):
    assert is_filler(word)


@pytest.mark.parametrize("word", ["हम", "आ", "हूँ", "उम्र", "अम्मा", "मतलब", "UM", "him", ""])
def test_words_are_not(word):
    assert not is_filler(word)
