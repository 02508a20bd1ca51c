import pytest

import shabdseema


@pytest.mark.parametrize("method", ["lexical", "fast"])
@pytest.mark.parametrize(
    "expected",
    [
        "दुकान 24/7 खुली है। दाम ₹1,250.50 है।",
        "समय: दस बजे",
        "मेरा OTP ४५६७ है",
        'उसने कहा, "मैं जा रहा हूँ।" वह चला गया।',
        "भारत (एक देश) बड़ा है",
        "वह धीरे-धीरे चला",
        "वह बी.बी.सी. में है",
        "वह 10वीं कक्षा में है",
        "कीमत 50% बढ़ी",
        "पानी लाओ| चाय पियो|",
        "वह आया 🙂 और गया",
    ],
)
def test_spaces_around_marks_and_numbers(expected, method):
    assert shabdseema.segment(expected.replace(" ", ""), method=method).text == expected
    assert shabdseema.segment(expected, method=method).text == expected


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("  घर   में  ", "घर में"),
        ("घर\u00a0में", "घर में"),
        ("घरमें\tपानी है\r", "घर में\tपानी है\r"),
        ("यह है , वह नहीं ।", "यह है , वह नहीं ।"),
        ("घरमें\nपानीहै", "घर में\nपानी है"),
        ("ज ़रूर आना", "ज़रूर आना"),
    ],
)
def test_given_white_space(line, expected):
    assert shabdseema.segment(line).text == expected
