from zlib import crc32

import numpy as np

from shabdseema.decoder.forms import letters_of
from shabdseema.decoder.lattice import EDGE, UNKNOWN
from shabdseema.decoder.lexicon import Entries
from shabdseema.rescoring.confusions import (
    DIFFERENCE,
    PAIR,
    TARGET,
    ConfusionCounts,
    confusion_keys,
    word_key,
)
from shabdseema.text.reading import read

WORDS = letters_of(["हैं", "थीं", "थे"])
FORMS = Entries.of([(codes, word, 0.0) for word, codes in enumerate(WORDS, 5)]).usual_forms(
    range(8)
)


def keys(heard, word):
    codes = read(heard, "devanagari").codes
    edge = np.zeros(1, EDGE)
    edge["end"], edge["word"] = len(codes) - 1, word
    edge["edit_cost"] = word != UNKNOWN and WORDS[word - 5] != bytes(codes[:-1])
    return confusion_keys(edge, codes, FORMS)


def test_the_same_slip_in_another_word_shares_one_key():
    assert np.flatnonzero(keys("है", 5) == keys("थी", 6)).tolist() == [DIFFERENCE]
    assert not (keys("है", 5) == keys("थी", 7)).any()
    assert (keys("हैं", 5) == keys("हैं", UNKNOWN)).all()


def test_keys_are_those_that_stored_models_hold():
    found = keys("है", 5)[0]
    assert found[PAIR] == crc32("है हैं".encode())
    assert found[DIFFERENCE] == crc32("1 ं0".encode())
    assert found[TARGET] == word_key(WORDS[0], TARGET, changed=True)


def test_a_confusion_counts_by_how_much_it_beat_the_lattice():
    seen = np.repeat([keys("है", 5)[0], keys("थी", 7)[0]], 20, axis=0)
    counts = ConfusionCounts.count(seen, np.full(40, 0.5), np.arange(40) < 20)
    assert counts.features(keys("है", 5))["pair_surprise"] > 1
    assert counts.features(keys("थी", 7))["pair_surprise"] < -1
    assert counts.features(keys("घर", 7))["pair_surprise"] == 0
    twice = ConfusionCounts.sum([counts, counts])
    assert twice.features(keys("है", 5))["pair_log_count"] == np.log1p(np.float32(40))


def test_every_key_finds_its_own_counts():
    rng = np.random.default_rng(0)
    crowded = rng.integers(1, 2**17, 300)
    known = np.unique([0, *crowded, *rng.integers(1, 2**32 - 1, 300)]).astype(np.uint32)
    counts = ConfusionCounts(
        known, np.arange(len(known), dtype=np.float32).repeat(3).reshape(-1, 3)
    )
    asked = np.r_[known, known + 1, 2**32 - 1].astype(np.uint32)
    rows = {key: row for row, key in enumerate(known.tolist())}
    found = counts.features(asked.repeat(4).reshape(-1, 4))["pair_log_count"]
    assert np.expm1(found).round().tolist() == [rows.get(key, 0) for key in asked.tolist()]
