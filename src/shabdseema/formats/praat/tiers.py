"""The utterances in a TextGrid's tiers, and the grid with its words mended."""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from shabdseema.formats.field_names import ChoiceError, holds_hindi, listed
from shabdseema.formats.praat.textgrid import (
    Interval,
    IntervalTier,
    PointTier,
    TextGrid,
    parse_textgrid,
    write_textgrid,
)
from shabdseema.formats.records import Entry, Record, Source
from shabdseema.formats.units import Unit, are_words, join_units, spoken_text
from shabdseema.formats.written_words import timed_words
from shabdseema.segmentation import Segmentation
from shabdseema.utterance import Utterance

_SPEAKER_MARK = " - "
_WORDS = re.compile("words?", re.IGNORECASE)
_PHONES = re.compile("phones?|phonemes?", re.IGNORECASE)
_SENTENCES = re.compile("(utterance|sentence|phrase|segment)s?", re.IGNORECASE)
_SAMPLE_INTERVALS = 200
_LONGEST_WORD = 10
_MOST_LONG_WORDS = 0.2
"""Of a tier of words, no larger share has a space or more characters than _LONGEST_WORD."""


@dataclass(frozen=True, slots=True)
class _TierUtterances:
    """One tier's utterances. In a tier of sentences, `places` are their intervals' indices."""

    index: int
    tier: IntervalTier
    utterances: Sequence[Utterance]
    in_place: bool
    places: Sequence[int] | None = None


class GridReading:
    """The chosen tier of each speaker, as utterances."""

    def __init__(self, grid: TextGrid, source: Source) -> None:
        self._grid = grid
        chosen = _choose_tiers(grid, source.options.tier or source.options.field, source.name)
        self._readings = [
            _read_tier(index, tier, _tier_id(tier, source.stem, len(chosen)))
            for index, tier in chosen.items()
        ]
        self.entries = tuple(
            Entry(
                utterance,
                recording=source.stem,
                part_of=source.stem,
                channel=str(channel),
                has_word_times=reading.places is None,
            )
            for channel, reading in enumerate(self._readings, 1)
            for utterance in reading.utterances
        )

    def mended(self, results: Sequence[Segmentation]) -> TextGrid:
        """Words and sentences are mended in their tier. Smaller units gain a tier of words."""
        tiers = list(self._grid.tiers)
        remaining = iter(results)
        for reading in self._readings:
            intervals = _intervals(reading, [next(remaining) for _ in reading.utterances])
            if reading.in_place:
                tiers[reading.index] = replace(reading.tier, intervals=intervals)
            else:
                _add_words(tiers, _split_name(reading.tier.name)[0], intervals)
        return replace(self._grid, tiers=tuple(tiers))


def read_tiers(source: Source) -> Iterator[Record]:
    reading = GridReading(parse_textgrid(source.whole_text(), source.name), source)

    def rewrite(results: Sequence[Segmentation]) -> str:
        written = io.StringIO()
        write_textgrid(reading.mended(results), written)
        return written.getvalue()

    yield Record(1, rewrite, reading.entries)


def _split_name(name: str) -> tuple[str, str]:
    """MFA names a tier `<speaker> - words`. Gives the part up to the kind, and the kind."""
    speaker, mark, kind = name.rpartition(_SPEAKER_MARK)
    return speaker + mark, kind.strip()


def _tier_id(tier: IntervalTier, stem: str, tiers_read: int) -> str:
    speaker = tier.name.rpartition(_SPEAKER_MARK)[0]
    return f"{stem}-{speaker or tier.name}" if tiers_read > 1 else stem


