"""Read a service's document by its layout, and write the results back into all of it."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import itemgetter

from shabdseema.errors import InputError
from shabdseema.formats.json.cloud.changes import (
    Spot,
    TimeIndex,
    match_in_order,
    note_changes,
    spots_in,
)
from shabdseema.formats.json.cloud.copies import Copy, unit_of
from shabdseema.formats.json.cloud.layouts import Layout
from shabdseema.formats.json.cloud.paths import Place, fits, folded, get, steps_of
from shabdseema.formats.json.lists import padded_like
from shabdseema.formats.json.times import Item
from shabdseema.formats.records import Entry, Hypothesis, parse_score
from shabdseema.formats.units import Unit, complete_times, token_of
from shabdseema.formats.written_words import are_timed
from shabdseema.segmentation import Segmentation
from shabdseema.utterance import Token, Utterance


class _Turns:
    """Who speaks at each time."""

    def __init__(self, document: Place, layout: Layout) -> None:
        turns = []
        for place in next(filter(None, map(document.find, layout.turns)), ()):
            unit = unit_of(place.value, layout) if isinstance(place.value, dict) else Unit("")
            if layout.mixes_channels and not unit.speaker and place.channel is not None:
                unit.speaker = f"ch_{place.channel}"
            if unit.speaker and unit.start_time is not None:
                turns.append((unit.start_time, unit.speaker))
        turns.sort()
        self._starts, self._speakers = [start for start, _ in turns], [name for _, name in turns]
        self._starting = dict(turns)

    def speaker_of(self, unit: Unit) -> str | None:
        if not self._starts or unit.start_time is None or unit.end_time is None:
            return None
        if unit.start_time in self._starting:  # Two may speak at once.
            return self._starting[unit.start_time]
        middle = (unit.start_time + unit.end_time) / 2
        return self._speakers[max(bisect_right(self._starts, middle) - 1, 0)]


class Speech:
    """One hypothesis: the text that is decoded, its words, and its copies."""

    def __init__(self, hypothesis: Place, layout: Layout, whole: Unit, turns: _Turns) -> None:
        if not isinstance(hypothesis.value, dict):
            raise InputError("a result is no object; mend or remove it")
        self.place = next((place for path in layout.text for place in hypothesis.find(path)), None)
        text = self.place.value if self.place else ""
        if not isinstance(text, str):
            raise InputError(f"the field {layout.text[0]!r} holds no string; mend it")
        self.channel = hypothesis.channel
        self.confidence = parse_score(get(hypothesis.value, "confidence"))
        self.said = spots_in(text)
        found = (hypothesis.find(path) for path in layout.copies)
        self.copies = [Copy(places, layout) for places in found if places not in ([], [self.place])]
        parts = self._parts()
        timed = sum(unit.start_time is not None for _, _, unit in parts)
        tokens = _tokens(parts or [(0, len(text), replace(whole, label=text))], whole, turns)
        utterance = Utterance(text, tokens=tokens if self.said else ())
        self.entry = Entry(utterance, has_word_times=2 * timed > len(self.said))

    def fill(self, result: Segmentation) -> None:
        if self.place:
            old = self.entry.utterance.text
            self.place.holder[self.place.key] = padded_like(old, result.text.lstrip(" "))
        note_changes(self.said, result, self.entry.utterance)

    def _parts(self) -> list[tuple[int, int, Unit]]:
        """The stretches of the text that the items of its finest copy stand for, timed if any is.

        Their confidences may be in another copy.
        """
        ranked = []
        for copy in self.copies:
            units = [cell.unit for cell in copy.cells]
            is_timed = any(unit.start_time is not None or unit.speaker for unit in units)
            if is_timed or any(unit.confidence for unit in units):
                matches = zip(match_in_order(copy.words, self.said), copy.owners, strict=True)
                owners = {word: owner for word, owner in matches if word}
                for word, owner in owners.items():
                    word.confidence = word.confidence or units[owner].confidence
                if owners:
                    ranked.append(((is_timed, len(set(owners.values()))), copy, owners))
        return list(self._stretches(*max(ranked, key=itemgetter(0))[1:])) if ranked else []

    def _stretches(self, copy: Copy, owners: dict[Spot, int]) -> Iterator[tuple[int, int, Unit]]:
        """Words that the copy spells otherwise, such as numbers, last as long as its own."""
        runs: list[tuple[int | None, list[Spot]]] = []
        for word in self.said:
            owner = owners.get(word)
            if owner is not None and len(runs) > 1 and (runs[-2][0], runs[-1][0]) == (owner, None):
                runs[-2][1].extend(runs.pop()[1])
            if runs and (runs[-1][0] == owner or (owner is None and not word.key)):
                runs[-1][1].append(word)
            else:
                runs.append((owner, [word]))
        edges = [-1, *(owner for owner, _ in runs), len(copy.cells)]
        for before, (owner, words), after in zip(edges, runs, edges[2:], strict=False):
            first = (before or 0) + 1 if owner is None else owner
            cells = copy.cells[first : after if owner is None else first + 1]
            unit = Unit(" ".join([word.text for word in words]))
            if cells:
                unit.start_time, unit.end_time = cells[0].unit.start_time, cells[-1].unit.end_time
                unit.speaker = cells[0].unit.speaker
            scores = [word.confidence for word in words] + [cell.unit.confidence for cell in cells]
            unit.confidence = min(filter(None, scores), default=None)
            words[0].start_time = unit.start_time
            yield words[0].start, words[-1].end, unit


def _tokens(
    parts: Sequence[tuple[int, int, Unit]], whole: Unit, turns: _Turns
) -> tuple[Token, ...]:
    units = [unit for _, _, unit in parts]
    if all(unit.start_time is None and unit.end_time is None for unit in units):
        units[0].start_time, units[-1].end_time = whole.start_time, whole.end_time
    if any(unit.start_time is not None or unit.end_time is not None for unit in units):
        units = complete_times(units, whole.start_time, whole.end_time)
    for unit in units:
        unit.speaker = unit.speaker or turns.speaker_of(unit) or whole.speaker
    return tuple(token_of(unit, *part[:2]) for unit, part in zip(units, parts, strict=True))


class Document:
    """`finals` are the best hypotheses of its final segments, and `others` all the rest."""

    def __init__(self, layout: Layout, place: Place) -> None:
        self.layout = layout
        self._place = place
        self.finals: list[Speech] = []
        self.others: list[Speech] = []
        self.is_partial = False
        self._whole_copies: list[tuple[int | None, Copy]] = []
        self._reached: dict[int | None, float | None] = {}
        turns = _Turns(place, layout)
        if layout.segments is not None:
            for segment in place.find(layout.segments) or [place]:  # Silence is one empty result.
                self._read_segment(segment, turns)
        lesser = place.find(layout.lesser) if layout.lesser else ()
        self.others += [Speech(each, layout, Unit(""), turns) for each in lesser if each.key]
        self.result_id = layout.result_id and get(place.value, layout.result_id)
        channels = {speech.channel for speech in self.finals}
        for path in layout.whole_copies:
            by_channel: dict[int | None, list[Place]] = defaultdict(list)
            for found in place.find(path):
                is_apart = found.channel in channels and len(channels) > 1
                by_channel[found.channel if is_apart else None].append(found)
            self._whole_copies += [(at, Copy(held, layout)) for at, held in by_channel.items()]

    def _read_segment(self, segment: Place, turns: _Turns) -> None:
        layout = self.layout
        if not isinstance(segment.value, dict):
            raise InputError("a result is no object; mend or remove it")
        whole = unit_of(segment.value, layout)
        if whole.start_time is None and whole.end_time is not None:
            whole.start_time = min(self._reached.get(segment.channel) or 0.0, whole.end_time)
            whole.times_estimated = True
        hypotheses = segment.find(layout.hypotheses) or [segment]
        best, *lesser = n_best = [Speech(each, layout, whole, turns) for each in hypotheses]
        found = (segment.find(path) for path in layout.best_copies)
        best.copies += [
            Copy(places, layout) for places in found if places not in ([], [best.place])
        ]
        if fits(segment, layout.partial):
            self.others += n_best
            self.is_partial = True
            return
        ends = (token.end_time for token in best.entry.utterance.tokens[-1:])
        self._reached[segment.channel] = whole.end_time or next(ends, None)
        self.others += lesser
        if not best.said and any(copy.words for copy in best.copies):
            # Google's last result may only list all the words again, with their speakers.
            self._whole_copies += [(None, copy) for copy in best.copies]
            return
        entry = best.entry
        entry.key, entry.fields = self._fields(segment.value, best)
        entry.channel = str(max((segment.channel or 0) + 1 - layout.first_channel, 1))
        if lesser or best.confidence is not None:
            entry.n_best = tuple(Hypothesis(s.entry.utterance, s.confidence) for s in n_best)
        self.finals.append(best)

    def _fields(self, segment: Item, best: Speech) -> tuple[str | None, Item]:
        """The key of a segment's own text, and its fields that are no copies."""
        layout = self.layout
        paths = (layout.hypotheses, *layout.copies, *layout.best_copies, *layout.whole_copies)
        spent = {step for path in paths for step in steps_of(path)[:1]}
        key = str(best.place.key) if best.place and best.place.holder is segment else None
        fields = {k: held for k, held in segment.items() if k == key or folded(k) not in spent}
        if best.confidence is not None:
            fields.setdefault("confidence", best.confidence)
        return key, fields

    def name(self, recording: str, identifier: str | None) -> None:
        """The `identifier` is for a document of one utterance. Several are numbered."""
        for number, speech in enumerate(self.finals):
            entry, alone = speech.entry, identifier if len(self.finals) == 1 else None
            entry.utterance = replace(entry.utterance, id=alone or f"{recording}-{number}")
            is_timed = are_timed(entry.utterance.tokens)
            entry.recording = recording if is_timed and recording != alone else None
            entry.part_of = recording

    def set_aside(self) -> None:
        """For a result that was given before: it is rewritten, and left out of a conversion."""
        self.finals, self.others = [], self.finals + self.others

    def decodes(self, holder: Item, key: str) -> bool:
        places = filter(None, (speech.place for speech in self.finals))
        return any(place.holder is holder and place.key == key for place in places)

    def finish(self) -> None:
        """Brings every copy into step, once each hypothesis is filled."""
        everything = TimeIndex([word for speech in self.finals for word in speech.said])
        for speech in self.finals:
            for copy in speech.copies:
                _mend(copy, speech.said, everything)
        for speech in self.others:
            for copy in speech.copies:
                _mend(copy, speech.said, TimeIndex(speech.said))
        for channel, copy in self._whole_copies:
            parts = (speech for speech in self.finals if channel in (None, speech.channel))
            _mend(copy, [word for speech in parts for word in speech.said], everything)
        self._number_items()
        self._count_words()

    def _number_items(self) -> None:
        """AWS numbers its items, and lists the numbers of each segment's."""
        layout, new_ids = self.layout, defaultdict(list)
        if layout.item_ids is None:
            return
        for number, place in enumerate(self._place.find(f"{layout.copies[0]}.*.id")):
            new_ids[str(place.value)].append(number)
            place.holder[place.key] = number
        for place in self._place.find(layout.item_ids):
            if isinstance(place.value, list):
                place.holder[place.key] = [new for old in place.value for new in new_ids[str(old)]]

    def _count_words(self) -> None:
        for place in self._place.find(self.layout.word_counts) if self.layout.word_counts else ():
            words = sum(len(str(text.value).split()) for text in place.find("sentences.*.text"))
            for count in place.find("numWords"):
                count.holder[count.key] = words


def _mend(copy: Copy, said: Sequence[Spot], by_time: TimeIndex) -> None:
    """Times come first: a channel's list skips the words of the other, which may be the same."""
    matches = by_time.match(copy.words)
    if None in matches:
        matches = min(matches, match_in_order(copy.words, said), key=lambda each: each.count(None))
    copy.mend(matches)
