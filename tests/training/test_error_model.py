from math import log

import numpy as np
import pytest

from shabdseema.decoder.observations import NOTHING
from shabdseema.hindi.alphabets import LETTERS, PHONEMES
from shabdseema.training.engines.alignment import HEARD, LOST_AFTER, LOST_BEFORE
from shabdseema.training.engines.error_model import fit_error_model, flat_error_model
from shabdseema.training.engines.learning import Aligned, commonest_confusions
from shabdseema.training.engines.pairs import Recogniser

KA, KHA, MA, LA, NA = LETTERS.encode("कखमलन")
FLAT = flat_error_model(LETTERS)


def aligned(pairs, notation="devanagari"):
    recogniser = Recogniser.of_texts("test", *zip(*pairs, strict=True), notation)
    return Aligned.of([recogniser], flat_error_model(recogniser.alphabet))


def fitted(pairs, prior=FLAT):
    return fit_error_model(aligned(pairs).alignment, prior)


def substitution(errors, before, after):
    tables = errors.tables
    return tables.substitute_after[before, KHA, KA] + tables.substitute_before[after, KHA, KA]


def test_alignment_finds_each_kind_of_edit():
    found = aligned([("कमला जल पीती घर", "खमला ल पीती घरर"), ("सरकार अब", "सरका अब")])
    alignment = found.alignment
    edits = alignment.steps[alignment.is_wrong()][["word", "meant", "kind"]].tolist()
    code = LETTERS.code
    assert edits == [
        (0, KA, HEARD),
        (1, code["ज"], LOST_BEFORE),
        (3, NOTHING, HEARD),
        (4, code["र"], LOST_AFTER),
    ]
    assert commonest_confusions(found) == "ख for क (1), ज lost (1), र added (1), र lost (1)"


def test_another_pronunciation_of_a_word_is_no_error():
    alignment = aligned([("कहना", "kəɦnaː"), ("कहना", "kɛːɦnaː")], "ipa").alignment
    assert not alignment.is_wrong().any()
    assert PHONEMES.decode(alignment.steps["meant"])[6] == "ɛː"


def test_costs_are_the_odds_of_each_edit_in_its_context():
    pairs = [("नकमल", "नखमल")] * 100 + [("नकमल", "नकमल"), ("लकमन", "लकमन"), ("खख", "खख")] * 400
    errors = fitted(pairs)
    assert substitution(errors, NA, MA) == pytest.approx(log(5), abs=0.2)
    assert substitution(errors, LA, MA) > substitution(errors, NA, MA) + 3
    assert errors.tables.delete[NA, MA, KA] > 5
    assert errors.level == pytest.approx(100 / 4400, abs=1e-3)


def test_a_few_lines_leave_the_prior_nearly_as_it_is():
    prior = fitted([("नकमल", "नखमल")] * 100 + [("नकमल", "नकमल")] * 400)
    adapted = fitted([("नकमल", "नकमल"), ("सरल", "सरल")], prior)
    for before, after in zip(prior.tables, adapted.tables, strict=True):
        assert np.abs(before - after).max() < 0.7
