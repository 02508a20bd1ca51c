"""Read aligned speech: recordings, each with a TextGrid of words and phones beside it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from shabdseema.arrays import Doubles
from shabdseema.errors import InputError
from shabdseema.formats.praat.textgrid import IntervalTier, TextGrid, read_textgrid
from shabdseema.prosody.phones import Phone, spoken_phones, vowel_morae
from shabdseema.prosody.signal.audio import recordings_below

_LAYOUT = "put a TextGrid with the tiers 'words' and 'phones' beside each recording"


@dataclass(frozen=True, slots=True)
class Clip:
    """A recording and its alignment, without the pauses."""

    audio: Path
    words: tuple[Phone, ...]
    phones: tuple[Phone, ...]

    @property
    def boundaries(self) -> Doubles:
        """The end of each word and the start of the next, a row each. They differ at a pause."""
        return np.array([(a.end, b.start) for a, b in pairwise(self.words)]).reshape(-1, 2)

    @property
    def vowels(self) -> Doubles:
        """The start and end of each vowel, a row each."""
        spans = [(phone.start, phone.end) for phone in self.phones if vowel_morae(phone.label)]
        return np.array(spans).reshape(-1, 2)

    def retimed(self, new_time: Callable[[float], float]) -> "Clip":
        words, phones = (
            tuple(Phone(unit.label, new_time(unit.start), new_time(unit.end)) for unit in units)
            for units in (self.words, self.phones)
        )
        return replace(self, words=words, phones=phones)

    def stretched(self, factor: float) -> "Clip":
        return self.retimed(lambda time: time * factor)


def read_corpus(folder: Path) -> list[Clip]:
    """Every aligned recording in or below `folder`, in the order of their paths."""
    recordings = recordings_below(folder)
    clips = [read_clip(audio) for audio in recordings if audio.with_suffix(".TextGrid").is_file()]
    clips = [clip for clip in clips if clip.words and clip.phones]
    if not clips:
        raise InputError(f"no aligned speech here; {_LAYOUT}", folder)
    return clips


def read_clip(audio: Path) -> Clip:
    """A recording's alignment, from the TextGrid beside it."""
    path = audio.with_suffix(".TextGrid")
    grid = read_textgrid(path)
    return Clip(audio, _tier(grid, "words", path), _tier(grid, "phones", path))


def _tier(grid: TextGrid, name: str, path: Path) -> tuple[Phone, ...]:
    for tier in grid.tiers:
        if isinstance(tier, IntervalTier) and tier.name.lower().endswith(name):
            return spoken_phones(Phone(it.text.strip(), it.start, it.end) for it in tier.intervals)
    raise InputError(f"there is no interval tier '{name}'; {_LAYOUT}", path)
