"""Recognise connected words by matching stretches of a phone string against the vocabulary.

This is section V of the study of connected Japanese digits. The stretches lie between the word
boundary candidates that pitch and energy give.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Doubles, Ints
from shabdseema.compiled import kernel
from shabdseema.models.store import SHIPPED_MODEL
from shabdseema.prosody.analysis import analyse_features
from shabdseema.prosody.phones import vowel_morae
from shabdseema.prosody.pitch_energy.candidates import CHOICES, word_sequences
from shabdseema.prosody.signal.contours import FRAME_RATE, frame_count
from shabdseema.prosody.signal.features import Features
from shabdseema.recognition.model import RecogniserModel
from shabdseema.recognition.segments import Boundaries
from shabdseema.recognition.viterbi import Pronunciation, SearchGraph, TimedWord
from shabdseema.utterance import Boundary

PAPER_WORD_LIMIT = 3
WORD_BONUS = 1.0
"""The paper adds this to a sequence's average score for each word after the first."""
SNAP_FRAMES = 3
"""A candidate nearer than this to a phone's edge moves there. Any other divides the phone."""
_BIGRAM_WEIGHT = 10.0
_RELIABLE_MARGIN = 8.0
"""The difference in cost, for each frame, at which a second candidate no longer counts."""
_MISSING_PHONE_COST = 500.0
"""As much as five frames of a wholly unlike phone."""
_NO_CANDIDATE_COST = 5.0
"""With soft boundaries, a word loses this much of its score if it starts at no candidate."""
_SHORTEST_WORD_FRAMES, _LONGEST_WORD_FRAMES = 12, 150
_DIVISIBLE_FRAMES = 12
"""A phone this long may be the end of one word and the start of the next."""


class PhoneSegment(NamedTuple):
    """The two likeliest phones in a stretch of frames. At a `reliability` of 0 they are equal."""

    start: int
    end: int
    first: int
    second: int
    reliability: float
    is_vowel: bool
    is_unvoiced_consonant: bool


PhoneString = Sequence[PhoneSegment]
WordMatcher = Callable[[int, int], TimedWord]
"""Gives the best word from one frame up to another."""


class ConnectedWords:
    def __init__(self, model: RecogniserModel) -> None:
        self._model = model
        self._hmms = replace(model.hmms, syllables=())
        phones = model.hmms.phones
        loop = [Pronunciation(number, ((phone,),)) for number, phone in enumerate(phones, 1)]
        self._phone_loop = SearchGraph(self._hmms, loop, _BIGRAM_WEIGHT * model.phone_bigram_costs)
        entries = [[phones.index(phone) for phone in it.phones] for it in model.pronunciations]
        self._entry_phones = np.concatenate(entries, dtype=np.int32)
        self._entry_firsts = np.cumsum([0, *map(len, entries)], dtype=np.int32)

    def recognise(
        self, features: Features, boundaries: Boundaries, max_words: int | None = None
    ) -> list[TimedWord]:
        string = self._phone_string(features)
        if not string:
            return []
        candidates = {} if boundaries == "none" else _candidates(features, string)
        match = cache(partial(self._best_word, string, boundaries == "hard"))
        if boundaries == "hard" and max_words == PAPER_WORD_LIMIT:
            sequences = _paper_sequences(string, candidates, match)
            return max(sequences, key=sequence_score, default=[])
        other_cuts = [] if boundaries == "hard" else _phone_cuts(string)
        cut_costs = dict.fromkeys(other_cuts, _NO_CANDIDATE_COST if boundaries == "soft" else 0.0)
        cut_costs |= dict.fromkeys([string[0].start, *candidates, string[-1].end], 0.0)
        return best_sequence(string, cut_costs, match, max_words)

    def _phone_string(self, features: Features) -> list[PhoneSegment]:
        """The best string of phones, whatever words they make, without the pauses."""
        frames = self._hmms.warped_cepstra(features)
        costs = self._hmms.phone_costs(frames)
        string = []
        for first, start, end in self._phone_loop.best_path(frames).words.tolist():
            margins = costs[start:end].mean(axis=0) - costs[start:end, first].mean()
            margins[first] = np.inf
            second = int(margins.argmin())
            reliability = float(np.clip(margins[second] / _RELIABLE_MARGIN, 0, 1))
            is_vowel = vowel_morae(self._hmms.phones[first]) > 0
            unvoiced = not is_vowel and bool(features.voiced[start:end].mean() < 0.5)
            string.append(PhoneSegment(start, end, first, second, reliability, is_vowel, unvoiced))
        return string

    def _best_word(self, string: PhoneString, is_hard: bool, start: int, end: int) -> TimedWord:
        stretch = stretch_of(string, start, end, doubt_edges=is_hard)
        starts, ends, first, second, reliabilities, *_ = map(np.array, zip(*stretch, strict=True))
        table, frames = self._model.similarities, ends - starts
        similarities = np.maximum(table[first], (1 - reliabilities[:, None]) * table[second])
        totals = match_entries(
            similarities * frames[:, None], self._entry_phones, self._entry_firsts
        )
        word = self._model.words[self._model.pronunciations[totals.argmax()].word]
        score = float(totals.max() / frames.sum())
        return TimedWord(word, stretch[0].start, stretch[-1].end, score)


