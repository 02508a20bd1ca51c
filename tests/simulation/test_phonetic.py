import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.errors import InputError
from shabdseema.hindi.alphabets import FIRST_NATIVE, NASALISED, PHONEMES
from shabdseema.simulation import Simulator
from shabdseema.simulation.phonetic import RATED_RULES, corrupt, read_similarity

SENTENCE = "bət͡ʃt͡ʃõː neː ʋjəkt̪ɪ koː pəkkiː səɽək pər d̪ɔːɽt̪eː d̪eːkʰaː ɦɛː"
codes = st.lists(st.integers(0, len(PHONEMES) - 1)).map(lambda row: np.array(row, np.uint8))


def always(rule, line, notation="ipa"):
    simulator = Simulator(level=0, rates={rule: 1}, notation=notation, keep_spaces=True)
    return simulator.simulate(line).text


@pytest.mark.parametrize(
    ("rule", "said", "heard"),
    [
        ("long-stop", "pəkkaː ət͡ʃt͡ʃʰaː ənn", "pəkaː ət͡ʃʰaː ənn"),
        ("cluster", "ʃəkt̪ɪ st̪riː pəkkaː", "ʃət̪ɪ riː pəkkaː"),
        ("cluster", "ʊs kaː", "ʊs kaː"),
        ("trill", "raːm kər", "aːm kə"),
        ("semivowel", "jəɦ ʋɪʃəj", "aːɦ iːʃəj"),
        ("diphthong", "ɦɛ̃ː ɔːr", "ɦəɪ̃ əʊr"),
    ],
)
def test_rules_of_figure_4(rule, said, heard):
    assert always(rule, said) == heard


def test_a_split_diphthong_does_not_read_back_as_one():
    assert always("diphthong", "hai", "ascii") == "ha_i"


@pytest.mark.parametrize("level", [0.05, 0.25, 0.5])
def test_substitution_rate_is_the_level(level):
    results = list(Simulator(level=level, seed=1).simulate_many([SENTENCE] * 1500))
    replaced = [e.said for result in results for e in result.edits if e.rule == "substitution"]
    assert len(replaced) / sum(r.symbols for r in results) == pytest.approx(level, abs=0.006)


def test_vowels_are_replaced_30_per_cent_less_often():
    results = Simulator(level=0.3).simulate_many(["kaːmiː pəkaː"] * 6000)
    vowels = [PHONEMES.is_vowel[PHONEMES.code[e.said]] for r in results for e in r.edits]
    assert np.sum(vowels) / np.sum(np.logical_not(vowels)) == pytest.approx(0.7, abs=0.04)


def test_alternatives_come_six_to_three_to_one():
    clean = np.tile(np.array([PHONEMES.code["m"], 0], np.uint8), 30_000)
    noisy, _ = corrupt(clean, 1, np.random.default_rng(0))
    shares = np.bincount(noisy)[list(PHONEMES.encode(["n", "ɳ", "b"]))] / 30_000
    assert shares == pytest.approx([0.6, 0.3, 0.1], abs=0.01)


def test_a_rule_fires_at_its_own_rate():
    results = Simulator(level=0, rates={"trill": 0.2}).simulate_many(["kərə"] * 5000)
    assert np.mean([len(result.edits) for result in results]) == pytest.approx(0.2, abs=0.02)


@given(codes, st.floats(0, 1), st.integers(0, 9))
def test_corrupt_keeps_order_vowels_and_passed_through_matter(clean, level, seed):
    noisy, origins = corrupt(clean, level, np.random.default_rng(seed))
    assert (np.diff(origins) >= 0).all()
    assert noisy[noisy < FIRST_NATIVE].tolist() == clean[clean < FIRST_NATIVE].tolist()
    assert set(np.flatnonzero(PHONEMES.is_vowel[clean])) <= set(origins)


@given(st.lists(st.lists(st.sampled_from(["r", "k", "j", "kʰ", "ə"]), min_size=1), min_size=1))
def test_no_word_is_lost_when_every_rule_fires(words):
    line = " - ".join("".join(word) for word in words)
    rates = dict.fromkeys(RATED_RULES, 1)
    heard = Simulator(level=0, rates=rates, notation="ipa").simulate(line).text
    assert all(heard.split("-"))


def test_every_phoneme_has_one_to_six_alternatives_that_are_not_folded_into_it():
    for code, weights in enumerate(read_similarity()):
        if code >= FIRST_NATIVE and PHONEMES.symbols[code] != NASALISED:
            assert 1 <= np.count_nonzero(weights) <= 6
            assert PHONEMES.fold[code] not in PHONEMES.fold[weights > 0]


@pytest.mark.parametrize("row", ["kʰ\td͡ʒ", "kh\tj", "k^h,j"])
def test_a_users_matrix_in_ipa_or_ascii(tmp_path, row):
    (tmp_path / "matrix").write_text(row + "\n", "utf-8")
    simulator = Simulator(level=0.5, matrix=tmp_path / "matrix")
    assert simulator.simulate("kʰaːnaː").text == "d͡ʒaːnaː"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("k\tt\nk\tp", "line 2: 'k' has a row already"),
        ("k\tt\tt", "line 1: 't' is in this row twice"),
        ("k\t?", "line 1: '\\?' is not one phoneme"),
        ("k\tt p b d g m n", "more than 6"),
        ("# nothing", "no alternatives"),
    ],
)
def test_a_bad_matrix_is_refused(tmp_path, rows, message):
    (tmp_path / "matrix").write_text(rows, "utf-8")
    with pytest.raises(InputError, match=message):
        Simulator(matrix=tmp_path / "matrix")
