"""Spot pattern clues in unspaced symbols, and turn them into boundaries."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import chain

import ahocorasick
import numpy as np

from shabdseema.arrays import Bools, Codes, Floats, Ints
from shabdseema.clues.patterns import Clue, ClueSource, clues_from, of_classes, patterns_of
from shabdseema.clues.verification import Verifier
from shabdseema.files.lexicons import lexicon_path
from shabdseema.files.tables import parse_number, read_rows
from shabdseema.hindi.alphabets import LETTERS, PHONEMES, Alphabet

# For a clue that was never measured: the paper's figure for all its clues together.
_USUAL_CORRECTNESS = 0.89


@dataclass(frozen=True, slots=True)
class Hits:
    """Hit `i` is `clues[clue[i]]` at `codes[start[i]:end[i]]`. Hits are in the order of the text.

    `refused_by` is the number of the lexical clue that refused the hit, or 0.
    """

    start: Ints
    end: Ints
    clue: Ints
    refused_by: Codes

    def __len__(self) -> int:
        return len(self.start)


class ClueSpotter:
    """Finds the caller's clues, or the shipped ones, in one alphabet. Threads may share it."""

    def __init__(
        self,
        alphabet: Alphabet,
        *,
        clues: ClueSource | None = None,
        classes: Iterable[str] | None = None,
        verify: bool = True,
    ) -> None:
        self.alphabet = alphabet
        listed = clues_from(clues)
        self.clues: tuple[Clue, ...] = listed if classes is None else of_classes(listed, classes)
        self.patterns = patterns_of(self.clues, alphabet)
        self.verifier = Verifier.shipped(alphabet) if verify else None
        self.gives_before = np.array([clue.sides != "after" for clue in self.clues], np.bool_)
        self.gives_after = np.array([clue.sides != "before" for clue in self.clues], np.bool_)

        self._lengths = np.array([len(pattern) for pattern in self.patterns], np.int32)
        self._clue_of = np.array(list(self.patterns.values()), np.int32)
        self._automaton = ahocorasick.Automaton(ahocorasick.STORE_INTS)
        for index, pattern in enumerate(self.patterns):
            self._automaton.add_word(pattern.decode("latin-1"), index)
        self._automaton.make_automaton()

        measured = _measured_correctness(alphabet)
        correctness = np.array([measured.get(c.form, _USUAL_CORRECTNESS) for c in self.clues])
        self._log_odds = np.log(correctness / (1 - correctness)).astype(np.float32)

    def hits(self, codes: Codes) -> Hits:
        """Every occurrence of a clue that overlaps no longer one, nor an earlier one as long."""
        end, pattern = self._occurrences(codes)
        start = end - self._lengths[pattern]
        wins = _unbeaten(start, end)
        start, end, clue = start[wins], end[wins], self._clue_of[pattern[wins]]
        if self.verifier is None:
            return Hits(start, end, clue, np.zeros(len(clue), np.uint8))
        before = self.verifier.refusals(codes, start) * self.gives_before[clue]
        after = self.verifier.refusals(codes, end) * self.gives_after[clue]
        return Hits(start, end, clue, np.where(before, before, after))

    def boundaries(self, codes: Codes) -> Bools:
        """For the gap before each symbol, whether a clue puts a boundary there."""
        marked = np.zeros(len(codes) + 1, np.bool_)
        marked[self.hypotheses(self.hits(codes))[0]] = True
        return marked[:-1]

    def evidence(self, codes: Codes) -> Floats:
        """For the gap before each symbol, the log-odds of the best clue that marks it, or 0."""
        gaps, clue = self.hypotheses(self.hits(codes))
        evidence = np.zeros(len(codes) + 1, np.float32)
        np.maximum.at(evidence, gaps, self._log_odds[clue])
        return evidence[:-1]

    def hypotheses(self, hits: Hits) -> tuple[Ints, Ints]:
        """The gaps that the accepted hits mark, and the clue behind each. A gap may come twice."""
        accepted = hits.refused_by == 0
        before = accepted & self.gives_before[hits.clue]
        after = accepted & self.gives_after[hits.clue]
        return (
            np.concatenate([hits.start[before], hits.end[after]]),
            np.concatenate([hits.clue[before], hits.clue[after]]),
        )

    def _occurrences(self, codes: Codes) -> tuple[Ints, Ints]:
        """Each place where a pattern ends on a whole character, and the longest that ends there."""
        text = self.alphabet.fold.take(codes).tobytes().decode("latin-1")
        found = self._automaton.iter(text) if self.patterns else ()
        last, pattern = np.fromiter(chain.from_iterable(found), np.int32).reshape(-1, 2).T
        end = last + 1
        # A sign after the pattern changes its last character: परि is not पर.
        kept = ~self.alphabet.is_dependent[codes.take(end, mode="clip")] | (end == len(codes))
        kept[1:] &= end[1:] != end[:-1]  # The automaton gives the longest first.
        return end[kept], pattern[kept]


def _unbeaten(start: Ints, end: Ints) -> Bools:
    """Whether each span overlaps no longer one, and no earlier one of its own length."""
    unbeaten, length = np.ones(len(start), np.bool_), end - start
    for back in range(1, len(start)):
        overlap = start[back:] < end[:-back]
        if not overlap.any():
            break
        longer = length[back:] > length[:-back]
        unbeaten[:-back] &= ~(overlap & longer)
        unbeaten[back:] &= ~overlap | longer
    return unbeaten


@cache
def _measured_correctness(alphabet: Alphabet) -> dict[str, float]:
    columns = ("form", LETTERS.name, PHONEMES.name)
    measured = {}
    for row in read_rows(lexicon_path("clue-correctness.tsv"), columns):
        share = parse_number(row.cells[columns.index(alphabet.name)])
        if share is None or not 0 < share < 1:
            raise row.error("give each alphabet a share between 0 and 1")
        measured[row.cells[0]] = share
    return measured
