"""Cut an utterance into the units that the mora models observe."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from shabdseema.prosody.phones import LONGEST_JOIN, Phone, vowel_morae
from shabdseema.prosody.signal.contours import FRAME_RATE, Frames

PAUSE_UNIT = 0.1
"""A pause is observed as pieces of this many seconds."""


@dataclass(frozen=True, slots=True)
class Mora:
    """A stretch in seconds. No word starts at a long vowel's second half or a closing consonant."""

    start: float
    end: float
    may_start_word: bool = True


def phone_morae(phones: Sequence[Phone]) -> list[Mora]:
    """A vowel with the consonant before it, the second half of a long one, or a lone consonant."""
    morae: list[Mora] = []
    has_onset = False
    for phone, following in zip(phones, [*phones[1:], None], strict=False):
        length = vowel_morae(phone.label)
        start = morae.pop().start if has_onset and length else phone.start
        if length == 2:
            middle = (phone.start + phone.end) / 2
            morae += [Mora(start, middle), Mora(middle, phone.end, may_start_word=False)]
        else:
            opens = bool(length) or not morae or start - morae[-1].end >= LONGEST_JOIN
            morae.append(Mora(start, phone.end, opens))
        has_onset = not length and bool(following and following.start - phone.end < LONGEST_JOIN)
    return morae


def syllable_morae(syllables: Frames) -> list[Mora]:
    """Without phones a syllable's weight is not known, and each counts as one unit."""
    return [Mora(start, end) for start, _, end in (syllables / FRAME_RATE).tolist()]


def unit_places(morae: Sequence[Mora]) -> Frames:
    """Each mora's index in the row of units, once the pieces of pause are put between them."""
    pauses = np.array([second.start - first.end for first, second in pairwise(morae)])
    pieces = np.where(pauses >= LONGEST_JOIN, np.ceil(np.round(pauses / PAUSE_UNIT, 6)), 0)
    return np.concatenate([[0], np.cumsum(1 + pieces)])[: len(morae)].astype(np.intp)
