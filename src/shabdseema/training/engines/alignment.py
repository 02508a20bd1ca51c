"""Align the words that were said with the symbols that a recogniser wrote, as the decoder would."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from math import log

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Bools, Codes, Doubles, Floats, Ints, Records, totals
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.decoder.forms import matched_forms
from shabdseema.decoder.observations import NOTHING, EditCosts
from shabdseema.hindi.alphabets import FIRST_NATIVE
from shabdseema.text.symbols import Symbols

STEP = np.dtype([("at", np.int32), ("word", np.int32), ("meant", np.uint8), ("kind", np.uint8)])
HEARD, LOST_BEFORE, LOST_AFTER = range(3)
"""Symbol `at` was heard for `meant`, which is NOTHING if it was inserted; or `meant` was lost."""

# A state is one symbol of one form of a word, or else the join after a word's forms.
_STATE = np.dtype(
    [("code", np.uint8), ("previous", np.int32), ("word", np.int32), ("cost", np.float32)]
)
_JOIN = 0
_MATCH, _INSERT, _DELETE = -1, -2, -3
_SPACE_REWARD = 2.0
_MOST_CELLS = 4_000_000


@dataclass(frozen=True, slots=True)
class ForcedAlignment:
    """The steps of each line in order. `word` counts through all the lines' words."""

    symbols: Symbols
    codes: Codes  # folded
    steps: Records

    def is_wrong(self) -> Bools:
        """For each step, whether it is an edit."""
        return np.asarray(
            (self.steps["kind"] != HEARD) | (self.steps["meant"] != self.codes[self.steps["at"]])
        )

    def line_of_steps(self) -> NDArray[np.intp]:
        return self.symbols.lines().firsts.searchsorted(self.steps["at"], "right") - 1

    def error_rates(self) -> Doubles:
        """For each line, the share of its steps that are edits."""
        line_of, count = self.line_of_steps(), len(self.symbols.lines().firsts)
        return totals(line_of, self.is_wrong(), count) / np.maximum(totals(line_of, size=count), 1)

    def where(self, kept: Bools) -> "ForcedAlignment":
        return ForcedAlignment(self.symbols, self.codes, self.steps[kept])


def force_align(
    said: Sequence[Sequence[str]], symbols: Symbols, edits: EditCosts
) -> ForcedAlignment:
    """`said` has the Devanagari words of each line. A line too long to align gets no steps."""
    distinct = list(dict.fromkeys(chain.from_iterable(said)))
    forms = dict(zip(distinct, matched_forms(distinct, symbols.alphabet), strict=True))
    codes, lines = symbols.alphabet.fold[symbols.codes], symbols.lines()
    steps, first_word = [np.empty(0, STEP)], 0
    for words, first, length in zip(said, lines.firsts, lines.lengths, strict=True):
        places = (np.flatnonzero(codes[first : first + length] >= FIRST_NATIVE) + first).astype(
            np.int32
        )
        states = _states([forms[word] for word in words], first_word)
        if len(states) > 1 and 0 < len(places) * len(states) <= _MOST_CELLS:
            steps.append(_align(states, places, codes, symbols.spaced, edits))
        first_word += len(words)
    return ForcedAlignment(symbols, codes, np.concatenate(steps))


def _states(words: list[list[tuple[bytes, float]]], first_word: int) -> Records:
    """A join's `previous` is the join before it; the states between them are the word's forms."""
    states = [(_JOIN, 0, 0, 0.0)]
    for word, forms in enumerate(words, first_word):
        join = len(states) - 1
        for codes, weight in forms:
            for index, code in enumerate(codes):
                cost = -log(weight) if index == len(codes) - 1 else np.inf
                states.append((code, len(states) - 1 if index else join, word, cost))
        if len(states) - 1 > join:
            states.append((_JOIN, join, word, 0.0))
    return np.array(states, _STATE)


@kernel
def _align(states: Records, places: Ints, codes: Codes, spaced: Bools, edits: EditCosts) -> Records:
    """Viterbi over [state, symbols heard]. A state's `cost` is that of ending its word there."""
    totals = np.full((len(states), len(places) + 1), np.inf, np.float32)
    moves = np.zeros(totals.shape, np.int32)
    totals[0, 0] = 0
    for heard in range(len(places)):
        totals[0, heard + 1] = totals[0, heard] + edits.substitute[places[heard], NOTHING]
        moves[0, heard + 1] = _INSERT
    for index in range(1, len(states)):
        if states[index].code == _JOIN:
            _join_forms(states, index, places, spaced, totals, moves)
        else:
            _extend_form(states, index, places, codes, edits, totals, moves)

    steps = np.empty(len(states) + len(places), STEP)
    first, index, heard = len(steps), len(states) - 1, len(places)
    while index or heard:
        state, move = states[index], moves[index, heard]
        if move >= 0:
            index = move
            continue
        first -= 1
        step = steps[first]
        step.word = states[max(index, 1)].word
        step.meant = NOTHING if move == _INSERT else state.code
        step.at, step.kind = places[max(heard - 1, 0)], HEARD
        if move == _DELETE and _is_lost_before(states, index, heard, len(places)):
            step.at, step.kind = places[heard], LOST_BEFORE
        elif move == _DELETE:
            step.kind = LOST_AFTER
        heard -= move != _DELETE
        index = index if move == _INSERT else state.previous
    return steps[first:]


@inner_kernel
def _join_forms(
    states: Records, index: int, places: Ints, spaced: Bools, totals: Floats, moves: Ints
) -> None:
    for last in range(states[index].previous + 1, index):
        for heard in range(len(places) + 1 if states[last].cost < np.inf else 0):
            reward = _SPACE_REWARD if heard < len(places) and spaced[places[heard]] else 0.0
            total = totals[last, heard] + states[last].cost - reward
            if total < totals[index, heard]:
                totals[index, heard], moves[index, heard] = total, last


@inner_kernel
def _extend_form(
    states: Records,
    index: int,
    places: Ints,
    codes: Codes,
    edits: EditCosts,
    totals: Floats,
    moves: Ints,
) -> None:
    meant, before = states[index].code, totals[states[index].previous]
    for heard in range(len(places) + 1):
        if _is_lost_before(states, index, heard, len(places)):
            best = before[heard] + edits.delete_before[places[heard], meant]
        else:
            best = before[heard] + edits.delete_after[places[heard - 1], meant]
        move = _DELETE
        if heard:
            at = places[heard - 1]
            matched = before[heard - 1] + (0 if codes[at] == meant else edits.substitute[at, meant])
            inserted = totals[index, heard - 1] + edits.substitute[at, NOTHING]
            if min(matched, inserted) <= best:
                best, move = (matched, _MATCH) if matched <= inserted else (inserted, _INSERT)
        totals[index, heard], moves[index, heard] = best, move


@inner_kernel
def _is_lost_before(states: Records, index: int, heard: int, length: int) -> bool:
    """A word's first symbol is lost before the next heard one, and any other after the last."""
    return bool(heard == 0 or (heard < length and states[states[index].previous].code == _JOIN))
