import itertools

import numpy as np
import pytest

from shabdseema.recognition.connected_words import (
    PhoneSegment,
    best_sequence,
    match_entries,
    sequence_score,
    snapped,
    stretch_of,
)
from shabdseema.recognition.viterbi import TimedWord

A, I_, K, M = range(4)
AKIM = [
    PhoneSegment(10, 30, A, I_, 0.9, is_vowel=True, is_unvoiced_consonant=False),
    PhoneSegment(30, 40, K, M, 0.8, is_vowel=False, is_unvoiced_consonant=True),
    PhoneSegment(40, 60, I_, A, 0.7, is_vowel=True, is_unvoiced_consonant=False),
    PhoneSegment(80, 90, M, K, 0.6, is_vowel=False, is_unvoiced_consonant=False),
]


@pytest.mark.parametrize(
    ("frame", "cut"), [(28, 30), (32, 30), (27, 27), (33, 33), (70, 80), (0, 10), (95, 90)]
)
def test_a_candidate_within_30_ms_of_a_phone_edge_moves_there(frame, cut):
    assert snapped(AKIM, frame) == cut


@pytest.mark.parametrize(
    ("start", "end", "doubts"),
    [
        (40, 90, [(K, 0), (K, 0.6)]),  # the vowel may be the consonant before it
        (30, 90, [(I_, 0), (A, 0.7), (K, 0.6)]),  # the consonant may be the vowel after it
        (10, 30, [(K, 0)]),
        (10, 40, [(I_, 0.9), (A, 0)]),
        (10, 60, [(I_, 0.9), (M, 0.8), (A, 0.7)]),  # a voiced consonant raises no doubt
    ],
)
def test_the_four_rules_for_unvoiced_consonants(start, end, doubts):
    stretch = stretch_of(AKIM, start, end, doubt_edges=True)
    assert [(it.second, it.reliability) for it in stretch] == doubts


def test_a_cut_inside_a_phone_divides_it():
    assert stretch_of(AKIM, 20, 50, doubt_edges=False) == [
        AKIM[0]._replace(start=20),
        AKIM[1],
        AKIM[2]._replace(end=50),
    ]


def test_matching_finds_the_best_pairing_of_segments_and_phones():
    similarities = np.random.default_rng(0).uniform(0, 1500, (4, 3))
    entries = [[0], [2, 1], [0, 1, 2], [1, 1, 0, 2, 0]]
    expected = [
        max(
            similarities[range(4), np.take(entry, pairing)].sum()
            - 500 * (len(entry) - len(set(pairing)))
            for pairing in itertools.combinations_with_replacement(range(len(entry)), 4)
        )
        for entry in entries
    ]
    phones = np.concatenate(entries, dtype=np.int32)
    firsts = np.cumsum([0, *map(len, entries)], dtype=np.int32)
    assert match_entries(similarities, phones, firsts) == pytest.approx(expected)


def test_a_sequence_scores_its_average_and_one_for_each_further_word():
    words = [TimedWord("", 0, 0, score) for score in (70, 74, 78)]
    assert [sequence_score(words[:count]) for count in (1, 2, 3)] == [70, 73, 76]


@pytest.mark.parametrize("max_words", [1, 2, 3, None])
@pytest.mark.parametrize("seed", range(3))
def test_the_best_sequence_is_the_best_of_all(seed, max_words):
    scores = np.random.default_rng(seed).uniform(60, 70, (101, 101))
    inner = [15, 30, 50, 70, 85]

    def match(start, end):
        return TimedWord("word", start, end, scores[start, end])

    sequences = [
        list(itertools.starmap(match, itertools.pairwise([0, *cuts, 100])))
        for count in range(max_words or 6)
        for cuts in itertools.combinations(inner, count)
    ]
    string = [AKIM[0]._replace(start=0, end=100)]
    found = best_sequence(string, dict.fromkeys([0, *inner, 100], 0.0), match, max_words)
    assert found == max(sequences, key=sequence_score)


def test_a_long_string_keeps_to_the_limit_on_words():
    string = [AKIM[0]._replace(start=0, end=900)]
    cut_costs = dict.fromkeys(range(0, 901, 50), 0.0)
    found = best_sequence(string, cut_costs, lambda *span: TimedWord("word", *span, 50), 2)
    assert (len(found) <= 2, found[0].start, found[-1].end) == (True, 0, 900)
