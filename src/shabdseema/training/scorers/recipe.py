"""Train the parts that are learned from text and simulated errors, one step at a time."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from shabdseema.boundaries.scorer import Scorer
from shabdseema.decoder.error_model import ErrorModel
from shabdseema.hindi.alphabets import LETTERS, PHONEMES, Alphabet
from shabdseema.models.store import Part
from shabdseema.pipeline.profiles import ENGINE_DETECTOR
from shabdseema.simulation import Profile, Simulator
from shabdseema.text.symbols import Symbols
from shabdseema.training.engines.error_model import fit_error_model, flat_error_model
from shabdseema.training.engines.learning import Aligned
from shabdseema.training.engines.pairs import Recogniser
from shabdseema.training.language.corpus import Corpus
from shabdseema.training.scorers.error_rate import train_detector, train_estimator
from shabdseema.training.scorers.examples import (
    boundary_examples,
    joined,
    shuffled,
    without_doubles,
)
from shabdseema.training.scorers.noise import Noise, Pairs
from shabdseema.training.scorers.scorer import Examples, calibrated, train_scorer

SCORER_STEPS = 9
_MOST_ROWS = 1 << 19
_LEVELS = (0.05, 0.12, 0.2, 0.3, 0.4, 0.5)
_HIGHER_LEVELS = (0.6, 0.7)
"""Calibrated on no higher level, the estimator would take every line at 0.5 for a better one."""
_IMITATION_SCALES = {LETTERS: (0.5, 1.0, 2.5), PHONEMES: (0.5, 1.0, 1.6)}
_LINES = 40_000  # at each level
_ERROR_MODEL_LINES = 12_000
_ERROR_MODEL_LEVEL = 0.25


@dataclass(frozen=True, slots=True)
class _NoisySets:
    """Lines with the simulator's errors, and with an imitation of a real recogniser's."""

    simulated: list[Pairs]
    imitated: list[Pairs]

    @classmethod
    def draw(cls, noise: Noise, corpus: Corpus, lines: int) -> "_NoisySets":
        levels, count = (
            (_LEVELS, lines) if noise.alphabet is PHONEMES else (_LEVELS[1::2], lines // 2)
        )
        return cls(
            [noise.simulated(corpus, count, level) for level in levels],
            [noise.imitated(corpus, lines, scale) for scale in _IMITATION_SCALES[noise.alphabet]],
        )

    @property
    def all(self) -> list[Pairs]:
        return self.simulated + self.imitated


def train_scorers(
    corpus: Corpus, held_out: Corpus | None, imitations: Mapping[Alphabet, Profile]
) -> Iterator[tuple[str, Part]]:
    """The scorers; and with enough text to hold some out, what is learned from simulated errors.

    `imitations` supply the errors of a real recogniser of each alphabet.
    """
    for seed, alphabet in enumerate((LETTERS, PHONEMES)):
        rng = np.random.default_rng(seed)
        noise = Noise(corpus.forms, alphabet, imitations[alphabet], rng)
        scorer = _clean_scorer(noise, corpus)
        if held_out is not None:
            scorer = calibrated(scorer, boundary_examples(noise.clean(held_out, _LINES).said))
        yield f"{alphabet.name}-scorer", scorer.to_part()
        if held_out is not None:
            yield from train_on_errors(noise, corpus, held_out)


def train_on_errors(noise: Noise, corpus: Corpus, held_out: Corpus) -> Iterator[tuple[str, Part]]:
    name, is_phones = noise.alphabet.name, noise.alphabet is PHONEMES
    noisy, trials = (
        _NoisySets.draw(noise, corpus, _LINES),
        _NoisySets.draw(noise, held_out, _LINES // 8),
    )
    scorer = calibrated(_noisy_scorer(noise, corpus, noisy), boundary_examples(_heard(trials.all)))
    yield f"{name}-noisy-scorer", scorer.to_part()

    # For phones, the level is the simulator's; for letters, the share of wrong ones.
    clean, clean_trial = noise.clean(corpus, 4 * _LINES), noise.clean(held_out, _LINES)
    levelled: list[tuple[Pairs, float | None]] = [(each, None) for each in trials.all]
    if is_phones:
        beyond = [noise.simulated(held_out, _LINES // 8, level) for level in _HIGHER_LEVELS]
        levelled = list(zip(trials.simulated + beyond, _LEVELS + _HIGHER_LEVELS, strict=True))
    estimator = train_estimator(
        [clean, *noisy.all], [*[(clean_trial, 0.0)] * (1 if is_phones else 2), *levelled], noise.rng
    )
    yield f"{name}-gauge", estimator.to_part()
    yield (
        "phonemes-errors" if is_phones else "letters-phonetic-errors",
        _simulated_errors(noise, corpus).to_part(),
    )
    if is_phones:
        training, trial = (
            (_heard([noise.clean(text, lines), *sets.simulated]), _heard(sets.imitated * 2))
            for text, lines, sets in ((corpus, 2 * _LINES, noisy), (held_out, _LINES // 4, trials))
        )
        yield ENGINE_DETECTOR, train_detector(training, trial, noise.rng).to_part()


def _rows_for(corpus: Corpus, most: int) -> int:
    return min(most, 1 << (16 * len(corpus.tokens)).bit_length())


def _clean_scorer(noise: Noise, corpus: Corpus) -> Scorer:
    def draw() -> Examples:
        lines = corpus.select(noise.rng.permutation(len(corpus.line_weights)).astype(np.int32))
        said = without_doubles(noise.transcriber.transcribe(lines, noise.rng), noise.rng)
        return boundary_examples(said, lines.line_weights)

    # Only the letters gain enough from a larger table to pay for its size.
    most = 2 * _MOST_ROWS if noise.alphabet is LETTERS else _MOST_ROWS
    return train_scorer(draw, rows=_rows_for(corpus, most), epochs=5)


def _heard(sets: Sequence[Pairs]) -> Symbols:
    return joined([pairs.heard for pairs in sets])


def _noisy_scorer(noise: Noise, corpus: Corpus, noisy: _NoisySets) -> Scorer:
    # New noise for each epoch is cheap only for the simulator's phones.
    is_cheap = noise.alphabet is PHONEMES

    def draw() -> Examples:
        fresh = (noise.simulated(corpus, _LINES, level) for level in _LEVELS)
        heard = _heard([*(fresh if is_cheap else noisy.simulated), *noisy.imitated])
        return boundary_examples(without_doubles(shuffled(heard, noise.rng), noise.rng))

    most_rows, epochs = (_MOST_ROWS, 4) if is_cheap else (_MOST_ROWS // 2, 2)
    return train_scorer(draw, rows=_rows_for(corpus, most_rows), epochs=epochs)


def _simulated_errors(noise: Noise, corpus: Corpus) -> ErrorModel:
    said, notation = corpus.sample(_ERROR_MODEL_LINES, noise.rng).texts(), noise.notation
    simulators = [Simulator(level=_ERROR_MODEL_LEVEL, notation="devanagari", to=notation)]
    if noise.alphabet is LETTERS:
        # Unspaced Devanagari may come from a character recogniser too.
        simulators.append(Simulator(profile=noise.imitation, level=2, notation="devanagari"))
    heard = ([line.replace(" ", "") for line in each.simulate_lines(said)] for each in simulators)
    recognisers = [Recogniser.of_texts("simulated", said, lines, notation) for lines in heard]
    errors = flat = flat_error_model(noise.alphabet)
    for _ in range(2):
        aligned = Aligned.of(recognisers, errors)
        errors = fit_error_model(aligned.alignment, flat, aligned.weights)
    return errors if noise.alphabet is LETTERS else replace(errors, level=_ERROR_MODEL_LEVEL)
