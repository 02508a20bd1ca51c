"""What an utterance tells beyond its text: times and audio, and the engine's alternatives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from math import log
from pathlib import Path

import numpy as np

from shabdseema.arrays import Bools, Floats, Ints
from shabdseema.decoder.observations import NOTHING
from shabdseema.hindi.alphabets import FIRST_NATIVE, Alphabet
from shabdseema.pipeline.blocks import Block
from shabdseema.text.reading import read
from shabdseema.text.symbols import Symbols
from shabdseema.utterance import Token, Utterance, certain_word_starts

_LEAST_PROBABILITY = 1e-4  # engines round theirs, some to zero
_LEAST_ALTERNATIVE_COST = 0.05


@dataclass(frozen=True, slots=True)
class Acoustics:
    """Each array but `alternatives` has an element for each symbol."""

    prosody: Floats
    confidences: Floats  # the engine's probability for the symbol, or NaN
    alternative_rows: Ints
    alternatives: Floats
    forced: Bools  # boundaries that are already decided

    @classmethod
    def none(cls, symbols: Symbols) -> "Acoustics":
        size = len(symbols)
        return cls(
            np.zeros(size, np.float32),
            np.full(size, np.nan, np.float32),
            np.full(size, -1, np.int32),
            np.empty((0, len(symbols.alphabet)), np.float32),
            np.zeros(size, np.bool_),
        )

    def __getitem__(self, chosen: slice | Bools) -> "Acoustics":
        return Acoustics(
            self.prosody[chosen],
            self.confidences[chosen],
            self.alternative_rows[chosen],
            self.alternatives,
            self.forced[chosen],
        )


def gather_acoustics(block: Block, utterances: Sequence[Utterance], model: Path) -> Acoustics:
    """`utterances` has one for each line of the block, or none at all."""
    symbols, notation = block.symbols, block.notation
    acoustics = Acoustics.none(symbols)
    alternatives: list[Floats] = []
    spans = block.spans() if utterances else []
    for utterance, offset, span in zip(utterances, block.edges.tolist(), spans, strict=False):
        if not (utterance.tokens or utterance.audio is not None or utterance.boundaries):
            continue
        own = symbols[span]
        own = replace(own, starts=own.starts - offset, ends=own.ends - offset)
        acoustics.forced[span.start + _certain_boundaries(own, utterance)] = True
        timed = any(token.start_time is not None for token in utterance.tokens)
        if timed or utterance.audio is not None or utterance.boundaries:
            from shabdseema.prosody.adapter import acoustic_evidence

            acoustics.prosody[span] = acoustic_evidence(own, utterance, model)
        for token in utterance.tokens:
            at = _only_symbol(own, token) if token.candidates else None
            if at is not None:
                acoustics.confidences[span.start + at] = token.candidates[0][1]
                acoustics.alternative_rows[span.start + at] = len(alternatives)
                alternatives.append(_alternative_costs(token, notation, symbols.alphabet))
    return replace(acoustics, alternatives=np.stack(alternatives)) if alternatives else acoustics


def _certain_boundaries(symbols: Symbols, utterance: Utterance) -> Ints:
    """The symbols after a pause or a change of speaker. A late vowel sign still joins its word."""
    offsets = list(certain_word_starts(utterance.tokens))
    at = symbols.ends[:-1].searchsorted(offsets, "right").astype(np.int32)
    return at[~symbols.alphabet.is_dependent[symbols.codes[at]]]


def _only_symbol(symbols: Symbols, token: Token) -> int | None:
    """The symbol that a token was read as. Alternatives of whole words are not used."""
    at = int(np.searchsorted(symbols.ends, token.start, "right"))
    is_one = at < len(symbols) and symbols.codes[at] >= FIRST_NATIVE
    return at if is_one and symbols.ends[at] >= token.end else None


def _alternative_costs(token: Token, notation: str, alphabet: Alphabet) -> Floats:
    costs = np.full(len(alphabet), np.inf, np.float32)
    (_, best), *others = ((text, max(p, _LEAST_PROBABILITY)) for text, p in token.candidates)
    for text, probability in others:
        code = _first_code(text, notation, alphabet)
        if code == NOTHING or code >= FIRST_NATIVE:
            costs[code] = min(costs[code], max(log(best / probability), _LEAST_ALTERNATIVE_COST))
    return costs


@lru_cache(maxsize=1024)
def _first_code(text: str, notation: str, alphabet: Alphabet) -> int:
    code = int(alphabet.fold[read(text, notation, alphabet).codes[0]])
    return code if code >= FIRST_NATIVE else -1 if text else NOTHING
