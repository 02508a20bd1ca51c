import numpy as np
import pytest

from shabdseema.prosody import analyse
from shabdseema.prosody.pitch_energy.candidates import word_sequences
from shabdseema.prosody.pitch_energy.patterns import (
    REWRITING_RULES,
    merge_runs,
    rewrite,
    slope_runs,
    small_dips,
)
from shabdseema.utterance import Boundary


def contour(*steps):
    """Voiced from 100 Hz, between silences."""
    return np.array([0, *np.cumsum([100, *steps]), 0], float)


def merged(f0):
    return merge_runs(slope_runs(f0, 3), f0)


def spelt(runs):
    return "".join(run.symbol for run in runs)


@pytest.mark.parametrize(
    ("steps", "symbols"),
    [
        ([9, 9, 1, -1, -9], "^+0-^"),
        ([9, 1, 9], "^+^"),
        ([-9, -1, -9], "^-^"),
        ([1, 1, 1, -1, -1, -1], "^+-^"),
        ([1, 9, -9, -1], "^+-^"),
    ],
)
def test_slope_symbols_are_merged(steps, symbols):
    assert spelt(merged(contour(*steps))) == symbols


def test_each_hat_of_a_digit_s_length_is_a_word():
    hat = [9, 9, 9, -9, -9, -9]
    f0 = contour(*hat, *hat)
    words = rewrite(merged(f0), REWRITING_RULES, f0)
    assert [(run.start, run.end) for run in words if run.symbol == "W"] == [(1, 7), (7, 13)]
    too_long = contour(*[9] * 6, *[-9] * 6)
    assert spelt(rewrite(merged(too_long), REWRITING_RULES, too_long)) == "^+-^"


@pytest.mark.parametrize(("second", "symbols"), [(115, "^W^"), (105, "^0^0^")])
def test_a_starred_rule_needs_a_pitch_reset(second, symbols):
    f0 = np.array([0, 100, 101, 100, 0, second, second + 1, second, 0], float)
    assert spelt(rewrite(merged(f0), REWRITING_RULES, f0)) == symbols


def test_a_small_dip_is_a_candidate():
    assert small_dips(slope_runs(contour(9, -1, -1, 1, 9), 3)) == [4]


@pytest.mark.parametrize(("variant", "lead"), [("paper", 0.08), ("refined", 0.1)])
def test_the_candidate_moves_back_to_the_energy_valley(voice, variant, lead):
    hat = np.interp(np.arange(4320), [0, 2160, 4320], [180, 240, 180])
    phase = 2 * np.pi * np.cumsum(np.tile(hat, 2)) / 16_000
    valley = 0.27 - lead
    envelope = 1 - 0.85 * np.exp(-(((np.arange(len(phase)) / 16_000 - valley) / 0.025) ** 2))
    samples = np.pad(envelope * sum(np.sin(n * phase) / n for n in range(1, 9)) / 4, 3200)
    found = analyse(samples, sample_rate=16_000, method="pitch-energy", variant=variant)
    assert [it.time for it in found.boundaries] == pytest.approx([0.2 + valley], abs=0.02)
    assert [len(words) for words in found.word_sequences] == [1, 2]


@pytest.mark.parametrize(
    ("times", "readings"),
    [
        ([], [[]]),
        ([0.5, 0.7], [[0.5], [0.7], [0.5, 0.7]]),
        ([0.5, 0.6], [[0.5], [0.6]]),
        ([0.3, 0.6, 0.7, 1.2], [[0.3, 0.7], [0.6, 1.2]]),
        ([0.3, 0.6, 0.9, 1.2, 1.5], []),
    ],
)
def test_word_sequences(times, readings):
    sequences = word_sequences(0, 2, [Boundary(time) for time in times])
    assert [[start for start, _ in words[1:]] for words in sequences] == readings
