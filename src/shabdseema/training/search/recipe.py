"""Train what the decoder learns from lines whose truth is known, for a whole new model.

The lexicon and the language model in `resources` have seen neither `unseen` nor the references.
A recogniser's line is always decoded with an error model that was fitted without it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import cast
from zlib import adler32

import numpy as np

from shabdseema.hindi.alphabets import LETTERS, PHONEMES
from shabdseema.models.store import Part
from shabdseema.pipeline.profiles import (
    CERTAIN,
    DEFAULT_PROFILES,
    FLUENT,
    GARBLED_RATE,
    PROFILES_PART,
    RERANKER,
    EngineProfile,
    EngineProfiles,
)
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.task import Task
from shabdseema.rescoring.reranker import Reranker
from shabdseema.simulation import Simulator
from shabdseema.training.batches import ScoredBatch, scored_batches
from shabdseema.training.engines.error_model import flat_error_model
from shabdseema.training.engines.learning import (
    Aligned,
    Learned,
    error_rate,
    fit_calibration,
    learn_errors,
)
from shabdseema.training.engines.pairs import FOLDS, Recogniser, hindi_words
from shabdseema.training.language.corpus import Corpus
from shabdseema.training.search import reranker
from shabdseema.training.search.confidence import fit_confidence
from shabdseema.training.search.real_word_errors import recordings_with_real_word_errors
from shabdseema.training.search.recordings import (
    as_recordings,
    fit_probe,
    fluent_batches,
    recording_batches,
)
from shabdseema.training.search.weights import fit_weights

DECODER_STEPS = 5
FEWEST_PAIRS = 1000
"""With fewer, costs learned from nothing would be worse than the base model's, adapted."""
_LINES_AT_LEVEL = {0.0: 4000, 0.1: 500, 0.25: 400, 0.45: 300}
_FITTING_LEVELS = {"clean": (0.0, 0.015), "noisy": (0.1, 0.25, 0.4)}
_FITTING_LINES = {"clean": 1200, "noisy": 300}  # at each level
_SPACED_ERRORS, _GARBLED_ERRORS = "letters-errors", "letters-garbled-errors"
_MOST_UNSEEN_LINES = 20_000
_FEWEST_RECORDINGS = 50
_REAL_RECORDING_EVERY = 2
_SUBWORD_ERRORS = "letters-subword-errors"
_SIMULATED_ERRORS = {LETTERS: "letters-phonetic-errors", PHONEMES: "phonemes-errors"}
_CALIBRATING_EVERY = 10
"""One sentence in so many is kept from the reranker, to calibrate its confidences."""
_MOST_FITTING_PAIRS = 1500
_IMITATED_LINES = 600
_TRANSCRIPTS = 7000
_REFERENCES_TO_ONE_LEFT_OUT = 5
"""The more right text the reranker sees, the less it harms and the less it repairs."""
_BEYOND_REPAIR = 0.5
"""Output with more errors than this can teach only how little to trust a result."""


@dataclass(frozen=True, slots=True)
class _CrossFit:
    """Real recognisers, and for each fold the resources that have not seen its lines."""

    recognisers: Sequence[Recogniser]
    folds: Sequence[Resources]

    def with_parts(self, parts: Mapping[str, object]) -> "_CrossFit":
        return replace(self, folds=[each.with_parts(parts) for each in self.folds])

    def batches(self, recognisers: Iterable[Recogniser], *, routed: bool) -> Iterator[ScoredBatch]:
        """If `routed`, each line has the profile that the detector finds."""
        for recogniser in recognisers:
            some = recogniser.first(_MOST_FITTING_PAIRS)
            for fold, resources in enumerate(self.folds):
                task = Task(resources, repair=True, detailed=routed)
                yield from scored_batches(some.fold(fold), task, None if routed else some.profile)

    def recordings(self, recognisers: Iterable[Recogniser]) -> Iterator[ScoredBatch]:
        for recogniser in recognisers:
            for fold, resources in enumerate(self.folds):
                for recording in as_recordings(recogniser.fold(fold)):
                    yield from recording_batches(recording, resources)


