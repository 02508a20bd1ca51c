import pickle
import random
import subprocess
import sys
import unicodedata
from concurrent.futures import ThreadPoolExecutor
from itertools import count, islice, pairwise
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import shabdseema
from shabdseema import InputError, NotationWarning, Segmenter, Token, Utterance
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.simulation import Simulator
from shabdseema.testing import noisy_lines
from shabdseema.text.notations import NOTATIONS

pytestmark = pytest.mark.filterwarnings("ignore::shabdseema.NotationWarning")

LINES = (Path(__file__).parents[1] / "corpora" / "sentences.txt").read_text("utf-8").splitlines()
UNSPACED = [line.replace(" ", "") for line in LINES]
PIECES = [*'कखगरमनहैअआािे्ं़ \u200d\u00a0।,."(-1१aəɪʃːʰ̃|\n\t', "में", "के", "है", "kʰaː", "sil", "<unk>"]
TEXTS = (
    st.text() | noisy_lines().map(str) | st.lists(st.sampled_from(PIECES), max_size=30).map("".join)
)
METHODS = st.sampled_from(["lexical", "fast", "clues"])
ANY_NOTATION = st.sampled_from(["auto", "auto", *NOTATIONS])


def without_spaces(text):
    return "".join(character for character in text if unicodedata.category(character) != "Zs")


@pytest.fixture(scope="module")
def varied():
    """Lines of every regime and several notations, mixed."""
    kinds = (
        UNSPACED,
        Simulator(profile="ctc").simulate_lines(LINES),
        Simulator(level=0.25, to="ipa").simulate_lines(LINES),
        Simulator(level=0.2).simulate_lines(LINES),
        Simulator(level=0, to="iso").simulate_lines(LINES),
        [""] * len(LINES),
    )
    return [line for lines in zip(*kinds, strict=True) for line in lines][:720]


def test_the_shortcuts():
    assert shabdseema.segment("रामनेरोटीखाई").text == "राम ने रोटी खाई"
    result = shabdseema.correct("raːmneːloːʈiːkʰaːiː")
    assert result.text == "राम ने रोटी खाई"
    assert [word.repaired for word in result.words] == [False, False, True, False]


@given(TEXTS, METHODS, ANY_NOTATION)
def test_segment_changes_nothing_but_spaces(text, method, notation):
    segmenter = Segmenter(method=method, notation=notation)
    result = segmenter.segment(text)
    assert without_spaces(result.text) == without_spaces(text)
    assert segmenter.segment_lines([text]) == [result.text]


@given(TEXTS, METHODS, ANY_NOTATION)
def test_offsets_slice_back_to_the_input(text, method, notation):
    words = Segmenter(method=method, notation=notation).segment(text).words
    assert [without_spaces(text[word.start : word.end]) for word in words] == [
        w.text for w in words
    ]
    assert all(one.end <= other.start for one, other in pairwise(words))
    assert all(0 <= word.confidence <= 1 and word.text for word in words)


@given(TEXTS, METHODS)
def test_subsentences_tile_the_line(text, method):
    result = Segmenter(method=method).segment(text)
    assert "".join(text[start:end] for start, end in result.subsentences) == text
    cuts = {start for start, _ in result.subsentences[1:]}
    assert cuts <= {word.start for word in result.words}


@given(TEXTS, ANY_NOTATION)
def test_correct_gives_its_words_in_order_and_its_text_first(text, notation):
    result = Segmenter(notation=notation, n_best=2, explain=True).correct(text)
    rest = result.text
    for word in result.words:
        rest = rest[rest.index(word.text) + len(word.text) :]
    assert result.alternatives[0].text == result.text
    assert result.text.count("\n") == text.count("\n")


@pytest.mark.parametrize("verb", ["segment", "correct"])
def test_batching_and_threads_change_nothing(varied, verb):
    one_by_one = list(map(getattr(Segmenter(), verb), varied))
    assert list(getattr(Segmenter(jobs=2), f"{verb}_many")(varied)) == one_by_one
    assert getattr(Segmenter(jobs=3), f"{verb}_lines")(varied) == [r.text for r in one_by_one]


