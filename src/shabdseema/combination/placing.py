"""Give the chosen words one recogniser's offsets, one's times, and one's punctuation."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from shabdseema.arrays import Doubles
from shabdseema.combination.alignment import align
from shabdseema.combination.voices import Voice
from shabdseema.segmentation import Word
from shabdseema.writing.lines import Line


def place(chosen: Sequence[Word], host: Line, voices: Sequence[Voice]) -> Line:
    """The words point into the text of `host`, whose voice is the first."""
    words = _with_offsets(chosen, voices[0], host.utterance.text)
    if timed := [voice for voice in voices if _is_timed(voice)]:
        words = _with_times(words, min(timed, key=_estimated_share))
    marked = next((voice for voice in voices if any(it.after.strip() for it in voice.words)), None)
    return host.with_words(_with_marks(words, marked or voices[0]))


def _places(words: Sequence[Word], voice: Voice) -> tuple[Doubles, Doubles]:
    """Where each word starts and ends, counted in the voice's words: 2.5 is amid its third."""
    own, edges = Voice.of(words), voice.word_edges()
    (theirs, columns), _ = align([voice, own])
    bounds = own.word_edges()
    starts, ends = (
        np.interp(theirs.searchsorted(each), edges, np.arange(len(edges)))
        for each in (columns[bounds[:-1]], columns[bounds[1:] - 1] + 1)
    )
    return starts, ends


def _within(spans: Sequence[Sequence[float]], starts: Doubles, ends: Doubles) -> Doubles:
    """[word, start or end]. A word that the voice lacks gets the end of the one before."""
    opening, closing = np.array(spans, np.float64).T
    first, last = (
        starts.astype(int).clip(max=len(spans) - 1),
        (np.ceil(ends).astype(int) - 1).clip(0),
    )
    begin = opening[first] + (starts - first) * (closing - opening)[first]
    end = opening[last] + (ends - last) * (closing - opening)[last]
    return np.transpose([np.minimum(begin, end), end])


def _with_offsets(words: Sequence[Word], host: Voice, source: str) -> list[Word]:
    def whole(offset: float) -> int:
        at = round(offset)
        while at < len(source) and unicodedata.category(source[at]) in ("Mn", "Mc"):
            at += 1
        return at

    if not (given := host.words):
        return [replace(word, start=0, end=0, repaired=True, reason="combined") for word in words]
    starts, ends = _places(words, host)
    spans = _within([(word.start, word.end) for word in given], starts, ends).tolist()
    placed = []
    for word, (start, end), first, after in zip(words, spans, starts, ends, strict=True):
        own = given[min(int(first), len(given) - 1)]
        if after == int(first) + 1 == first + 1 and own.text == word.text:
            placed.append(replace(own, confidence=word.confidence))
        else:
            moved = replace(word, start=whole(start), end=whole(end), speaker=own.speaker)
            placed.append(replace(moved, repaired=True, reason="combined"))
    return placed


def _is_timed(voice: Voice) -> bool:
    return bool(voice.best) and all(word.start_time is not None for word in voice.words)


def _estimated_share(voice: Voice) -> float:
    return round(float(np.mean([word.times_estimated for word in voice.words])))


def _with_times(words: Sequence[Word], clock: Voice) -> list[Word]:
    """Recognisers' clocks differ a little, so all the times are from one."""
    given = clock.words
    known = [(word.start_time or 0.0, word.end_time or 0.0) for word in given]
    starts, ends = _places(words, clock)
    times, at = _within(known, starts, ends), 0
    for is_lacking, run in groupby(starts == ends):
        count = len(list(run))
        if is_lacking:  # They share a pause. Beyond the clock's words, their own times bound it.
            start, end = times[at, 0], times[min(at + count, len(words) - 1), 0]
            if at == 0 and words[0].start_time is not None:
                start = min(start, words[0].start_time)
            if at + count == len(words):
                end = words[-1].end_time or end
            steps = np.linspace(start, max(start, end), count + 1)
            times[at : at + count] = np.c_[steps[:-1], steps[1:]]
        at += count
    timed = []
    for word, (start, end), first, after in zip(words, times.tolist(), starts, ends, strict=True):
        own = given[min(int(first), len(given) - 1)]
        is_guess = own.times_estimated or bool(first % 1 or after % 1 or first == after)
        word = replace(word, start_time=round(start, 6), end_time=round(end, 6))
        timed.append(replace(word, times_estimated=is_guess, speaker=word.speaker or own.speaker))
    return timed


def _with_marks(words: Sequence[Word], voice: Voice) -> list[Word]:
    """A mark follows the word that ends where its own did. The line's last marks stay last."""
    given, gaps = voice.words, [" "] * len(words)
    starts, ends = _places(words, voice)
    for at in np.flatnonzero((ends % 1 == 0) & (starts < ends) & (ends < len(given))):
        gaps[at] = given[int(ends[at]) - 1].after
    gaps[-1:] = [given[-1].after if given else ""]
    return [replace(word, after=gap) for word, gap in zip(words, gaps, strict=False)]