def untrained_profiles() -> EngineProfiles:
    """For a model with no base. Until a recogniser is learned, its errors are the simulator's."""
    listed = (
        replace(each, errors=_SIMULATED_ERRORS[each.alphabet], reranker=None)
        for each in DEFAULT_PROFILES
        if not {"fluent", "subwords"}.intersection(each.traits)
    )
    return EngineProfiles(tuple(listed), -CERTAIN)


def train_decoder(
    recognisers: Sequence[Recogniser], held_out: Corpus, resources: Resources
) -> Iterator[tuple[str, Part]]:
    """Real recognisers' error models, the scores' weights, the reranker and the confidences."""
    unseen = list(
        filter(None, held_out.sample(_MOST_UNSEEN_LINES, np.random.default_rng(0)).texts())
    )
    rates = list(map(error_rate, recognisers))
    recognisers = [
        replace(each, is_garbled=rate > GARBLED_RATE)
        for each, rate in zip(recognisers, rates, strict=True)
    ]
    usable = [each for each, rate in zip(recognisers, rates, strict=True) if rate < _BEYOND_REPAIR]
    error_models = _error_models(usable, resources)
    resources = resources.with_parts({PROFILES_PART: _starting(resources.profiles(), usable)})
    folds = [resources] * FOLDS
    for name, learned in error_models.items():
        yield name, learned.errors.to_part()
        resources = resources.with_parts({name: learned.errors})
        folds = [
            each.with_parts({name: its}) for each, its in zip(folds, learned.folds, strict=True)
        ]

    real = _CrossFit(usable, folds)
    profiles = resources.profiles().with_profiles(*_with_fitted_weights(real, unseen, resources))
    parts: dict[str, object] = {PROFILES_PART: profiles}
    yield PROFILES_PART, profiles.to_part()
    recordings: list[Recogniser] = []
    if any(each.plain().is_reranked for each in usable):
        recordings = list(recordings_with_real_word_errors(held_out, resources.with_parts(parts)))
        real_lines = _spaced_for_reranking(real)
        if len(recordings) >= _FEWEST_RECORDINGS:
            parts[PROFILES_PART] = _with_fluent(recordings, real_lines, resources.with_parts(parts))
        else:
            recordings = []
        training = [each for at, each in enumerate(recordings) if at % _CALIBRATING_EVERY]
        parts |= _reranker_parts(real_lines, training, unseen, real.with_parts(parts))
        yield RERANKER, cast("Reranker", parts[RERANKER]).to_part()
    real, resources = real.with_parts(parts), resources.with_parts(parts)

    forms = (calibrating(it, True) if it.is_reranked else it for it in _in_each_form(recognisers))
    simulated = _simulated_batches(unseen, _transcripts(recognisers), resources)
    recorded = (recording_batches(it, resources) for it in recordings[::_CALIBRATING_EVERY])
    fluent = (it for it in chain.from_iterable(recorded) if it.batch.profile.name == FLUENT)
    whole = real.recordings(calibrating(it, True) for it in usable if it.is_reranked)
    batches = chain(
        simulated, real.batches(forms, routed=True), fluent, whole if recordings else ()
    )
    yield PROFILES_PART, fit_confidence(batches, resources.profiles()).to_part()


def _starting(base: EngineProfiles, recognisers: Sequence[Recogniser]) -> EngineProfiles:
    """The profiles that will be fitted start from their defaults. The others stay the base's."""
    fitted = {each.profile for each in _in_each_form(recognisers)}
    learned = {DEFAULT_PROFILES[each.profile].errors for each in recognisers}
    known, started = {each.name: each for each in base}, []
    for default in DEFAULT_PROFILES:
        if default.name in fitted or default.name in known:
            own = known.get(default.name, default)
            errors = default.errors if default.errors in learned else own.errors
            is_fitted = default.name in fitted or not default.is_real
            started.append(
                replace(default if is_fitted else own, errors=errors, reranker=own.reranker)
            )
    prior = 0.0 if "phonemes-engine" in fitted else base.engine_prior
    return replace(base.with_profiles(*started), engine_prior=prior)


