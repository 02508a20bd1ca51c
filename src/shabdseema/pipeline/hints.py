"""What an utterance tells beyond its text: times and audio, and the engine's rival candidates."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from math import log
from pathlib import Path

import numpy as np

from shabdseema.arrays import Bools, Floats, Ints
from shabdseema.decoder.observations import NOTHING
from shabdseema.hindi.alphabets import FIRST_NATIVE, Alphabet
from shabdseema.text.reading import read
from shabdseema.text.symbols import Symbols
from shabdseema.utterance import Token, Utterance

_LEAST_PROBABILITY = 1e-4  # engines round theirs, some to zero
_LEAST_RIVAL_COST = 0.05


@dataclass(frozen=True, slots=True)
class Hints:
    """Each array but `rivals` has an element for each symbol."""

    prosody: Floats
    reliabilities: Floats  # the engine's probability for the symbol, or NaN
    rival_rows: Ints
    rivals: Floats
    seams: Bools  # boundaries that are already decided

    @classmethod
    def none(cls, symbols: Symbols) -> "Hints":
        size = len(symbols)
        return cls(
            np.zeros(size, np.float32),
            np.full(size, np.nan, np.float32),
            np.full(size, -1, np.int32),
            np.empty((0, len(symbols.alphabet)), np.float32),
            np.zeros(size, np.bool_),
        )

    def __getitem__(self, chosen: slice | Bools) -> "Hints":
        return Hints(
            self.prosody[chosen],
            self.reliabilities[chosen],
            self.rival_rows[chosen],
            self.rivals,
            self.seams[chosen],
        )


def gather_hints(
    symbols: Symbols, notation: str, utterances: Iterable[tuple[Utterance, int, slice]], model: Path
) -> Hints:
    """`utterances` come with their offsets in the text, and their symbols."""
    hints = Hints.none(symbols)
    rivals: list[Floats] = []
    for utterance, offset, span in utterances:
        if not (utterance.tokens or utterance.audio is not None or utterance.boundaries):
            continue
        own = symbols[span]
        own = replace(own, starts=own.starts - offset, ends=own.ends - offset)
        timed = any(token.start_time is not None for token in utterance.tokens)
        if timed or utterance.audio is not None or utterance.boundaries:
            from shabdseema.prosody.adapter import acoustic_evidence

            hints.prosody[span] = acoustic_evidence(own, utterance, model)
        for token in utterance.tokens:
            at = _only_symbol(own, token) if token.candidates else None
            if at is not None:
                hints.reliabilities[span.start + at] = token.candidates[0][1]
                hints.rival_rows[span.start + at] = len(rivals)
                rivals.append(_rival_costs(token, notation, symbols.alphabet))
    return replace(hints, rivals=np.stack(rivals)) if rivals else hints


def _only_symbol(symbols: Symbols, token: Token) -> int | None:
    """The symbol that a token was read as. Rivals of whole words are not used."""
    at = int(np.searchsorted(symbols.ends, token.start, "right"))
    is_one = at < len(symbols) and symbols.codes[at] >= FIRST_NATIVE
    return at if is_one and symbols.ends[at] >= token.end else None


def _rival_costs(token: Token, notation: str, alphabet: Alphabet) -> Floats:
    costs = np.full(len(alphabet), np.inf, np.float32)
    (_, best), *others = ((text, max(p, _LEAST_PROBABILITY)) for text, p in token.candidates)
    for text, probability in others:
        code = _first_code(text, notation, alphabet)
        if code == NOTHING or code >= FIRST_NATIVE:
            costs[code] = min(costs[code], max(log(best / probability), _LEAST_RIVAL_COST))
    return costs


@lru_cache(maxsize=1024)
def _first_code(text: str, notation: str, alphabet: Alphabet) -> int:
    """A blank has only its LINE_END, which is NOTHING."""
    return int(alphabet.fold[read(text, notation, alphabet).codes[0]])
