from math import log

import numpy as np
import pytest

from shabdseema.hindi.alphabets import LETTERS
from shabdseema.text.reading import read
from shabdseema.training.alignment import GAP, align, spaced_codes
from shabdseema.training.pairs import Recogniser

KA, KHA, MA, LA, NA = LETTERS.encode("कखमलन")


def test_alignment_pairs_like_with_like():
    said, heard = (spaced_codes(read(text, "devanagari")) for text in ("कमी, है", "खीहै"))
    alignment = align(said, heard, LETTERS)
    assert alignment.meant.tolist() == said.tolist()
    assert (alignment.heard == GAP).sum() == 2
    assert np.array_equal(alignment.heard[alignment.heard != GAP], heard)
    assert alignment.heard[2] == LETTERS.code["ी"]


def test_costs_are_the_odds_of_each_edit_in_its_context():
    pairs = [("नकमल", "नखमल")] * 100 + [("नकमल", "नकमल"), ("लकमन", "लकमन"), ("खख", "खख")] * 400
    channel = Recogniser(pairs, "devanagari").channel()
    costs = channel.costs

    def substitution(before, after):
        return costs.substitute_after[before, KHA, KA] + costs.substitute_before[after, KHA, KA]

    assert substitution(NA, MA) == pytest.approx(log(4), abs=0.2)
    assert substitution(LA, MA) > substitution(NA, MA) + 3
    assert costs.delete[NA, MA, KA] > 5
    assert channel.level == pytest.approx(100 / 4400, abs=1e-3)
