import numpy as np
import pytest

from shabdseema.prosody import resynthesise
from shabdseema.prosody.signal.audio import SAMPLE_RATE
from shabdseema.prosody.signal.contours import peaks, prominent_peaks
from shabdseema.prosody.signal.features import extract_features
from shabdseema.prosody.signal.phrases import find_phrases
from shabdseema.prosody.signal.pitch import mend_octaves


def features_of(*pieces):
    return extract_features(np.concatenate(pieces).astype(np.float32))


@pytest.mark.parametrize(("first", "last"), [(80, 120), (200, 140), (250, 400)])
def test_f0_follows_a_glide(voice, first, last):
    f0 = features_of(voice.vowel(first, last, seconds=1)).f0
    np.testing.assert_allclose(f0[5:95], np.linspace(first, last, 101)[5:95], rtol=0.02)


def test_f0_and_energy_run_smoothly_across_blocks(voice):
    features = features_of(voice.vowel(100, 210, seconds=11))
    np.testing.assert_allclose(features.f0[950:1050], 195 + np.arange(100) / 10, rtol=0.01)
    assert np.abs(np.diff(features.energy[950:1050])).max() < 0.5


def test_energy_is_in_decibels_below_loud_speech(voice):
    vowel = voice.vowel(200, seconds=0.5)
    assert features_of(vowel, vowel / 10).energy[[25, 75]] == pytest.approx([0, -20], abs=0.5)


@pytest.mark.parametrize("hz", [300, 4000, 6000])
def test_lp1_of_a_tone_is_minus_the_cosine_of_its_frequency(hz):
    angle = 2 * np.pi * hz / SAMPLE_RATE
    lp1 = features_of(np.sin(angle * np.arange(4000))).lp1
    assert lp1[10] == pytest.approx(-np.cos(angle), abs=0.01)


def test_an_octave_error_is_mended_and_an_accent_kept():
    f0 = np.repeat(np.float32([120, 240, 120, 0, 160, 120]), [40, 5, 40, 5, 10, 40])
    mend_octaves(f0)
    assert f0[[42, 87, 95]].tolist() == [120, 0, 160]


def test_hum_is_not_speech(voice):
    speech = np.concatenate([np.zeros(24000), voice.say([140, 160]), np.zeros(24000)])
    hum = 0.004 * np.sin(2 * np.pi * 100 * np.arange(len(speech)) / SAMPLE_RATE)
    [(start, end)] = find_phrases(features_of(speech + hum))
    assert (start, end) == pytest.approx((190, 228), abs=21)


@pytest.mark.parametrize(("pause", "phrases"), [(0.22, 1), (0.38, 2)])
def test_a_pause_of_300_ms_ends_a_phrase(voice, pause, phrases):
    assert len(find_phrases(features_of(voice.say([120, 140], [120], pause=pause)))) == phrases


def test_peaks_count_a_flat_top_once_and_ripples_not_at_all():
    contour = np.array([0, 2, 2, 2, 0, 5, 4.8, 6, 0, 0, 1.0])
    assert peaks(contour).tolist() == [2, 5, 7]
    assert prominent_peaks(contour, 1).tolist() == [2, 7]


@pytest.mark.parametrize(
    ("hold", "ratio", "drop"), [(None, 1.5, 12), ("pitch", 1, 12), ("energy", 1.5, 0)]
)
def test_resynthesis_keeps_pitch_and_energy_unless_held(voice, hold, ratio, drop):
    silence = np.zeros(8000)
    samples = np.concatenate(
        [voice.vowel(120, seconds=0.5), voice.vowel(180, seconds=0.5), silence]
    )
    levels = features_of(samples).energy
    samples[8000:] *= 10 ** ((levels[25] - levels[75] - 12) / 20)
    output = resynthesise(samples, sample_rate=SAMPLE_RATE, hold=hold)
    heard = features_of(output)
    assert len(output) == len(samples)
    assert heard.f0[75] / heard.f0[25] == pytest.approx(ratio, rel=0.03)
    assert heard.energy[15:35].mean() - heard.energy[65:85].mean() == pytest.approx(drop, abs=1.5)
    assert np.abs(output[-4000:]).max() < 1e-4
