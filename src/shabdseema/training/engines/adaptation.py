"""Adapt a trained model to the user's recogniser, and say what was learned."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from shabdseema.decoder.error_model import ErrorModel
from shabdseema.hindi.alphabets import PHONEMES
from shabdseema.models.store import Part
from shabdseema.pipeline.profiles import CERTAIN, PROFILES_PART
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.task import Task
from shabdseema.rescoring.reranker import Reranker
from shabdseema.training.batches import scored_batches
from shabdseema.training.engines.comparison import Comparison, Say
from shabdseema.training.engines.error_model import GUESSED, flat_error_model
from shabdseema.training.engines.learning import (
    commonest_confusions,
    errors_part,
    learn_errors,
    learn_unlabelled,
)
from shabdseema.training.engines.pairs import FOLDS, Recogniser
from shabdseema.training.search.reranker import adapt_reranker, label

_MOST_TRIAL_LINES = 1500
_ENGINE_ERRORS, _LETTER_ERRORS = "phonemes-engine-errors", "letters-errors"


def adapt_to_pairs(
    recognisers: Sequence[Recogniser], base: Resources, report: Say, warn: Say
) -> Iterator[tuple[str, Part]]:
    """Nothing is changed unless it gains more than it harms on held-out lines."""
    for name in dict.fromkeys(map(_own_part, recognisers)):
        own = [each for each in recognisers if _own_part(each) == name]
        learned = learn_errors(own, _prior(own[0], base), base)
        report(f"Commonest confusions: {commonest_confusions(learned.aligned)}")
        whole, folds = (
            _parts(name, learned.errors, base),
            [_parts(name, its, base) for its in learned.folds],
        )
        spaced = [each for each in own if each.plain().is_reranked]
        if spaced and (reranker := base.profiles()["letters-spaced"].reranker):
            rerankers = _rerankers(spaced, folds, base.reranker(reranker), base)
            for parts, its in zip([*folds, whole], rerankers, strict=True):
                parts[reranker] = its
        models = [base.with_parts(parts) for parts in folds]
        some = [each.first(_MOST_TRIAL_LINES) for each in own]
        comparison = Comparison.of(
            base, ((each.fold(fold), models[fold]) for each in some for fold in range(FOLDS))
        )
        comparison.report("pairs", report)
        if sum(comparison.gains) < 0:
            warn(
                "these pairs do more harm than good, so the base's costs are kept; give more pairs"
            )
        else:
            yield from ((part, value.to_part()) for part, value in whole.items())


def adapt_to_unlabelled(
    recogniser: Recogniser, base: Resources, report: Say
) -> Iterator[tuple[str, Part]]:
    name, prior = _own_part(recogniser), _prior(recogniser, base)
    freedom = GUESSED._replace(insertions=1) if _starts_flat(recogniser, base) else GUESSED
    errors, aligned = learn_unlabelled(
        recogniser, prior, freedom, base.with_parts(_parts(name, prior, base))
    )
    report(f"At least {aligned.error_rate():.0%} of the symbols are wrong")
    report(f"Commonest confusions: {commonest_confusions(aligned)}")
    yield from ((part, value.to_part()) for part, value in _parts(name, errors, base).items())


def _own_part(recogniser: Recogniser) -> str:
    if recogniser.alphabet is PHONEMES:
        return _ENGINE_ERRORS
    return "letters-phonetic-errors" if recogniser.kind == "noisy" else _LETTER_ERRORS


def _starts_flat(recogniser: Recogniser, base: Resources) -> bool:
    """The simulator's costs are a worse start for a real engine than knowing nothing."""
    return (
        recogniser.alphabet is PHONEMES
        and base.profiles()["phonemes-engine"].errors != _ENGINE_ERRORS
    )


def _prior(recogniser: Recogniser, base: Resources) -> ErrorModel:
    """The base's error model for most of the lines."""
    if _starts_flat(recogniser, base):
        return flat_error_model(PHONEMES)
    name = errors_part(recogniser, base)
    if recogniser.is_reranked:
        used: Counter[str] = Counter()
        for scored in scored_batches(
            recogniser.first(_MOST_TRIAL_LINES), Task(base, repair=True, detailed=False)
        ):
            used[scored.batch.profile.errors] += len(scored.recogniser)
        name = used.most_common(1)[0][0]
    return base.error_model(name, recogniser.alphabet)


def _parts(name: str, errors: ErrorModel, base: Resources) -> dict[str, Any]:
    """A model that has learned the user's recogniser takes all such lines for that one's."""
    profiles = base.profiles()
    if name in (_ENGINE_ERRORS, _LETTER_ERRORS):
        own = [it for it in profiles if it.is_real and name.startswith(it.alphabet.name)]
        profiles = profiles.with_profiles(
            *(replace(each, errors=name) for each in own if "fluent" not in each.traits)
        )
    if name == _ENGINE_ERRORS:
        profiles = replace(profiles, engine_prior=CERTAIN)
    return {name: errors, PROFILES_PART: profiles}


def _rerankers(
    recognisers: Sequence[Recogniser],
    folds: Sequence[dict[str, Any]],
    reranker: Reranker,
    base: Resources,
) -> list[Reranker]:
    labelled = [
        [block for each in recognisers for block in label(each.fold(fold), base.with_parts(parts))]
        for fold, parts in enumerate(folds)
    ]
    return adapt_reranker(reranker, labelled)