def stretch_of(
    string: PhoneString, start: int, end: int, *, doubt_edges: bool
) -> list[PhoneSegment]:
    """The phones from frame `start` up to `end`.

    A candidate often falls on the wrong side of an unvoiced consonant, which has no pitch. So with
    `doubt_edges`, a vowel at an edge may stand for such a consonant just outside, and such a
    consonant at an edge for the next phone inside.
    """
    inside = [index for index, it in enumerate(string) if it.start < end and it.end > start]
    stretch = [string[index] for index in inside]
    stretch[0] = stretch[0]._replace(start=max(stretch[0].start, start))
    stretch[-1] = stretch[-1]._replace(end=min(stretch[-1].end, end))
    for edge, outwards in ((0, -1), (-1, 1)) if doubt_edges else ():
        phone = stretch[edge]
        other = inside[edge] + (outwards if phone.is_vowel else -outwards)
        if 0 <= other < len(string):
            consonant = string[other] if phone.is_vowel else phone
            if consonant.is_unvoiced_consonant:
                stretch[edge] = phone._replace(second=string[other].first, reliability=0.0)
    return stretch


@kernel
def match_entries(similarities: Doubles, phones: Ints, firsts: Ints) -> Doubles:
    """Each pronunciation's greatest total similarity to some segments, which have a row each.

    Pronunciation `p` has the `phones` from `firsts[p]` up to `firsts[p + 1]`. In order, each
    segment is paired with one of them. A phone may take several segments, or at a cost, none.
    """
    totals = np.empty(len(firsts) - 1)
    # With the segments so far: the best total that pairs the last with each phone, and the best
    # that has dealt with all the phones before it.
    paired, before = np.empty(len(phones)), np.empty(len(phones) + 1)
    for entry in range(len(totals)):
        first, end = firsts[entry], firsts[entry + 1]
        before[first] = 0
        for at in range(first, end):
            paired[at], before[at + 1] = -np.inf, before[at] - _MISSING_PHONE_COST
        for segment in similarities:
            for at in range(first, end):
                paired[at] = max(paired[at], before[at]) + segment[phones[at]]
            before[first] = -np.inf
            for at in range(first, end):
                before[at + 1] = max(paired[at], before[at] - _MISSING_PHONE_COST)
        totals[entry] = before[end]
    return totals


def sequence_score(words: Sequence[TimedWord]) -> float:
    return sum(word.score for word in words) / len(words) + WORD_BONUS * (len(words) - 1)


def best_sequence(
    string: PhoneString, cut_costs: Mapping[int, float], match: WordMatcher, max_words: int | None
) -> list[TimedWord]:
    """The words between the first cut and the last that have the best `sequence_score`.

    The score is an average, so the search keeps a best total for each number of words.
    """
    cuts = sorted(cut_costs)
    spoken = [sum(max(min(it.end, cut) - it.start, 0) for it in string) for cut in cuts]
    counts = np.arange(1, min(max_words or len(cuts), len(cuts) - 1) + 1)
    totals = np.full((len(cuts), len(counts) + 1), -np.inf)
    totals[0, 0] = 0
    previous = np.zeros(totals.shape, np.intp)
    for last in range(1, len(cuts)):
        for first in reversed(range(last)):
            frames = spoken[last] - spoken[first]
            # A word may be longer only if there is no other way to reach this cut.
            if frames > _LONGEST_WORD_FRAMES and totals[last].max() > -np.inf:
                break
            if frames >= min(_SHORTEST_WORD_FRAMES, spoken[-1]):
                gain = match(cuts[first], cuts[last]).score - cut_costs[cuts[first]]
                is_better = totals[first, :-1] + gain > totals[last, 1:]
                totals[last, 1:][is_better] = totals[first, :-1][is_better] + gain
                previous[last, 1:][is_better] = first
    words, last = [], len(cuts) - 1
    for count in range(counts[np.argmax(totals[-1, 1:] / counts + WORD_BONUS * counts)], 0, -1):
        first = int(previous[last, count])
        words.append(match(cuts[first], cuts[last]))
        last = first
    return words[::-1]


def _paper_sequences(
    string: PhoneString, candidates: Mapping[int, float], match: WordMatcher
) -> Iterator[list[TimedWord]]:
    """The sequences that the paper lists. It allows for four candidates, so the best are kept."""
    best = sorted(candidates, key=lambda cut: -candidates[cut])[: max(CHOICES)]
    kept = [Boundary(cut / FRAME_RATE) for cut in sorted(best)]
    for words in word_sequences(string[0].start / FRAME_RATE, string[-1].end / FRAME_RATE, kept):
        yield [match(frame_count(start), frame_count(end)) for start, end in words]


def _candidates(features: Features, string: PhoneString) -> dict[int, float]:
    """The frames at which the pitch-energy candidates and the pauses cut the string, scored."""
    found = analyse_features(features, "pitch-energy", "paper", (), SHIPPED_MODEL).boundaries
    scores = {snapped(string, frame_count(it.time)): it.score for it in found}
    return {cut: score for cut, score in scores.items() if string[0].start < cut < string[-1].end}


def snapped(string: PhoneString, frame: int) -> int:
    """Where a candidate cuts the string. One in a pause moves to the next phone."""
    for phone in string:
        if frame < phone.start + SNAP_FRAMES:
            return phone.start
        if frame <= phone.end - SNAP_FRAMES:
            return frame
    return string[-1].end


def _phone_cuts(string: PhoneString) -> list[int]:
    """Every place where a word could start, if prosody is not asked."""
    long = [it for it in string if it.end - it.start >= _DIVISIBLE_FRAMES]
    return [it.start for it in string] + [(it.start + it.end) // 2 for it in long]
