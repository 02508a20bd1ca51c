"""Tell each line's traits and error rate, and group the lines by their engine profiles."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from shabdseema.arrays import Bools, Codes, Floats, log_odds
from shabdseema.boundaries.gaps import fixed_gaps
from shabdseema.decoder.lattice import UNKNOWN
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, PHONEMES
from shabdseema.pipeline.acoustics import Acoustics
from shabdseema.pipeline.context import Context
from shabdseema.pipeline.profiles import CERTAIN, TRAITS, EngineProfile
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.task import Task
from shabdseema.text.symbols import Lines, Symbols

CLEAN_RATES = {"letters": 0.12, "phonemes": 0.03}
"""Below this estimate, `segment` looks for no errors, which is several times faster."""
_SPACED_SHARE = 0.1
"""A recogniser that writes word spaces writes at least so many words for each symbol."""
_LONGEST_LONE_WORD = 14
_USUAL_SYMBOLS = 15
_OWN_SPELLING_ODDS = np.float32(3)
"""A real engine writes IPA in its own way, such as t for t̪, and the simulator does not."""
_PHONE_LENGTHS = np.array(list(map(len, PHONEMES.symbols)))
_SURE_ENGINE_ODDS = 3.0
"""What it takes for a line that looks clean, or is very short, to be taken for a real engine's."""


@dataclass(frozen=True, slots=True)
class Batch:
    """Whole lines of one engine profile. Each array has an element for each symbol."""

    symbols: Symbols
    codes: Codes  # folded
    acoustics: Acoustics
    error_rates: Floats
    is_unknown: Bools  # in a spaced line: the input's word here is not in the lexicon
    profile: EngineProfile
    context: Context | None
    resources: Resources

    def with_settings(self, **settings: float) -> "Batch":
        return replace(self, profile=self.profile.with_settings(settings))

    def widened(self, nats: float) -> "Batch":
        return replace(
            self, profile=replace(self.profile, limits=self.profile.limits.widened(nats))
        )


def split_by_profile(
    symbols: Symbols,
    acoustics: Acoustics,
    task: Task,
    context: Context | None = None,
    known: str | None = None,
) -> Iterator[tuple[Bools | slice, Batch]]:
    """A batch for each profile among the lines, and which of the symbols it holds.

    Training names the profile that its lines are `known` to have, and so gets one batch.
    """
    resources, alphabet = task.resources, symbols.alphabet
    codes, lines = alphabet.fold.take(symbols.codes), symbols.lines()
    estimates, verdict = _error_rates(symbols, codes, lines, task), context and context.verdict
    if known:
        traits = dict.fromkeys(TRAITS, np.ones(len(estimates), np.bool_))
        profiles = [replace(resources.profiles()[known], most_errors=1)]
    else:
        find = _traits_of_letters if alphabet is LETTERS else _traits_of_phones
        traits = find(symbols, codes, lines, estimates, acoustics, task)
        traits["fluent"] = np.full(len(estimates), bool(verdict and verdict.is_fluent))
        profiles = [each for each in resources.profiles() if each.alphabet is alphabet]

    waiting, is_unknown = np.ones(len(estimates), np.bool_), None
    for profile in profiles:
        taken, rates = waiting.copy(), estimates
        for trait in profile.traits:
            taken &= traits.get(trait, False)
        if not taken.any():
            continue
        if profile.is_real and is_unknown is None:
            is_unknown = unknown_input_words(symbols, resources)
        if "fluent" in profile.traits and verdict:
            rates = np.full_like(estimates, verdict.error_rate)
        elif profile.is_real and is_unknown is not None and task.options.error_level is None:
            terms = calibration_terms(estimates, is_unknown, lines)
            rates = resources.error_model(profile.errors, alphabet).calibrate(terms)
        taken &= rates <= profile.most_errors
        if taken.any():
            chosen = slice(None) if taken.all() else lines.spread(taken)
            own = symbols[chosen]
            in_unknown = np.zeros(len(own), np.bool_) if is_unknown is None else is_unknown[chosen]
            arrays = codes[chosen], acoustics[chosen], lines.spread(rates)[chosen], in_unknown
            yield (
                chosen,
                Batch(
                    own,
                    *arrays,
                    profile,
                    context and context[chosen],
                    resources,
                ),
            )
            waiting &= ~taken


