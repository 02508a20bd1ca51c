"""What an utterance tells beyond its text: times and audio, and the engine's alternatives."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from shabdseema.arrays import Bools, Floats, Ints
from shabdseema.hindi.alphabets import FIRST_NATIVE, PHONEMES
from shabdseema.pipeline.alternatives import Alternatives, check_probabilities
from shabdseema.pipeline.blocks import UNKNOWN_NOTATION, Block
from shabdseema.text.symbols import Symbols
from shabdseema.utterance import Token, Utterance, certain_word_starts

if TYPE_CHECKING:
    from shabdseema.prosody.adapter.evidence import AcousticEvidence

_STAR = ord("*")
_LONGEST_UNIT = 2
"""In symbols, as in a long consonant. A longer token is a word, whose confidence is not used."""


@dataclass(frozen=True, slots=True)
class Acoustics:
    """Each array has an element for each symbol."""

    prosody: Floats
    confidences: Floats  # the engine's probability for the symbol, or NaN
    alternatives: Floats  # odds [symbol, INSTEAD or BEFORE, other]; no columns if there are none
    forced: Bools  # boundaries that are already decided
    masked: Bools  # beside the stars of a censored word
    edit_odds: Floats  # [symbol, substituted or lost before, meant]; no columns without times

    @classmethod
    def none(
        cls, symbols: Symbols, *, with_alternatives: bool = False, with_times: bool = False
    ) -> "Acoustics":
        size = len(symbols)
        return cls(
            np.zeros(size, np.float32),
            np.full(size, np.nan, np.float32),
            np.zeros((size, 2, len(symbols.alphabet) * with_alternatives), np.float32),
            np.zeros(size, np.bool_),
            np.zeros(size, np.bool_),
            np.zeros((size, 2, len(symbols.alphabet) * with_times), np.float32),
        )

    def put(self, span: slice, evidence: "AcousticEvidence") -> None:
        self.prosody[span] = evidence.boundaries
        if evidence.edits is not None:
            self.edit_odds[span] = np.stack(evidence.edits, axis=1)

    def __getitem__(self, chosen: slice | Bools) -> "Acoustics":
        return Acoustics(*(getattr(self, field.name)[chosen] for field in fields(self)))


def gather_acoustics(
    block: Block, utterances: Sequence[Utterance], model: Path | None
) -> Acoustics:
    """`utterances` has one for each line of the block, or none at all.

    Without a `model`, times and audio are not weighed.
    """
    has_alternatives = [
        block.notation != UNKNOWN_NOTATION
        and (each.posteriors is not None or any(len(token.candidates) > 1 for token in each.tokens))
        for each in utterances
    ]
    has_times = [any(token.start_time is not None for token in each.tokens) for each in utterances]
    with_times = any(has_times) and block.symbols.alphabet is PHONEMES
    acoustics = Acoustics.none(
        block.symbols, with_alternatives=any(has_alternatives), with_times=with_times
    )
    if _STAR in block.points:
        _mark_masked(block, acoustics.masked)
    for number, span in enumerate(block.spans() if utterances else []):
        utterance, offset = utterances[number], block.edges[number]
        if not (utterance.tokens or utterance.audio is not None or utterance.boundaries):
            continue
        own, tokens = block.symbols[span], utterance.tokens
        own = replace(own, starts=own.starts - offset, ends=own.ends - offset)
        acoustics.forced[span.start + _certain_boundaries(own, utterance)] = True
        if model and (has_times[number] or utterance.audio is not None or utterance.boundaries):
            from shabdseema.prosody.adapter import all_acoustic_evidence

            acoustics.put(span, all_acoustic_evidence(own, utterance, model))
        places = _first_symbols(own, [*(token.start for token in tokens), len(utterance.text)])
        acoustics.confidences[span] = _confidences(own, tokens, places)
        if has_alternatives[number]:
            if utterance.posteriors is None:
                alternatives = Alternatives.of_tokens(tokens, places[:-1])
            else:
                alternatives = Alternatives.of_posteriors(utterance.posteriors, tokens, places)
            alternatives.add_to(acoustics.alternatives[span], own, block.notation)
    return acoustics


def _mark_masked(block: Block, masked: Bools) -> None:
    symbols = block.symbols
    is_star = block.points.take(symbols.starts, mode="clip") == _STAR
    masked[:-1] |= is_star[1:] & ~symbols.spaced[1:]
    masked[1:] |= is_star[:-1] & ~symbols.spaced[1:]


def _certain_boundaries(symbols: Symbols, utterance: Utterance) -> Ints:
    """The symbols after a pause or a change of speaker. A late vowel sign still joins its word."""
    offsets = list(certain_word_starts(utterance.tokens))
    at = symbols.ends[:-1].searchsorted(offsets, "right").astype(np.int32)
    return np.extract(~symbols.alphabet.is_dependent[symbols.codes[at]], at)


def _first_symbols(symbols: Symbols, offsets: Sequence[int]) -> Ints:
    """The first symbol that begins at or after each offset in the text."""
    places = np.searchsorted(symbols.starts, offsets)
    # An empty symbol belongs to the piece of text before it.
    written = np.flatnonzero(symbols.ends > symbols.starts).astype(np.int32)
    return written.take(np.searchsorted(written, places), mode="clip")


def _confidences(symbols: Symbols, tokens: Sequence[Token], places: Ints) -> Floats:
    confidences = np.full(len(symbols), np.nan, np.float32)
    afters = _first_symbols(symbols, [token.end for token in tokens]).tolist()
    for token, first, after in zip(tokens, places.tolist(), afters, strict=False):
        check_probabilities(token)
        if token.candidates and after - first <= _LONGEST_UNIT:
            confidences[first:after] = token.candidates[0][1]
    confidences[symbols.codes < FIRST_NATIVE] = np.nan
    return confidences
