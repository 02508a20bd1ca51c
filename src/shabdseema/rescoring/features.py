"""What speaks for and against each candidate word, as named features."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Bools, Codes, Doubles, Floats, Ints, log_odds, totals
from shabdseema.decoder.lattice import UNKNOWN, line_numbers
from shabdseema.decoder.second_pass import rescore
from shabdseema.hindi.alphabets import FIRST_NATIVE, FULL_STOP
from shabdseema.lm.word_model import UNKNOWN_TOKEN, Language, WordVectors
from shabdseema.rescoring.candidates import Candidates

Features = dict[str, NDArray[Any]]

# Features are bounded, so that no line lies far outside what the network was trained on.
_SUREST_ODDS = 12
_HIGHEST_COST = 40.0
_LONGEST = 60
_RARE_COST = 14.0
_MOST_COUNTED = 5
_NEAR_MISS, _FAR_MISS = 0.7, 1.0  # nats of edits for each symbol
_MISSPELLING_SHARE = 0.06
_SAID_ONCE, _SAID_TWICE, _NAME_COST = 0.45, 0.8, 10.0


@dataclass(frozen=True, slots=True)
class LineContext:
    """What the earlier stages found about each symbol, and the gap before it."""

    codes: Codes  # folded
    fixed: Bools
    scorer: Floats
    error_rates: Floats
    error_posteriors: Floats


class RecordingContext(NamedTuple):
    """How often the recording has each candidate elsewhere, and the verdict on its recogniser."""

    elsewhere: Floats
    is_judged: bool = False
    is_fluent: bool = False
    error_rate: float = 0.0
    unknown_share: float = 0.0


def describe(
    candidates: Candidates, context: LineContext, language: Language, recording: RecordingContext
) -> Features:
    """A value of each feature for each candidate."""
    inputs = _of_input_words(candidates, context, language)
    return {
        **_of_the_word(candidates, language),
        **_of_its_place(candidates, context),
        **{f"first_{name}": values[candidates.first] for name, values in inputs.items()},
        **{f"last_{name}": values[candidates.last] for name, values in inputs.items()},
        **_of_its_neighbours(candidates, inputs),
        **_of_the_rest_of_the_line(candidates, context, inputs),
        **_of_the_recording(candidates, recording),
    }


def mend_a_name(candidates: Candidates, features: Features) -> Bools:
    """The candidates that are a rare word of the recording, for a like one that it has only here.

    A word that is said twice elsewhere may be less like it, and may replace a rare known word.
    """
    is_repeated = features["said_elsewhere"] > _SAID_TWICE
    is_near = features["edit_cost_a_symbol"] < np.where(is_repeated, _FAR_MISS, _NEAR_MISS)
    is_rare = (features["word_cost"] > _NAME_COST) | (candidates.edges["token"] == UNKNOWN_TOKEN)
    is_name = features["is_edited"] & is_rare & (features["said_elsewhere"] > _SAID_ONCE)
    # A recogniser that misspells many words also repeats its misspellings.
    is_name &= features["recording_unknown"] ** 2 < _MISSPELLING_SHARE
    is_slip = ~features["first_is_known"] | features["first_is_rare"] & is_repeated
    is_slip &= features["first_said_elsewhere"] == 0
    is_whole = features["starts_as_given"] & features["ends_as_given"] & (features["joins"] == 0)
    return np.asarray(is_near & is_name & is_slip & is_whole)


def _of_the_word(candidates: Candidates, language: Language) -> Features:
    edges, posteriors = candidates.edges, candidates.posteriors
    starts, ends, words = edges["start"], edges["end"], edges["word"]
    lengths = np.minimum(ends - starts, _LONGEST)
    costs = np.minimum(language.unigrams[edges["token"]] + edges["form_cost"], _HIGHEST_COST)
    span_of = np.cumsum((np.diff(starts, prepend=-1) != 0) | (np.diff(ends, prepend=-1) != 0))
    # The same word over the same input word, whatever its exact edges.
    middles = candidates.given.of_symbols[(starts + ends - 1) // 2].astype(np.int64)
    identities = np.where(words == UNKNOWN, -span_of, words)
    same_word = np.unique((middles << 32) + identities, return_inverse=True)[1]
    return {
        "on_best_path": candidates.on_best_path,
        "posterior": posteriors,
        "posterior_odds": log_odds(posteriors),
        "span_odds": log_odds(totals(span_of, posteriors)[span_of]),
        "word_odds": log_odds(totals(same_word, posteriors)[same_word]),
        "is_unknown": words == UNKNOWN,
        "is_edited": edges["edit_cost"] > 0,
        "edit_cost": edges["edit_cost"],
        "edit_cost_a_symbol": edges["edit_cost"] / lengths,
        "word_cost": costs,
        "word_cost_a_symbol": costs / (lengths + 1),
        "log_length": np.log(lengths),
    }


def _of_its_place(candidates: Candidates, context: LineContext) -> Features:
    starts, ends, given = candidates.edges["start"], candidates.edges["end"], candidates.given
    odds = np.where(context.fixed, _SUREST_ODDS, context.scorer.clip(-_SUREST_ODDS, _SUREST_ODDS))
    wrong, spans = np.append(context.error_posteriors, 0), np.c_[starts, ends].ravel()
    return {
        "as_given": candidates.as_given,
        "starts_as_given": given.starts_one[starts],
        "ends_as_given": given.starts_one[ends],
        "joins": np.minimum(candidates.last - candidates.first, 3),
        "start_odds": odds[starts],
        "end_odds": odds.take(ends, mode="clip"),
        "expected_errors": np.minimum(np.add.reduceat(wrong, spans)[::2], 6),
        "likeliest_error": np.maximum.reduceat(wrong, spans)[::2],
        "log_error_rate": np.log(context.error_rates[starts] + 1e-3),
        "opens_sentence": context.codes[starts - 1] <= FULL_STOP,
        "closes_sentence": context.codes.take(ends, mode="clip") <= FULL_STOP,
    }


def _of_input_words(candidates: Candidates, context: LineContext, language: Language) -> Features:
    """A value for each input word. "stands" is its keep posterior: that of being left as it is."""
    given, edges = candidates.given, candidates.given.edges
    count, lengths = len(edges), np.minimum(edges["end"] - edges["start"], _LONGEST)
    stands = totals(candidates.first, candidates.posteriors * candidates.as_given, count)
    unigram_costs = language.unigrams[edges["token"]] + edges["form_cost"]
    costs_in_context = rescore(edges, language.word_model, np.inf).arcs["cost"]
    best_change = np.zeros(count)
    np.maximum.at(best_change, candidates.first, candidates.posteriors * ~candidates.as_given)
    return {
        **_of_likeliest_parts(candidates, language),
        "stands": stands,
        "stands_odds": log_odds(stands),
        "is_known": edges["word"] != UNKNOWN,
        "is_rare": unigram_costs > _RARE_COST,
        "cost": np.minimum(unigram_costs, _HIGHEST_COST),
        "surprisal": np.minimum(costs_in_context, _HIGHEST_COST),
        "context_gain": (unigram_costs - costs_in_context).clip(-_SUREST_ODDS, _SUREST_ODDS),
        "spelling_cost_a_symbol": np.minimum(given.spelling_costs / (lengths + 1), _SUREST_ODDS),
        "log_length": np.log(lengths),
        "best_change": best_change,
        "expected_errors": np.minimum(totals(given.of_symbols, context.error_posteriors), 6),
    }


def _of_likeliest_parts(candidates: Candidates, language: Language) -> Features:
    """For each input word, the likeliest first and last words that it might be split into."""
    edges, given = candidates.edges, candidates.given
    opens, closes = given.starts_one[edges["start"]], given.starts_one[edges["end"]]
    costs = np.minimum(language.unigrams[edges["token"]] + edges["form_cost"], _HIGHEST_COST)
    by_posterior = np.argsort(candidates.posteriors, kind="stable")
    parts = np.full((2, len(given.edges)), -1)
    for part, is_part in zip(parts, (opens & ~closes, closes & ~opens), strict=True):
        chosen = by_posterior[(is_part & (candidates.first == candidates.last))[by_posterior]]
        part[candidates.first[chosen]] = chosen
    (head, tail), has_parts = parts, parts.min(axis=0) >= 0
    likeness = np.zeros(len(has_parts), np.float32)
    likeness[has_parts] = _likeness(
        language.word_model.vectors, edges["token"][parts[:, has_parts]]
    )
    return {
        "head_cost": costs[head] * has_parts,
        "tail_cost": costs[tail] * has_parts,
        "is_doubled": has_parts & (edges["word"][head] == edges["word"][tail]),
        "parts_likeness": likeness,
    }


def _likeness(vectors: WordVectors, tokens: Ints) -> Floats:
    """The cosine of each two words. Like words make a compound, which may be written as one."""
    rows = vectors.rows[tokens]
    one, other = np.concatenate(
        [vectors.contexts[rows], vectors.targets[rows]], axis=2, dtype=np.float32
    )
    lengths = np.sqrt((one * one).sum(axis=1) * (other * other).sum(axis=1))
    return np.asarray((one * other).sum(axis=1) / (lengths + 1))


def _of_the_recording(candidates: Candidates, recording: RecordingContext) -> Features:
    own = np.log1p(np.minimum(recording.elsewhere, _MOST_COUNTED))
    of_inputs = totals(candidates.first, own * candidates.as_given, len(candidates.given.edges))
    return {
        "said_elsewhere": own,
        "first_said_elsewhere": of_inputs[candidates.first],
        "last_said_elsewhere": of_inputs[candidates.last],
        "is_judged": np.full_like(own, recording.is_judged),
        "is_fluent": np.full_like(own, recording.is_fluent),
        "recording_errors": np.full_like(own, recording.error_rate**0.5),
        "recording_unknown": np.full_like(own, recording.unknown_share**0.5),
    }


def _of_its_neighbours(candidates: Candidates, inputs: Features) -> Features:
    """The last input word of every line is its end, so no neighbour is in another line."""
    sides = {
        "previous": candidates.first - 1,
        "next": (candidates.last + 1) % len(inputs["stands"]),
    }
    is_word = candidates.given.edges["word"] >= FIRST_NATIVE
    is_word |= ~inputs["is_known"]
    return {
        f"{side}_{name}": np.where(is_word[places], inputs[name][places], usual)
        for side, places in sides.items()
        for name, usual in (("stands", 1), ("cost", 0), ("context_gain", 0))
    }


def _of_the_rest_of_the_line(
    candidates: Candidates, context: LineContext, inputs: Features
) -> Features:
    """Correct lines hold unknown words too, but few known words with a low keep posterior."""
    first, last, edges = candidates.first, candidates.last, candidates.given.edges
    line_of = line_numbers(edges)
    is_word = context.codes[edges["start"]] >= FIRST_NATIVE
    line = line_of[first]
    words = totals(line_of, is_word)[line] + 1

    def elsewhere(of_inputs: NDArray[Any]) -> Doubles:
        own = of_inputs * is_word
        return np.asarray(
            (totals(line_of, own)[line] - own[first] - own[last] * (last > first)) / words
        )

    doubt = 1 - inputs["stands"]
    return {
        "others_in_doubt": elsewhere(doubt),
        "known_others_in_doubt": elsewhere(doubt * inputs["is_known"]),
        "others_hopeless": elsewhere(inputs["stands"] < 0.01),
        "others_unknown": elsewhere(~inputs["is_known"]),
        "others_rare": elsewhere(inputs["is_rare"]),
        "others_expected_errors": elsewhere(inputs["expected_errors"]),
        "others_context_gain": elsewhere(inputs["context_gain"]),
        "log_words": np.log(np.minimum(words, _LONGEST)),
    }
