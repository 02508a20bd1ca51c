"""Floors on the project's own sentences, so that a clone with no data notices a worse model."""

from pathlib import Path

import pytest

from shabdseema import Segmenter
from shabdseema.evaluation import evaluate
from shabdseema.simulation import Simulator

LINES = (Path(__file__).parents[1] / "corpora" / "sentences.txt").read_text("utf-8").splitlines()


@pytest.mark.parametrize(("method", "floor"), [("lexical", 99.6), ("fast", 99.3)])
def test_boundaries_in_clean_text(method, floor):
    found = Segmenter(method=method).segment_lines(line.replace(" ", "") for line in LINES)
    assert evaluate(LINES, found).f1 >= floor


@pytest.mark.parametrize(
    ("errors", "most_wer"),
    [
        ({"level": 0, "keep_spaces": True}, 0.2),
        ({"level": 0, "to": "ipa"}, 1.3),
        ({"level": 0.25, "to": "ipa"}, 10.8),
        ({"profile": "phones"}, 20.2),
        ({"profile": "ctc"}, 12.4),
    ],
    ids=str,
)
def test_word_errors_after_correct(errors, most_wer):
    heard = Simulator(**errors).simulate_lines(LINES)
    assert evaluate(LINES, Segmenter().correct_lines(heard)).wer <= most_wer