def _error_models(recognisers: Sequence[Recogniser], resources: Resources) -> dict[str, Learned]:
    """Character recognisers share one calibration, since it chooses between their error models."""
    groups: dict[str, list[Recogniser]] = {}
    for each in recognisers:
        groups.setdefault(DEFAULT_PROFILES[each.profile].errors, []).append(each)
    learned: dict[str, Learned] = {}
    for name, own in sorted(groups.items()):
        # A subword engine starts from a letter engine's errors, since it needs few pairs then.
        like = learned.get(_GARBLED_ERRORS) if name == _SUBWORD_ERRORS else None
        prior = like.errors if like else flat_error_model(own[0].alphabet)
        learned[name] = learn_errors(own, prior, resources)
    names = (_SPACED_ERRORS, _GARBLED_ERRORS)
    if learned.keys() >= set(names):
        errors = learned[names[0]].errors
        aligned = Aligned.of([each for name in names for each in groups[name]], errors)
        calibration = fit_calibration(aligned, errors, resources)
        learned |= {name: learned[name].with_weights(calibration=calibration) for name in names}
    return learned


def _with_fitted_weights(
    real: _CrossFit, unseen: Sequence[str], resources: Resources
) -> Iterator[EngineProfile]:
    profiles, task = resources.profiles(), Task(resources, repair=True, detailed=False)
    for alphabet, notation in ((LETTERS, "devanagari"), (PHONEMES, "ipa")):
        for kind, levels in _FITTING_LEVELS.items():
            name, said = f"{alphabet.name}-{kind}", unseen[: _FITTING_LINES[kind]]
            sets = (_unspaced(said, _simulate(said, notation, level), notation) for level in levels)
            held_out = chain.from_iterable(scored_batches(each, task, name) for each in sets)
            yield profiles[name].with_settings(fit_weights(held_out))
    forms = [*real.recognisers, *(it.plain() for it in real.recognisers if it.has_posteriors)]
    for name in dict.fromkeys(each.profile for each in forms):
        own = [each for each in forms if each.profile == name]
        yield profiles[name].with_settings(fit_weights(real.batches(own, routed=False)))


