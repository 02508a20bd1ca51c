from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import shabdseema
from shabdseema import InputError, NotationWarning, spot
from shabdseema.clues import CLASSES, Clue
from shabdseema.testing import clue_sets, noisy_lines, phone_strings, sentences, words

LINES = sentences() | phone_strings() | noisy_lines().map(str)


def found(text, **options):
    return [(text[hit.start : hit.end], hit.refused_by) for hit in spot(text, **options)]


def test_a_hit_has_its_place_its_clue_and_its_boundaries():
    [hit] = spot("राजाकाबेटा")
    assert (hit.start, hit.end, hit.accepted, hit.boundaries) == (4, 6, True, (4, 6))
    assert hit.clue == Clue("का", "case", "both")


def test_a_refused_hit_names_its_lexical_clue():
    [hit] = spot("əd̪ʱjaːpɪkaːboːliː")
    assert (hit.accepted, hit.refused_by, hit.boundaries) == (False, "LC1", ())
    assert found("əd̪ʱjaːpɪkaːboːliː", verify=False) == [("kaː", None)]


@pytest.mark.parametrize(
    "clues", [["बेटा"], [Clue("बेटा", "noun")], {"noun": ["बेटा"]}, {"noun": "बेटा"}]
)
def test_clues_of_ones_own(clues):
    assert found("राजाकाबेटा", clues=clues) == [("बेटा", None)]


def test_classes_of_ones_own_and_a_clue_file(tmp_path):
    clues = {"noun": ["राजा", "बेटा"], "case": ["का"]}
    assert found("राजाकाबेटा", clues=clues, clue_classes="noun") == [("राजा", None), ("बेटा", None)]
    (path := tmp_path / "clues.tsv").write_text("राजा\n", "utf-8")
    assert found("rAjAkAbeTA", clues=path, notation="itrans") == [("rAjA", None)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"clues": ["ka"]}, "cannot be a clue"),
        ({"clues": [Clue("का", "case", "left")]}, "unknown side"),
        ({"clues": ["का", Clue("का", "case")]}, "keep one"),
        ({"clue_classes": ["noun"]}, "unknown clue class"),
        ({"notation": "urdu"}, "unknown notation"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        spot("राजा", **options)


def test_a_line_with_no_hindi_has_no_hits():
    assert spot("") == spot("12") == []
    with pytest.warns(NotationWarning):
        assert spot("plain words") == []


@given(LINES, clue_sets())
def test_hits_are_in_order_and_do_not_overlap(line, clues):
    hits = spot(line, clues=clues)
    assert all(0 <= hit.start < hit.end <= len(line) and hit.clue in clues for hit in hits)
    assert all(hit.end <= after.start for hit, after in pairwise(hits))


@given(words())
def test_a_clue_is_found_in_itself(word):
    assert found(word, clues=[word], verify=False) == [(word, None)]


@given(LINES)
def test_verification_refuses_hits_and_moves_none(line):
    assert [(hit.start, hit.end) for hit in spot(line)] == [
        (hit.start, hit.end) for hit in spot(line, verify=False) if hit.accepted
    ]


@given(LINES, st.sampled_from(CLASSES))
def test_only_the_chosen_class_is_found(line, name):
    assert {hit.clue.word_class for hit in spot(line, clue_classes=[name])} <= {name}


@given(sentences())
def test_the_clues_method_cuts_where_the_accepted_hits_say(sentence):
    line = sentence.replace(" ", "")
    cuts = {place for hit in spot(line) for place in hit.boundaries} - {0, len(line)}
    result = shabdseema.segment(line, method="clues")
    assert {word.start for word in result.words[1:]} == cuts
