import pytest
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.hindi.counts import are_one_amount, find_counts, unsettled_words
from shabdseema.hindi.numbers import number_words
from shabdseema.hindi.numerals import quantity, read_word

CARDINALS = {int(n.value): word for word, n in number_words().items() if n.kind == "cardinal"}


def with_digits(text, breaks=(), as_in_print=False):
    for start, end, digits in reversed(find_counts(text, breaks, as_in_print)):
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
        "5 लाख लोग",
        "5 लाख 2019 में मिले",
        "लाख कोशिश की",
        "एक अरब व्यापारी",
        "उनकी नवासी आई",
        "तीन चौथाई हिस्सा",
        "पाँचवीं बार",
        "दादी की तेरहवीं",
        "दो सौ दसवीं के छात्र",
        "सवा दस की गाड़ी",
        "साढ़े नौ से दस के बीच",
        "सुबह डेढ़ पराठा खाया",
        "पाँच हज़ार पंद्रह अगस्त को मिले",
        "twenty twenty five people",
        "नाइन टू फाइव की नौकरी",
        "फिफ्टी टू हंड्रेड रुपीज़",
        "अप टू हंड्रेड रुपीज़",
        "दवा का सेवन सौ ग्राम",
        "उसका सेवन साल भर करें",
        "वन विभाग",
        "one of the best",
        "a few hundred rupees",
        "twenty first century",
        "फाइव थर्टी पर",
        "do teen char paanch",
        "कुल पाँच सौ\nबीस रुपये",
        "मुझे दो\nलोग आ रहे हैं",
        "वन टू वन",
    ],
)
def test_other_number_words_stay(text):
    assert find_counts(text) == []


def test_no_number_reaches_over_a_break():
    assert with_digits("तीन सौ बीस लोग", breaks={7}) == "तीन सौ बीस लोग"
    assert with_digits("नौ आठ सात छह नौ आठ", breaks={10}) == "987 698"


@pytest.mark.parametrize(
    ("spoken", "written"),
    [
        ("बीस से पच्चीस हज़ार रुपये", "20 से 25 हज़ार रुपये"),
        ("डेढ़ से दो लाख का खर्च", "1.5 से 2 लाख का खर्च"),
        ("एक से डेढ़ लाख", "1 से 1.5 लाख"),
        ("दो से ढाई हज़ार लोग", "2 से 2.5 हज़ार लोग"),
        ("साठ से लेकर सत्तर हज़ार तक", "60 से लेकर 70 हज़ार तक"),
        ("बीस से घटकर बारह लाख", "20 से घटकर 12 लाख"),
        ("दस और बीस हज़ार के बीच", "10 और 20 हज़ार के बीच"),
        ("दस, पंद्रह हज़ार रुपये", "10, 15 हज़ार रुपये"),
        ("बीस हज़ार या पच्चीस", "20 हज़ार या 25"),
        ("10 से पंद्रह हज़ार", "10 से 15 हज़ार"),
        ("दस से 15 हज़ार", "10 से 15 हज़ार"),
        ("दस से\nपंद्रह हज़ार", "10 से\n15 हज़ार"),
        ("दो सौ से तीन सौ करोड़", "200 से 300 करोड़"),
        ("सात या आठ सौ लोग", "7 या 8 सौ लोग"),
        ("ten to fifteen thousand rupees", "10 to 15 thousand rupees"),
        ("पचास से दो सौ रुपये", "50 से 200 रुपये"),
        ("सात सौ से तीन हज़ार रुपये", "700 से 3000 रुपये"),
        ("आठ हज़ार से नौ हज़ार", "8000 से 9000"),
        ("पचास लाख से एक करोड़ तक", "5000000 से 10000000 तक"),
    ],
)
def test_a_scale_that_two_numbers_may_share_stays_a_word(spoken, written):
    assert with_digits(spoken) == written


@pytest.mark.parametrize(
    ("spoken", "written"),
    [
        ("सुबह साढ़े आठ से शाम सवा छह बजे तक", "सुबह 8:30 से शाम 6:15 बजे तक"),
        ("डेढ़ से पौने तीन बजे तक", "1:30 से 2:45 बजे तक"),
        ("नौ बजे से साढ़े दस तक", "9 बजे से 10:30 तक"),
        ("रात को सवा नौ की बस", "रात को 9:15 की बस"),
        ("फाइव थर्टी बजे", "5:30 बजे"),
        ("सुबह ढाई से तीन किलो दूध", "सुबह 2.5 से 3 किलो दूध"),
        ("दो बजे से ढाई घंटे", "2 बजे से 2.5 घंटे"),
    ],
)
def test_a_time_is_no_decimal(spoken, written):
    assert with_digits(spoken) == written


@pytest.mark.parametrize(
    ("spoken", "written"),
    [
        ("थ्री थाउजेंड टू हंड्रेड रुपये", "3200 रुपये"),
        ("Two lakh fifty thousand rupees", "250000 rupees"),
        ("one hundred and twenty-five लोग", "125 लोग"),
        ("two point five lakh", "250000"),
        ("नंबर नाइंटी वन फोर्टी टू सिक्सटी", "नंबर 914260"),
        ("nine eight double zero one", "98001"),
        ("कोड चार ओ ओ सात है", "कोड 4007 है"),
        ("nineteen eighty four में", "1984 में"),
        ("ट्वेंटी ट्वेंटी फोर में", "2024 में"),
        ("टू फिफ्टी रुपीज़", "250 रुपीज़"),
        ("फाइव परसेंट", "5 परसेंट"),
        ("twenty first March को", "21 March को"),
        ("ट्वेंटी सेकंड रुको", "20 सेकंड रुको"),
    ],
)
def test_english_numbers_in_either_script(spoken, written):
    assert with_digits(spoken) == written