def calibrating(recogniser: Recogniser, wanted: bool) -> Recogniser:
    """The lines that are kept for calibration, or else the others."""
    keys = (adler32(said.encode()) // 2 for said in recogniser.references)
    return recogniser.where(
        [at for at, key in enumerate(keys) if (key % _CALIBRATING_EVERY == 0) == wanted]
    )


def _spaced_for_reranking(real: _CrossFit) -> list[Recogniser]:
    spaced: list[Recogniser] = []
    said: set[str] = set()
    for each in (calibrating(whole, False) for whole in real.recognisers):
        if each.plain().is_reranked:
            # A second recogniser of the same speech repeats much of the first, so it is thinned.
            is_second = sum(line in said for line in each.references) > len(each) / 2
            spaced.append(each.where(range(0, len(each), 3)) if is_second else each)
            said.update(each.references)
    return list(map(reranker.with_some_dandas, spaced))


def _with_fluent(
    made_up: Sequence[Recogniser], spaced: Sequence[Recogniser], resources: Resources
) -> EngineProfiles:
    """Add the profile for real-word errors, and the probe that tells when a recording needs it.

    A weak letter engine's error model suits it better than one learned from the made-up errors.
    """
    errors = resources.profiles()["letters-garbled"].errors
    fluent = replace(DEFAULT_PROFILES[FLUENT], errors=errors, reranker=None)
    profiles = resources.profiles().with_profiles(fluent)
    weights = fit_weights(fluent_batches(made_up, resources.with_parts({PROFILES_PART: profiles})))
    profiles = profiles.with_profiles(fluent.with_settings(weights))
    recordings = [*made_up, *(it for each in spaced for it in as_recordings(each))]
    probe = fit_probe(recordings, resources.with_parts({PROFILES_PART: profiles}))
    return replace(profiles, probe=probe)


def _reranker_parts(
    spaced: Sequence[Recogniser],
    recordings: Sequence[Recogniser],
    unseen: Sequence[str],
    real: _CrossFit,
) -> dict[str, object]:
    """A rough reranker, of lines alone, gives the recordings their first reading."""
    references = list(dict.fromkeys(line for each in spaced for line in each.references))
    del references[::_REFERENCES_TO_ONE_LEFT_OUT]
    right = [
        reranker.with_some_dandas(each)
        for each in (
            reranker.right_text(unseen, real.folds[0]),
            Recogniser.of_texts("references", references, references, "devanagari"),
        )
    ]
    of_real, of_others = (
        [
            [block for each in own for block in reranker.label(each.fold(fold), resources)]
            for fold, resources in enumerate(real.folds)
        ]
        for own in (spaced, right)
    )
    profiles = real.folds[0].profiles()
    reranked = [replace(it, reranker=RERANKER) for it in profiles if "spaced" in it.traits]
    parts: dict[str, object] = {PROFILES_PART: profiles.with_profiles(*reranked)}
    parts[RERANKER] = reranker.train_reranker(of_real, of_others, rough=bool(recordings))
    if recordings:
        # It takes no risk into account, so those weights can change without changing the network.
        rough = (replace(it, risks=dict.fromkeys(it.risks, 0.0)) for it in reranked)
        reading = real.with_parts(parts | {PROFILES_PART: profiles.with_profiles(*rough)})
        for fold, resources in enumerate(reading.folds):
            # The rough reranker has seen the real lines, but reads only their recordings' words.
            lines = (it for each in (*spaced, right[1]) for it in as_recordings(each.fold(fold)))
            made_up = map(reranker.with_some_dandas, recordings[fold::FOLDS])
            for each in chain(made_up, islice(lines, 0, None, _REAL_RECORDING_EVERY)):
                of_others[fold] += reranker.label_batches(recording_batches(each, resources))
        parts[RERANKER] = reranker.train_reranker(of_real, of_others, rough=False)
    return parts


def _in_each_form(recognisers: Sequence[Recogniser]) -> Iterator[Recogniser]:
    """Posteriors also stand for the same engine's CTM, and for its text."""
    for recogniser in recognisers:
        yield recogniser
        if recogniser.has_posteriors:
            yield recogniser.plain()
            lines = [replace(line, posteriors=None) for line in recogniser.lines[::2]]
            yield replace(recogniser, lines=lines, references=recogniser.references[::2])


def _transcripts(recognisers: Sequence[Recogniser]) -> list[str]:
    said = (" ".join(hindi_words(line)) for each in recognisers for line in each.references)
    return list(filter(None, dict.fromkeys(said)))[:_TRANSCRIPTS]


def _simulated_batches(
    unseen: Sequence[str], transcripts: Sequence[str], resources: Resources
) -> Iterator[ScoredBatch]:
    """Every task on the simulator's errors, and `segment` on an imitation of a phone engine."""
    fast = Task(resources.with_options(method="fast"), repair=False, detailed=True)
    lexical, correct = (Task(resources, repair, detailed=True) for repair in (False, True))
    for notation in ("devanagari", "ipa"):
        for level, count in _LINES_AT_LEVEL.items():
            # Clean lines have few doubtful words, and those of speech differ from those of prose.
            said = [*unseen[:count], *(() if level else transcripts)]
            heard = _simulate(said, notation, level)
            yield from scored_batches(_unspaced(said, heard, notation), correct)
            yield from scored_batches(_unspaced(heard, heard, notation), lexical)
            # The fast method takes all letters for clean, unless it is told their level.
            is_told = notation == "devanagari" and level > 0
            told = replace(fast, resources=fast.resources.with_options(error_level=level))
            yield from scored_batches(_unspaced(heard, heard, notation), told if is_told else fast)
    imitator = Simulator(
        profile="phones", model=resources.folder, notation="devanagari", keep_spaces=True
    )
    heard = imitator.simulate_lines(unseen[-_IMITATED_LINES:])
    for task in (fast, lexical):
        yield from scored_batches(_unspaced(heard, heard, "ipa"), task, "phonemes-engine")
        yield from scored_batches(_unspaced(heard, heard, "ipa"), task, "phonemes-scored")


def _simulate(said: Sequence[str], notation: str, level: float) -> list[str]:
    simulator = Simulator(level=level, notation="devanagari", to=notation, keep_spaces=True)
    return simulator.simulate_lines(said)


def _unspaced(truth: Sequence[str], heard: Sequence[str], notation: str) -> Recogniser:
    return Recogniser.of_texts(
        "simulated", truth, [line.replace(" ", "") for line in heard], notation
    )