def unknown_input_words(symbols: Symbols, resources: Resources) -> Bools:
    """The letters of spaced lines that are in words which the lexicon lacks."""
    if symbols.alphabet is not LETTERS:
        return np.zeros(len(symbols), np.bool_)
    boundaries, lines = fixed_gaps(symbols.codes) | symbols.spaced, symbols.lines()
    words = np.full(len(symbols), UNKNOWN, np.int32)
    resources.look_up(LETTERS, LETTERS.fold.take(symbols.codes), boundaries, words)
    is_unknown = (words[boundaries] == UNKNOWN)[np.cumsum(boundaries) - 1]
    return np.asarray(
        is_unknown & (symbols.codes >= FIRST_NATIVE) & lines.spread(are_spaced(symbols, lines))
    )


def calibration_terms(estimates: Floats, is_unknown: Bools, lines: Lines) -> Floats:
    """[term, line]: what an error model's `calibration` weighs."""
    # One unknown word may be a name, so it says little of a short line.
    unknown_share = lines.sum(is_unknown) / (lines.lengths + _USUAL_SYMBOLS)
    return np.array([log_odds(estimates, 1e-3), unknown_share, np.ones_like(estimates)], np.float32)


def are_spaced(symbols: Symbols, lines: Lines) -> Bools:
    return lines.sum(symbols.spaced) + 1 >= _SPACED_SHARE * lines.lengths


def _error_rates(symbols: Symbols, codes: Codes, lines: Lines, task: Task) -> Floats:
    if task.options.error_level is not None:
        return np.full(len(lines.firsts), task.options.error_level, np.float32)
    if task.method != "lexical" and symbols.alphabet is LETTERS:
        # The estimate would halve the speed of the method that is chosen for its speed.
        return np.zeros(len(lines.firsts), np.float32)
    return task.resources.error_rate_estimator(symbols.alphabet).error_rates(codes, lines)


def _traits_of_letters(
    symbols: Symbols, _: Codes, lines: Lines, rates: Floats, acoustics: Acoustics, task: Task
) -> dict[str, Bools]:
    told, clean = task.options.profile, rates < CLEAN_RATES[LETTERS.name]
    if told is None and clean.all() and not task.repair:
        return {"clean": clean}
    spaced = are_spaced(symbols, lines) | (lines.lengths <= _LONGEST_LONE_WORD) & task.repair
    clean = clean | spaced if told is None else np.full_like(clean, told == "ctc")
    if not task.repair:
        return {"clean": clean}
    return {"clean": clean, "spaced": spaced & clean, **_traits_of_scores(lines, acoustics)}


def _traits_of_phones(
    symbols: Symbols, codes: Codes, lines: Lines, rates: Floats, acoustics: Acoustics, task: Task
) -> dict[str, Bools]:
    told, clean = task.options.profile, rates < CLEAN_RATES["phonemes"]
    prior = task.resources.profiles().engine_prior
    if told in ("phones", "phonetic") or abs(prior) >= CERTAIN:
        engine = np.full_like(clean, told == "phones" or (told != "phonetic" and prior > 0))
    else:
        odds = prior + task.resources.engine_detector().odds(codes, lines)
        odds += _OWN_SPELLING_ODDS * (lines.sum(_are_spelt_otherwise(symbols)) > 0)
        engine = odds > _SURE_ENGINE_ODDS * (clean | (lines.lengths < _USUAL_SYMBOLS))
    # Only a real engine gives confidences, and no engine is as good as a given rate near 0.
    engine |= lines.sum(acoustics.confidences < 1) > 0
    engine &= ~clean | (task.options.error_level is None)
    return {"clean": clean, "engine": engine, **_traits_of_scores(lines, acoustics)}


def _are_spelt_otherwise(symbols: Symbols) -> Bools:
    """The phones that stand alone in the text, with fewer or more marks than we write."""
    written = symbols.ends - symbols.starts
    is_alone = (symbols.codes >= FIRST_NATIVE) & (written > 0) & (np.roll(written, -1) > 0)
    return np.asarray(is_alone & (written != _PHONE_LENGTHS.take(symbols.codes)))


def _traits_of_scores(lines: Lines, acoustics: Acoustics) -> dict[str, Bools]:
    if not acoustics.alternatives.size:
        return {}
    is_scored = np.asarray(acoustics.alternatives.any(axis=(1, 2)))
    return {"scored": lines.sum(is_scored) > 0, "subwords": lines.sum(acoustics.in_subwords) > 0}
