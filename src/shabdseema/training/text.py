"""Train the parts that are learned from text and simulated errors, one step at a time."""

from collections.abc import Iterator

import numpy as np

from shabdseema.boundaries.scorer import Scorer
from shabdseema.decoder.error_model import ErrorModel
from shabdseema.hindi.alphabets import LETTERS, PHONEMES
from shabdseema.models.store import Part
from shabdseema.simulation import Profile
from shabdseema.training.alignment import align, spaced_codes
from shabdseema.training.channel import learn_channel
from shabdseema.training.corpus import Corpus
from shabdseema.training.error_rate import train_estimator
from shabdseema.training.examples import boundary_examples, joined, shuffled, without_doubles
from shabdseema.training.noise import Noise, Pairs
from shabdseema.training.scorer import Examples, calibrated, train_scorer

SCORER_STEPS = 8
_MOST_ROWS = 1 << 19
_LEVELS = (0.05, 0.12, 0.2, 0.3, 0.4, 0.5)
_LINES_A_LEVEL = 40_000
_CHANNEL_LEVEL = 0.25
_IMITATION_SCALES = (0.5, 1.0, 2.0)


def train_scorers(
    corpus: Corpus, held_out: Corpus | None, recogniser: Profile
) -> Iterator[tuple[str, Part]]:
    """The scorers; and with enough text to hold some out, what is learned from simulated errors.

    `recogniser` supplies the errors of a character recogniser.
    """
    for seed, alphabet in enumerate((LETTERS, PHONEMES)):
        noise, name = Noise(corpus.forms, alphabet, np.random.default_rng(seed)), alphabet.name
        scorer = _clean_scorer(noise, corpus)
        if held_out is None:
            yield f"{name}-scorer", scorer.to_part()
            continue
        clean_trial = noise.phonetic(held_out, _LINES_A_LEVEL, 0)
        yield f"{name}-scorer", calibrated(scorer, boundary_examples(clean_trial.said)).to_part()

        noisy = _noisy_sets(noise, corpus, _LINES_A_LEVEL, recogniser)
        trials = _noisy_sets(noise, held_out, _LINES_A_LEVEL // 8, recogniser)
        scorer = _noisy_scorer(noise, corpus, noisy)
        heard = joined([pairs.heard for pairs in trials])
        yield f"{name}-noisy-scorer", calibrated(scorer, boundary_examples(heard)).to_part()

        # For phones, the level is the simulator's; for letters, the share of wrong ones.
        levels = _LEVELS if alphabet is PHONEMES else [None] * len(trials)
        levelled = [(clean_trial, 0.0), (clean_trial, 0.0), *zip(trials, levels, strict=True)]
        examples = [noise.phonetic(corpus, 4 * _LINES_A_LEVEL, 0), *noisy]
        yield f"{name}-gauge", train_estimator(examples, levelled, noise.rng).to_part()
        errors = "phonemes-errors" if alphabet is PHONEMES else "letters-phonetic-errors"
        yield errors, _phonetic_channel(noise, corpus, noisy[-1]).to_part()


def _rows_for(corpus: Corpus, most: int = _MOST_ROWS) -> int:
    return min(most, 1 << (16 * len(corpus.tokens)).bit_length())


def _clean_scorer(noise: Noise, corpus: Corpus) -> Scorer:
    def draw() -> Examples:
        lines = corpus.select(noise.rng.permutation(len(corpus.line_weights)).astype(np.int32))
        said = without_doubles(noise.transcriber.transcribe(lines, noise.rng), noise.rng)
        return boundary_examples(said, lines.line_weights)

    # Only the letters gain enough from a larger table to pay for its size.
    most = 2 * _MOST_ROWS if noise.alphabet is LETTERS else _MOST_ROWS
    return train_scorer(draw, rows=_rows_for(corpus, most), epochs=5)


def _noisy_sets(noise: Noise, corpus: Corpus, lines: int, recogniser: Profile) -> list[Pairs]:
    if noise.alphabet is PHONEMES:
        return [noise.phonetic(corpus, lines, level) for level in _LEVELS]
    sets = [noise.phonetic(corpus, lines // 2, level) for level in _LEVELS[1::2]]
    if recogniser.alphabet is LETTERS:
        sets += [noise.imitated(corpus, lines, recogniser, scale) for scale in _IMITATION_SCALES]
    return sets


def _noisy_scorer(noise: Noise, corpus: Corpus, noisy: list[Pairs]) -> Scorer:
    # New noise for each epoch is cheap for phones, and too slow for letters.
    is_cheap = noise.alphabet is PHONEMES

    def draw() -> Examples:
        fresh = (noise.phonetic(corpus, _LINES_A_LEVEL, level) for level in _LEVELS)
        heard = joined([pairs.heard for pairs in (fresh if is_cheap else noisy)])
        return boundary_examples(without_doubles(shuffled(heard, noise.rng), noise.rng))

    return train_scorer(draw, rows=_rows_for(corpus), epochs=6 if is_cheap else 2)


def _phonetic_channel(noise: Noise, corpus: Corpus, imitated: Pairs) -> ErrorModel:
    pairs = noise.phonetic(corpus, _LINES_A_LEVEL, _CHANNEL_LEVEL)
    if noise.alphabet is not PHONEMES:
        # Unspaced Devanagari may come from a character recogniser too.
        pairs = Pairs(joined([pairs.said, imitated.said]), joined([pairs.heard, imitated.heard]))
    alignment = align(spaced_codes(pairs.said), spaced_codes(pairs.heard), noise.alphabet)
    level = _CHANNEL_LEVEL if noise.alphabet is PHONEMES else None
    return learn_channel(alignment.unspaced(), noise.alphabet, level)
