"""Learn a real recogniser's error model, from pairs or from its output alone."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np

from shabdseema.arrays import Bools, Doubles, Floats, log_odds, totals
from shabdseema.decoder.error_model import UNCALIBRATED, EditTables, ErrorModel
from shabdseema.decoder.lattice import UNKNOWN
from shabdseema.decoder.observations import NOTHING, EditCosts
from shabdseema.decoder.second_pass import best_path
from shabdseema.errors import InputError
from shabdseema.hindi.alphabets import FIRST_NATIVE, FOREIGN, LINE_END, NUMBER
from shabdseema.pipeline.acoustics import gather_acoustics
from shabdseema.pipeline.blocks import Block
from shabdseema.pipeline.detection import calibration_terms, unknown_input_words
from shabdseema.pipeline.profiles import PROFILES_PART, EngineProfiles
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.spelling import spell_unknown
from shabdseema.pipeline.task import Task
from shabdseema.training.batches import scored_batches
from shabdseema.training.engines.alignment import HEARD, ForcedAlignment, force_align
from shabdseema.training.engines.error_model import Freedom, fit_error_model, flat_error_model
from shabdseema.training.engines.mixture import fit_mixture
from shabdseema.training.engines.pairs import FOLDS, Recogniser, hindi_words
from shabdseema.training.logistic import fit_logistic
from shabdseema.utterance import Utterance

_MOST_DAMAGE = 0.65
"""A line with more edits for each symbol than this is of some other speech."""
_SAMPLE_LINES = 200
_EM_ROUNDS = 5
_WORD_BONUS = 2.0
_SHARE_FOUND = 0.6
"""Of a real engine's errors, by a decoder that has not met one. Measured on training clips."""
_MOST_UNLABELLED_CHARACTERS = 120_000
_FEWEST_SCORED_LINES = 20
_FEWEST_CALIBRATION_STEPS = 2000


@dataclass(frozen=True, slots=True)
class Aligned:
    """Recognisers' lines beside what was said. `weights` are for the steps; 0 leaves one out."""

    recogniser: Recogniser
    block: Block
    alignment: ForcedAlignment
    weights: Doubles

    @classmethod
    def of(cls, recognisers: Sequence[Recogniser], errors: ErrorModel) -> "Aligned":
        """Each recogniser's errors weigh as much as another's, if it has enough of them."""
        pooled = _pooled(recognisers)
        block = Block.read(pooled.texts, pooled.notation)
        symbols, said = block.symbols, [hindi_words(line) for line in pooled.references]
        costs = errors.costs(symbols.alphabet.fold[symbols.codes], symbols.spaced)
        alignment = force_align(said, symbols, EditCosts(*(rows.clip(0.1) for rows in costs)))
        line_of, wrong = alignment.line_of_steps(), alignment.is_wrong()
        # A number or a Latin word stands for speech that the alignment cannot place.
        has_foreign = symbols.lines().sum(np.isin(symbols.codes, (NUMBER, FOREIGN))) > 0
        usable = ((alignment.error_rates() <= _MOST_DAMAGE) & ~has_foreign)[line_of]
        if not usable.any():
            raise InputError("no hypothesis resembles its reference; check that they are paired")
        owner = np.repeat(np.arange(len(recognisers)), list(map(len, recognisers)))[line_of]
        counts = totals(owner, wrong & usable) + 1
        return cls(pooled, block, alignment, usable * np.minimum(counts.mean() / counts, 2)[owner])

    def error_rate(self) -> float:
        return float(self.weights @ self.alignment.is_wrong() / max(self.weights.sum(), 1))


@dataclass(frozen=True, slots=True)
class Learned:
    errors: ErrorModel
    folds: list[ErrorModel]  # each fitted without one fold's lines
    aligned: Aligned

    def with_weights(self, **weights: Any) -> "Learned":
        errors, *folds = (replace(each, **weights) for each in (self.errors, *self.folds))
        return Learned(errors, folds, self.aligned)


def errors_part(recogniser: Recogniser, resources: Resources) -> str:
    """The part that the decoder turns to for lines like these."""
    errors = {each.name: each.errors for each in resources.profiles()}
    # A model that has met no subword engine takes it for any other with posteriors.
    return errors.get(recogniser.profile) or errors["letters-scored"]


