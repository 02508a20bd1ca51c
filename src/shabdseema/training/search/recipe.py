"""Train what the decoder learns from lines whose truth is known, for a whole new model.

The lexicon and the language model in `resources` have seen neither `unseen` nor the references.
A recogniser's line is always decoded with an error model that was fitted without it.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from shabdseema.hindi.alphabets import LETTERS, PHONEMES
from shabdseema.models.store import Part
from shabdseema.pipeline.conditions import Task
from shabdseema.pipeline.config import (
    CONDITIONS,
    ENGINE_ERRORS,
    GARBLED_ERRORS,
    GARBLED_LEVEL,
    RERANKER,
    STAND_INS,
    SearchSettings,
)
from shabdseema.pipeline.resources import Resources
from shabdseema.simulation import Simulator
from shabdseema.training.engines.error_model import flat_error_model
from shabdseema.training.engines.learning import (
    Aligned,
    Learned,
    error_rate,
    errors_part,
    fit_calibration,
    learn_errors,
)
from shabdseema.training.engines.pairs import FOLDS, Recogniser, hindi_words
from shabdseema.training.search import reranker
from shabdseema.training.search.confidence import fit_confidence
from shabdseema.training.search.weights import fit_weights
from shabdseema.training.trials import Trial, trials

DECODER_STEPS = 5
FEWEST_PAIRS = 1000
"""With fewer, costs learned from nothing would be worse than the base model's, adapted."""
_LINES_AT_LEVEL = {0.0: 4000, 0.1: 500, 0.25: 400, 0.45: 300}
_FITTING_LINES = {"clean": 2500, "noisy": 400}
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

    def with_search(self, search: SearchSettings) -> "_CrossFit":
        return replace(self, folds=[each.with_parts({"search": search}) for each in self.folds])

    def trials(self, recognisers: Iterable[Recogniser], *, routed: bool) -> Iterator[Trial]:
        """If `routed`, each line is of the condition that the decoder finds."""
        for recogniser in recognisers:
            some = recogniser.first(_MOST_FITTING_PAIRS)
            for fold, resources in enumerate(self.folds):
                task = Task(resources, repair=True, detailed=routed)
                yield from trials(some.fold(fold), task, None if routed else some.kind)


def train_decoder(
    recognisers: Sequence[Recogniser], unseen: Sequence[str], resources: Resources
) -> Iterator[tuple[str, Part]]:
    """Real recognisers' error models, the search weights, the reranker and the confidences."""
    rates = list(map(error_rate, recognisers))
    recognisers = [
        replace(each, is_garbled=rate > GARBLED_LEVEL)
        for each, rate in zip(recognisers, rates, strict=True)
    ]
    usable = [each for each, rate in zip(recognisers, rates, strict=True) if rate < _BEYOND_REPAIR]
    search = _with_own_error_models(resources.search(), usable)
    resources = resources.with_parts({"search": search})
    folds = [resources] * FOLDS
    for name, learned in _error_models(usable, resources).items():
        yield name, learned.errors.to_part()
        resources = resources.with_parts({name: learned.errors})
        folds = [
            each.with_parts({name: its}) for each, its in zip(folds, learned.folds, strict=True)
        ]

    real = _CrossFit(usable, folds)
    search = _fit_search(real, unseen, resources)
    yield "search", search.to_part()
    real, resources = real.with_search(search), resources.with_parts({"search": search})

    if any(each.plain().is_reranked for each in usable):
        yield RERANKER, _train_reranker(real, unseen)
    unreranked = (each for each in _in_each_form(recognisers) if not each.is_reranked)
    simulated = _simulated_trials(unseen, _transcripts(recognisers), resources)
    held_out = chain(simulated, real.trials(unreranked, routed=True))
    yield "confidence", Part(fit_confidence(held_out, resources.confidence_weights()), {})


def _with_own_error_models(
    search: SearchSettings, recognisers: Sequence[Recogniser]
) -> SearchSettings:
    conditions = {each.condition for each in recognisers}
    learned = {each.errors for each in CONDITIONS if each.name in conditions}
    stand_ins = {name: other for name, other in search.stand_ins.items() if name not in learned}
    real_engine = "detect" if ENGINE_ERRORS in learned else search.real_engine
    return replace(search, real_engine=real_engine, stand_ins=stand_ins)


def _error_models(recognisers: Sequence[Recogniser], resources: Resources) -> dict[str, Learned]:
    """Character recognisers share one calibration, since it chooses between their error models."""
    groups: dict[str, list[Recogniser]] = {}
    for each in recognisers:
        groups.setdefault(errors_part(each, resources), []).append(each)
    learned = {
        name: learn_errors(own, flat_error_model(own[0].alphabet), resources)
        for name, own in groups.items()
    }
    if {GARBLED_ERRORS, STAND_INS[GARBLED_ERRORS]} <= learned.keys():
        names = (STAND_INS[GARBLED_ERRORS], GARBLED_ERRORS)
        errors = learned[names[0]].errors
        aligned = Aligned.of([each for name in names for each in groups[name]], errors)
        calibration = fit_calibration(aligned, errors, resources)
        learned |= {name: learned[name].with_weights(calibration=calibration) for name in names}
    return learned


