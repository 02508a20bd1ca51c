"""Cues as records. Captions that show each word several times are read, and corrected, once."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from shabdseema.errors import InputError
from shabdseema.formats.records import Record, Source
from shabdseema.formats.subtitles.cues import INNER_TIME, TIMING, Cue, read_cues
from shabdseema.formats.subtitles.markup import MarkedText
from shabdseema.formats.units import Unit, complete_times, token_of
from shabdseema.formats.written_words import written_words
from shabdseema.segmentation import Segmentation
from shabdseema.utterance import Utterance

_BRIEF_SECONDS = 0.05
"""YouTube shows a finished line alone for 10 ms, as it scrolls up."""
_SCROLLING_SECONDS = 0.25
"""Other tools take longer. In captions that do not roll, such a cue may be a word said again."""
_HIGHLIGHT_ON = re.compile(r"<(?:[ub]|font\s[^>]*|c\.[^>]*)>", re.IGNORECASE)
_HIGHLIGHT_TAG = re.compile(rf"{_HIGHLIGHT_ON.pattern}|</(?:[ubc]|font)>", re.IGNORECASE)
_WORD = re.compile(r"\S+")


def read_subtitles(source: Source) -> Iterator[Record]:
    screen = _Screen(source)
    for run in _runs(read_cues(source)):
        if isinstance(run, Record):
            yield run
        else:
            yield screen.record(run[0]) if len(run) == 1 else _highlighted_record(run, source)


def _runs(cues: Iterator[Cue | Record]) -> Iterator[list[Cue] | Record]:
    """Each cue alone, or the cues of one text through which a highlight moves."""
    run: list[Cue] = []
    try:
        for cue in cues:
            if run and not (isinstance(cue, Cue) and _continues(run, cue)):
                yield run
                run = []
            if isinstance(cue, Cue):
                run.append(cue)
            else:
                yield cue
    except InputError:
        yield from filter(None, [run])  # The cues before a bad one still get their answers.
        raise
    yield from filter(None, [run])


def _continues(run: Sequence[Cue], cue: Cue) -> bool:
    """Between two words nothing is highlighted. A text that is said again starts from its start."""
    # YouTube colours the words that it doubts, and gives them times.
    if cue.text.bare != run[-1].text.bare or INNER_TIME.search(run[-1].text.written):
        return False
    last, new = next(filter(None, map(_highlight, reversed(run))), None), _highlight(cue)
    if last and new:
        return new[0] >= last[1]
    touches = abs(cue.start - run[-1].end) <= _BRIEF_SECONDS
    is_part = (last or new) not in (None, (0, len(cue.text.bare)))
    return touches and is_part and (bool(new) or bool(_highlight(run[-1])))


def _highlight(cue: Cue) -> tuple[int, int] | None:
    """The offsets of the shortest stretch that a pair of tags sets off."""
    tags = [mark for mark in cue.text.marks if not mark.is_space]
    spans = (
        (on.at + cue.text.bare.startswith(" ", on.at), min(off.at, len(cue.text.bare)))
        for on, off in pairwise(tags)
        if _HIGHLIGHT_ON.fullmatch(on.text) and off.text.startswith("</")
    )
    return min((s for s in spans if s[0] < s[1]), key=lambda s: s[1] - s[0], default=None)


def _highlighted_record(run: Sequence[Cue], source: Source) -> Record:
    """A word lasts as long as it is highlighted."""
    unlit = MarkedText.parse(_HIGHLIGHT_TAG.sub("", run[0].text.written))
    entry = run[0].entry(source)
    first = entry.utterance
    lit = {span[0]: (span[1], cue) for cue in run if (span := _highlight(cue))}
    spans, units, reached = [], [], 0
    for start, (end, cue) in [*lit.items(), (len(first.text), (len(first.text), run[-1]))]:
        for word in _WORD.finditer(first.text, reached, start):  # Such as numbers in WhisperX's.
            spans.append(word.span())
            units.append(Unit(word[0]))
        if start < end:
            spans.append((start, end))
            units.append(Unit(first.text[start:end], cue.start, cue.end))
        reached = end
    for unit, (start, _) in zip(units, spans, strict=True):
        unit.speaker = next(token.speaker for token in first.tokens if start < token.end)
        unit.starts_word = any(token.starts_word and token.start == start for token in first.tokens)
    units = complete_times(units, run[0].start, run[-1].end)
    tokens = tuple(token_of(unit, *span) for unit, span in zip(units, spans, strict=True))
    utterance = Utterance(first.text, id=first.id, tokens=tokens)
    return Record(
        run[0].line,
        lambda results: "".join(cue.with_text(cue.text.around(results[0])) for cue in run),
        (replace(entry, utterance=utterance, name=None, end_time=run[-1].end, text=unlit),),
    )


@dataclass(slots=True)
class _Shown:
    """A line on the screen, which stands at `start` of the text that it was decoded in."""

    bare: str
    start: int
    result: Segmentation | None = None

    def again(self, line: MarkedText) -> str:
        """The line's result, with the tags of this copy of it."""
        if self.result is None:
            return line.written
        start, end = self.start, self.start + len(self.bare)
        own = [each for each in written_words(self.result) if start <= each.start < end]
        words = (w for each in own for w in each.words)
        shifted = tuple(replace(w, start=w.start - start, end=w.end - start) for w in words)
        text = " ".join(each.text for each in own)
        # A line of nothing would end the cue.
        return line.around(Segmentation(text, self.bare, shifted, ())) or " "


