import numpy as np
import pytest

from shabdseema.prosody import analyse
from shabdseema.prosody.analysis import VARIANTS
from shabdseema.prosody.signal.features import extract_features
from shabdseema.prosody.signal.phrases import find_phrases
from shabdseema.prosody.syllables.segmentation import (
    energy_rate,
    group_delay_cuts,
    onset_rate,
    vowel_onsets,
    window_scale,
)


def test_group_delay_peaks_at_the_valleys_that_its_scale_resolves():
    frames = np.arange(201)
    slow, fast = -10 * np.cos(2 * np.pi * frames / 50), -6 * np.cos(2 * np.pi * frames / 10)
    assert group_delay_cuts(slow + fast - 20, 12) == pytest.approx([50, 100, 150], abs=1)
    assert group_delay_cuts(slow + fast - 20, 3) == pytest.approx(range(10, 200, 10), abs=1)


def test_vowel_onsets_and_both_rates(voice):
    features = extract_features(voice.say([190, 200] * 5))
    assert vowel_onsets(features) == pytest.approx(41 + 22 * np.arange(10), abs=2)
    phrases = find_phrases(features)
    for estimate in (energy_rate, onset_rate):
        assert estimate(features, phrases) == pytest.approx(1 / 0.22, rel=0.08)


@pytest.mark.parametrize(("rate", "scale"), [(1, 13), (2.5, 11), (4, 8), (5.5, 6), (9, 2)])
def test_faster_speech_gets_a_finer_scale(rate, scale):
    assert window_scale(rate) == scale


@pytest.mark.parametrize("variant", VARIANTS)
def test_syllables_meet_in_the_closures(voice, three_words, variant):
    found = analyse(voice.say(three_words), sample_rate=16_000, method="syllables", variant=variant)
    joins = [boundary.time for boundary in found.boundaries]
    assert joins == pytest.approx([voice.before(syllable) for syllable in range(1, 7)], abs=0.04)
    assert [span.start for span in found.syllables[1:]] == joins
    assert {boundary.kind for boundary in found.boundaries} == {"syllable"}


@pytest.mark.parametrize("variant", ["refined", "paper"])
def test_vowel_evidence_bears_a_changing_rate(voice, variant):
    closure = np.zeros(800)
    lengths = [0.45, 0.09, 0.09, 0.35, 0.1]
    pieces = [piece for length in lengths for piece in (voice.vowel(200, seconds=length), closure)]
    found = analyse(np.concatenate(pieces), sample_rate=16_000, method="syllables", variant=variant)
    expected = np.cumsum(np.add(lengths, 0.05))[:-1] - 0.025
    assert [boundary.time for boundary in found.boundaries] == pytest.approx(expected, abs=0.04)
