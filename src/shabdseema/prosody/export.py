"""Write what was heard as a JSON record or a TextGrid."""

from typing import Any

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


def accent_mark(label: str, function_word: bool) -> str:
    return label + FUNCTION_WORD_MARK * function_word


def _words(prosody: Prosody) -> tuple[Span, ...]:
    joins = [boundary.time for boundary in prosody.boundaries if boundary.kind == "word"]
    starts = sorted([*joins, *(phrase.start for phrase in prosody.phrases)])
    ends = sorted([*joins, *(phrase.end for phrase in prosody.phrases)])
    return tuple(Span(start, end) for start, end in zip(starts, ends, strict=True) if end > start)


def _numbered(name: str, spans: tuple[Span, ...]) -> IntervalTier:
    units = enumerate(spans, 1)
    return IntervalTier(name, tuple(Interval(it.start, it.end, str(n)) for n, it in units))


def _span(start: float, end: float) -> dict[str, float]:
    return {"start": _short(start), "end": _short(end)}


def _short(number: float) -> float:
    return round(number, _DECIMALS)
