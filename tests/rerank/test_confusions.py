import numpy as np

from shabdseema.decoder.lattice import EDGE, UNKNOWN
from shabdseema.rerank.confusions import ConfusionCounts, confusion_keys
from shabdseema.text.reading import read

SPELLINGS = [""] * 5 + ["हैं", "थीं", "थे"]


def keys(heard, word):
    codes = read(heard, "devanagari").codes
    edge = np.zeros(1, EDGE)
    edge["end"], edge["word"] = len(codes) - 1, word
    return confusion_keys(edge, codes, SPELLINGS)


def test_the_same_slip_in_another_word_shares_one_key():
    assert (keys("है", 5) == keys("थी", 6)).tolist() == [[False, True]]
    assert (keys("है", 5) == keys("थी", 7)).tolist() == [[False, False]]
    assert (keys("हैं", 5) == keys("हैं", UNKNOWN)).all()


def test_a_confusion_counts_by_how_much_it_beat_the_lattice():
    seen = np.repeat([keys("है", 5)[0], keys("थी", 7)[0]], 20, axis=0)
    counts = ConfusionCounts.count(seen, np.full(40, 0.5, np.float32), np.arange(40) < 20)
    assert counts.features(keys("है", 5))[0, 0] > 1
    assert counts.features(keys("थी", 7))[0, 0] < -1
    assert not counts.features(keys("घर", 7)).any()
