import numpy as np
import pytest
from hmmlearn.hmm import CategoricalHMM

from shabdseema.errors import InputError
from shabdseema.prosody import Phone, analyse
from shabdseema.prosody.morae.boundaries import observations
from shabdseema.prosody.morae.hmm import HmmSet
from shabdseema.prosody.morae.shapes import VOICELESS_CODE, cluster, encode, shape
from shabdseema.prosody.morae.units import Mora, phone_morae
from shabdseema.prosody.phones import vowel_morae


@pytest.mark.parametrize(
    ("label", "morae"),
    [("ə", 1), ("õː", 2), ("AH0", 1), ("a:_B", 2), ("ā", 2), ("ी", 2), ("k", 0), ("N", 0), ("", 0)],
)
def test_vowels_are_known_in_any_notation(label, morae):
    assert vowel_morae(label) == morae


def test_morae_from_phones():
    edges = [0, 1, 3, 4, 5, 6]
    phones = [Phone(*it) for it in zip(["r", "aː", "m", "n", "ə"], edges, edges[1:], strict=False)]
    assert phone_morae(phones) == [Mora(0, 2), Mora(2, 3, False), Mora(3, 4, False), Mora(4, 6)]


def test_a_pause_is_observed_in_pieces_of_100_ms():
    morae = [Mora(0, 0.1), Mora(0.1, 0.2), Mora(0.3, 0.4), Mora(0.52, 0.6)]
    rows = observations(morae, np.array([5, 6, 7, 8]))
    assert rows.tolist() == [[0, 5, 6, 0], [6, 0, 7, 0], [0, 0, 8, 0]]


def test_normalising_keeps_the_slope_and_drops_level_and_length():
    short, long = shape(0.2 * np.arange(10)), shape(7 + 0.2 * np.arange(30))
    np.testing.assert_allclose(short, long, atol=0.07)
    assert short[-1] == pytest.approx(0.9)


def test_clusters_code_shapes_and_ignore_voiceless_parts():
    slopes = np.random.default_rng(0).normal([-0.3, 0, 0.3], 0.02, (50, 3)).ravel()
    vectors = np.array([shape(slope * np.arange(10)) for slope in slopes])
    centres = cluster(vectors, 3)
    codes = encode(vectors, centres).reshape(-1, 3)
    assert sorted(codes[0]) == [2, 3, 4]
    assert (codes == codes[0]).all()
    rising, mostly_voiceless = 0.3 * np.arange(10.0), np.append(1.0, np.full(10, np.nan))
    rising[3:6] = np.nan
    partial = np.array([shape(rising), shape(mostly_voiceless)])
    assert encode(partial, centres).tolist() == [codes[0, 2], VOICELESS_CODE]


def test_likelihoods_equal_hmmlearn_s_and_models_run_left_to_right():
    rows = np.sort(np.random.default_rng(0).integers(5, size=(200, 4)), axis=1)
    models = HmmSet.fit([rows], 5)
    reference = CategoricalHMM(4, n_features=5)
    reference.startprob_, reference.transmat_ = np.eye(4)[0], models.transitions[0]
    reference.emissionprob_ = models.emissions[0]
    expected = [reference.score(row[:, None]) for row in rows[:9]]
    np.testing.assert_allclose(models.log_likelihoods(rows[:9])[:, 0], expected)
    assert not (np.tril(models.transitions[0], -1) + np.triu(models.transitions[0], 2)).any()


def test_with_phones_boundaries_fall_on_their_edges(voice, three_words):
    phones = []
    for syllable in range(len(three_words)):
        start = voice.before(syllable) - 0.027
        phones += [Phone("k", start, start + 0.057), Phone("ə", start + 0.057, start + 0.22)]
    found = analyse(voice.say(three_words), sample_rate=16_000, method="mora", phones=phones)
    surest = sorted(found.boundaries, key=lambda boundary: boundary.score)[-2:]
    assert sorted(it.time for it in surest) == pytest.approx([phones[4].start, phones[10].start])


def test_phones_beyond_the_recording_are_refused(recording):
    with pytest.raises(InputError, match=r"times run to 9\.00 s"):
        analyse(recording, method="mora", phones=[Phone("a", 9, 9.1)])
