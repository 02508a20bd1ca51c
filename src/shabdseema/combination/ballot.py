"""A lattice of every voice's words, over the columns of their alignment."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Bools, Doubles, Ints, Records, log_odds
from shabdseema.cleanup.word_costs import Entry
from shabdseema.combination.alignment import align
from shabdseema.combination.voices import Voice, Vote
from shabdseema.decoder.lattice import EDGE
from shabdseema.hindi.alphabets import LINE_END, PUNCTUATION
from shabdseema.lm.word_model import SENTENCE_BOUNDARY

_LEAST_SUPPORT = 0.002
_SURE = 0.5
_SILENT_SHARE = 1 / 3
"""A voice with fewer sounds than this in a word's columns has left the word out."""


class Placed(NamedTuple):
    """A vote over the columns `start:end`."""

    start: int
    end: int
    vote: Vote
    voice: int
    is_best: bool

    def meets(self, other: "Placed") -> bool:
        overlap = min(self.end, other.end) - max(self.start, other.start)
        return 2 * overlap > min(self.end - self.start, other.end - other.start)


@dataclass(frozen=True, slots=True)
class Ballot:
    """An edge is one of the `words`, or else it skips a column or ends the line."""

    columns: Sequence[Ints]
    edges: Records
    words: Sequence[Placed | None]
    trust: Doubles  # of each voice, summing to one
    support: Doubles  # [edge, voice]: its probability for the word
    heard: Doubles  # [edge, voice]: its sounds in those columns, each counted by its confidence
    is_silent: Bools  # [edge, voice]

    @classmethod
    def of(cls, voices: Sequence[Voice], trust: Doubles, entry: Callable[[str], Entry]) -> "Ballot":
        columns, size = align(voices)
        placed = [
            Placed(own[vote.start], own[vote.end - 1] + 1, vote, number, is_best)
            for is_best in (True, False)
            for number, own in enumerate(each.tolist() for each in columns)
            for vote in (voices[number].best if is_best else voices[number].others)
        ]
        admitted, skipped = _admitted(placed, len(voices), size)
        edges = np.zeros(len(admitted) + len(skipped) + 1, EDGE)
        spans = [*(word[:2] for word in admitted), *((at, at + 1) for at in (*skipped, size))]
        edges["start"], edges["end"] = np.transpose(spans)
        edges["word"], edges["token"] = PUNCTUATION, PUNCTUATION
        edges["word"][-1], edges["token"][-1] = LINE_END, SENTENCE_BOUNDARY
        entries = [entry(word.vote.words[0].text) for word in admitted]
        edges["token"][: len(entries)] = [each.token for each in entries]
        edges["form_cost"][: len(entries)] = [each.cost for each in entries]
        order = np.argsort(edges["end"], kind="stable")
        edges, words = edges[order], [admitted[at] if at < len(admitted) else None for at in order]

        counts, heard = np.zeros((2, len(edges), len(voices)))
        for number, (voice, own) in enumerate(zip(voices, columns, strict=True)):
            firsts, afters = own.searchsorted(edges["start"]), own.searchsorted(edges["end"])
            sums = np.cumsum([0, *(vote.probability for vote in voice.best for _ in vote.sounds)])
            counts[:, number], heard[:, number] = afters - firsts, sums[afters] - sums[firsts]
        is_silent = counts <= _SILENT_SHARE * (edges["end"] - edges["start"])[:, None]
        support = _support(words, placed, len(voices))
        return cls(columns, edges, words, trust / trust.sum(), support, heard, is_silent)

    def scores(self) -> dict[str, Doubles]:
        """A word gains by the voices' pooled support, and loses by each voice that doubts it."""
        is_word = np.array([word is not None for word in self.words], np.float64)
        pooled, doubts = self.support @ self.trust, -np.log(self.support + _LEAST_SUPPORT)
        return {
            "word": is_word,
            "form": self.edges["form_cost"] * is_word,
            "support": pooled,
            "pooled_doubt": -np.log(pooled + _LEAST_SUPPORT) * is_word,
            "doubt": (doubts * ~self.is_silent) @ self.trust * is_word,
            "silence": self.is_silent @ self.trust * is_word,
            "skip": self.heard @ self.trust * (1 - is_word),
        }

    def confidence_terms(self, chosen: Sequence[int], posteriors: Doubles) -> dict[str, Doubles]:
        """What tells whether each of the chosen words is right."""
        alike = _by_key((word, at) for at, word in enumerate(self.words) if word)
        words = [word for at in chosen if (word := self.words[at])]
        shares = [
            sum(posteriors[at] for other, at in alike[word.vote.key] if word.meets(other))
            for word in words
        ]
        support = self.support[list(chosen)]
        pooled = support @ self.trust
        return {
            "bias": np.ones(len(words)),
            "lattice_odds": log_odds(np.minimum(shares, 1)),
            "pooled_odds": log_odds(pooled),
            "most_odds": log_odds(support.max(axis=1)),
            "line_support": np.full(len(words), pooled.sum() / max(len(words), 1)),
        }


def _by_key(pairs: Iterable[tuple[Placed, int]]) -> dict[str, list[tuple[Placed, int]]]:
    alike = defaultdict(list)
    for pair in pairs:
        alike[pair[0].vote.key].append(pair)
    return alike


def _admitted(placed: Sequence[Placed], voices: int, size: int) -> tuple[list[Placed], list[int]]:
    """The distinct words that may be chosen, and the columns that may be skipped.

    What all agree on stands. No runner-up is a number or a negation, or takes the place of one.
    """
    distinct: dict[tuple[int, int, str], list[Placed]] = defaultdict(list)
    for each in placed:
        distinct[each.start, each.end, each.vote.key].append(each)
    is_closed, is_needed = np.zeros((2, size), np.bool_)
    for (start, end, _), alike in distinct.items():
        best = [each.vote for each in alike if each.is_best]
        is_closed[start:end] |= len(best) == voices or any(vote.is_guarded for vote in best)
        is_needed[start:end] |= len(best) == voices or any(
            vote.is_guarded and vote.probability >= _SURE for vote in best
        )
    words = [
        each
        for each, *_ in distinct.values()
        if each.is_best or not (each.vote.is_guarded or is_closed[each.start : each.end].any())
    ]
    return words, np.flatnonzero(~is_needed).tolist()


def _support(words: Sequence[Placed | None], placed: Sequence[Placed], voices: int) -> Doubles:
    """A voice supports a word by its confidence in it, or else by its runners-up at that place."""
    alike = _by_key((each, each.voice) for each in placed)
    of_best, of_others = np.zeros((2, len(words), voices))
    for at, word in enumerate(words):
        for other, voice in alike[word.vote.key] if word else ():
            if word and word.meets(other):
                (of_best if other.is_best else of_others)[at, voice] += other.vote.probability
    return np.where(of_best > 0, of_best, of_others).clip(max=1)
