"""What an utterance tells beyond its text: times and audio, and the engine's alternatives."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Bools, Floats, Ints
from shabdseema.hindi.alphabets import FIRST_NATIVE, PHONEMES
from shabdseema.pipeline.alternatives import (
    Alternatives,
    check_probabilities,
    first_symbols,
    read_posteriors,
)
from shabdseema.pipeline.blocks import UNKNOWN_NOTATION, Block
from shabdseema.pipeline.pieces import PieceNetwork
from shabdseema.text.symbols import Symbols
from shabdseema.utterance import PAUSE_SECONDS, Token, Utterance, certain_word_starts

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
    pieces: PieceNetwork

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
            PieceNetwork.none(size),
        )

    @property
    def in_subwords(self) -> Bools:
        """Whether each symbol is from a subword engine's posteriors."""
        return np.asarray(self.pieces.places["after"] > 0)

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
    # The times of spikes add nothing to the posteriors' own odds.
    has_times = [
        each.posteriors is None and any(token.start_time is not None for token in each.tokens)
        for each in utterances
    ]
    with_times = any(has_times) and block.symbols.alphabet is PHONEMES
    acoustics = Acoustics.none(
        block.symbols, with_alternatives=any(has_alternatives), with_times=with_times
    )
    networks = []
    if _STAR in block.points:
        _mark_masked(block, acoustics.masked)
    for number, span in enumerate(block.spans() if utterances else []):
        utterance, offset = utterances[number], block.edges[number]
        if not (utterance.tokens or utterance.audio is not None or utterance.boundaries):
            continue
        own, tokens = block.symbols[span], utterance.tokens
        own = replace(own, starts=own.starts - offset, ends=own.ends - offset)
        if utterance.posteriors is not None and has_alternatives[number]:
            heard = read_posteriors(utterance.posteriors, own, block.notation)
            acoustics.confidences[span], acoustics.alternatives[span] = (
                heard.confidences,
                heard.odds,
            )
            certain = _after_pauses(own, heard.frames, utterance.posteriors.frame_seconds)
            given = [token.start for token in tokens if token.starts_word]
            certain = np.r_[certain, own.ends[:-1].searchsorted(given, "right")]
            networks += [(span, heard.network)] if heard.network else []
        else:
            places = first_symbols(own, [token.start for token in tokens])
            acoustics.confidences[span] = _confidences(own, tokens, places)
            if has_alternatives[number]:
                listed = Alternatives.of_tokens(tokens, places)
                listed.add_to(acoustics.alternatives[span], own, block.notation)
            certain = own.ends[:-1].searchsorted(list(certain_word_starts(tokens)), "right")
        # A late vowel sign still joins its word.
        acoustics.forced[span][certain] = ~own.alphabet.is_dependent[own.codes[certain]]
        if model and (has_times[number] or utterance.audio is not None or utterance.boundaries):
            from shabdseema.prosody.adapter import all_acoustic_evidence

            acoustics.put(span, all_acoustic_evidence(own, utterance, model))
    if networks:
        return replace(acoustics, pieces=PieceNetwork.joined(len(block.symbols), networks))
    return acoustics


def _mark_masked(block: Block, masked: Bools) -> None:
    symbols = block.symbols
    is_star = block.points.take(symbols.starts, mode="clip") == _STAR
    masked[:-1] |= is_star[1:] & ~symbols.spaced[1:]
    masked[1:] |= is_star[:-1] & ~symbols.spaced[1:]


def _after_pauses(symbols: Symbols, frames: Ints, frame_seconds: float) -> NDArray[np.intp]:
    """The symbols whose spike comes so long after the one before that a word must begin there."""
    pauses = (frames[1 : len(symbols) - 1, 0] - frames[: len(symbols) - 2, 1]) * frame_seconds
    return np.flatnonzero(pauses.round(6) >= PAUSE_SECONDS) + 1


def _confidences(symbols: Symbols, tokens: Sequence[Token], places: Ints) -> Floats:
    confidences = np.full(len(symbols), np.nan, np.float32)
    afters = first_symbols(symbols, [token.end for token in tokens]).tolist()
    for token, first, after in zip(tokens, places.tolist(), afters, strict=False):
        check_probabilities(token)
        if token.candidates and after - first <= _LONGEST_UNIT:
            confidences[first:after] = token.candidates[0][1]
    confidences[symbols.codes < FIRST_NATIVE] = np.nan
    return confidences
