import pytest
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.evaluation import evaluate
from shabdseema.hindi.counts import find_counts


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("सुंदर कंपनी ठंडा", "सुन्दर कम्पनी ठण्डा"),
        ("गए चाहिए जाएगी गई", "गये चाहिये जायेगी गयी"),
        ("बिल्कुल अर्थात्", "बिलकुल अर्थात"),
        ("छह चौरानवे", "छः चौरानबे"),
        ("OTP भेजो", "otp भेजो"),
        ("१२.५ किलो", "12.5 किलो"),
        ("2,50,000 रुपये", "दो लाख पचास हज़ार रुपये"),
        ("2.5 लाख रुपये", "ढाई लाख रुपये"),
        ("2.5 लाख रुपये", "250000 रुपये"),
        ("सन 1985 में", "सन उन्नीस सौ पचासी में"),
        ("कोड 0071 है", "कोड शून्य शून्य सात एक है"),
        ("1 या 2 दिन, 100 रुपये", "एक या दो दिन एक सौ रुपये"),
        ("10वीं कक्षा", "दसवीं कक्षा"),
        ("5 500", "पाँच पाँच सौ"),
        ("बस 8:15 बजे है", "बस सवा आठ बजे है"),
        ("7:00 बजे", "सात बजे"),
        ("छूट 12% है", "छूट बारह फ़ीसदी है"),
        ("दाम ₹40 है", "दाम चालीस रुपए है"),
        ("₹2.5 लाख मिले", "ढाई लाख रुपये मिले"),
        ("रु. 90 दो", "नब्बे रुपये दो"),
        ("डॉ. वर्मा", "डॉक्टर वर्मा"),
        ("2 1/3 कप", "दो सही एक बटा तीन कप"),
        ("150वीं जयंती", "एक सौ पचासवीं जयंती"),
        ("+91 98001", "प्लस नाइन वन nine eight double zero one"),
        ("मुझे [noise] चाय <unintelligible> दो", "<s> [संगीत] मुझे चाय दो </s>"),
    ],
)
def test_forgiven_both_ways(one, other):
    assert evaluate(one, other).wer > 0
    assert evaluate(one, other, lenient=True).wer == evaluate(other, one, lenient=True).wer == 0


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("500 रुपये", "पाँच हज़ार रुपये"),
        ("2.5 किलो", "25 किलो"),
        ("007", "7"),
        ("6:15 बजे", "पौने सात बजे"),
        ("₹5", "पाँच डॉलर"),
        ("पाँच प्रतिशत", "पाँच फ़ीसदी"),
        ("1015 लोग", "दस पंद्रह लोग"),
        ("<5 लोग और >", "और"),
        ("दो दशमलव 2.5", "2"),
        ("पहला दिन", "पहले दिन"),
        ("दस दिन", "दसवें दिन"),
        ("वह है", "वह हैं"),
        ("वह करता", "वह कर्ता"),
        ("ये लो", "ए लो"),
    ],
)
def test_real_errors_still_count(one, other):
    assert evaluate(one, other, lenient=True).wer > 0


WORDS = st.sampled_from(
    ["दो", "2", "सौ", "सो", "200", "२", "साढ़े", "नई", "नयी", "a", "A", "02", "दशमलव"]
)
LINES = st.lists(WORDS, max_size=8).map(" ".join)


@given(LINES, LINES)
def test_leniency_keeps_the_reference_and_adds_no_errors(reference, output):
    strict, lenient = evaluate(reference, output), evaluate(reference, output, lenient=True)
    assert lenient.words == strict.words
    assert lenient.word_errors <= strict.word_errors


SPOKEN = "दो नौ दस इक्यानवे सौ हज़ार लाख सवा ढाई से बजे बटा दशमलव डबल प्रतिशत नंबर मई बीसवीं"
SPOKEN += " टू twenty five hundred and first रुपये"


@given(st.lists(st.sampled_from(SPOKEN.split()), max_size=6).map(" ".join), st.booleans())
def test_every_number_that_we_write_is_forgiven(spoken, as_in_print):
    written = spoken
    for start, end, digits in reversed(find_counts(spoken, (), as_in_print)):
        written = written[:start] + digits + written[end:]
    assert evaluate(spoken, written, lenient=True).wer == 0
    assert evaluate(written, spoken, lenient=True).wer == 0