def test_threads_may_share_a_segmenter(varied):
    segmenter = Segmenter(words=["झुंपलखोर"])
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(segmenter.segment, varied)) == list(segmenter.segment_many(varied))


def test_no_word_is_broken_at_a_seam_of_a_long_line():
    phrase = "सरकार ने प्रधानमंत्री की घोषणा का स्वागत किया"
    line = phrase.replace(" ", "") * 5000
    expected = " ".join([phrase] * 5000)
    for options in ({}, {"jobs": 2}, {"method": "fast"}):
        assert Segmenter(**options).segment_lines([line]) == [expected]


@pytest.mark.parametrize("line", ["क" * 40_000, "ा" * 40_000, "1" * 40_000, "ɪ" * 40_000])
def test_a_long_line_with_no_words_comes_through(line):
    assert Segmenter().segment(line).text.replace(" ", "") == line


def test_an_overlong_line_is_refused():
    with pytest.raises(InputError, match="10,000,000"):
        shabdseema.segment("क" * 10_000_001)


def test_streams_are_read_lazily():
    endless = ("घरमें" for _ in count())
    assert [r.text for r in islice(Segmenter().segment_many(endless), 2)] == ["घर में"] * 2


@pytest.mark.parametrize("dtype", [object, "string", "str"])
def test_a_series_with_missing_values(dtype):
    series = pd.Series(["घरमें", None, ""], dtype=dtype)
    assert [r and r.text for r in Segmenter().segment_many(series)] == ["घर में", None, ""]
    first, missing, last = Segmenter().correct_lines(series)
    assert (first, pd.isna(missing), last) == ("घर में", True, "")


def test_it_pickles_as_its_options():
    segmenter = Segmenter(words=["झुंपलखोर"], n_best=2)
    result = segmenter.segment("वहझुंपलखोरगया")
    pickled = pickle.dumps(segmenter)
    assert len(pickled) < 1000
    assert pickle.loads(pickled).segment("वहझुंपलखोरगया") == result


def test_an_unknown_word_is_whole_and_marked():
    words = shabdseema.segment("उसनेफ्लोंझकोबुलाया").words
    assert [word.text for word in words] == ["उसने", "फ्लोंझ", "को", "बुलाया"]
    assert [word.known for word in words] == [True, False, True, True]


def test_noise_seldom_spoils_its_neighbours():
    rng, segmenter = random.Random(0), Segmenter()
    kept = []
    for words in map(str.split, segmenter.segment_lines(UNSPACED)):
        noise = "".join(rng.choice("ञङझढणठछघष") + rng.choice("्ॉृौ") for _ in range(2)) + "ङ"
        at = rng.randrange(len(words))
        found = segmenter.segment("".join([*words[:at], noise, *words[at:]])).text.split()
        kept.append(set(words) <= set(found))
    assert sum(kept) >= 0.9 * len(kept)


def test_an_unknown_word_in_phones_is_written_in_devanagari():
    word = shabdseema.correct("ʋəɦ d͡ʒʱɪŋɡʊʈʈaː ɡəjaː", error_level=0).words[1]
    assert (word.text, word.known) == ("झिंगुट्टा", False)


@pytest.mark.parametrize("method", ["lexical", "fast"])
def test_own_words_overrule_the_scorer(method):
    line, name = "हमनेसबकामसेवाकोबुलाया", "सबकामसेवा"
    assert name not in Segmenter(method=method).segment(line).text.split()
    result = Segmenter(method=method, words=[name]).segment(line)
    assert result.text == f"हमने {name} को बुलाया"
    assert result.words[1].known


def test_own_words_are_found_in_misheard_phones():
    result = shabdseema.correct("ʋəɦd͡ʒʱʊmpərkʰoːrɡəjaː", words={"झुंपलखोर": 3})
    assert result.text == "वह झुंपलखोर गया"


