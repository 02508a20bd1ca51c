"""Simulated recogniser output for the corpus, to learn errors from where there is no real one."""

from dataclasses import dataclass

import numpy as np

from shabdseema.hindi.alphabets import PHONEMES, Alphabet
from shabdseema.simulation import Profile, Simulator
from shabdseema.text.reading import read
from shabdseema.text.symbols import Symbols
from shabdseema.training.corpus import Corpus
from shabdseema.training.examples import Transcriber, misheard


@dataclass(frozen=True, slots=True)
class Pairs:
    """Lines as they were said and as they were heard. Both have their true word spaces."""

    said: Symbols
    heard: Symbols


class Noise:
    """Draws lines from a corpus and mishears them, in one alphabet."""

    def __init__(self, forms: list[str], alphabet: Alphabet, rng: np.random.Generator) -> None:
        self.alphabet = alphabet
        self.rng = rng
        self.transcriber = Transcriber.of(forms, alphabet)

    def phonetic(self, corpus: Corpus, lines: int, level: float) -> Pairs:
        """The errors of the paper's engine."""
        drawn = corpus.sample(lines, self.rng)
        if self.alphabet is PHONEMES or level == 0:
            said = self.transcriber.transcribe(drawn, self.rng)
            return Pairs(said, misheard(said, level, self.rng) if level else said)
        return _simulated(drawn, Simulator(level=level, seed=self._seed(), keep_spaces=True))

    def imitated(self, corpus: Corpus, lines: int, profile: Profile, scale: float) -> Pairs:
        """The errors of a real character recogniser, `scale` times as often."""
        simulator = Simulator(profile=profile, level=scale, seed=self._seed(), keep_spaces=True)
        return _simulated(corpus.sample(lines, self.rng), simulator)

    def _seed(self) -> int:
        return int(self.rng.integers(2**31))


def _simulated(corpus: Corpus, simulator: Simulator) -> Pairs:
    said = corpus.texts()
    heard = simulator.simulate_lines(said)
    return Pairs(read("\n".join(said), "devanagari"), read("\n".join(heard), "devanagari"))
