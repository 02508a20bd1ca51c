"""Imitate the timed phones of recognisers: their errors, and their ways of giving times."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Bools, Codes, Doubles
from shabdseema.hindi.alphabets import FIRST_NATIVE, LINE_END, PHONEMES, PUNCTUATION
from shabdseema.prosody.adapter.timed_sounds import TimedSounds
from shabdseema.simulation.phonetic import corrupt
from shabdseema.text.reading import read
from shabdseema.training.speech.corpus import Clip

JITTER = 0.03
CONSTANT_DURATION = 0.045
SPIKE = 0.02
OVERLAP = 0.04
_READABLE_SHARE = 0.98

Times = tuple[Doubles, Doubles]
Style = Callable[[Doubles, Doubles, np.random.Generator], Times]


@dataclass(frozen=True, eq=False)
class TimedPhonemes:
    """A row of PHONEMES codes with each one's times, and whether a word starts at it."""

    codes: Codes
    starts: Doubles
    ends: Doubles
    opens_word: Bools

    @classmethod
    def of(cls, clip: Clip) -> "TimedPhonemes | None":
        """None if the clip's phones are not Hindi in IPA."""
        labels = [phone.label for phone in clip.phones]
        symbols = read("".join(labels), "ipa")
        native = symbols.codes >= FIRST_NATIVE
        if native[:-1].mean() < _READABLE_SHARE:
            return None
        label_ends = np.cumsum([len(label) for label in labels])
        phones = np.searchsorted(label_ends, symbols.ends[native])
        starts, ends = np.array([(phone.start, phone.end) for phone in clip.phones])[phones].T
        words = np.searchsorted([word.start for word in clip.words], (starts + ends) / 2)
        return cls(symbols.codes[native], starts, ends, np.diff(words, prepend=-1) > 0)

    def misheard(self, level: float, rng: np.random.Generator) -> "TimedPhonemes":
        """A deleted phone leaves a hole, and an inserted one takes half of its neighbour's time."""
        first_places = np.flatnonzero(self.opens_word)
        sources = np.insert(np.arange(len(self.codes)), first_places, 0)
        codes, origins = corrupt(np.insert(self.codes, first_places, PUNCTUATION), level, rng)
        kept = codes != PUNCTUATION
        opens_word = np.roll(~kept, 1)[kept]
        codes, sources = codes[kept], sources[origins[kept]]
        starts, ends = self.starts[sources], self.ends[sources]
        sounded = np.flatnonzero(~PHONEMES.is_dependent[codes])
        repeats = np.diff(sources[sounded]) == 0
        first, second = sounded[:-1][repeats], sounded[1:][repeats]
        ends[first] = starts[second] = (starts[first] + ends[first]) / 2
        return TimedPhonemes(codes, starts, ends, opens_word)

    @property
    def line(self) -> Codes:
        return np.append(self.codes, np.uint8(LINE_END))

    def timed_sounds(self, style: Style, rng: np.random.Generator) -> TimedSounds:
        places = np.flatnonzero(~PHONEMES.is_dependent[self.codes])
        times = style(self.starts[places], self.ends[places], rng)
        return TimedSounds.mended(places, self.codes[places], *times)


def exact(starts: Doubles, ends: Doubles, _: np.random.Generator) -> Times:
    return starts, ends


def jittered(starts: Doubles, ends: Doubles, rng: np.random.Generator) -> Times:
    """Every start and end is out by up to JITTER."""
    starts, ends = np.array([starts, ends]) + rng.uniform(-JITTER, JITTER, (2, len(starts)))
    return starts, ends


def shifted(starts: Doubles, ends: Doubles, rng: np.random.Generator) -> Times:
    """Every phone keeps its length, and is out by JITTER on average."""
    shifts = rng.normal(0, JITTER, len(starts))
    return starts + shifts, ends + shifts


def loose(starts: Doubles, ends: Doubles, rng: np.random.Generator) -> Times:
    """Neighbours still meet, but up to JITTER from the true place."""
    edges, which = np.unique(np.round([starts, ends], 4), return_inverse=True)
    moved = np.sort(edges + rng.uniform(-JITTER, JITTER, len(edges)))
    starts, ends = moved[which.reshape(2, -1)]
    return starts, ends


def constant(starts: Doubles, ends: Doubles, rng: np.random.Generator) -> Times:
    """One duration for all, from somewhere in the phone's first part."""
    starts = starts + rng.uniform(0, 0.5) * rng.random(len(starts)) * (ends - starts)
    return starts, starts + CONSTANT_DURATION


def spiky(starts: Doubles, ends: Doubles, rng: np.random.Generator) -> Times:
    """A frame or two inside the phone, as CTC gives."""
    spikes = starts + rng.uniform(0.1, 0.7, len(starts)) * (ends - starts)
    spikes = np.floor(spikes / SPIKE) * SPIKE
    return spikes, spikes + SPIKE * rng.choice([1, 1, 1, 2], len(starts))


def overlapping(starts: Doubles, ends: Doubles, rng: np.random.Generator) -> Times:
    before, after = rng.uniform(0, OVERLAP, 2)
    return starts - before / 2, ends + after


STYLES: tuple[Style, ...] = (exact, jittered, shifted, loose, constant, spiky, overlapping)