def _choose_tiers(grid: TextGrid, wanted: str | None, name: str) -> dict[int, IntervalTier]:
    tiers = {at: tier for at, tier in enumerate(grid.tiers) if isinstance(tier, IntervalTier)}

    def of_kind(kind: re.Pattern[str], among: dict[int, IntervalTier]) -> dict[int, IntervalTier]:
        return {
            index: tier
            for index, tier in among.items()
            if kind.fullmatch(tier.name) or kind.fullmatch(_split_name(tier.name)[1])
        }

    if wanted is not None:
        chosen = of_kind(re.compile(re.escape(wanted), re.IGNORECASE), tiers)
        problem = f"there is no interval tier {wanted!r}"
    else:
        hindi = {index: tier for index, tier in tiers.items() if holds_hindi(_sample(tier))}
        labelled = {index: tier for index, tier in tiers.items() if _sample(tier)}
        among = hindi or labelled or tiers
        chosen = of_kind(_WORDS, among) or of_kind(_PHONES, among)
        chosen = chosen or (among if len(among) == 1 else {})
        problem = "cannot tell which interval tier holds the text"
    if not chosen:
        names = listed(tier.name for tier in tiers.values())
        raise ChoiceError(f"{problem}; choose with --tier among {names}", name)
    return chosen


def _sample(tier: IntervalTier) -> str:
    labels = (spoken_text(interval.text) for interval in tier.intervals[:_SAMPLE_INTERVALS])
    return " ".join(filter(None, labels))


def _read_tier(index: int, tier: IntervalTier, identifier: str) -> _TierUtterances:
    kind = _split_name(tier.name)[1]
    speaker = tier.name.rpartition(_SPEAKER_MARK)[0] or None
    units = {
        place: Unit(interval.text.strip(), interval.start, interval.end, speaker=speaker)
        for place, interval in enumerate(tier.intervals)
        if interval.text.strip()
    }
    named_words = bool(_WORDS.fullmatch(kind))
    if _SENTENCES.fullmatch(kind) or (not named_words and _are_sentences(units, kind)):
        spoken = {place: unit for place, unit in units.items() if spoken_text(unit.label)}
        utterances = [
            _utterance([unit], f"{identifier}-{count}", of_words=True)[0]
            for count, unit in enumerate(spoken.values(), 1)
        ]
        return _TierUtterances(index, tier, utterances, True, list(spoken))
    of_words = False if _PHONES.fullmatch(kind) else None
    utterance, found_words = _utterance(list(units.values()), identifier, of_words=of_words)
    return _TierUtterances(index, tier, [utterance], named_words or found_words)


def _are_sentences(units: Mapping[int, Unit], kind: str) -> bool:
    """Whether intervals hold more than a word each, though the spaces may be missing."""
    labels = [unit.label for unit in units.values() if spoken_text(unit.label)]
    if 2 * sum(" " in label for label in labels) > len(labels):
        return True
    if _PHONES.fullmatch(kind) or not labels or not are_words(labels):
        return False
    long = sum(" " in label or len(label.replace("ː", "")) > _LONGEST_WORD for label in labels)
    stand_apart = len(units) > 1 and not any(place + 1 in units for place in units)
    return stand_apart or long > _MOST_LONG_WORDS * len(labels)


def _utterance(
    units: Sequence[Unit], identifier: str, *, of_words: bool | None
) -> tuple[Utterance, bool]:
    joined = join_units(units, of_words=of_words)
    return Utterance(joined.text, id=identifier, tokens=joined.tokens), joined.of_words


def _intervals(reading: _TierUtterances, results: Sequence[Segmentation]) -> tuple[Interval, ...]:
    if reading.places is None:
        words = timed_words(results[0], reading.utterances[0])
        return tuple(Interval(word.start_time, word.end_time, word.text) for word in words)
    intervals = list(reading.tier.intervals)
    for place, result in zip(reading.places, results, strict=True):
        intervals[place] = replace(intervals[place], text=result.text)
    return tuple(intervals)


def _add_words(
    tiers: list[IntervalTier | PointTier], speaker: str, intervals: tuple[Interval, ...]
) -> None:
    """Fills an empty tier of words, but never overwrites labels."""
    names = [tier.name for tier in tiers]
    name = f"{speaker}words"
    if name in names:
        existing = tiers[names.index(name)]
        if isinstance(existing, IntervalTier) and not any(i.text for i in existing.intervals):
            tiers[names.index(name)] = IntervalTier(name, intervals)
            return
        name = f"{speaker}shabdseema"
    while name in names:
        name += "+"
    tiers.append(IntervalTier(name, intervals))
