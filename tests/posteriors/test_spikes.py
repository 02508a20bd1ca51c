"""The odds of each edit must be those that summing over every path through the frames gives."""

from collections import defaultdict
from itertools import groupby, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import shabdseema
from shabdseema import Posteriors, Segmenter, posteriors
from shabdseema.posteriors import spikes as ctc
from shabdseema.posteriors.spikes import LEAST_ODDS, Spikes, single_edits

TOKENS = ["<pad>", "क", "म", "ल"]
BLANK = 0


def collapsed(path):
    return tuple(token for token, _ in groupby(path) if token != BLANK)


def sums_by_string(frames, left, right):
    """Each string's probability over `frames`, between the neighbours' peaks."""
    sums = defaultdict(float)
    for path in product(range(len(TOKENS)), repeat=len(frames)):
        sums[collapsed((*left, *path, *right))] += frames[np.arange(len(path)), path].prod()
    return sums


def brute_force(frames, spikes):
    peaks = [-1, *spikes.peaks, len(frames)]
    tokens = [(), *((int(column),) for column in spikes.columns), ()]
    odds = {}
    for spike, inserts in product(range(len(peaks) - 1), (False, True)):
        right = spike + 2 - inserts
        if right < len(peaks):
            sums = sums_by_string(
                frames[peaks[spike] + 1 : peaks[right]], tokens[spike], tokens[right]
            )
            greedy = () if inserts else tokens[spike + 1]
            for column in range(len(TOKENS)):
                if (middle := collapsed([column])) != greedy:
                    edited, as_it_is = (
                        tokens[spike] + each + tokens[right] for each in (middle, greedy)
                    )
                    odds[spike, inserts, column] = sums[edited] / sums[as_it_is]
    return {edit: value for edit, value in odds.items() if value >= LEAST_ODDS}


def found_odds(given_posteriors):
    edits = single_edits(given_posteriors, Spikes.of(given_posteriors))
    return {(spike, inserts, column): odds for spike, inserts, column, odds in edits.tolist()}


@given(st.integers(0, 10_000), st.integers(1, 5))
def test_single_edits_against_brute_force(seed, length):
    frames = np.random.default_rng(seed).dirichlet([4, 2, 2, 2], length)
    matrix = Posteriors(frames, TOKENS, blank=BLANK)
    assert found_odds(matrix) == pytest.approx(brute_force(frames, Spikes.of(matrix)), rel=1e-4)


def test_a_long_matrix_is_read_in_parts_with_the_same_result(monkeypatch):
    matrix = Posteriors(np.random.default_rng(0).dirichlet([4, 1, 1, 1], 300), TOKENS)
    whole = found_odds(matrix)
    monkeypatch.setattr(posteriors, "_CELLS_AT_ONCE", 28)
    assert found_odds(matrix) == pytest.approx(whole)


def spoken(*frames):
    """A frame and a blank for each token. A dict is a frame that is in doubt."""
    rows = [
        row if isinstance(row, dict) else {row: 1.0} for each in frames for row in (each, "<pad>")
    ]
    vocabulary = sorted({token for row in rows for token in row})
    matrix = np.array([[row.get(token, 1e-6) for token in vocabulary] for row in rows])
    return Posteriors(matrix / matrix.sum(axis=1, keepdims=True), vocabulary)


@pytest.mark.parametrize(
    ("sure", "in_doubt"),
    [
        ("र", {"र": 0.55, "प": 0.45}),
        ("<pad>", {"<pad>": 0.6, "प": 0.4}),
    ],
)
def test_a_letter_that_lost_narrowly_is_recovered(sure, in_doubt):
    start, end = [*"वह|"], [*"ानी|में|था"]
    assert "पानी" not in shabdseema.correct(spoken(*start, "र", *end)).text
    result = shabdseema.correct(spoken(*start, in_doubt, *end))
    assert result.text == "वह पानी में था"
    assert ctc.utterance_of(spoken(*start, sure, *end)).text == result.source


@pytest.mark.parametrize("line", ["वे आस+पास रहते हैं", "वह दिन+भर सोया", "यह लोक+सभा है"])
def test_the_engines_doubt_about_a_space_counts(line):
    def text(gap):
        before, after = line.replace(" ", "|").split("+")
        return shabdseema.correct(spoken(*before, gap, *after)).text

    assert text({"<pad>": 0.9999, "|": 0.0001}) == line.replace("+", "")
    assert text({"|": 0.9999, "<pad>": 0.0001}) == line.replace("+", " ")


def test_subwords_have_alternatives_too():
    doubt = {"▁रा": 0.55, "▁पा": 0.45}
    assert shabdseema.correct(spoken("▁वह", doubt, "नी", "▁में", "▁था")).text == "वह पानी में था"


def test_phones_give_timed_words_and_other_readings():
    heard = spoken("m", "ʊ", "ɟʰ", "eː", {"ɾ": 0.5, "p": 0.45}, "aː", "n", "i", "d", "oː")
    result = Segmenter(n_best=2).correct(heard)
    assert [(word.text, word.start_time) for word in result.words] == [
        ("मुझे", 0.0),
        ("पानी", 0.16),
        ("दो", 0.32),
    ]
    assert len(result.alternatives) == 2


def test_silence_gives_an_empty_line():
    assert shabdseema.correct(Posteriors([[9.0, 0, 0, 0]] * 3, TOKENS)).text == ""
