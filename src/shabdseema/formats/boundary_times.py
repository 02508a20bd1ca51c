"""The times of the boundaries in a TextGrid's tier, or between an utterance's timed words."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from shabdseema.formats.field_names import ChoiceError, listed
from shabdseema.formats.praat.textgrid import IntervalTier, PointTier, TextGrid
from shabdseema.formats.units import spoken_text
from shabdseema.utterance import Utterance

Span = tuple[float, float]
"""A boundary, from the end of one unit to the start of the next. The two differ at a pause."""
Tier = IntervalTier | PointTier

_SPEAKER = "(?:.* - )?"
# What `prosody` and `segment` add to a user's grid is the output, and not the user's own tier.
_OUTPUT_TIERS = (r"prosody\d*-boundaries", "shabdseema", "boundaries", "words?")
_REFERENCE_TIERS = ("words?", "boundaries")


def choose_tiers(grid: TextGrid, wanted: str | None, *, is_output: bool, name: str) -> list[Tier]:
    """The tier of that name, or else of words or boundaries. There is one for each speaker."""
    usual = _OUTPUT_TIERS if is_output else _REFERENCE_TIERS
    among = [tier for tier in grid.tiers if wanted is not None or _is_labelled(tier)] or grid.tiers
    for kind in usual if wanted is None else [re.escape(wanted)]:
        pattern = re.compile(_SPEAKER + kind, re.IGNORECASE)
        if tiers := [tier for tier in among if pattern.fullmatch(tier.name.strip())]:
            return tiers
    if wanted is None and len(among) == 1:
        return list(among)
    problem = (
        "cannot tell which tier to score" if wanted is None else f"there is no tier {wanted!r}"
    )
    names = listed(tier.name for tier in grid.tiers)
    raise ChoiceError(f"{problem}; choose with --tier among {names}", name)


def tier_boundaries(tier: Tier) -> list[Span]:
    """Each point, or each gap between two intervals that are not silence."""
    if isinstance(tier, PointTier):
        return sorted((point.time, point.time) for point in tier.points)
    spoken = [interval for interval in tier.intervals if spoken_text(interval.text.strip())]
    return _gaps((before.end, after.start) for before, after in pairwise(spoken))


def word_boundaries(utterance: Utterance) -> list[Span]:
    """The gaps at its word spaces, or between all its tokens if it has no spaces."""
    has_words = " " in utterance.text
    return _gaps(
        (before.end_time, after.start_time)
        for before, after in pairwise(utterance.tokens)
        if before.end_time is not None and after.start_time is not None
        if after.start > before.end or not has_words
    )


def midpoints(boundaries: Sequence[Span]) -> list[float]:
    return [(start + end) / 2 for start, end in boundaries]


def _is_labelled(tier: Tier) -> bool:
    if isinstance(tier, PointTier):
        return bool(tier.points)
    return any(interval.text.strip() for interval in tier.intervals)


def _gaps(edges: Iterable[Span]) -> list[Span]:
    """Units may overlap a little."""
    return sorted((min(edge), max(edge)) for edge in edges)
