"""Line the voices up by their sounds, or by their times."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np
from rapidfuzz.distance import Levenshtein

from shabdseema.arrays import Ints
from shabdseema.combination.voices import Voice


def align(voices: Sequence[Voice]) -> tuple[list[Ints], int]:
    """The column of each voice's each sound, and how many columns there are.

    Each voice is matched with those before it, and gets new columns for what it alone has.
    """
    known, columns = b"", list[Ints]()
    for sounds in (voice.sounds for voice in voices):
        old: list[int] = []
        new: list[int] = []
        merged = bytearray()
        for _, first, after, own_first, own_after in Levenshtein.opcodes(known, sounds).as_list():
            old += range(len(merged), len(merged) + after - first)
            new += range(len(merged), len(merged) + own_after - own_first)
            merged += known[first:after] or sounds[own_first:own_after]
        moved = np.array(old, np.int32)
        known, columns = bytes(merged), [*(moved[it] for it in columns), np.array(new, np.int32)]
    return columns, len(known)


def recut(segments: Sequence[Voice], like: Sequence[Voice]) -> list[Voice]:
    """One recording's words, shared out among another recogniser's segments of it."""
    whole = Voice.joined(segments)
    if len(like) == 1:
        return [whole]
    firsts = _firsts_by_time(whole, like) or _firsts_by_sound(whole, like)
    return [whole.part(*span) for span in pairwise([0, *firsts[1:], len(whole.best)])]


def _firsts_by_time(whole: Voice, like: Sequence[Voice]) -> list[int] | None:
    """None unless both timed their words. A pause between two segments is shared evenly."""
    own, spans = _times(whole), list(map(_times, like))
    if not own or None in spans or not any(spans):
        return None
    middles = np.maximum.accumulate(np.mean(own, axis=1))
    spoken = [(number, times[0][0], times[-1][1]) for number, times in enumerate(spans) if times]
    if middles[0] > spoken[-1][2] or middles[-1] < spoken[0][1]:
        return None
    cuts = np.full(len(like), np.inf)
    cuts[spoken[0][0]] = -np.inf
    for (_, _, end), (number, start, _) in pairwise(spoken):
        cuts[number] = (end + start) / 2
    return list(middles.searchsorted(np.minimum.accumulate(cuts[::-1])[::-1]).tolist())


def _times(voice: Voice) -> list[tuple[float, float]] | None:
    """None if most are estimates, as inside a subtitle, where the sounds tell more."""
    spans = [(vote.words[0].start_time, vote.words[-1].end_time) for vote in voice.best]
    timed = [(start, end) for start, end in spans if start is not None and end is not None]
    guesses = sum(vote.words[0].times_estimated for vote in voice.best)
    return timed if len(timed) == len(spans) >= 2 * guesses else None


def _firsts_by_sound(whole: Voice, like: Sequence[Voice]) -> list[int]:
    (theirs, own), size = align([Voice.joined(like), whole])
    cuts = np.append(theirs, size)[list(accumulate(map(len, like[:-1]), initial=0))]
    middles = own[[(vote.start + vote.end - 1) // 2 for vote in whole.best]]
    return list(middles.searchsorted(cuts).tolist())
