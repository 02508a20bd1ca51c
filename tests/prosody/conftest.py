import numpy as np
import pytest
import soundfile

RATE = 16_000
FORMANTS = ((700, 130), (1200, 150), (2600, 250))


class Voice:
    """Synthetic speech: vowels with a chosen pitch, and silence between them."""

    syllable, closure, lead_in = 0.16, 0.06, 0.4

    def vowel(self, first_hz, last_hz=None, seconds=syllable, rate=RATE):
        times = np.arange(round(seconds * rate)) / rate
        f0 = np.linspace(first_hz, last_hz or first_hz, len(times))
        phase = 2 * np.pi * np.cumsum(f0) / rate
        samples = np.zeros(len(times))
        for harmonic in range(1, int(3800 / f0.max())):
            hz = harmonic * f0
            gain = 0.3 + sum(1 / (1 + ((hz - centre) / width) ** 2) for centre, width in FORMANTS)
            samples += gain / harmonic * np.sin(harmonic * phase)
        return 0.3 * samples * np.minimum(np.minimum(times, times[::-1]) / 0.03, 1)

    def say(self, *phrases, pause=0.6, rate=RATE):
        """Each phrase is a list of syllables: a pitch, or a (first, last) pair."""
        pieces = [np.zeros(round(self.lead_in * rate))]
        for phrase in phrases:
            for pitch in phrase:
                pieces.append(self.vowel(*np.atleast_1d(pitch), rate=rate))
                pieces.append(np.zeros(round(self.closure * rate)))
            pieces.append(np.zeros(round((pause - self.closure) * rate)))
        samples = np.concatenate(pieces)
        noise = np.random.default_rng(0).normal(0, 3e-4, len(samples))
        return (samples + noise).astype(np.float32)

    def before(self, syllable):
        """The middle of the closure before a syllable of the first phrase."""
        return self.lead_in + syllable * (self.syllable + self.closure) - self.closure / 2


@pytest.fixture(scope="session")
def voice():
    return Voice()


@pytest.fixture(scope="session")
def three_words():
    """Words of two, three and two syllables. Each rises, as Hindi words do."""
    return [(118, 124), (150, 165), (112, 116), (128, 136), (150, 162), (106, 112), (135, 148)]


@pytest.fixture
def recording(tmp_path, voice, three_words):
    path = tmp_path / "clip.wav"
    soundfile.write(path, voice.say(three_words), RATE)
    return path
