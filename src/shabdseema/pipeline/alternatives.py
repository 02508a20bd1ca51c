"""Turn an engine's runners-up, from top-k lists or CTC posteriors, into odds for single symbols.

An alternative piece is aligned with the written one, and gives its odds to each edit between them.
These odds guide the first pass. `pieces.py` then prices the piece as a whole.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Bools, Codes, Floats, Ints, Records, totals
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.decoder.error_model import WORD_SPACE
from shabdseema.decoder.observations import NOTHING
from shabdseema.errors import InputError
from shabdseema.hindi.alphabets import FIRST_NATIVE, FOREIGN
from shabdseema.hindi.letters import NUKTA
from shabdseema.pipeline.pieces import LONGEST_PIECE, PIECE, PLACE, PieceNetwork
from shabdseema.posteriors import Posteriors
from shabdseema.posteriors.spikes import EDIT, LEAST_ODDS, Greedy, Spikes, single_edits
from shabdseema.posteriors.vocabulary import BYTE_LABELS
from shabdseema.text.notations import Notation, alphabet_of
from shabdseema.text.reading import read_inventory
from shabdseema.text.symbols import Symbols
from shabdseema.utterance import Token

INSTEAD, BEFORE = range(2)
"""Axis 1 of the odds: substitutions (NOTHING deletes), and insertions before the symbol.

In BEFORE, the column WORD_SPACE has the odds that the engine was wrong to put a space, or none.
NOTHING is 1 if the engine would have listed any symbol that is likely in the gap.
"""
_LEAST_PROBABILITY = 1e-4  # engines round theirs, some to zero
_HIGHEST_PROBABILITY = 1.001
_MOST_RIVALS = 8
_MOST_POOLED_EDITS = 3
"""Pieces that differ by more do not add up their odds, since thousands of them share each edit."""
_SLIP, _SLIP_ACROSS_CLASSES = 2, 3
"""The costs of an alignment. A vowel is more often heard for a vowel than for a consonant."""
_DIFFERENCE = np.dtype([("offset", np.int32), ("plane", np.int32), ("code", np.int32)])


class SymbolOdds(NamedTuple):
    """What one line's posteriors say of each of its symbols."""

    frames: Ints  # [symbol, start or end], of the spike that wrote it
    confidences: Floats
    odds: Floats  # [symbol, INSTEAD or BEFORE, other symbol]
    network: PieceNetwork | None  # for subwords; letters and phones gain nothing by it


