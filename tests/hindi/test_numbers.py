import unicodedata
from collections import Counter

import pytest

from shabdseema.files.lexicons import lexicon_rows
from shabdseema.hindi.numbers import Number, negation_words, number_named, number_words


def test_every_cardinal_below_a_hundred_has_a_word():
    values = {value for kind, value in number_words().values() if kind == "cardinal"}
    assert values == set(range(100))


def test_no_spelling_is_listed_twice():
    rows = lexicon_rows("numbers.tsv", columns=3)
    listed = Counter(word for *_, words in rows for word in words.split())
    assert [word for word, count in listed.items() if count > 1] == []


def test_spellings_are_in_nfc():
    words = [*number_words(), *negation_words()]
    assert all(unicodedata.is_normalized("NFC", word) for word in words)


@pytest.mark.parametrize(
    ("spellings", "kind", "value"),
    [
        ("पाँच पांच पाञ्च", "cardinal", 5),
        ("छह छः छे", "cardinal", 6),
        ("पंद्रह पन्द्रह", "cardinal", 15),
        ("अड़तीस अडतीस", "cardinal", 38),
        ("अट्ठावन अठावन", "cardinal", 58),
        ("उन्यासी उनासी", "cardinal", 79),
        ("चौरानवे चौरानबे", "cardinal", 94),
        ("हज़ार हजार", "scale", 1000),
        ("डेढ़ डेढ", "fraction", 1.5),
        ("छठा छठी छठवें", "ordinal", 6),
        ("इक्कीसवाँ इक्कीसवां इक्कीसवीं इक्कीसवें", "ordinal", 21),
        ("सौवाँ", "ordinal", 100),
    ],
)
def test_spellings_of_one_number_share_its_value(spellings, kind, value):
    assert {number_words()[word] for word in spellings.split()} == {Number(kind, value)}


@pytest.mark.parametrize("word", ["पाँच", "फाईव", "five", "FIVE", "paanch", "पाँ\u200cच"])
def test_a_number_is_known_in_either_language_and_script(word):
    assert number_named(word).value == 5


def test_latin_spellings_stay_out_of_the_lexicon():
    assert all(word[0] >= "\u0900" for word in number_words())
    assert number_named("fiver") is None


def test_negations_have_their_variants():
    assert {"नहीं", "नही", "न", "मत", "बग़ैर", "बगैर"} <= negation_words()
