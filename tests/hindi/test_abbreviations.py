import pytest

from shabdseema.hindi.abbreviations import binds_forward, is_abbreviation


@pytest.mark.parametrize("word", ["डॉ.", "(प्रो.", "डॉ॰", "एम.", "ए.पी.जे.", "प.", "K.", "Dr."])
def test_titles_and_initials_bind_to_the_next_word(word):
    assert is_abbreviation(word)
    assert binds_forward(word)


@pytest.mark.parametrize("word", ["रु.", "किमी.", "Ltd."])
def test_a_unit_may_end_a_sentence(word):
    assert is_abbreviation(word)
    assert not binds_forward(word)


@pytest.mark.parametrize("word", ["है.", "की.", "डॉ", "2.5.", "डॉ...", "done.", ".", ""])
def test_other_dots_are_full_stops(word):
    assert not is_abbreviation(word)


def test_a_short_form_that_is_also_a_word_is_told_by_its_neighbours():
    assert not is_abbreviation("आई.", "घर", "फिर")
    assert is_abbreviation("आई.", "श्री", "के.")
    assert is_abbreviation("पी.", "ए.", "सिंह")
    assert is_abbreviation("ली.", "5")
    assert not is_abbreviation("ली.", "दवा")
