import subprocess
import sys
from itertools import pairwise

import pytest
from hypothesis import given

from shabdseema.hindi.alphabets import FIRST_NATIVE
from shabdseema.simulation import PROFILES
from shabdseema.testing import noisy_lines, phone_strings, sentences
from shabdseema.text.reading import read


@given(sentences(min_words=2, max_words=4))
def test_a_sentence_is_spaced_devanagari(sentence):
    assert 2 <= len(sentence.split(" ")) <= 4
    assert read(sentence, "devanagari").codes[:-1].min() >= FIRST_NATIVE


@given(phone_strings(sentences(min_words=3, max_words=3), spaced=True))
def test_phone_strings_can_keep_their_word_spaces(line):
    assert len(line.split(" ")) == 3
    assert read(line, "ipa").codes[:-1].min() >= FIRST_NATIVE


@given(noisy_lines(level=0))
def test_the_boundaries_cut_a_line_into_its_words(line):
    edges = pairwise([0, *line.boundaries, None])
    assert [line.text[start:end] for start, end in edges] == line.source.split()


@pytest.mark.parametrize("profile", PROFILES)
def test_noisy_lines_have_errors(profile):
    seen = []

    @given(noisy_lines(profile=profile))
    def collect(line):
        seen.append(bool(line.edits))

    collect()
    assert sum(seen) > len(seen) / 4


def test_no_example_has_to_load_a_kernel_or_a_part_of_the_model():
    program = """
import sys, shabdseema, shabdseema.testing as testing
from hypothesis import given, settings
lines = testing.sentences() | testing.phone_strings() | testing.noisy_lines().map(str)
opened = []
sys.addaudithook(lambda event, about: event == "open" and opened.append(str(about[0])))
@settings(derandomize=True, database=None, deadline=None, max_examples=40)
@given(lines)
def use(line):
    shabdseema.spot(line), shabdseema.segment(line), shabdseema.correct(line)
use()
print([name for name in opened if name.endswith((".part", ".nbi", ".nbc"))])
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"
