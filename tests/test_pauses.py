"""No word spans a pause or two speakers, and an estimated time is marked."""

import warnings

import pytest

from shabdseema import Segmenter, Token, Utterance


def spoken(labels, at, space=" ", gap=0.0, **marks):
    """Labels of 0.25 s each. The one at index `at` follows the gap, and has the marks."""
    tokens, offset = [], 0
    for index, label in enumerate(labels):
        start = index / 4 + gap * (index >= at)
        own = marks if index == at else {"speaker": "A"}
        end = offset + len(label)
        tokens.append(Token(offset, end, start_time=start, end_time=start + 0.25, **own))
        offset = end + len(space)
    return Utterance(space.join(labels), tokens=tuple(tokens))


@pytest.mark.parametrize("run", ["segment", "correct"])
@pytest.mark.parametrize("cut", [{"gap": 0.5}, {"speaker": "B"}, {"starts_word": True}])
@pytest.mark.parametrize(
    ("labels", "at", "space"),
    [
        (["सर", "कार", "ने", "कहा"], 1, " "),
        (list("सरकारनेकहा"), 2, ""),
        ("s ə r k aː r n eː k ə ɦ aː".split(" "), 3, ""),  # noqa: SIM905
    ],
)
def test_a_word_begins_where_one_must(run, cut, labels, at, space):
    def starts(utterance):
        return [word.start for word in getattr(Segmenter(), run)(utterance).words]

    utterance = spoken(labels, at, space, **cut)
    assert utterance.tokens[at].start in starts(utterance)
    assert utterance.tokens[at].start not in starts(spoken(labels, at, space))


def test_a_late_vowel_sign_stays_in_its_word():
    assert Segmenter().segment(spoken(list("घरमें"), 3, "", gap=2)).text == "घर में"


def test_only_a_cut_inside_a_token_is_an_estimate():
    words = Segmenter().segment(spoken(["घरमें", "पानी", "है।"], 0)).words
    assert [(word.start_time, word.end_time, word.times_estimated) for word in words] == [
        (0, 0.1, True),
        (0.1, 0.25, True),
        (0.25, 0.5, False),
        (0.5, 0.75, False),
    ]


def test_the_placeholders_that_dask_tries_draw_no_warning():
    with warnings.catch_warnings(action="error"):
        assert Segmenter().segment_lines(["a", "b", "foo"]) == ["a", "b", "foo"]
