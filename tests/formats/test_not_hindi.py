import re

import pytest

from shabdseema.formats.not_hindi import diagnose, find_non_hindi


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("The train is late again.", "looks like English"),
        ("esjk uke jke gS vkSj eSa ?kj esa gw¡", "looks like Kruti Dev"),
        ("Hkkjr ,d fo'kky ns'k gSA", "looks like Kruti Dev"),
        ("میرا نام رام ہے", "looks like Urdu"),
        ("আমার নাম", "Bengali"),
        ("मेरा नाम".encode().decode("latin-1"), "code page"),
        ("rAmanerotIKAI", "could be romanised.*--notation itrans, wx"),
        ("kaakaa ne kahaa", "could be romanised"),
    ],
)
def test_the_likely_cause_is_named(text, cause):
    first_hindi, foreign = find_non_hindi([text, "घर"])
    assert (first_hindi, list(foreign)) == (1, [0])
    assert re.search(cause, diagnose([text]))


@pytest.mark.parametrize("text", ["", "42 + 1", "<unk> sil", "OTP है", "raːm", "²"])
def test_hindi_numbers_and_engine_tokens_are_not_foreign(text):
    assert not list(find_non_hindi([text])[1])
