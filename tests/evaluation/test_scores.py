import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.errors import InputError
from shabdseema.evaluation import Scores, evaluate, normalise

lines = st.text("abc  ", max_size=30)


def test_counts_boundaries_words_and_characters():
    scores = evaluate(["राम ने रोटी खाई"], ["रामने रोटी खा ई"])
    assert scores == Scores(1, 3, 3, 2, 4, 4, 15, 2)
    assert (scores.wer, scores.cer) == (100, pytest.approx(200 / 15))


def test_located_is_recall_and_correct_is_precision():
    scores = evaluate("a b c d e", "a bcde")
    assert (scores.located, scores.correct, scores.f1) == (25, 100, 40)


def test_rates_are_over_the_whole_set():
    assert evaluate(["a", "a b c"], ["x", "a b c"]).wer == 25


@pytest.mark.parametrize(
    ("reference", "output", "shared"),
    [
        ("राम ने रोटी खाई", "लाम ने ओटी खाइ", 3),
        ("ab bc", "a bc", 1),
        ("ab bc", "ab c", 1),
        ("abc def", "ab cdex", 0),
        ("ab cd ef", "ab ef", 1),
        ("ab cd", "ab xyz cd", 1),
        ("kʰaː t̪ʰiː", "kə piː", 1),
        ("राम ने रोटी खाई", "laːm neːroːʈiː kʰaːiː", 2),
        ("राम ने रोटी खाई", "ra: mne: ro:Ti:k^ha:i:", 1),
    ],
)
def test_boundaries_are_matched_across_different_symbols(reference, output, shared):
    assert evaluate(reference, output).shared_boundaries == shared


def test_phones_get_no_credit_as_devanagari_words():
    assert evaluate("राम ने", "raːm neː").wer == 100


@pytest.mark.parametrize(
    ("reference", "output", "f1", "wer"),
    [
        ("", "", 100, 0),
        ("।", "", 100, 0),
        ("", "a b", 0, 200),
        ("a b", "", 0, 100),
        ([], [], 100, 0),
    ],
)
def test_empty_lines(reference, output, f1, wer):
    scores = evaluate(reference, output)
    assert (scores.f1, scores.wer) == (f1, wer)


def test_unequal_line_counts_are_refused():
    with pytest.raises(InputError, match="reference has 1 lines and the output has 3"):
        evaluate(["a"], iter("abc"))
    with pytest.raises(InputError, match="reference has 2 lines and the output has 0"):
        evaluate(["a", "b"], [])


def test_a_missing_value_is_refused():
    with pytest.raises(InputError, match="line 2"):
        evaluate(["a", "b"], ["a", None])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("  \u095bरा, हँसो\u200d । ", "जरा हंसो"),
        ("घर\u00a0चलो |", "घर चलो"),
        ("माता-पिता आए।फिर गए", "माता पिता आए फिर गए"),
        ("U.N. का note: यह", "U N का note यह"),
        ("ra:m pe.D: ɦɛ̃ː.", "ra:m pe.D ɦɛ̃ː"),
    ],
)
def test_normalise(text, expected):
    assert normalise(text) == expected


@given(st.text())
def test_any_line_is_perfect_against_itself(line):
    scores = evaluate([line], [line])
    assert (scores.f1, scores.wer, scores.cer) == (100, 0, 0)


@given(lines, lines)
def test_boundaries_match_one_to_one(reference, output):
    scores = evaluate(reference, output)
    assert scores.shared_boundaries <= min(scores.true_boundaries, scores.output_boundaries)


@given(st.lists(st.tuples(st.sampled_from("ab"), st.booleans(), st.booleans())))
def test_the_same_symbols_are_compared_gap_by_gap(symbols):
    reference = "".join(" " * true + letter for letter, true, _ in symbols)
    output = "".join(" " * given + letter for letter, _, given in symbols)
    shared = sum(true and given for _, true, given in symbols[1:])
    assert evaluate(reference, output).shared_boundaries == shared


def test_scoring_does_not_load_pandas():
    code = "import sys, shabdseema.evaluation; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(("column", "wer"), [(1, 23.6), (2, 19.2)])
def test_known_error_rates_of_a_real_recogniser(data, column, wer):
    rows = [row.split("\t") for row in (data / "asr/dev.tsv").read_text("utf-8").splitlines()[1:]]
    assert round(evaluate([row[0] for row in rows], [row[column] for row in rows]).wer, 1) == wer
