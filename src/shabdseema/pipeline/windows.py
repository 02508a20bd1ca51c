"""Cut a recording or a very long line into windows, so that memory stays flat and threads can help.

Windows meet at the ends of lines where they can. Inside a line they meet at the surest gap near
their nominal edge, and each sees a margin beyond that seam, so the language model has its context.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from shabdseema.hindi.alphabets import LINE_END
from shabdseema.pipeline.acoustics import Acoustics
from shabdseema.pipeline.detection import split_by_profile
from shabdseema.pipeline.gaps import score_gaps
from shabdseema.pipeline.search import decide_each_gap
from shabdseema.pipeline.task import Task
from shabdseema.text.symbols import Symbols

WINDOW = 16_384
_MARGIN = 96
_SEAM_REACH = 128


@dataclass(frozen=True, slots=True)
class Window:
    """It answers for the symbols in `place`, and is decoded with all that are `seen`."""

    place: slice
    seen: slice
    all_symbols: Symbols
    all_acoustics: Acoustics

    @property
    def taken(self) -> slice:
        return slice(self.place.start - self.seen.start, self.place.stop - self.seen.start)

    @property
    def symbols(self) -> Symbols:
        return _as_lines(self.all_symbols[self.seen])

    @property
    def acoustics(self) -> Acoustics:
        return self.all_acoustics[self.seen]


def windows(symbols: Symbols, acoustics: Acoustics, task: Task) -> list[Window]:
    """Whether a line is cut inside, and where, depends on that line alone."""
    edges, seams = [0], set()
    lines = symbols.lines()
    if len(symbols) > task.batch_size or lines.lengths.max() > WINDOW:
        for first, length in zip(lines.firsts.tolist(), lines.lengths.tolist(), strict=True):
            if first > edges[-1] and first + length - edges[-1] > task.batch_size:
                edges.append(first)
            for at in range(first + WINDOW, first + length - WINDOW // 2, WINDOW):
                if seam := _seam_near(at, symbols, acoustics, task):
                    edges.append(seam)
                    seams.add(seam)
    if seams:
        acoustics = replace(acoustics, forced=acoustics.forced.copy())
        acoustics.forced[list(seams)] = True
    return [
        Window(
            slice(start, end),
            slice(start - _MARGIN * (start in seams), end + _MARGIN * (end in seams)),
            symbols,
            acoustics,
        )
        for start, end in pairwise([*edges, len(symbols)])
    ]


def _seam_near(at: int, symbols: Symbols, acoustics: Acoustics, task: Task) -> int | None:
    """The boundary with the most evidence, if the stretch has any."""
    first = at - _SEAM_REACH - _MARGIN
    seen = slice(first, at + _SEAM_REACH + _MARGIN)
    task = replace(task, detailed=False)
    ((_, batch),) = split_by_profile(_as_lines(symbols[seen]), acoustics[seen], task)
    gaps = score_gaps(batch, task)
    boundaries = decide_each_gap(batch, gaps, task).boundaries
    if task.method == "lexical":  # Its windows must be short, even where no word is in sight.
        boundaries = gaps.fixed | gaps.open
    inner = np.flatnonzero(boundaries[_MARGIN:-_MARGIN]) + _MARGIN
    odds = np.where(gaps.fixed, np.inf, gaps.total)
    return first + int(inner[odds[inner].argmax()]) if len(inner) else None


def _as_lines(symbols: Symbols) -> Symbols:
    codes = symbols.codes.copy()
    codes[-1] = LINE_END
    return replace(symbols, codes=codes)
