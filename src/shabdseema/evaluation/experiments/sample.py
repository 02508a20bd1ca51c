"""A corpus as the paper's input: phonemes, with errors, and with only the sentence ends marked."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from shabdseema.arrays import Bools, Codes, Ints
from shabdseema.evaluation.scores import Scores
from shabdseema.hindi.alphabets import PHONEMES
from shabdseema.simulation.engine import EDGE, GAP, ErrorRule
from shabdseema.simulation.phonetic import PhoneticEngine
from shabdseema.simulation.randomness import RandomStreams
from shabdseema.simulation.said import flattened, line_notations, rows_of
from shabdseema.text.notations import Notation
from shabdseema.text.symbols import Symbols

_SENTENCE_END = re.compile("[।॥?!]")


def sentences_of(lines: Iterable[str], notation: Notation) -> list[bytes]:
    """Each sentence's Hindi words. Digits and punctuation go, since they give boundaries away."""
    listed = list(lines)
    sentences = [
        (sentence, its_notation)
        for line, its_notation in zip(listed, line_notations(listed, notation), strict=True)
        if its_notation
        for sentence in _SENTENCE_END.split(line)
    ]
    rows = rows_of([pair[0] for pair in sentences], [pair[1] for pair in sentences], PHONEMES)
    return [row for row in rows if row]


@dataclass(frozen=True, slots=True)
class Sample:
    """Unspaced `codes`, with an EDGE after each sentence. Gap `i` is the one before symbol `i`.

    `origins` are the symbols' places before the errors, and `altered` those that were misheard.
    """

    level: float
    codes: Codes
    truth: Bools
    origins: Ints
    altered: Bools

    @classmethod
    def at(cls, level: float, sentences: Sequence[bytes], seed: int) -> "Sample":
        clean, lines = flattened(sentences)
        heard = PhoneticEngine(level).recognise(
            clean, lines, RandomStreams.of_lines(seed, 0, len(sentences))
        )
        kept = heard.codes != GAP
        origins = heard.origins[kept]
        return cls(
            level,
            heard.codes[kept],
            np.roll(~kept, 1)[kept],
            np.cumsum(clean != GAP, dtype=np.int32)[origins],
            heard.rules[origins] != ErrorRule.NONE,
        )

    @property
    def inner(self) -> Bools:
        """The gaps inside sentences, which are the ones that count."""
        return np.asarray((self.codes != EDGE) & (np.roll(self.codes, 1) != EDGE))

    @property
    def words(self) -> int:
        return int(self.truth.sum() + (self.codes == EDGE).sum())

    @property
    def phonemes(self) -> Bools:
        return (PHONEMES.is_vowel | PHONEMES.is_consonant)[self.codes]

    def blocks(self, size: int) -> list[Symbols]:
        """The symbols, in runs of whole sentences of about `size` symbols."""
        ends = np.flatnonzero(self.codes == EDGE) + 1
        # As if spelt in our own IPA, since another spelling is a sign of a real engine.
        lengths = np.array([len(name) or 1 for name in PHONEMES.symbols], np.int32)[self.codes]
        after = np.cumsum(lengths, dtype=np.int32)
        symbols = Symbols(PHONEMES, self.codes, after - lengths, after, np.zeros_like(self.truth))
        seams = ends[:-1][np.diff(ends // size) > 0].tolist()
        return [symbols[start:end] for start, end in pairwise([0, *seams, len(symbols)])]

    def scores(self, boundaries: Bools) -> Scores:
        return Scores(
            true_boundaries=int(self.truth.sum()),
            output_boundaries=int((boundaries & self.inner).sum()),
            shared_boundaries=int((boundaries & self.truth).sum()),
        )

    def lengths(self, cuts: Bools) -> Ints:
        """How many phonemes each piece has, when the sentences are cut at the gaps `cuts`."""
        starts = np.flatnonzero((cuts & self.inner) | (np.roll(self.codes, 1) == EDGE))
        return np.add.reduceat(self.phonemes, starts, dtype=np.int32)
