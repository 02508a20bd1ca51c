"""Turn an engine's runners-up, from top-k lists or CTC posteriors, into odds for single symbols."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import repeat

import numpy as np

from shabdseema.arrays import Floats, Ints
from shabdseema.decoder.error_model import WORD_SPACE
from shabdseema.decoder.observations import NOTHING
from shabdseema.errors import InputError
from shabdseema.hindi.alphabets import FIRST_NATIVE
from shabdseema.posteriors import Posteriors
from shabdseema.posteriors.spikes import LEAST_ODDS, Spikes, single_edits
from shabdseema.text.notations import Notation, alphabet_of
from shabdseema.text.reading import read_inventory
from shabdseema.text.symbols import Symbols
from shabdseema.utterance import Token

INSTEAD, BEFORE = range(2)
"""The odds of each symbol, or NOTHING, in the place of a heard one; and of each in the gap before.

In a gap, the column WORD_SPACE has the odds that the engine was wrong to put a space, or none.
"""
_LEAST_PROBABILITY = 1e-4  # engines round theirs, some to zero
_HIGHEST_PROBABILITY = 1.001
_MOST_DIFFERENCES = 3


@dataclass(frozen=True, slots=True)
class Alternatives:
    """At symbol `places[i]`, `labels[others[i]]` may stand for `labels[written[i]]`."""

    labels: tuple[str, ...]
    places: Ints
    written: Ints
    others: Ints
    odds: Floats
    covers_gaps: bool  # whether a symbol that is not listed for a gap is unlikely there

    @classmethod
    def of_tokens(cls, tokens: Sequence[Token], places: Ints) -> "Alternatives":
        """`places` has each token's first symbol."""
        numbers: dict[str, int] = {}
        rows, odds = [], []
        for token, place in zip(tokens, places.tolist(), strict=True):
            for label, probability in token.candidates[1:]:
                best, best_probability = token.candidates[0]
                pair = (numbers.setdefault(each, len(numbers)) for each in (best, label))
                rows.append((place, *pair))
                odds.append(probability / max(best_probability, _LEAST_PROBABILITY))
        columns = np.array(rows, np.int32).reshape(-1, 3).T
        return cls(
            tuple(numbers), columns[0], columns[1], columns[2], np.array(odds, np.float32), False
        )

    @classmethod
    def of_posteriors(
        cls, posteriors: Posteriors, tokens: Sequence[Token], places: Ints
    ) -> "Alternatives":
        """`places` ends with that of the line's end, where a spike after the last token belongs."""
        spikes = Spikes.of(posteriors)
        edits = single_edits(posteriors, spikes)
        frames = [round((token.start_time or 0) / posteriors.frame_seconds) for token in tokens]
        spike_places = places[np.searchsorted(frames, np.r_[spikes.starts, len(posteriors)])]
        written = np.r_[spikes.columns, posteriors.blank][edits["spike"]]
        written[edits["inserts"]] = posteriors.blank
        return cls(
            posteriors.labels,
            spike_places[edits["spike"]],
            written,
            edits["column"],
            edits["odds"],
            True,
        )

    def add_to(self, odds: Floats, symbols: Symbols, notation: Notation) -> None:
        """Add to `odds[symbol, INSTEAD or BEFORE, other symbol]`."""
        if symbols.alphabet is not alphabet_of(notation):
            return  # A transliteration that spells letters cannot be read a label at a time.
        labels, size = _read_labels(self.labels, notation), len(self.labels)
        pairs, pair_of = np.unique(
            self.written.astype(int) * size + self.others, return_inverse=True
        )
        differences = np.array(
            [
                _differences(labels[written], labels[other])
                for written, other in map(divmod, pairs.tolist(), repeat(size))
            ],
            np.int32,
        ).reshape(-1, _MOST_DIFFERENCES, 3)[pair_of]
        exists = differences[:, :, 0] >= 0
        which = exists.nonzero()[0]
        offsets, planes, codes = differences[exists].T
        # The decoder multiplies the odds of an alternative's differences together again.
        shares = self.odds[which] ** (1 / exists.sum(axis=1, dtype=np.float32)[which])
        np.add.at(
            odds, ((self.places[which] + offsets).clip(max=len(odds) - 1), planes, codes), shares
        )
        odds[:, BEFORE, NOTHING] = self.covers_gaps
        if any(" " in label for label in self.labels):
            odds[:, BEFORE, WORD_SPACE] += LEAST_ODDS


def check_probabilities(token: Token) -> None:
    for label, probability in token.candidates:
        if not 0 <= probability <= _HIGHEST_PROBABILITY:
            raise InputError(
                f"the candidate {label!r:.40} has the probability {probability}; give one from 0 "
                "to 1, which for a log-probability is its exp()"
            )


@lru_cache(maxsize=1 << 16)
def _differences(before: bytes | None, after: bytes | None) -> list[tuple[int, int, int]]:
    """The offset, plane and code of each edit from one label to the other, padded with -1."""
    from rapidfuzz.distance import Levenshtein  # Plain text starts sooner without it.

    if before is None or after is None:
        before = after = b""
    found = []
    for edit in Levenshtein.editops(before, after):
        tag, at, to = edit.tag, edit.src_pos, edit.dest_pos
        old = NOTHING if tag == "insert" else before[at]
        new = NOTHING if tag == "delete" else after[to]
        offset = at - before.count(WORD_SPACE, 0, at)
        if WORD_SPACE in (old, new):
            found.append((offset, BEFORE, WORD_SPACE))
        if old >= FIRST_NATIVE:
            found.append((offset, INSTEAD, max(new, NOTHING)))
        elif new >= FIRST_NATIVE:
            found.append((offset, BEFORE, new))
    if len(found) > _MOST_DIFFERENCES:
        found = []
    return found + [(-1, -1, -1)] * (_MOST_DIFFERENCES - len(found))


@lru_cache(maxsize=16)
def _read_labels(labels: tuple[str, ...], notation: Notation) -> list[bytes | None]:
    """Each label's folded symbols, after any WORD_SPACE. None if it is a number or foreign."""
    alphabet = alphabet_of(notation)
    return [
        bytes([WORD_SPACE] * label.startswith(" ")) + alphabet.folded(codes)
        if min(codes, default=FIRST_NATIVE) >= FIRST_NATIVE
        else None
        for label, codes in zip(labels, read_inventory(labels, notation), strict=True)
    ]