def _fit_search(real: _CrossFit, unseen: Sequence[str], resources: Resources) -> SearchSettings:
    weights, task = dict(resources.search().weights), Task(resources, repair=True, detailed=False)
    for alphabet, notation in ((LETTERS, "devanagari"), (PHONEMES, "ipa")):
        for kind, levels in (("clean", [0.0]), ("noisy", [0.1, 0.25, 0.4])):
            said = unseen[: _FITTING_LINES[kind]]
            sets = (_unspaced(said, _simulate(said, notation, level), notation) for level in levels)
            held_out = chain.from_iterable(trials(each, task, kind) for each in sets)
            weights[f"{alphabet.name}-{kind}"] = fit_weights(held_out)
    forms = [
        *real.recognisers,
        *(each.plain() for each in real.recognisers if each.kind == "scored"),
    ]
    for condition in dict.fromkeys(each.condition for each in forms):
        own = [each for each in forms if each.condition == condition]
        weights[condition] = {**weights[condition], **fit_weights(real.trials(own, routed=False))}
    return replace(resources.search(), weights=weights)


def _train_reranker(real: _CrossFit, unseen: Sequence[str]) -> Part:
    spaced: list[Recogniser] = []
    said: dict[str, None] = {}
    for each in real.recognisers:
        if each.plain().is_reranked:
            # A second recogniser of the same speech repeats much of the first, so it is thinned.
            is_second = sum(line in said for line in each.references) > len(each) / 2
            spaced.append(each.where(range(0, len(each), 3)) if is_second else each)
            said |= dict.fromkeys(each.references)
    references = list(said)
    del references[::_REFERENCES_TO_ONE_LEFT_OUT]
    right = [
        reranker.right_text(unseen, real.folds[0]),
        Recogniser.of_texts("references", references, references, "devanagari"),
    ]

    def labelled(recognisers: Sequence[Recogniser]) -> list[list[reranker.Labelled]]:
        varied = list(map(reranker.with_some_dandas, recognisers))
        return [
            [block for each in varied for block in reranker.label(each.fold(fold), resources)]
            for fold, resources in enumerate(real.folds)
        ]

    return reranker.train_reranker(labelled(spaced), labelled(right)).to_part()


def _in_each_form(recognisers: Sequence[Recogniser]) -> Iterator[Recogniser]:
    """Posteriors also stand for the same engine's CTM, and for its text."""
    for recogniser in recognisers:
        yield recogniser
        if recogniser.kind == "scored":
            yield recogniser.plain()
            lines = [replace(line, posteriors=None) for line in recogniser.lines[::2]]
            yield replace(recogniser, lines=lines, references=recogniser.references[::2])


def _transcripts(recognisers: Sequence[Recogniser]) -> list[str]:
    said = (" ".join(hindi_words(line)) for each in recognisers for line in each.references)
    return list(filter(None, dict.fromkeys(said)))[:_TRANSCRIPTS]


def _simulated_trials(
    unseen: Sequence[str], transcripts: Sequence[str], resources: Resources
) -> Iterator[Trial]:
    """Every task on the simulator's errors, and `segment` on an imitation of a phone engine."""
    fast = Task(resources.with_options(method="fast"), repair=False, detailed=True)
    lexical, correct = (Task(resources, repair, detailed=True) for repair in (False, True))
    for notation in ("devanagari", "ipa"):
        for level, count in _LINES_AT_LEVEL.items():
            # Clean lines have few doubtful words, and those of speech differ from those of prose.
            said = [*unseen[:count], *(() if level else transcripts)]
            heard = _simulate(said, notation, level)
            yield from trials(_unspaced(said, heard, notation), correct)
            yield from trials(_unspaced(heard, heard, notation), lexical)
            # The fast method takes all letters for clean, unless it is told their level.
            is_told = notation == "devanagari" and level > 0
            told = replace(fast, resources=fast.resources.with_options(error_level=level))
            yield from trials(_unspaced(heard, heard, notation), told if is_told else fast)
    imitator = Simulator(
        profile="phones", model=resources.folder, notation="devanagari", keep_spaces=True
    )
    heard = imitator.simulate_lines(unseen[-_IMITATED_LINES:])
    for task in (fast, lexical):
        yield from trials(_unspaced(heard, heard, "ipa"), task, "engine")
        yield from trials(_unspaced(heard, heard, "ipa"), task, "scored")


def _simulate(said: Sequence[str], notation: str, level: float) -> list[str]:
    simulator = Simulator(level=level, notation="devanagari", to=notation, keep_spaces=True)
    return simulator.simulate_lines(said)


def _unspaced(truth: Sequence[str], heard: Sequence[str], notation: str) -> Recogniser:
    return Recogniser.of_texts(
        "simulated", truth, [line.replace(" ", "") for line in heard], notation
    )