@dataclass(frozen=True, slots=True)
class Alternatives:
    """The engine wrote `labels[written[i]]` from symbol `places[i]` on, and lists the `edits`.

    `written` and `places` end with a blank at the line's end, before which a piece may be lost.
    """

    labels: tuple[str, ...]
    written: Ints
    places: Ints
    edits: Records
    covers_gaps: bool
    joined: tuple[str, ...] = ()  # further labels: the characters that were written as bytes

    @classmethod
    def of_tokens(cls, tokens: Sequence[Token], places: Ints) -> "Alternatives":
        """`places` has each token's first symbol."""
        numbers = {"": 0}
        written, edits = [], []
        for spike, token in enumerate(tokens):
            (best, most), *others = token.candidates or (("", 1.0),)
            written.append(numbers.setdefault(best, len(numbers)))
            most = max(most, _LEAST_PROBABILITY)
            edits += [
                (spike, False, numbers.setdefault(label, len(numbers)), probability / most)
                for label, probability in others
            ]
        return cls(
            tuple(numbers),
            np.array([*written, 0], np.int32),
            np.append(places, places[-1:]),
            np.array(edits, EDIT),
            False,
        )

    @classmethod
    def of_spikes(
        cls, posteriors: Posteriors, spikes: Spikes, greedy: Greedy, places: Ints
    ) -> "Alternatives":
        """A character that was written as bytes has no alternatives."""
        labels, edits = posteriors.labels, _without_haze(single_edits(posteriors, spikes))
        written = np.append(spikes.columns, np.int32(posteriors.blank))
        bytes_at = [at for at, each in enumerate(written.tolist()) if labels[each] in BYTE_LABELS]
        if bytes_at:
            written[bytes_at] = len(labels) + np.arange(len(bytes_at))
            edits = edits[edits["inserts"] | (written[edits["spike"]] < len(labels))]
        joined = tuple(greedy.text[greedy.starts[at] : greedy.ends[at]] for at in bytes_at)
        return cls(labels, written, places, edits, True, joined)

    def add_to(self, odds: Floats, symbols: Symbols, notation: Notation) -> Floats:
        """Add to the odds of the edits, and return the share that keeps each symbol as it is."""
        kept, changed = np.ones(len(symbols), np.float32), np.zeros(len(symbols), np.float32)
        if symbols.alphabet is not alphabet_of(notation):
            return kept  # A transliteration that spells letters cannot be read a label at a time.
        pieces, has_spaces = self._pieces(notation)
        line = _Line(pieces[self.written], self.places, symbols.spaced, symbols.alphabet.is_vowel)
        distances = np.empty((LONGEST_PIECE + 1, LONGEST_PIECE + 1), np.int32)
        differences = np.empty(2 * LONGEST_PIECE + 1, _DIFFERENCE)
        _vote(self.edits, pieces, line, distances, differences, odds, kept, changed)
        odds[:, INSTEAD] /= kept[:, None]
        odds[:, BEFORE, NOTHING] = self.covers_gaps
        odds[:, BEFORE, WORD_SPACE] += LEAST_ODDS * has_spaces
        return kept / (kept + changed)

    def network(self, size: int, notation: Notation) -> PieceNetwork:
        """For a line of `size` symbols."""
        table, _ = self._pieces(notation)
        count, edits = 2 * len(self.written) - 1, self.edits
        as_written = np.full(count, self.written[-1])
        as_written[1::2] = self.written[:-1]
        slots = np.r_[np.arange(count), _slots(edits)]
        order = np.argsort(slots, kind="stable")
        pieces = table.take(np.r_[as_written, edits["column"]][order])
        pieces["odds"] = np.r_[np.ones(count, np.float32), edits["odds"]][order]
        pieces["is_written"] = order < count
        firsts = np.append(np.flatnonzero(order < count), len(pieces))

        symbols, places = np.arange(size), np.empty(size, PLACE)
        piece = self.places.searchsorted(symbols).clip(max=len(self.places) - 1)
        is_inside = (self.places[piece] > symbols) & (piece > 0)
        slot = 2 * piece - is_inside
        places["first"], places["after"] = firsts[slot], firsts[slot + 1]
        own = pieces[places["first"]]
        inside = symbols - self.places[piece - 1] + (own["codes"][:, 0] == WORD_SPACE)
        places["inside"] = np.minimum(inside, own["length"]) * is_inside
        return PieceNetwork(pieces, places)

    def _pieces(self, notation: Notation) -> tuple[Records, bool]:
        pieces, has_spaces = _read_labels(self.labels, notation)
        if self.joined:
            pieces = np.concatenate([pieces, _read_labels(self.joined, notation)[0]])
        return pieces, has_spaces


def read_posteriors(posteriors: Posteriors, symbols: Symbols, notation: Notation) -> SymbolOdds:
    """`symbols` are those of the greedy text, with their offsets in it."""
    spikes = Spikes.of(posteriors)
    greedy = Greedy.of(spikes, posteriors.labels)
    places = first_symbols(symbols, np.append(greedy.starts, len(greedy.text)))
    listed = Alternatives.of_spikes(posteriors, spikes, greedy, places)
    odds = np.zeros((len(symbols), 2, len(symbols.alphabet)), np.float32)
    confidences = listed.add_to(odds, symbols, notation)
    spike_of = places.searchsorted(np.arange(len(symbols)), "right") - 1
    network = None
    if posteriors.has_subwords and symbols.alphabet is alphabet_of(notation):
        network = listed.network(len(symbols), notation)
    else:  # As in the same engine's CTM, which the error model's mixture serves too.
        confidences = np.append(spikes.probabilities, np.float32(1))[spike_of]
    confidences[symbols.codes < FIRST_NATIVE] = np.nan
    frames = np.r_[np.c_[spikes.starts, spikes.ends], [[len(posteriors)] * 2]].astype(np.int32)
    return SymbolOdds(frames[spike_of], confidences, odds, network)


def _without_haze(edits: Records) -> Records:
    """Doubt that is spread over very many pieces is no evidence for any one of them."""
    slots, odds = _slots(edits), edits["odds"].astype(np.float64)
    rivals = totals(slots, odds)[slots] ** 2 / totals(slots, odds**2)[slots]  # the effective number
    edits["odds"] *= np.minimum(_MOST_RIVALS / rivals, 1) ** 2
    return edits[edits["odds"] >= LEAST_ODDS]


def _slots(edits: Records) -> Ints:
    """Slot `2 * i` is the gap before written piece `i`, and the next is that piece's own."""
    return np.asarray(2 * edits["spike"] + ~edits["inserts"])


def first_symbols(symbols: Symbols, offsets: Sequence[int] | Ints) -> Ints:
    """The first symbol that begins at or after each offset in the text."""
    places = np.searchsorted(symbols.starts, offsets)
    # An empty symbol belongs to the piece of text before it.
    written = np.flatnonzero(symbols.ends > symbols.starts).astype(np.int32)
    return written.take(np.searchsorted(written, places), mode="clip")