class _Screen:
    """In rolling captions, a cue begins with the last lines of the one before it."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._rolls = _seem_to_roll(source.head)
        self._shown: list[_Shown] = []
        self._reached = 0.0
        self._had_times = False
        self._speaker: str | None = None

    def record(self, cue: Cue) -> Record:
        written = cue.text.written.split("\n")
        lines = [*map(MarkedText.parse, written)] if len(written) > 1 else [cue.text]
        old = self._repeated(cue, [line.bare for line in lines])
        text = MarkedText.parse("\n".join(written[len(old) :])) if old else cue.text
        new, reached = [], 0
        for line in lines[len(old) :]:
            new.append(_Shown(line.bare, reached := max(text.bare.find(line.bare, reached), 0)))
            reached += len(line.bare)
        self._shown, self._reached = [each for each in [*old, *new] if each.bare], cue.end
        self._had_times = bool(INNER_TIME.search(cue.text.written))
        speakers = [mark.speaker for mark in text.marks if mark.speaker is not None]
        names_another = any(speaker != self._speaker or not speaker for speaker in speakers)
        self._speaker = speakers[-1] if speakers else self._speaker

        def rewrite(results: Sequence[Segmentation]) -> str:
            copies = [shown.again(line) for shown, line in zip(old, lines, strict=False)]
            if not results:
                return cue.with_text("\n".join([*copies, *written[len(old) :]]))
            for shown in new:
                shown.result = results[0]
            # A label with no words stays only if later cues may need it.
            is_emptied = bool(text.bare) and not results[0].text.strip() and not names_another
            rest = ("" if is_emptied else text.around(results[0])) or " " * self._rolls
            return cue.with_text("\n".join([*copies, rest]))

        if self._rolls and not text.bare:
            return Record(cue.line, rewrite)
        entry = (replace(cue, text=text) if old else cue).entry(self._source)
        if self._rolls and (entry.name or "").isdecimal():
            entry.name = None  # A conversion has fewer cues, and numbers them anew.
        return Record(cue.line, rewrite, (entry,))

    def _repeated(self, cue: Cue, lines: Sequence[str]) -> list[_Shown]:
        longest = _SCROLLING_SECONDS if self._rolls or self._had_times else _BRIEF_SECONDS
        is_brief = cue.end - cue.start <= longest
        if not self._rolls:
            # Each word of YouTube's new lines has its time, and other captions have no brief cues.
            has_times = len(lines) > 1 and INNER_TIME.search(cue.text.written.partition("\n")[2])
            if not (is_brief or has_times) or abs(cue.start - self._reached) > _BRIEF_SECONDS:
                return []
        shown = [each.bare for each in self._shown]
        # A cue may say the same as the last, so it is all old only if it is brief or has scrolled.
        is_all_old = is_brief or (
            len(lines) < len(shown) and not INNER_TIME.search(cue.text.written)
        )
        for count in range(min(len(shown), len(lines) - (not is_all_old)), 0, -1):
            if shown[-count:] == lines[:count] and any(lines[:count]):
                self._rolls = True
                return self._shown[-count:]
        return []


def _seem_to_roll(head: Sequence[str]) -> bool:
    """Whether most of the first cues have several lines, and open with the last one before them.

    A cue that shows only that line counts neither way.
    """
    cues: list[list[str]] = [[]]
    for line in head:
        if TIMING.match(line):
            cues.append([])
        elif not line.strip().isdecimal() and (bare := MarkedText.parse(line).bare):
            cues[-1].append(bare)
    pairs = [(last, cue) for last, cue in pairwise(cues[1:]) if cue != last[-1:]]
    rolled = sum(len(cue) > 1 and cue != last and cue[0] in last[-2:] for last, cue in pairs)
    return rolled > 1 and 2 * rolled > len(pairs)
