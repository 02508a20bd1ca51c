"""An engine's own way of writing each phoneme in IPA, such as ʌ for a word's first ə."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import product

import numpy as np

from shabdseema.arrays import Codes, Doubles
from shabdseema.hindi.alphabets import FIRST_NATIVE, NASALISED, PHONEMES
from shabdseema.models.store import require
from shabdseema.simulation.engine import GAP
from shabdseema.simulation.randomness import Indices
from shabdseema.text.notations import spellings as usual_spellings
from shabdseema.text.reading import read_inventory

Row = tuple[int, str, bool, int]
"""A context, a spelling seen in it, whether that spells the next symbol too, and its count."""

# A symbol's context is its code, its partner (the symbol after it, if one spelling may cover
# both) and its place in the word.
_ALONE, _NASAL, _DOUBLED, _OWN_ASPIRATE = range(4)
_FIRST_SYLLABLE, _WORD_END = 1, 2
_SHAPE = (len(PHONEMES), 4, 4)
_TILDE = PHONEMES.code[NASALISED]
_ASPIRATES = np.array(
    [PHONEMES.code.get(f"{s}ʰ") or PHONEMES.code.get(f"{s}ʱ", 255) for s in PHONEMES.symbols]
)
_STEPS = 64
"""Each context's spellings share this many slots by their counts, so one look-up draws one."""


class PhoneSpellings:
    """Draws each phoneme's spelling from those that the engine used in the same context."""

    def __init__(self, rows: Iterable[Row]) -> None:
        self.rows = list(rows)
        require(all(row[3] > 0 and "\0" not in row[1] for row in self.rows), "a bad spelling")
        seen: dict[tuple[int, ...], Counter[tuple[str, bool]]] = defaultdict(Counter)
        for context, spelling, covers_next, count in self.rows:
            code, partner, place = map(int, np.unravel_index(context, _SHAPE))
            for key in ((code, partner, place), (code, partner)):
                seen[key][spelling, covers_next] += count

        numbers: dict[tuple[str, bool], int] = {("", False): 0}
        self._choices = np.zeros((*_SHAPE, _STEPS), np.int32)
        quantiles = (np.arange(_STEPS) + 0.5) / _STEPS
        for code, partner, place in product(*map(range, _SHAPE)):
            counts = (
                seen.get((code, partner, place))
                or seen.get((code, partner))
                or (partner != _NASAL and seen.get((code, _ALONE)))
                or {_usual_spelling(code, partner): 1}
            )
            own = np.array([numbers.setdefault(choice, len(numbers)) for choice in counts])
            shares = np.cumsum(list(counts.values())) / sum(counts.values())
            self._choices[code, partner, place] = own[shares.searchsorted(quantiles)]
        self._spellings = np.array([spelling for spelling, _ in numbers], object)
        self._covers_next = np.array([covers_next for _, covers_next in numbers])

    @classmethod
    def learn(cls, codes: Codes, pieces: Sequence[str | None]) -> "PhoneSpellings":
        """`pieces` has the text of each phoneme. It is empty for the second of two in one text."""
        contexts, partners = _contexts(codes).tolist(), _partners(codes).tolist()
        counts = Counter(
            (contexts[at], piece, pieces[at + 1] == "" and partners[at] != _ALONE)
            for at, piece in enumerate(pieces)
            if piece
        )
        texts = [piece for _, piece, _ in counts]
        sizes = dict(zip(texts, map(len, read_inventory(texts, "ipa")), strict=True))
        # A piece that stands for more than it covers, such as ɝ for ə, would add phonemes.
        return cls(
            (context, piece.replace(" ", ""), covers_next, count)
            for (context, piece, covers_next), count in sorted(counts.items())
            if sizes[piece] == 1 + covers_next
        )

    def write(self, codes: Codes, draws: Doubles) -> list[str]:
        """The words of `codes`, each ended by code 0. Each symbol has a draw from 0 to 1."""
        steps = (draws * _STEPS).astype(np.intp)
        chosen = self._choices.reshape(-1, _STEPS)[_contexts(codes), steps]
        covers_next = self._covers_next[chosen]
        covers_next[1:] &= ~covers_next[:-1]
        chosen[1:][covers_next[:-1]] = 0
        return "".join(self._spellings[chosen].tolist()).split("\0")[:-1]


def _usual_spelling(code: int, partner: int) -> tuple[str, bool]:
    """For a sound that the engine was never seen to write."""
    if code < FIRST_NATIVE:
        return " " if code == GAP else "\0", False
    spelling = usual_spellings("ipa")[PHONEMES.symbols[code]] if code != _TILDE else ""
    if partner == _NASAL:
        return spelling[:1] + NASALISED + spelling[1:], True
    return spelling, False


def _partners(codes: Codes) -> Indices:
    following = np.append(codes[1:], np.uint8(0))
    partners: Indices = _NASAL * (PHONEMES.is_vowel[codes] & (following == _TILDE))
    partners += _DOUBLED * (PHONEMES.is_consonant[codes] & (following == codes))
    partners += _OWN_ASPIRATE * (following == _ASPIRATES[codes])
    return partners


def _contexts(codes: Codes) -> Indices:
    is_edge = np.append(codes < FIRST_NATIVE, [True, True])
    partners = _partners(codes)
    ends_word = np.where(partners == _NASAL, is_edge[2:], is_edge[1:-1])
    vowels_so_far = np.cumsum(PHONEMES.is_vowel[codes])
    in_word: Indices = vowels_so_far - np.maximum.accumulate(vowels_so_far * is_edge[:-2])
    places = _FIRST_SYLLABLE * (in_word <= 1) + _WORD_END * ends_word
    return np.asarray(np.ravel_multi_index((codes, partners, places), _SHAPE))
