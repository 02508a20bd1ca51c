"""Even the boldest `correct` leaves numbers and negations as they are."""

from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shabdseema import Segmenter
from shabdseema.hindi.numbers import negation_words, negations, number_words
from shabdseema.simulation import Simulator

LINES = (Path(__file__).parents[2] / "corpora" / "sentences.txt").read_text("utf-8").splitlines()
BOLD = Segmenter(caution=0, error_level=0.4)
DAMAGED = Simulator(profile="ctc", level=3, keep_spaces=True).simulate_lines(LINES)
CARDINALS = [word for word, number in number_words().items() if number.kind == "cardinal"]


@pytest.mark.parametrize("frame", ["{}", "सर कार ने {} रुपय दिय", "वह मेरे {} स्त है"])
def test_no_spelling_of_a_number_is_changed(frame):
    words = list(number_words())[::7]
    for word, found in zip(words, BOLD.correct_lines(map(frame.format, words)), strict=True):
        assert word in found.split()


@pytest.mark.parametrize("frame", ["{} लोग आए", "मुझे {} रुपये दे दो", "कमरा नंबर {} खाली है"])
def test_a_right_line_with_a_number_is_left_whole(frame):
    lines = list(map(frame.format, CARDINALS))
    assert Segmenter().correct_lines(lines) == lines


def test_negations_are_neither_added_nor_removed():
    def count(line):
        return sum(word.strip("।,?!") in negation_words() for word in line.split())

    heard = Simulator(profile="ctc", level=3, keep_spaces=True).simulate_lines(LINES)
    heard += ["वह घर नई गया", "उस न कहा कि कर ना है", "वह नहीं किताब है", "मत दान कल होगा"]
    found = BOLD.correct_lines(heard)
    assert sum(map(count, heard)) > 20
    assert found != heard
    assert list(map(count, found)) == list(map(count, heard))


def test_a_negation_is_still_parted_from_the_next_word():
    assert Segmenter().correct("वह घर में नहींहै").text == "वह घर में नहीं है"


def test_a_common_word_is_not_taken_for_a_rare_one_of_the_same_letters():
    """The lexicon also holds हॊ, a slip of the keyboard that is matched as हो."""
    line = "अरे यार मेरा लैपटॉप हैंग हो रहा है"
    assert BOLD.correct_lines([line]) == [line]


def test_a_long_word_is_never_dropped():
    lines = ["वह घर जाता जाता है", "फोन हैंग हो गया", "यह किताब मेरी तेरी है"]
    assert [len(line.split()) for line in BOLD.correct_lines(lines)] == [5, 4, 5]


def test_a_short_word_is_not_swallowed_by_its_neighbours_repair():
    assert len(Segmenter().correct("घर में पानि हे").words) == 4


@settings(max_examples=60)
@given(data=st.data())
def test_numbers_and_negations_survive_any_damage_around_them(data):
    guarded = data.draw(st.sampled_from([*CARDINALS, *sorted(negation_words())]))
    words = data.draw(st.sampled_from(DAMAGED)).split()
    at = data.draw(st.integers(0, len(words)))
    # The next word may have lost its first letter, and so begin with a vowel sign.
    following = " ".join(words[at:])[data.draw(st.integers(0, 1)) :]
    line = " ".join([*words[:at], guarded, following])
    found = data.draw(st.sampled_from([BOLD, Segmenter()])).correct(line)
    spellings = next((each for each in negations() if guarded in each), {guarded})
    assert spellings & {word.text for word in found.words}


def test_they_survive_in_a_recording_whose_real_words_are_mended():
    def guarded(line):
        words = ["नहीं" if word in negation_words() else word for word in line.split()]
        return [word for word in words if word in CARDINALS or word == "नहीं"]

    heard = [f"{line} {number} नहीं" for line, number in zip(DAMAGED, CARDINALS[::5], strict=False)]
    for line, result in zip(heard, BOLD.correct_recording(heard), strict=True):
        assert not Counter(guarded(line)) - Counter(
            guarded(" ".join(it.text for it in result.words))
        )