def error_rate(recogniser: Recogniser) -> float:
    """The share of wrong symbols in a sample of the lines."""
    some = recogniser.first(_SAMPLE_LINES)
    return float(Aligned.of([some], flat_error_model(some.alphabet)).alignment.is_wrong().mean())


def learn_errors(
    recognisers: Sequence[Recogniser], prior: ErrorModel, resources: Resources
) -> Learned:
    """One error model for recognisers of one alphabet."""
    aligned = Aligned.of(recognisers, prior)
    aligned = Aligned.of(recognisers, fit_error_model(aligned.alignment, prior, aligned.weights))
    fold_of = np.array(aligned.recogniser.folds())[aligned.alignment.line_of_steps()]
    # No line is in the last fold, so its model has seen them all.
    models = [
        fit_error_model(aligned.alignment, prior, aligned.weights * (fold_of != fold))
        for fold in range(FOLDS + 1)
    ]
    calibration, mixture = (
        fit_calibration(aligned, prior, resources),
        _mixture(recognisers, models[0]),
    )
    return Learned(models[-1], models[:-1], aligned).with_weights(
        calibration=calibration, mixture=mixture
    )


def learn_unlabelled(
    recogniser: Recogniser, prior: ErrorModel, freedom: Freedom, resources: Resources
) -> tuple[ErrorModel, Aligned]:
    """Viterbi EM: decode the lines, and count their errors as if the results were true.

    Each round starts from `prior` again, so a wrong guess of one round does not build up.
    """
    lengths = np.cumsum(list(map(len, recogniser.texts)))
    recogniser = recogniser.first(int(lengths.searchsorted(_MOST_UNLABELLED_CHARACTERS)) + 1)
    name, errors = errors_part(recogniser, resources), prior
    resources = resources.with_parts({PROFILES_PART: _keeping_words(resources.profiles())})
    for _ in range(_EM_ROUNDS):
        guessed, is_known = _guessed(recogniser, resources.with_parts({name: errors}))
        aligned = Aligned.of([guessed], errors)
        # An unknown word is spelt as it was heard, and so says nothing of the errors.
        weights = aligned.weights * is_known[aligned.alignment.steps["word"]]
        aligned = replace(aligned, weights=weights)
        errors = fit_error_model(aligned.alignment, prior, weights, freedom)
        errors = replace(errors, calibration=fit_calibration(aligned, prior, resources))
    errors = _with_unseen_errors(errors, prior, aligned, resources)
    return errors if prior.calibration == UNCALIBRATED else _halfway(prior, errors), aligned


def _halfway(prior: ErrorModel, learned: ErrorModel) -> ErrorModel:
    """Half of a weak engine's words are guessed wrongly, so a real engine's costs keep a half."""
    tables = ((one + other) / 2 for one, other in zip(prior.tables, learned.tables, strict=True))
    return replace(learned, tables=EditTables(*tables), level=(prior.level + learned.level) / 2)


def _with_unseen_errors(
    errors: ErrorModel, prior: ErrorModel, aligned: Aligned, resources: Resources
) -> ErrorModel:
    """Guesses show only the errors that the decoder found, so the true rate is higher."""
    terms, lengths = (
        _calibration_terms(aligned, resources),
        aligned.alignment.symbols.lines().lengths,
    )
    expected = float(np.average(prior.calibrate(terms), weights=lengths))
    # A prior that has never met a real engine cannot say what to expect.
    share_found = _SHARE_FOUND if prior.calibration == UNCALIBRATED else 1
    level = min(max(errors.level / share_found, expected), _MOST_DAMAGE)
    shift = float(np.diff(log_odds(np.array([errors.level, level])))[0])
    left, right, delete, insert = errors.tables
    tables = EditTables(left - shift, right, delete - shift, insert - shift)
    *slopes, intercept = errors.calibration
    calibration = prior.calibration if level == expected else (*slopes, intercept + shift)
    return replace(errors, tables=tables, level=round(level, 4), calibration=calibration)


def _keeping_words(profiles: EngineProfiles) -> EngineProfiles:
    """A decoder leaves out doubtful words, which EM would then learn as insertions."""
    bolder = (each.with_settings({"word": each.weights["word"] - _WORD_BONUS}) for each in profiles)
    return profiles.with_profiles(*bolder)


