"""Add dandas, commas and question marks, by the words and by the pauses between them."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby, pairwise
from pathlib import Path

import numpy as np

from shabdseema.hindi.abbreviations import is_abbreviation
from shabdseema.segmentation import Word
from shabdseema.utterance import Utterance
from shabdseema.writing.lines import Line
from shabdseema.writing.punctuation_model import (
    COMMA,
    DANDA,
    EDGE,
    MARKS,
    NO_MARK,
    QUESTION,
    PunctuationModel,
    choose_marks,
)

WORDS_TO_HOLD = 2
"""A stream's word gets its mark once so many more are final."""
_FULL_STOP = re.compile(r"""^(["'”’)]*)\s?[.|](?=["'”’)]*(?:\s|$))""")
_SHOWN = re.compile("[,;।॥.!?]")
_READ_AS = {",": COMMA, ";": COMMA, "?": QUESTION}
_SHORTEST_ENGLISH = 4  # words
# What timing adds to the log-odds of a sentence's end. A comma gets half.
_PAUSE_SECONDS, _PAUSE_ODDS = (0.1, 0.3, 0.6, 1.5), (0.0, 1.0, 2.5, 4.0)
_SEGMENT_ODDS, _PHRASE_ODDS = 1.5, 1.5
_PHRASE_REACH = 0.15  # seconds
_CLOSING_PAUSE = 4.0


def punctuate(lines: Sequence[Line], model: PunctuationModel, *, is_recording: bool) -> list[Line]:
    """No word changes, and the marks that are there stay. A full stop becomes a danda."""
    words = [word for line in lines for word in line.words]
    if not words:
        return list(lines)
    is_english = [each for line in lines for each in _are_english(line.words)]
    gaps = [each for line in lines for each in _in_one_style(line.words)]
    gaps = [
        it.after if kept else gap for it, gap, kept in zip(words, gaps, is_english, strict=True)
    ]
    ends_line = np.zeros(len(words), np.bool_)
    ends_line[np.cumsum([len(line.words) for line in lines if line.words]) - 1] = True
    timing, closes = _timing(lines, words, ends_line, is_recording)

    read, places, ends = [EDGE], [], []
    for word, gap, is_last in zip(words, gaps, closes.tolist(), strict=True):
        places.append(len(read))
        read.append(word.text.rpartition(" ")[2])
        if gap != " " and (shown := _SHOWN.search(gap)) and not _is_shortened(word, gap):
            read.append(MARKS[_READ_AS.get(shown[0], DANDA)])
        if is_last:
            ends.append(len(read) + 1)
            read += EDGE, EDGE
    odds = model.log_odds(read[:-1], ends)[places]
    odds += timing[:, None] * np.array([0, 0.5, 1, 1], np.float32)
    odds[closes, NO_MARK] = odds[closes, COMMA] = -np.inf

    marks = choose_marks(odds)
    for at in np.flatnonzero(marks).tolist():
        if (gaps[at].isspace() or (ends_line[at] and not gaps[at])) and not is_english[at]:
            gaps[at] = MARKS[marks[at]] + gaps[at]
    marked = (
        it if gap == it.after else replace(it, after=gap)
        for it, gap in zip(words, gaps, strict=True)
    )
    return [line.with_words([next(marked) for _ in line.words]) for line in lines]


def _is_shortened(word: Word, gap: str) -> bool:
    return gap[0] == "." and not word.text.isascii()


def _are_english(words: Sequence[Word]) -> Iterator[bool]:
    """A whole line of Latin words, or a long run of them, keeps its own punctuation."""
    for is_latin, run in groupby(words, lambda word: word.text.isascii()):
        own = list(run)
        is_long = len(own) >= min(_SHORTEST_ENGLISH, len(words))
        yield from [is_latin and is_long and any(it.text.isalpha() for it in own)] * len(own)


def _in_one_style(words: Sequence[Word]) -> Iterator[str]:
    """What follows each word, with a danda for a full stop or a bar."""

    def written(at: int) -> str:
        """With its dots, and with any initials that are joined to it."""
        if not 0 <= at < len(words):
            return ""
        joined = written(at - 1) if at and words[at - 1].after == "." else ""
        return joined[-40:] + words[at].text + words[at].after.strip()[:1]

    for at, word in enumerate(words):
        is_stop = word.after != " " and _FULL_STOP.match(word.after)
        is_inside = word.after == "." and at + 1 < len(words)
        if (
            is_stop
            and not is_inside
            and not is_abbreviation(written(at), written(at - 1), written(at + 1))
        ):
            yield _FULL_STOP.sub(r"\1।", word.after)
        else:
            yield word.after


def _timing(
    lines: Sequence[Line], words: Sequence[Word], ends_line: np.ndarray, is_recording: bool
) -> tuple[np.ndarray, np.ndarray]:
    """For each word, the log-odds that its timing adds to an end; and whether it closes a turn."""
    pauses = np.zeros(len(words))
    closes = ends_line & (not is_recording)
    for at, (word, following) in enumerate(pairwise(words)):
        if word.end_time is not None and following.start_time is not None:
            pauses[at] = following.start_time - word.end_time
        if word.speaker != following.speaker and None not in (word.speaker, following.speaker):
            closes[at] = True
    odds = np.maximum(np.interp(pauses, _PAUSE_SECONDS, _PAUSE_ODDS), _SEGMENT_ODDS * ends_line)
    first = 0
    for line in lines:
        if phrases := _phrase_ends(line.utterance):
            odds[first : first + len(line.words)] += _PHRASE_ODDS * _are_near(line.words, phrases)
        first += len(line.words)
    closes |= pauses >= _CLOSING_PAUSE
    closes[-1] = True
    return odds.astype(np.float32), closes


def _phrase_ends(utterance: Utterance) -> Sequence[float]:
    given = sorted(each.time for each in utterance.boundaries if each.kind == "phrase")
    if given or utterance.audio is None:
        return given
    path = Path(utterance.audio).absolute()
    return _heard_phrase_ends(path, path.stat().st_mtime_ns)


@lru_cache(maxsize=1)
def _heard_phrase_ends(path: Path, _modified: int) -> list[float]:
    from shabdseema.prosody import analyse

    return [phrase.end for phrase in analyse(path).phrases]


def _are_near(words: Sequence[Word], times: Sequence[float]) -> np.ndarray:
    def is_near(end: float) -> bool:
        at = bisect_left(times, end - _PHRASE_REACH)
        return at < len(times) and times[at] <= end + _PHRASE_REACH

    return np.array([word.end_time is not None and is_near(word.end_time) for word in words])
