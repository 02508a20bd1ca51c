"""Write an analysis as a JSON record or a TextGrid."""

from dataclasses import replace
from itertools import count, pairwise
from typing import Any

import numpy as np

from shabdseema.formats.praat.textgrid import Interval, IntervalTier, Point, PointTier, TextGrid
from shabdseema.prosody.analysis import Prosody, Span

FUNCTION_WORD_MARK = "$"
TIERS = ("phrases", "words", "syllables", "accents", "boundaries")
_DECIMALS = 3


def to_record(prosody: Prosody, clip: str) -> dict[str, Any]:
    record: dict[str, Any] = {
        "id": clip,
        "duration": _short(prosody.duration),
        "boundaries": [
            {"time": _short(it.time), "kind": it.kind, "score": _short(it.score)}
            for it in prosody.boundaries
        ],
        "syllables": [_span(it.start, it.end) for it in prosody.syllables],
        "phrases": [_span(it.start, it.end) for it in prosody.phrases],
    }
    if prosody.accents:
        record["accents"] = [
            {"time": _short(it.time), "label": it.label, "function_word": it.function_word}
            for it in prosody.accents
        ]
    if prosody.word_sequences:
        readings = prosody.word_sequences
        record["word_sequences"] = [[_span(*word) for word in words] for words in readings]
    return record


def to_textgrid(prosody: Prosody) -> TextGrid:
    """Units are numbered, since their text is not known."""
    accents = [Point(it.time, accent_mark(it.label, it.function_word)) for it in prosody.accents]
    boundaries = [Point(it.time, f"{it.kind} {it.score:.2f}") for it in prosody.boundaries]
    only_syllables = any(boundary.kind == "syllable" for boundary in prosody.boundaries)
    tiers: list[IntervalTier | PointTier] = [_numbered("phrases", prosody.phrases)]
    if not only_syllables:
        tiers.append(_numbered("words", _words(prosody)))
    tiers.append(_numbered("syllables", prosody.syllables))
    if accents:
        tiers.append(PointTier("accents", tuple(accents)))
    return TextGrid(0.0, prosody.duration, (*tiers, PointTier("boundaries", tuple(boundaries))))


def added_to(grid: TextGrid, prosody: Prosody) -> TextGrid:
    """The user's grid with our tiers below its own. Its tiers and its time span do not change."""
    tiers = list(grid.tiers)
    for tier in to_textgrid(prosody).tiers:
        taken = {other.name for other in tiers}
        prefixes = (f"prosody{number if number > 1 else ''}-" for number in count(1))
        name = next(name for prefix in prefixes if (name := prefix + tier.name) not in taken)
        tiers.append(replace(_within(tier, grid.start, grid.end), name=name))
    return replace(grid, tiers=tuple(tiers))


def accent_mark(label: str, function_word: bool) -> str:
    return label + FUNCTION_WORD_MARK * function_word


def _words(prosody: Prosody) -> tuple[Span, ...]:
    """Each word boundary moves to the nearest join of two syllables, so that the tiers nest."""
    joins = np.array([b.start for a, b in pairwise(prosody.syllables) if a.end == b.start])
    times = np.array([it.time for it in prosody.boundaries if it.kind == "word"])
    cuts: set[float] = set()
    for phrase in prosody.phrases:
        own_joins, own_times = (
            it[(it > phrase.start) & (it < phrase.end)] for it in (joins, times)
        )
        if len(own_joins):
            cuts.update(float(own_joins[np.abs(own_joins - time).argmin()]) for time in own_times)
    starts = sorted([*cuts, *(phrase.start for phrase in prosody.phrases)])
    ends = sorted([*cuts, *(phrase.end for phrase in prosody.phrases)])
    return tuple(map(Span, starts, ends))


def _within(tier: IntervalTier | PointTier, start: float, end: float) -> IntervalTier | PointTier:
    if isinstance(tier, PointTier):
        return replace(tier, points=tuple(it for it in tier.points if start <= it.time <= end))
    cut = (Interval(max(it.start, start), min(it.end, end), it.text) for it in tier.intervals)
    return replace(tier, intervals=tuple(it for it in cut if it.start < it.end))


def _numbered(name: str, spans: tuple[Span, ...]) -> IntervalTier:
    units = enumerate(spans, 1)
    return IntervalTier(name, tuple(Interval(it.start, it.end, str(n)) for n, it in units))


def _span(start: float, end: float) -> dict[str, float]:
    return {"start": _short(start), "end": _short(end)}


def _short(number: float) -> float:
    return round(number, _DECIMALS)
