import re
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.hindi.accents import ACCENTS
from shabdseema.hindi.alphabets import FIRST_NATIVE, PHONEMES
from shabdseema.hindi.pronunciation import pronounce, pronunciations
from shabdseema.text.reading import read
from shabdseema.text.writing import write

DEVANAGARI = st.text(st.characters(min_codepoint=0x900, max_codepoint=0x97F), max_size=12)


def ipa(phonemes):
    return unicodedata.normalize("NFC", write(phonemes, "ipa"))


def folded(phonemes):
    return PHONEMES.fold[list(phonemes)].tobytes()


def read_each(transcriptions):
    return read("\n".join(transcriptions), "ipa").codes.tobytes().split(b"\0")[:-1]


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("कमल", "kəməl"),
        ("कमला", "kəmlaː"),
        ("समझना", "səməd͡ʒʱnaː"),
        ("न", "nə"),
        ("मित्र", "mɪt̪r"),
        ("लोकसभा", "loːksəbʱaː"),
        ("अनुमति", "ənʊmət̪ɪ"),
        ("खटखटाना", "kʰəʈkʰəʈaːnaː"),
        ("पकड़कर", "pəkəɽkər"),
        ("दर्दनाक", "d̪ərd̪naːk"),
        ("अंक", "əŋk"),
        ("ठंडा", "ʈʰəɳɖaː"),
        ("संबंध", "səmbənd̪ʱ"),
        ("खींचना", "kʰĩːt͡ʃnaː"),
        ("शांति", "ʃaːnt̪ɪ"),
        ("करूँगा", "kəruːŋɡaː"),
        ("हैं", "ɦɛ̃ː"),
        ("ज्ञान", "ɡjaːn"),
        ("कृपा", "krɪpaː"),
        ("श्रृंगार", "ʃrɪŋɡaːr"),
        ("अतः", "ət̪əɦ"),
        ("दुःख", "d̪ʊkʰ"),
        ("डॉक्टर", "ɖɔːkʈər"),
        ("पढ़ाई", "pəɽʱaːiː"),
    ],
)
def test_main_pronunciation(word, expected):
    assert ipa(pronounce(word)) == expected


@pytest.mark.parametrize(
    ("word", "variant"),
    [
        ("मैंने", "mɛːnneː"),
        ("ज़िंदगी", "zɪnd̪əɡiː"),
        ("बच्चा", "bət̪t͡ʃaː"),
        ("कहना", "kɛːɦnaː"),
        ("सत्य", "sət̪jə"),
        ("गति", "ɡət̪iː"),
        ("गए", "ɡəjeː"),
        ("गये", "ɡəeː"),
        ("जमीन", "zəmiːn"),
        ("ज़मीन", "d͡ʒəmiːn"),
        ("फिल्म", "fɪlm"),
        ("लडका", "ləɽkaː"),
        ("पहले", "pəɦəleː"),
        ("हिंदी", "ɦĩːd̪iː"),
        ("वह", "ʋoː"),
    ],
)
def test_variant(word, variant):
    assert variant in [ipa(phonemes) for phonemes, _ in pronunciations(word)[1:]]


def test_a_native_word_gets_no_loan_sound():
    assert [ipa(phonemes) for phonemes, _ in pronunciations("जोड़")] == ["d͡ʒoːɽ"]


@pytest.mark.parametrize(
    ("typed", "clean"),
    [
        ("ल\u095cका", "लड़का"),
        ("क्\u200dया", "क्या"),
        ("अाम", "आम"),
        ("डाॅक्टर", "डॉक्टर"),
        ("बडे़", "बड़े"),
        ("हंै", "हैं"),
        ("हूँँ", "हूँ"),
    ],
)
def test_other_ways_to_type_a_word_sound_the_same(typed, clean):
    assert pronunciations(typed) == pronunciations(clean)


@given(DEVANAGARI | st.text(max_size=8))
def test_any_string_gives_distinct_weighted_phonemes(word):
    found = pronunciations(word)
    weights = [weight for _, weight in found]
    assert found[0] == (pronounce(word), 1.0)
    assert weights == sorted(weights, reverse=True)
    assert len({folded(phonemes) for phonemes, _ in found}) == len(found)
    assert all(FIRST_NATIVE <= code < len(PHONEMES) for phonemes, _ in found for code in phonemes)


@given(DEVANAGARI, st.sampled_from(list(ACCENTS)))
def test_every_accent_is_among_the_variants(word, accent):
    variants = [folded(phonemes) for phonemes, _ in pronunciations(word)]
    assert folded(pronounce(word, accent=accent)) in variants


def without_conventions(phonemes):
    """Fold what transcribers write differently for the same speech."""
    names = " ".join(PHONEMES.decode(folded(phonemes)))
    names = re.sub("ɳ(?= [ʈɖ])", "n", re.sub("ɪ$", "iː", re.sub("ʊ$", "uː", names)))
    return names.replace("t̪ t͡ʃ", "t͡ʃ t͡ʃ").replace("d̪ d͡ʒ", "d͡ʒ d͡ʒ")


def test_agrees_with_wikipron(data):
    rows = [
        line.split("\t") for line in (data / "pronunciations.tsv").read_text("utf-8").splitlines()
    ]
    listed = {}
    for (word, _), phonemes in zip(rows, read_each(row[1] for row in rows), strict=True):
        listed.setdefault(word, set()).add(without_conventions(phonemes))
    matches = [
        [without_conventions(phonemes) in expected for phonemes, _ in pronunciations(word)]
        for word, expected in listed.items()
    ]
    assert sum(match[0] for match in matches) / len(matches) > 0.95
    assert sum(map(any, matches)) / len(matches) > 0.97
    assert sum(map(len, matches)) / len(matches) < 1.7


def test_variants_cover_an_engine_s_running_words(data):
    lines = (data / "dev/news.tsv").read_text("utf-8").splitlines()[1:]
    words, spoken = (" ".join(line.split("\t")[n] for line in lines).split() for n in (0, 1))
    covered = [
        folded(heard) in [folded(phonemes) for phonemes, _ in pronunciations(word)]
        for word, heard in zip(words, read_each(spoken), strict=True)
    ]
    assert sum(covered) / len(covered) > 0.999