@pytest.mark.parametrize(
    ("spoken", "written"),
    [
        ("7 हज़ार 200 रुपये", "7200 रुपये"),
        ("5 लाख बीस हज़ार", "520000"),
        ("२ लाख ५० हज़ार", "250000"),
        ("पंद्रह आठ उन्नीस सौ सैंतालीस को", "15/8/1947 को"),
        ("दस मई दो हज़ार दो", "10 मई 2002"),
        ("एक सौ पचासवीं जयंती", "150वीं जयंती"),
        ("इक्कीसवीं सदी", "21वीं सदी"),
        ("तीन बटा आठ और दो सही एक बटा तीन", "3/8 और 2 1/3"),
        ("दस सही हैं", "10 सही हैं"),
        ("एक दशमलव पाँच शून्य", "1.50"),
        ("दो हज़ार दशमलव पाँच", "2000.5"),
        ("प्लस नाइन वन नौ आठ सात छह पाँच चार तीन दो एक शून्य", "+91 9876543210"),
        ("प्लस इक्यानवे 9876543210", "+91 9876543210"),
        ("दस प्लस इक्यानवे", "10 प्लस 91"),
    ],
)
def test_other_kinds_of_number(spoken, written):
    assert with_digits(spoken) == written


@pytest.mark.parametrize(
    ("spoken", "written"),
    [
        ("बारह हज़ार करोड़ रुपये", "12 हज़ार करोड़ रुपये"),
        ("पाँच सौ करोड़", "500 करोड़"),
        ("एक लाख पचास हज़ार रुपये", "1,50,000 रुपये"),
        ("दो करोड़ पचास लाख रुपये", "2 करोड़ 50 लाख रुपये"),
        ("डेढ़ लाख लोग और ढाई हज़ार रुपये", "1.5 लाख लोग और 2500 रुपये"),
        ("सवा लाख रुपये", "सवा लाख रुपये"),
        ("हज़ार रुपये", "हज़ार रुपये"),
        ("एक हज़ार करोड़ रुपये", "एक हज़ार करोड़ रुपये"),
        ("एक से दो लाख रुपये", "1 से 2 लाख रुपये"),
        ("fifty thousand rupees", "50,000 rupees"),
        ("पाँच प्रतिशत और 7 फीसदी", "5% और 7%"),
        ("पाँच से दस प्रतिशत", "5 से 10%"),
        ("दो से तीन प्रतिशत", "2 से 3%"),
        ("तीन लोग ढाई साल से पाँच बजे आते हैं", "तीन लोग ढाई साल से 5 बजे आते हैं"),
        ("दो से तीन दिन", "दो से तीन दिन"),
        ("साल दो हज़ार में", "साल 2000 में"),
        ("दो हज़ार चौबीस में 150000 लोग", "2024 में 1,50,000 लोग"),
        ("पिन कोड एक लाख दस हज़ार एक", "पिन कोड 110001"),
        ("दिल्ली 110001", "दिल्ली 110001"),
    ],
)
def test_numbers_as_print_has_them(spoken, written):
    assert with_digits(spoken, as_in_print=True) == written


@given(st.integers(10, 10**12))
def test_print_keeps_the_value(number):
    printed = with_digits(f"कुल {in_words(number)} रुपये", as_in_print=True)
    assert quantity([read_word(word) for word in printed.split()[1:-1]]) == number


WORDS = "एक दो दस सौ लाख सवा ढाई से बजे बटा सही दशमलव डबल ओ प्लस टू and hundred first 5 दसवीं मई घर ,"
TEXTS = st.lists(st.sampled_from([*WORDS.split(), "प्रतिशत", "twenty", "नंबर"]), max_size=9)


@given(TEXTS, st.booleans())
def test_counts_never_overlap(words, as_in_print):
    edges = [edge for count in find_counts(" ".join(words), (), as_in_print) for edge in count[:2]]
    assert edges == sorted(set(edges))


@given(TEXTS, TEXTS)
def test_later_words_change_only_the_unsettled_ones(words, later):
    words = [word for word in words if word != ","]
    settled = len(" ".join(words[: len(words) - unsettled_words(words)]))
    now, then = (find_counts(" ".join(text)) for text in (words, words + later))
    assert [c for c in now if c.start < settled] == [c for c in then if c.start < settled]


def test_a_stream_is_held_up_only_by_numbers():
    assert unsettled_words(["कुल", "दस", "से"]) == 2
    assert unsettled_words(["दस", "लोग", "आए"]) == unsettled_words(["घर", "से"]) == 0


def test_an_amount_holds_together():
    assert all(are_one_amount(*pair.split()) for pair in ("12 हज़ार", "दो सौ", "5 बजे।", "मई 2020"))
    assert not any(are_one_amount(*pair.split()) for pair in ("कुल 12", "12 में", "पहले दस"))