def check_probabilities(token: Token) -> None:
    for label, probability in token.candidates:
        if not 0 <= probability <= _HIGHEST_PROBABILITY:
            raise InputError(
                f"the candidate {label!r:.40} has the probability {probability}; give one from 0 "
                "to 1, which for a log-probability is its exp()"
            )


@lru_cache(maxsize=16)
def _read_labels(labels: tuple[str, ...], notation: Notation) -> tuple[Records, bool]:
    """Each label as a piece, and whether any has a word space. A number or a mark is FOREIGN."""
    alphabet, pieces = alphabet_of(notation), np.zeros(len(labels), PIECE)
    # The nukta is folded away, but one that stands alone would be read as a mark.
    spelt = ["?" if label in BYTE_LABELS else label.replace(NUKTA, "") for label in labels]
    for piece, label, read in zip(pieces, labels, read_inventory(spelt, notation), strict=True):
        is_native = len(read) < LONGEST_PIECE and min(read, default=FIRST_NATIVE) >= FIRST_NATIVE
        codes = [WORD_SPACE] * label.startswith(" ")
        codes += alphabet.folded(read) if is_native else [FOREIGN]
        piece["length"], piece["codes"][: len(codes)] = len(codes), codes
    return pieces, any(" " in label for label in labels)


class _Line(NamedTuple):
    written: Records
    places: Ints
    spaced: Bools
    is_vowel: Bools  # by code


@kernel
def _vote(
    edits: Records,
    pieces: Records,
    line: _Line,
    distances: Ints,
    differences: Records,
    odds: Floats,
    kept: Floats,
    changed: Floats,
) -> None:
    """`kept` and `changed` sum the odds of the pieces that keep each symbol, and that do not."""
    for edit in edits:
        old, new = line.written[-1 if edit.inserts else edit.spike], pieces[edit.column]
        old_space, new_space = int(old.codes[0] == WORD_SPACE), int(new.codes[0] == WORD_SPACE)
        before, after = old.codes[old_space : old.length], new.codes[new_space : new.length]
        if old.codes[old_space] == FOREIGN or new.codes[new_space] == FOREIGN:
            continue
        place = line.places[edit.spike]
        count = _align(before, after, line.is_vowel, distances, differences)
        if old_space != new_space and old_space == line.spaced[place]:
            count = _note(differences, count, 0, BEFORE, WORD_SPACE)
        for at in range(place, min(place + len(before), len(odds))):
            kept[at] += edit.odds
        for each in differences[:count]:
            at, plane, code = min(place + each.offset, len(odds) - 1), each.plane, each.code
            if count <= _MOST_POOLED_EDITS:
                odds[at, plane, code] += edit.odds
            else:
                share = edit.odds ** (_MOST_POOLED_EDITS / count)
                odds[at, plane, code] = max(odds[at, plane, code], share)
            if plane == INSTEAD:
                kept[at] = max(kept[at] - edit.odds, 1)
                changed[at] += edit.odds


@inner_kernel
def _align(before: Codes, after: Codes, is_vowel: Bools, distances: Ints, found: Records) -> int:
    """Put the edits that turn `before` into `after` in `found`, and return their number."""
    for old in range(len(before) + 1):
        for new in range(len(after) + 1):
            least = _SLIP * (old + new)
            if old and new:
                least = distances[old - 1, new - 1] + _swap(
                    before[old - 1], after[new - 1], is_vowel
                )
                least = min(least, min(distances[old - 1, new], distances[old, new - 1]) + _SLIP)
            distances[old, new] = least
    count, old, new = 0, len(before), len(after)
    while old or new:
        if old and distances[old, new] == distances[old - 1, new] + _SLIP:
            old -= 1
            count = _note(found, count, old, INSTEAD, NOTHING)
        elif new and distances[old, new] == distances[old, new - 1] + _SLIP:
            new -= 1
            count = _note(found, count, old, BEFORE, after[new])
        else:
            old, new = old - 1, new - 1
            if before[old] != after[new]:
                count = _note(found, count, old, INSTEAD, after[new])
    return count


@inner_kernel
def _swap(one: int, other: int, is_vowel: Bools) -> int:
    if one == other:
        return 0
    return _SLIP if is_vowel[one] == is_vowel[other] else _SLIP_ACROSS_CLASSES


@inner_kernel
def _note(differences: Records, count: int, offset: int, plane: int, code: int) -> int:
    difference = differences[count]
    difference.offset, difference.plane, difference.code = offset, plane, code
    return count + 1
