import pytest
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.hindi.counts import find_counts
from shabdseema.hindi.numbers import number_words

CARDINALS = {int(n.value): word for word, n in number_words().items() if n.kind == "cardinal"}


def with_digits(text, breaks=()):
    for start, end, digits in reversed(find_counts(text, breaks)):
        text = text[:start] + digits + text[end:]
    return text


def in_words(number):
    for scale, name in ((10**7, "करोड़"), (10**5, "लाख"), (1000, "हज़ार"), (100, "सौ")):
        if number >= scale:
            count, rest = divmod(number, scale)
            return f"{in_words(count)} {name}" + (f" {in_words(rest)}" if rest else "")
    return CARDINALS[number]


@given(st.integers(0, 10**13))
def test_any_amount_is_read_back(number):
    assert with_digits(f"कुल {in_words(number)} रुपये") == f"कुल {number} रुपये"


@pytest.mark.parametrize(
    ("spoken", "written"),
    [
        ("वह उन्नीस सौ पचासी में आया", "वह 1985 में आया"),
        ("छब्बीस जनवरी दो हज़ार दो को", "26 जनवरी 2002 को"),
        ("ढाई लाख, सवा सौ और पौने दो हज़ार", "250000, 125 और 1750"),
        ("दो\u200c सौ", "200"),
        ("दो हज़ार साढ़े सात सौ लोग", "2750 लोग"),
        ("डेढ़ किलो आटा", "1.5 किलो आटा"),
        ("साढ़े तीन बजे या पौने बजे", "3:30 बजे या 12:45 बजे"),
        ("तीन दशमलव एक चार", "3.14"),
        ("दो दशमलव पच्चीस लाख", "225000"),
        ("पाँच पॉइंट मिले", "5 पॉइंट मिले"),
        ("शून्य शून्य सात", "007"),
        ("नाइन एट डबल ज़ीरो पाँच", "98005"),
        ("पिन है एक दो तीन", "पिन है 123"),
        ("नंबर अट्ठानवे बारह चालीस", "नंबर 981240"),
        ("मुझे दो किलो चीनी दो", "मुझे 2 किलो चीनी दो"),
        ("भेज दो पाँच सौ रुपये", "भेज दो 500 रुपये"),
        ("एक से दो घंटे", "1 से 2 घंटे"),
        ("कमरा नंबर एक सौ दो", "कमरा नंबर 102"),
        ("प्लेटफ़ॉर्म एक पर", "प्लेटफ़ॉर्म 1 पर"),
        ("एक अरब लोग", "1000000000 लोग"),
        ("बीस, तीस।", "20, 30।"),
        ("दो ह\u095bार", "2000"),
    ],
)
def test_counts_are_written_in_digits(spoken, written):
    assert with_digits(spoken) == written


@pytest.mark.parametrize(
    "text",
    [
        "एक दिन एक राजा आया",
        "वे एक दूसरे से मिले",
        "उसे जाने दो",
        "पानी दो भाई",
        "बता दो रुपये कहाँ हैं",
        "दे दो सौ रुपये",
        "मुझे पाँच सौ दो",
        "दो चार दिन",
        "दो तीन चार लोग",
        "दस पंद्रह हज़ार रुपये",
        "दो-तीन सौ रुपये",
        "सौ सौ के नोट",
        "सौ दो सौ रुपये",
        "सौ पचास रुपये",
        "पाँच सौ हज़ार रुपये",
        "दस हज़ार बीस हज़ार",
        "दो दो चार चार",
        "नौ दो ग्यारह",
        "चार चाँद लग गए",
        "कई हज़ार रुपये",
        "5 लाख बीस हज़ार",
        "लाख कोशिश की",
        "एक अरब व्यापारी",
        "उनकी नवासी आई",
        "तीन चौथाई हिस्सा",
        "एक सौ पचासवीं जयंती",
        "वन टू वन",
    ],
)
def test_other_number_words_stay(text):
    assert find_counts(text) == []


def test_no_number_reaches_over_a_break():
    assert with_digits("तीन सौ बीस लोग", breaks={7}) == "तीन सौ बीस लोग"
    assert with_digits("नौ आठ सात छह नौ आठ", breaks={10}) == "987 698"
