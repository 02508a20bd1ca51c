"""Boundary hypotheses from the user's own detector."""

import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any, Literal, Protocol

from shabdseema.errors import InputError
from shabdseema.files.lines import FilePath, display_name, read_lines
from shabdseema.formats.praat.textgrid import IntervalTier, PointTier, TextGrid, parse_textgrid
from shabdseema.utterance import Boundary, Utterance

Kind = Literal["phrase", "word", "syllable"]
KINDS: tuple[Kind, ...] = ("phrase", "word", "syllable")
_SHAPE = 'write {"id": "clip", "boundaries": [{"time": 0.52, "kind": "word", "score": 0.9}]}'
_SUFFIXES = (".textgrid", ".jsonl")


class BoundaryDetector(Protocol):
    """Anything that can be called with a recording's path and gives its boundaries."""

    def __call__(self, audio: str | PathLike[str], /) -> Iterable[Boundary]: ...


def with_boundaries(utterance: Utterance, detector: BoundaryDetector) -> Utterance:
    """The utterance with the hypotheses of `detector` for its recording added."""
    if utterance.audio is None:
        raise InputError("the detector needs a recording; set the utterance's audio")
    return replace(utterance, boundaries=(*utterance.boundaries, *detector(utterance.audio)))


def read_boundaries(path: FilePath) -> dict[str, tuple[Boundary, ...]]:
    """Each utterance's hypotheses, from JSON Lines, a TextGrid, or a folder of them.

    A TextGrid's id is its file's stem. The points of its tier `boundaries` are read, or else those
    of its first point tier, or else the joins of its tier `words` or its first tier.
    """
    files: list[FilePath] = [path]
    if Path(path).is_dir():
        files = [file for file in sorted(Path(path).iterdir()) if file.suffix.lower() in _SUFFIXES]
    found: dict[str, list[Boundary]] = {}
    for file in files:
        for clip, boundaries in _read_file(file):
            found.setdefault(clip, []).extend(boundaries)
    if not found:
        raise InputError(f"there are no boundaries here; give a TextGrid, or {_SHAPE}", path)
    return {clip: tuple(sorted(found[clip], key=lambda it: it.time)) for clip in found}


def _read_file(path: FilePath) -> Iterator[tuple[str, list[Boundary]]]:
    name, lines = display_name(path), list(read_lines(path))
    if (text := "\n".join(lines)).lstrip().startswith("File type"):
        yield Path(Path(path).name.removesuffix(".gz")).stem, _from_grid(parse_textgrid(text, name))
        return
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        try:
            record = json.loads(line)
            yield str(record["id"]), _from_list(record["boundaries"])
        except InputError as error:
            raise InputError(error.problem, name, number) from None
        except (ValueError, KeyError, TypeError, RecursionError, OverflowError):
            raise InputError(f"this is no list of boundaries; {_SHAPE}", name, number) from None


def _from_list(items: Any) -> list[Boundary]:
    if not isinstance(items, list):
        raise TypeError(items)
    return [_from_json(item) for item in items]


def _from_json(item: Any) -> Boundary:
    fields = item if isinstance(item, dict) else {"time": item}
    time, score = float(fields["time"]), float(fields.get("score", 1.0))
    return checked(Boundary(time, fields.get("kind", "word"), score))


def checked(boundary: Boundary) -> Boundary:
    if not (math.isfinite(boundary.time) and boundary.time >= 0):
        raise InputError(f"a boundary's time is {boundary.time}; give seconds from the start")
    if not 0 <= boundary.score <= 1:
        raise InputError(f"a boundary's score is {boundary.score}; give one from 0 to 1")
    if boundary.kind not in KINDS:
        raise InputError(f"a boundary's kind is {boundary.kind!r}; choose {', '.join(KINDS)}")
    return boundary


def _from_grid(grid: TextGrid) -> list[Boundary]:
    def preference(tier: IntervalTier | PointTier) -> tuple[bool, bool, bool]:
        name = tier.name.lower()
        return name.endswith("boundaries"), isinstance(tier, PointTier), name.endswith("words")

    tier = max(grid.tiers, key=preference, default=None)
    if tier is None:
        return []
    if isinstance(tier, PointTier):
        return [_from_mark(point.time, point.text) for point in tier.points]
    units = [unit for unit in tier.intervals if unit.text.strip()] or tier.intervals
    return [Boundary((first.end + second.start) / 2) for first, second in pairwise(units)]


def _from_mark(time: float, mark: str) -> Boundary:
    """A mark may name a kind and give a score, as in `word 0.8`."""
    words = mark.lower().replace(",", ".").split()
    kind: Kind = next((kind for kind in KINDS if kind in words), "word")
    scores = (float(word) for word in words if word.replace(".", "", 1).isdecimal())
    return Boundary(time, kind, next((score for score in scores if score <= 1), 1.0))
