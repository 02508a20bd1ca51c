import numpy as np
import pytest
import soundfile
from click.testing import CliRunner

from shabdseema.cli import main

RATE = 16_000
FORMANTS = {"a": (750, 1250, 2600), "i": (300, 2250, 3000), "u": (330, 750, 2400), "m": (220,)}


class Speaker:
    """Synthetic words. Each is as short as a digit, and its pitch rises and falls."""

    lead_in, gap = 0.3, 0.05

    def __init__(self, seed, pitch=120, formant_scale=1.0):
        self.rng = np.random.default_rng(seed)
        self.pitch, self.formant_scale = pitch, formant_scale

    def sound(self, phone, f0):
        times = np.arange(len(f0)) / RATE
        fade = np.minimum(np.minimum(times, times[::-1]) / 0.015, 1)
        if phone == "s":
            return 0.01 * np.diff(self.rng.standard_normal(len(f0) + 2), 2) * fade
        harmonics = np.arange(1, 3800 // f0.max())[:, None]
        hz = harmonics * f0 / self.formant_scale
        gains = 0.02 + sum(1 / (1 + ((hz - centre) / 110) ** 2) for centre in FORMANTS[phone])
        waves = gains * np.sin(2 * np.pi * harmonics * np.cumsum(f0) / RATE)
        return (0.03 if phone == "m" else 0.1) * waves.sum(axis=0) * fade

    def say(self, text):
        """The samples, and each word's start and end."""
        pieces, spans = [np.zeros(round(self.lead_in * RATE))], []
        for word in text.split():
            start = sum(map(len, pieces)) / RATE
            seconds = [(0.05 if it in "sm" else 0.09) * self.rng.uniform(0.85, 1.1) for it in word]
            ends = np.cumsum(np.multiply(seconds, RATE)).astype(int)
            f0 = self.pitch * (0.9 + 0.3 * np.sin(np.linspace(0, np.pi, ends[-1])))
            pieces += map(self.sound, word, np.split(f0, ends[:-1]))
            spans.append((start, start + ends[-1] / RATE))
            pieces.append(np.zeros(round(self.gap * RATE)))
        samples = np.concatenate([*pieces, pieces[0]])
        return (samples + self.rng.normal(0, 3e-4, len(samples))).astype(np.float32), spans

    def record(self, text, path):
        path.parent.mkdir(parents=True, exist_ok=True)
        soundfile.write(path, self.say(text)[0], RATE)
        return path


@pytest.fixture
def stranger():
    """A voice that is in no training set, with a higher pitch and a shorter vocal tract."""
    return Speaker(99, pitch=190, formant_scale=1.13)


@pytest.fixture(scope="session")
def run():
    return lambda *arguments: CliRunner().invoke(main, list(map(str, arguments)))


@pytest.fixture(scope="session")
def prompts(tmp_path_factory):
    """A training folder with transcripts. The spelling is phonetic, so it needs no dictionary."""
    folder, rng = tmp_path_factory.mktemp("prompts"), np.random.default_rng(0)
    rows = ["stem\tspeaker\ttext"]
    for number in range(18):
        text = " ".join(rng.choice(["mama", "sima", "musi", "susa", "mi"], rng.integers(2, 5)))
        speaker = Speaker(number, rng.uniform(105, 150), rng.uniform(0.96, 1.04))
        speaker.record(text, folder / f"{number}.wav")
        rows.append(f"{number}\tsynthetic\t{text}")
    (folder / "transcripts.tsv").write_text("\n".join(rows))
    return folder


@pytest.fixture(scope="session")
def model(tmp_path_factory, run, prompts):
    """It also knows `sumu`, which nobody recorded, from a text."""
    folder = tmp_path_factory.mktemp("trained")
    (folder / "more.txt").write_text("sumu mi\nmama sumu\n")
    result = run("train", "--recogniser", prompts, folder / "more.txt", "-o", folder / "model")
    assert result.exit_code == 0, result.output
    return folder / "model"
