"""A copy of the speech, in texts or in lists of words, and how a result's changes reach it."""

import math
from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import groupby

from shabdseema.errors import InputError
from shabdseema.formats.json.cloud.changes import MARKS, NewWord, Spot, spots_in
from shabdseema.formats.json.cloud.layouts import Layout
from shabdseema.formats.json.cloud.paths import Place, folded, get, put
from shabdseema.formats.json.times import Item
from shabdseema.formats.records import parse_score
from shabdseema.formats.units import Unit

_SPEAKERS = ("speaker", "speakerLabel", "speakerId")
_SCORES = ("confidence", "logprob", "alternatives.0.confidence")
_KINDS = ("type", "itemType")
_MOST_PHRASES = 0.2
"""In a list of words, no larger share of the items has several."""


@dataclass(slots=True)
class Cell:
    """An object with a text at the path `label`, and the fillers that follow it in a list."""

    item: Item
    label: str | None
    unit: Unit
    fillers: list[Item] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class _Piece:
    """A new word as one copy spells it, and the cells that it was made from."""

    text: str
    word: NewWord
    parts: Sequence[Cell]


def unit_of(item: Item, layout: Layout, label: str = "") -> Unit:
    # Every clock is read, so that a bad time is found now, and not while writing.
    times = next(filter(None, [clock.read(item) for clock in layout.clocks]), (None, None))
    named = (name for key in _SPEAKERS if (name := get(item, key)) not in (None, ""))
    speaker = next(named, get(item, "speakerTag") or None)  # Google's 0 is nobody.
    return Unit(label, *times, speaker=None if speaker is None else str(speaker))


def _probability(item: Item) -> float | None:
    """Google's 0 means that it gave none."""
    for path in _SCORES:
        if (score := parse_score(get(item, path))) is not None:
            score = math.exp(min(score, 0)) if path == "logprob" else score
            return score if 0 < score <= 1 else None
    return None