@pytest.mark.parametrize(
    ("notation", "line"),
    [
        ("itrans", "rAmakalagharagayA"),
        ("itrans", "rAmkalghargayA"),
        ("wx", "rAmakalaGaragayA"),
        ("auto", "rāmakalagharagayā"),
        ("auto", "ra:mkalg^hargaya:"),
        ("auto", "r aː m | k ə l sil ɡʱ ə r ɡ ə j aː sp"),
    ],
)
def test_romanisations_may_spell_letters_or_sounds(notation, line):
    assert shabdseema.correct(line, notation=notation).text == "राम कल घर गया"


@pytest.mark.parametrize("said", ["क्या हुआ", "पानी दो", "वह आया", "उसने कहा कि", "घर पर है"])
def test_a_short_line_gets_its_lost_spaces_back(said):
    assert shabdseema.correct("".join(said.rsplit(" ", 1))).text == said


def test_a_doubled_phone_heard_once_is_given_to_both_words():
    assert shabdseema.correct("ʊ s ə m ə j ʋ ə ɦ ɡʱ ə r p ə r t̪ʰ aː").text == "उस समय वह घर पर था"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("line", ["  plain  English ", "esjk uke jke gS", "میرا نام"])
def test_a_line_of_no_known_notation_is_left_with_a_warning(line):
    with pytest.warns(NotationWarning):
        assert shabdseema.correct(line).text == line


def test_spelling_variants_are_not_errors():
    line = "वे हिन्दी के लिये ज़रूर गये हैं और सम्बन्ध बनाये"
    assert shabdseema.correct(line, caution=0).text == line


@pytest.mark.parametrize("line", ["आगे बढ़ो।", "क्या आप लोन लेना चाहेंगे?", "वह बिल्कुल ठीक है"])
def test_a_right_word_is_not_swapped_for_a_commoner_one(line):
    assert shabdseema.correct(line).text == line


def test_caution_trades_repairs_for_safety():
    heard = Simulator(profile="ctc").simulate_lines(LINES[:80])
    repairs = [
        sum(
            word.repaired
            for result in Segmenter(caution=c).correct_many(heard)
            for word in result.words
        )
        for c in (0, 0.5, 0.95, 1)
    ]
    assert repairs[0] > repairs[1] > repairs[2] > repairs[3] == 0


@pytest.mark.parametrize("line", ["raːmneːloːʈiːkʰaːiː", "सडक पर दूर्घटना हो गई"])
def test_n_best_readings_are_distinct_and_ranked(line):
    readings = shabdseema.correct(line, n_best=4).alternatives
    shares = [reading.probability for reading in readings]
    assert len({reading.text for reading in readings}) == 4
    assert shares == sorted(shares, reverse=True)
    assert 0.3 < sum(shares) <= 1


def phones(*tokens):
    """An utterance of phones, where a dict is one with several candidates."""
    text, listed = "", []
    for token in tokens:
        candidates = tuple(token.items()) if isinstance(token, dict) else ((token, 0.99),)
        listed.append(Token(len(text), len(text := text + candidates[0][0]), candidates=candidates))
    return Utterance(text, tokens=tuple(listed))


def test_the_engines_candidates_are_used():
    start, end = ["m", "ʊ", "d͡ʒʱ", "eː"], ["aː", "n", "iː", "t͡ʃ", "aː", "ɦ", "ɪ", "eː"]
    assert "पानी" not in shabdseema.correct(phones(*start, "r", *end)).text
    assert shabdseema.correct(phones(*start, {"r": 0.5, "p": 0.45}, *end)).text == "मुझे पानी चाहिए"
    blank = phones(*start, "p", {"ʃ": 0.5, "": 0.45}, *end)
    assert shabdseema.correct(blank).text == "मुझे पानी चाहिए"


