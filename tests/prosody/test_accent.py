import numpy as np
import pytest

from shabdseema.prosody import analyse
from shabdseema.prosody.accents import energy_hats, hat_nuclei, label_accents
from shabdseema.prosody.signal.features import extract_features


def heard(samples, variant):
    return analyse(samples, sample_rate=16_000, method="accent", variant=variant)


@pytest.mark.parametrize(
    ("pitches", "slopes", "labels"),
    [
        ([1, 3, 0, 1, 2], [1, 1, 1, 1, 1], "LHLHH"),
        ([1, 5, 3, 0, 2], [1, 1, -1, 1, 1], "LHLLH"),
        ([1, 5, 3, 0, 2], [1, 1, 1, 1, 1], "LHhLH"),
        ([], [], ""),
    ],
)
def test_accent_labels(pitches, slopes, labels):
    assert "".join(label_accents(np.array(pitches, float), np.array(slopes, float))) == labels


def test_a_hat_spans_one_decibel_and_a_ripple_has_none():
    energy = np.array([-9, -3, -0.9, -0.5, -0.7, 0, -0.8, -1.2, -9, -5, -4.5, -9])
    assert energy_hats(energy).tolist() == [[2, 7], [9, 11]]


def test_a_loud_fricative_is_no_nucleus(voice):
    hiss = np.diff(np.random.default_rng(0).normal(0, 0.1, 2401)) * np.hanning(2400)
    vowel = voice.vowel(200) * np.hanning(2560)
    features = extract_features(np.concatenate([vowel, hiss, vowel]).astype(np.float32))
    assert hat_nuclei(features)[:, 1] == pytest.approx([8, 39], abs=2)


@pytest.mark.parametrize("variant", ["paper", "refined"])
def test_a_word_starts_where_f0_falls(voice, three_words, variant):
    found = heard(voice.say(three_words, three_words[:2]), variant)
    assert "".join(accent.label for accent in found.accents) == "LHLHHLH" + "LH"
    assert [boundary.kind for boundary in found.boundaries] == ["word", "word", "phrase"]
    expected = [voice.before(2), voice.before(5), voice.before(7) + 0.27]
    assert [boundary.time for boundary in found.boundaries] == pytest.approx(expected, abs=0.08)


def test_the_five_rules_and_the_function_word_marks(voice):
    # Two words of two syllables, with one-syllable content words (rising) and function words.
    pitches = [130, 200, (175, 185), (168, 160), (145, 155), (140, 134), 120, 160]
    found = heard(voice.say(pitches), "paper")
    assert "".join(accent.label for accent in found.accents) == "LHhLhLLH"
    assert [n for n, accent in enumerate(found.accents) if accent.function_word] == [3, 5]
    expected = [voice.before(syllable) for syllable in (2, 3, 4, 5, 6)]
    assert [boundary.time for boundary in found.boundaries] == pytest.approx(expected, abs=0.04)