class Copy:
    """The places, in order, hold texts, lists of items, or objects of lists that run in parallel.

    `words[i]` stands in `cells[owners[i]]`.
    """

    def __init__(self, places: Sequence[Place], layout: Layout) -> None:
        self._layout = layout
        self._lists: list[tuple[Place, range]] = []
        self.cells: list[Cell] = []
        for place in places:
            first = len(self.cells)
            if isinstance(place.value, str) and isinstance(place.holder, dict):
                unit = unit_of(place.holder, layout, place.value)
                self.cells.append(Cell(place.holder, str(place.key), unit))
            else:
                self._add_items(_items_in(place))
                self._lists.append((place, range(first, len(self.cells))))
        self.words: list[Spot] = []
        self.owners: list[int] = []
        for index, cell in enumerate(self.cells):
            spots = spots_in(cell.unit.label) if cell.label else [Spot("", 0, 0, "")]
            if spots and self._lists:
                spots[0].start_time = cell.unit.start_time
            self.words += spots
            self.owners += [index] * len(spots)
        phrases = sum(" " in cell.unit.label.strip() for cell in self.cells)
        self._is_of_words = bool(self._lists) and phrases <= _MOST_PHRASES * len(self.cells)

    def _add_items(self, items: Sequence[Item]) -> None:
        layout = self._layout
        for index, item in enumerate(items):
            label = next((path for path in layout.labels if get(item, path) is not None), None)
            text = get(item, label) if label else ""
            if not isinstance(text, str):
                raise InputError(f"an item has no text in {label!r}; mend or remove it")
            if index and self._is_filler(item):
                self.cells[-1].fillers.append(item)
                self.cells[-1].unit.label += text.strip()
            else:
                unit = unit_of(item, layout, text)
                unit.confidence = _probability(item)
                self.cells.append(Cell(item, label, unit))

    def _is_filler(self, item: Item) -> bool:
        filler = self._layout.filler
        return filler is not None and any(get(item, key) == filler for key in _KINDS)

    def mend(self, matches: Sequence[Spot | None]) -> None:
        """`matches` has the decoded word that each of ours is, with its change."""
        pieces = self._pieces(matches)
        items: dict[int, list[Item]] = {}
        for index, changed in groupby(sorted(pieces), self.owners.__getitem__):
            cell, own = self.cells[index], {at: pieces[at] for at in changed}
            if not cell.label or (self._is_of_words and " " not in cell.unit.label.strip()):
                items[index] = [*self._new_items(*own.values())]
            else:
                text = self._spliced(cell.unit.label, own)
                marks = cell.unit.label[len(get(cell.item, cell.label)) :]
                put(cell.item, cell.label, text.removesuffix(marks))
        for place, indices in self._lists if pieces else ():
            old = ((at, [self.cells[at].item, *self.cells[at].fillers]) for at in indices)
            _store(place, [item for at, kept in old for item in items.get(at, kept)])

    def _pieces(self, matches: Sequence[Spot | None]) -> dict[int, list[_Piece]]:
        """What takes the place of each word that changes. A change is made whole or not at all."""
        pieces: dict[int, list[_Piece]] = {}
        for at, said in enumerate(matches):
            change = said and said.change
            if not change or matches[at : at + len(change.old)] != change.old:
                continue
            ours = self.words[at : at + len(change.old)]
            cells = [self.cells[index] for index in self.owners[at : at + len(ours)]]
            is_same = [word.text for word in ours] == [word.text for word in change.old]
            is_bare = self._is_bare(cells[0].label or "")
            pieces |= {at + offset: [] for offset in range(len(ours))}
            for word in change.new:
                text = word.text if is_same and not is_bare else _with_marks_of(ours, word)
                if text:
                    parts = cells[word.first : word.last + 1]
                    pieces[at + word.first].append(_Piece(text, word, parts))
        return pieces

    def _is_bare(self, label: str) -> bool:
        return folded(label) in map(folded, self._layout.bare)

    def _spliced(self, text: str, pieces: dict[int, list[_Piece]]) -> str:
        spliced, reached = "", 0
        for at, new in pieces.items():
            spliced += text[reached : self.words[at].start] + " ".join(each.text for each in new)
            reached = self.words[at].end
            if not new and text[reached : reached + 1] == " ":
                reached += 1
            elif not new:
                spliced = spliced.rstrip(" ")
        return spliced + text[reached:]

    def _new_items(self, pieces: Sequence[_Piece]) -> Iterator[Item]:
        for piece in pieces:
            first, last = piece.parts[0], piece.parts[-1]
            is_cut = piece.word.end_time is not None
            marks = ""
            if self._layout.filler == "punctuation" and piece.text.strip(MARKS):
                marks = piece.text[len(piece.text.rstrip(MARKS)) :]
            item = self._word_item(piece, piece.text.removesuffix(marks))
            yield item
            if marks and first.label:
                model = last.fillers[0] if last.fillers else item
                yield from (self._filler(model, first.label, mark) for mark in marks)
            elif self._layout.filler == "spacing":
                yield from [self._filler(item, "text", " ")] if is_cut else last.fillers

    def _word_item(self, piece: _Piece, text: str) -> Item:
        """A merged word has its parts' outer times and lowest score, and the first's other keys."""
        first, last, word = piece.parts[0], piece.parts[-1], piece.word
        item = deepcopy(first.item)
        for label in self._layout.labels:
            is_other_form = label != first.label and self._is_bare(label)
            put(item, label, text.strip(MARKS).lower() if is_other_form else text)
        for path in _SCORES:
            scores = [get(part.item, path) for part in piece.parts]
            if known := [score for score in scores if parse_score(score) is not None]:
                put(item, path, min(known, key=lambda score: parse_score(score) or 0))
        start = first.unit.start_time if word.start_time is None else word.start_time
        end = last.unit.end_time if word.end_time is None else word.end_time
        if start is not None and end is not None and first.unit.start_time is not None:
            for clock in self._layout.clocks:
                clock.write(item, start, end, last.item)
            if item.get("characters") and text != first.unit.label:
                item["characters"] = _characters(text, start, end)
        return item

    def _filler(self, like: Item, label: str, text: str) -> Item:
        """A filler after the word `like`, or one like another filler."""
        item = deepcopy(like)
        put(item, label, text)
        if not self._is_filler(like):
            for key in _KINDS:
                put(item, key, self._layout.filler)
            put(item, "characters", [])
            put(item, "start", item.get("end"))
            item.pop("start_time", None)
            item.pop("end_time", None)
        return item


def _with_marks_of(old: Sequence[Spot], word: NewWord) -> str:
    """The new word with a copy's own punctuation, which is not that of the decoded text."""
    first, last, bare = old[word.first].text, old[word.last].text, word.text.strip(MARKS)
    if word.first == word.last and bare.lower() == old[word.first].key:
        return first
    opening = first[: len(first) - len(first.lstrip(MARKS))] if word.start_time is None else ""
    closing = last[len(last.rstrip(MARKS)) :] if word.end_time is None else ""
    return bare and opening + bare + closing


def _characters(text: str, start: float, end: float) -> list[Item]:
    edges = [round(start + (end - start) * at / len(text), 3) for at in range(len(text) + 1)]
    return [
        {"text": each, "start": edges[at], "end": edges[at + 1]} for at, each in enumerate(text)
    ]


def _items_in(place: Place) -> list[Item]:
    held = place.value
    if isinstance(held, dict):
        columns = {
            key: values for key, values in held.items() if isinstance(values, list) and values
        }
        if len(set(map(len, columns.values()))) > 1:
            raise InputError(f"the lists in {place.key!r} differ in length; mend them")
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    if not (isinstance(held, list) and all(isinstance(item, dict) for item in held)):
        raise InputError(f"{place.key!r} is no list of objects; mend it")
    return held


def _store(place: Place, items: list[Item]) -> None:
    if isinstance(columns := place.value, list):
        place.holder[place.key] = items
        return
    for key, values in columns.items():
        if isinstance(values, list) and values:
            columns[key] = [item[key] for item in items]
