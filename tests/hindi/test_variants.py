import pytest

from shabdseema.hindi.variants import are_variants, variant_key


@pytest.mark.parametrize(
    "pair",
    ["हिन्दी हिंदी", "गये गए", "आयी आई", "लिये लिए", "ज़रूर जरूर", "हूँ हूं", "सम्बन्ध संबंध", "जायेगा जाएगा"],
)
def test_accepted_spellings_are_one_word(pair):
    assert len(set(map(variant_key, pair.split()))) == 1


@pytest.mark.parametrize("pair", ["है हैं", "ये ए", "अन्न अंन", "तुम्हें तुंहें", "कि की"])
def test_other_words_stay_apart(pair):
    assert len(set(map(variant_key, pair.split()))) == 2


def test_a_virama_is_optional_only_where_it_cannot_be_heard():
    assert are_variants("बिल्कुल", "बिलकुल", {"बिल्कुल"})
    assert not are_variants("कम्ला", "कमला", {"बिल्कुल"})
    assert not are_variants("प्रकार", "परकार", {"प्रकार"})