def test_merged_and_split_words_get_times():
    spans = [(0, 5, 0.0, 1.0), (6, 8, 1.5, 1.7), (9, 12, 1.7, 2.0)]
    tokens = tuple(Token(a, b, start_time=start, end_time=end) for a, b, start, end in spans)
    words = shabdseema.segment(Utterance("घरमें सर कार", tokens=tokens, id="u")).words
    assert [(word.text, word.start_time, word.end_time) for word in words] == [
        ("घर", 0.0, 0.4),
        ("में", 0.4, 1.0),
        ("सरकार", 1.5, 2.0),
    ]


def test_explain_names_the_clues_and_the_evidence():
    words = shabdseema.segment("अध्यापिकानेरामको देखा", explain=True).words
    assert ("का", "LC1") in words[0].evidence.refused
    assert words[0].evidence.scorer == 0
    assert "को" in words[3].evidence.fired
    assert min(words[3].evidence.clues, words[3].evidence.scorer, words[4].evidence.space) > 0


def test_syllable_edges_keep_a_plain_result():
    assert shabdseema.correct("raːmneːroːʈiːkʰaːiː", syllable_edges=True).text == "राम ने रोटी खाई"


@pytest.mark.parametrize(
    "options",
    [
        {"method": "slow"},
        {"notation": "urdu"},
        {"error_level": 0.9},
        {"error_level": "high"},
        {"profile": "whisper"},
        {"caution": -1},
        {"jobs": 0},
        {"n_best": 1.5},
        {"words": ["two words"]},
        {"clue_classes": ["nouns"]},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        Segmenter(**options)


def test_bad_lines_are_refused():
    with pytest.raises(InputError, match="not text"):
        Segmenter().segment_lines(["घर", 3])
    with pytest.raises(InputError, match="list of lines"):
        Segmenter().segment_many("घर")


def test_text_work_imports_nothing_heavy():
    heavy = "{'pandas', 'matplotlib', 'soundfile', 'rich', 'sklearn', 'shabdseema.prosody'}"
    code = f"import sys, shabdseema; shabdseema.correct('घर में'); print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize("probability", [-0.7, float("inf"), float("nan"), 45])
def test_candidates_must_have_probabilities(probability):
    with pytest.raises(InputError, match=r"'p' has the probability .*exp\(\)"):
        shabdseema.correct(phones("m", "ʊ", {"r": 0.5, "p": probability}, "aː"))


def test_each_reading_keeps_its_own_probability():
    heard = Simulator(level=0.25, to="ipa").simulate_lines(LINES[:60])
    plain, few, many = (list(Segmenter(n_best=n).correct_many(heard)) for n in (1, 2, 5))
    for one, two, five in zip(plain, few, many, strict=True):
        assert one.text == five.text == five.alternatives[0].text
        shares = [reading.probability for reading in five.alternatives]
        assert shares == sorted(shares, reverse=True)
        # A wider search may spread the probability over more readings, but not reorder them.
        odds = [
            each.alternatives[1].probability / each.alternatives[0].probability
            for each in (two, five)
        ]
        if two.alternatives[1].text == five.alternatives[1].text:
            assert odds[0] == pytest.approx(odds[1], rel=1e-3)


def test_a_long_line_has_other_readings_too():
    line = "".join(UNSPACED) * 3
    readings = Segmenter(n_best=3).segment(line).alternatives
    assert len({reading.text for reading in readings}) == 3
    assert {reading.text.replace(" ", "") for reading in readings} == {line}


def test_explain_shows_each_source_at_the_weight_that_it_had():
    def evidence(method):
        return shabdseema.segment("रामकोबुलाओ", method=method, explain=True).words[1].evidence

    lexical, fast, clues = map(evidence, ("lexical", "fast", "clues"))
    weights = Resources(Options()).profiles()["letters-clean"].weights
    assert (fast.clues, clues.scorer) == (0, 0)
    assert lexical.clues == pytest.approx(weights["clues"] * clues.clues, abs=0.01)
    assert lexical.scorer == pytest.approx(weights["scorer"] * fast.scorer, abs=0.01)
