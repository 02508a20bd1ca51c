"""Simulated recogniser output for the corpus, to learn errors from where there is no real one."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from shabdseema.hindi.alphabets import PHONEMES, Alphabet
from shabdseema.simulation import Profile, Simulator
from shabdseema.text.reading import read
from shabdseema.text.symbols import Symbols
from shabdseema.training.language.corpus import Corpus
from shabdseema.training.scorers.examples import Transcriber, misheard


@dataclass(frozen=True, slots=True)
class Pairs:
    """Lines as they were said and as they were heard. Both have their true word spaces."""

    said: Symbols
    heard: Symbols


class Noise:
    """Draws lines from a corpus and mishears them, in one alphabet."""

    def __init__(
        self, forms: list[str], alphabet: Alphabet, imitation: Profile, rng: np.random.Generator
    ) -> None:
        self.alphabet = alphabet
        self.notation = "ipa" if alphabet is PHONEMES else "devanagari"
        self.imitation = imitation
        self.rng = rng
        self.transcriber = Transcriber.of(forms, alphabet)

    def clean(self, corpus: Corpus, lines: int) -> Pairs:
        said = self.transcriber.transcribe(corpus.sample(lines, self.rng), self.rng)
        return Pairs(said, said)

    def simulated(self, corpus: Corpus, lines: int, level: float) -> Pairs:
        """The errors of the paper's engine."""
        if self.alphabet is PHONEMES:
            said = self.clean(corpus, lines).said
            return Pairs(said, misheard(said, level, self.rng))
        return self._through_simulator(corpus, lines, "phonetic", level)

    def imitated(self, corpus: Corpus, lines: int, scale: float) -> Pairs:
        """The errors of a real recogniser, `scale` times as often."""
        return self._through_simulator(corpus, lines, self.imitation, scale)

    def _through_simulator(
        self, corpus: Corpus, lines: int, profile: str | Profile, level: float
    ) -> Pairs:
        said, seed = corpus.sample(lines, self.rng).texts(), int(self.rng.integers(2**31))
        simulator = partial(Simulator, notation="devanagari", to=self.notation, keep_spaces=True)
        heard = simulator(profile=profile, level=level, seed=seed).simulate_lines(said)
        if self.alphabet is PHONEMES:
            said = simulator(level=0).simulate_lines(said)
        return Pairs(read("\n".join(said), self.notation), read("\n".join(heard), self.notation))