def commonest_confusions(aligned: Aligned, count: int = 8) -> str:
    """Such as "ə lost 120, s heard for ʃ 45"."""
    alignment, alphabet = aligned.alignment, aligned.recogniser.alphabet
    steps = alignment.steps[alignment.is_wrong() & (aligned.weights > 0)]
    heard = np.where(steps["kind"] == HEARD, alignment.codes[steps["at"]], NOTHING)

    def name(code: int) -> str:
        return "\N{DOTTED CIRCLE}" * int(alphabet.is_dependent[code]) + alphabet.symbols[code]

    def phrase(meant: int, written: int) -> str:
        if NOTHING in (meant, written):
            return f"{name(written)} added" if meant == NOTHING else f"{name(meant)} lost"
        return f"{name(written)} for {name(meant)}"

    commonest = Counter(zip(steps["meant"].tolist(), heard.tolist(), strict=True)).most_common(
        count
    )
    return ", ".join(f"{phrase(*pair)} ({times})" for pair, times in commonest) or "none"


def _pooled(recognisers: Sequence[Recogniser]) -> Recogniser:
    if len({each.notation for each in recognisers}) > 1:
        raise InputError("these recognisers write in different notations; train on one at a time")
    return replace(
        recognisers[0],
        lines=list(chain.from_iterable(each.lines for each in recognisers)),
        references=list(chain.from_iterable(each.references for each in recognisers)),
    )


def _guessed(recogniser: Recogniser, resources: Resources) -> tuple[Recogniser, Bools]:
    """The lines with their best readings for references, and which of those words are known."""
    task, spellings = Task(resources, repair=True, detailed=False), resources.spellings()
    lines: list[Utterance] = []
    readings: list[list[str]] = [[]]
    is_known = []
    for scored in scored_batches(recogniser, task):
        graph = scored.search().graph
        lines += scored.recogniser.lines
        for start, end, word in graph.edges[best_path(graph)][["start", "end", "word"]].tolist():
            if word == LINE_END:
                readings.append([])
            elif word == UNKNOWN or word >= FIRST_NATIVE:
                text = (
                    spell_unknown(scored.batch.symbols[start:end])
                    if word == UNKNOWN
                    else spellings[word]
                )
                readings[-1] += hindi_words(text)
                is_known += [word != UNKNOWN] * len(hindi_words(text))
    references = list(map(" ".join, readings[:-1]))
    return replace(recogniser, lines=lines, references=references), np.array(is_known, np.bool_)


def fit_calibration(aligned: Aligned, prior: ErrorModel, resources: Resources) -> tuple[float, ...]:
    """Fit the lines' error rates to the aligned ones, by logistic regression."""
    alignment, kept = aligned.alignment, aligned.weights > 0
    if kept.sum() < _FEWEST_CALIBRATION_STEPS:
        return prior.calibration
    terms = _calibration_terms(aligned, resources).T[alignment.line_of_steps()[kept]]
    return tuple(fit_logistic(terms, alignment.is_wrong()[kept]))


def _calibration_terms(aligned: Aligned, resources: Resources) -> Floats:
    symbols, lines = aligned.alignment.symbols, aligned.alignment.symbols.lines()
    estimates = resources.error_rate_estimator(symbols.alphabet).error_rates(
        aligned.alignment.codes, lines
    )
    return calibration_terms(estimates, unknown_input_words(symbols, resources), lines)


def _mixture(recognisers: Sequence[Recogniser], errors: ErrorModel) -> Floats:
    """Fitted on the first fold's lines that have scores. `errors` has not seen them."""
    held_out = [each.fold(0) for each in recognisers]
    scored = [
        each for each in held_out if any(t.candidates for line in each.lines for t in line.tokens)
    ]
    if sum(map(len, scored)) < _FEWEST_SCORED_LINES:
        return errors.mixture
    aligned = Aligned.of(scored, errors)
    acoustics = gather_acoustics(aligned.block, aligned.recogniser.lines, None)
    return fit_mixture(aligned.alignment.where(aligned.weights > 0), acoustics, errors)
