"""Turn the corpus into the clean and misheard lines that the scorers learn from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Bools, Codes, Floats, Ints
from shabdseema.boundaries.gaps import fixed_gaps, is_dependent
from shabdseema.decoder.forms import letters_of
from shabdseema.hindi.accents import ACCENTS
from shabdseema.hindi.alphabets import FIRST_NATIVE, FULL_STOP, LETTERS, PUNCTUATION, Alphabet
from shabdseema.hindi.pronunciation import pronounce
from shabdseema.simulation.phonetic import corrupt
from shabdseema.text.symbols import Symbols
from shabdseema.training.language.corpus import Corpus, spans
from shabdseema.training.scorers.scorer import Examples

# Recognisers write little punctuation, so most lines are shown without theirs.
_PUNCTUATED_SHARE = 0.25
_DOUBLES_LOST_SHARE = 0.1


@dataclass(frozen=True, slots=True)
class Transcriber:
    """The codes of each form in each accent, which begin at `starts[accent, form]`."""

    alphabet: Alphabet
    codes: Codes
    starts: Ints
    lengths: Ints
    accent_shares: list[float]

    @classmethod
    def of(cls, forms: list[str], alphabet: Alphabet) -> "Transcriber":
        words = forms[FIRST_NATIVE:]
        if alphabet is LETTERS:
            accents, weights = [letters_of(words)], [1.0]
        else:
            accents = [[pronounce(word, accent=name) for word in words] for name in ACCENTS]
            weights = [weight for _, weight in ACCENTS.values()]
        passed_through = [bytes([code]) for code in range(FIRST_NATIVE)]
        spelt = [codes for accent in accents for codes in passed_through + accent]
        lengths = np.array([len(codes) for codes in spelt], np.int32).reshape(len(accents), -1)
        starts = (np.cumsum(lengths) - lengths.ravel()).astype(np.int32).reshape(lengths.shape)
        shares = [weight / sum(weights) for weight in weights]
        return cls(alphabet, np.frombuffer(b"".join(spelt), np.uint8), starts, lengths, shares)

    def transcribe(self, corpus: Corpus, rng: np.random.Generator) -> Symbols:
        """The corpus with its true spaces, and an accent drawn for each line."""
        lines, line_of = len(corpus.line_weights), corpus.line_of
        accent_of = rng.choice(len(self.accent_shares), lines, p=self.accent_shares)[line_of]
        is_mark = np.isin(corpus.tokens, (FULL_STOP, PUNCTUATION))
        shown = ~is_mark | (rng.random(lines) < _PUNCTUATED_SHARE)[line_of]
        chosen = accent_of[shown], corpus.tokens[shown]
        lengths = self.lengths[chosen]
        codes = self.codes[spans(self.starts[chosen], lengths)]
        spaced = np.zeros(len(codes), np.bool_)
        spaced[np.cumsum(lengths)[:-1]] = True
        return textless(self.alphabet, codes, spaced)


def textless(alphabet: Alphabet, codes: Codes, spaced: Bools) -> Symbols:
    """Symbols that were read from no text, so that each is its own character."""
    offsets = np.arange(len(codes) + 1, dtype=np.int32)
    return Symbols(alphabet, codes, offsets[:-1], offsets[1:], spaced)


def misheard(said: Symbols, error_rate: float, rng: np.random.Generator) -> Symbols:
    """Phonemes as the paper's engine hears them, still with their true spaces."""
    # The engine's rules stop at a mark, and must stop at a word's edge.
    edges = np.flatnonzero(said.spaced)
    heard, origins = corrupt(np.insert(said.codes, edges, PUNCTUATION), error_rate, rng)
    is_edge = np.insert(np.zeros(len(said), np.bool_), edges, True)[origins]
    return textless(said.alphabet, heard[~is_edge], np.roll(is_edge, 1)[~is_edge])


def without_doubles(symbols: Symbols, rng: np.random.Generator) -> Symbols:
    """Some phonetic engines give a doubled phone once, even across words."""
    codes = symbols.codes
    doubled = (codes == np.roll(codes, -1)) & (codes >= FIRST_NATIVE)
    lost = rng.random(len(codes), np.float32) < _DOUBLES_LOST_SHARE
    return symbols[~(doubled & lost)] if symbols.alphabet is not LETTERS else symbols


def joined(parts: Sequence[Symbols]) -> Symbols:
    codes = np.concatenate([part.codes for part in parts])
    return textless(parts[0].alphabet, codes, np.concatenate([part.spaced for part in parts]))


def shuffled(symbols: Symbols, rng: np.random.Generator) -> Symbols:
    """The lines in a new order."""
    lines = symbols.lines()
    order = rng.permutation(len(lines.firsts)).astype(np.int32)
    chosen = spans(lines.firsts[order].astype(np.int32), lines.lengths[order].astype(np.int32))
    return textless(symbols.alphabet, symbols.codes[chosen], symbols.spaced[chosen])


def boundary_examples(symbols: Symbols, line_weights: Floats | None = None) -> Examples:
    undecided = ~(fixed_gaps(symbols.codes) | is_dependent(symbols.codes, symbols.alphabet))
    weights = undecided.astype(np.float32)
    if line_weights is not None:
        weights *= symbols.lines().spread(line_weights)
    return Examples(symbols.alphabet.fold[symbols.codes], symbols.spaced, weights)
