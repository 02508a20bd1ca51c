"""Analyse a very long line as overlapping windows, which threads can share.

Neighbouring windows meet at the surest gap near their nominal edge, so no word is broken there.
Each sees a margin beyond its seams, so the language model has its context.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from shabdseema.boundaries.gaps import fixed_gaps
from shabdseema.hindi.alphabets import LINE_END
from shabdseema.pipeline.analysis import Analyser
from shabdseema.pipeline.findings import Findings
from shabdseema.pipeline.hints import Hints
from shabdseema.text.symbols import Symbols

WINDOW = 16_384
_MARGIN = 96
_SEAM_REACH = 128

Map = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]


def analyse_in_windows(analyser: Analyser, symbols: Symbols, hints: Hints, map_: Map) -> Findings:
    nominal = range(WINDOW, len(symbols) - WINDOW // 2, WINDOW)
    seams = [seam for at in nominal if (seam := _seam_near(analyser, symbols, hints, at))]
    hints.seams[seams] = True

    def analyse(window: tuple[int, int]) -> Findings:
        start, end = window
        seen = slice(max(start - _MARGIN, 0), end + _MARGIN)
        return analyser.analyse(_as_line(symbols[seen]), hints[seen])

    windows = list(pairwise([0, *seams, len(symbols)]))
    findings = Findings.empty(len(symbols))
    for (start, end), found in zip(windows, map_(analyse, windows), strict=True):
        margin = min(start, _MARGIN)
        findings.put(slice(start, end), found, slice(margin, margin + end - start))
    return findings


def _seam_near(analyser: Analyser, symbols: Symbols, hints: Hints, at: int) -> int | None:
    """The boundary with the most evidence, if the stretch has any."""
    first = at - _SEAM_REACH - _MARGIN
    seen = slice(first, at + _SEAM_REACH + _MARGIN)
    found = analyser.analyse(_as_line(symbols[seen]), hints[seen])
    odds = np.where(fixed_gaps(symbols.codes[seen]), np.inf, found.scorer + found.space)
    candidates = np.flatnonzero(found.boundaries[_MARGIN:-_MARGIN]) + _MARGIN
    return first + int(candidates[odds[candidates].argmax()]) if len(candidates) else None


def _as_line(symbols: Symbols) -> Symbols:
    codes = symbols.codes.copy()
    codes[-1] = LINE_END
    return replace(symbols, codes=codes)
