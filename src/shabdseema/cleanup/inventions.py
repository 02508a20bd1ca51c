"""Find what a recogniser wrote in a recording that was never said, and where it skipped speech.

An attention decoder, such as Whisper's, writes on over music and silence. Its text is fluent, so
the evidence is in the times, the repeats and the engine's own figures.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

from shabdseema.cleanup.loops import is_dictation
from shabdseema.errors import InventionWarning
from shabdseema.files.lexicons import lexicon_rows
from shabdseema.formats.records import clock_time
from shabdseema.hindi.letters import ANY_LETTER, NUKTA
from shabdseema.utterance import Token, Utterance, is_pause

_WORD = re.compile(rf"[\w{ANY_LETTER}]+")
_LONGEST_QUOTE = 60

# Speech takes about 0.08 s for each character.
_FASTEST_PACE, _SLOWEST_PACE = 0.01, 0.24
_FRAME_SECONDS = 0.02
_LONGEST_HESITATION = 5.0
_LEAST_RUSHED_WORDS = 6
"""An aligner may squeeze a few real words into no time."""

_LONGEST_CYCLE = 4  # segments
_SHORT_PHRASE = 3  # words
_LEAST_COPIES, _LEAST_WORD_COPIES, _LEAST_ILL_TIMED_COPIES = 4, 5, 3

# Whisper's own thresholds for silence.
_LEAST_NO_SPEECH, _LEAST_LOG_PROBABILITY = 0.6, -1.0
_LONGEST_STOCK_PHRASE = 16  # words


@dataclass(frozen=True, slots=True)
class Notice:
    """A stretch that begins in line `index`. The times are in seconds.

    `removed` has the index of each line that loses its end, and the offset from which it does.
    """

    index: int
    start_time: float | None
    end_time: float | None
    message: str
    removed: tuple[tuple[int, int], ...] = ()

    def warning(self) -> InventionWarning:
        times = [clock_time(at, ".") for at in (self.start_time, self.end_time) if at is not None]
        warning = InventionWarning(f"{' to '.join(times)}: {self.message}".removeprefix(": "))
        warning.index = self.index
        warning.start_time, warning.end_time = self.start_time, self.end_time
        return warning


class _Segment(NamedTuple):
    """A line that has words. `tokens` are those whose times the engine gave."""

    line: int
    utterance: Utterance
    words: tuple[str, ...]
    tokens: tuple[Token, ...]


def inventions(recording: Sequence[Utterance], *, remove: bool = True) -> list[Notice]:
    """A notice for each stretch, in order. Without `remove`, only of what seems to be skipped."""
    segments = [
        _Segment(index, utterance, words, tuple(filter(_is_timed, utterance.tokens)))
        for index, utterance in enumerate(recording)
        if utterance.posteriors is None and (words := _words(utterance.text))
    ]
    notices: list[Notice] = []
    for find in (_silences, _repeats, _rushed_tails) if remove else ():
        notices += find(segments)
        emptied = {line for notice in notices for line, start in notice.removed if start == 0}
        segments = [segment for segment in segments if segment.line not in emptied]
    return sorted([*notices, *_skips(segments, notices)], key=lambda notice: notice.index)


def _silences(segments: Sequence[_Segment]) -> Iterator[Notice]:
    for is_silence, members in groupby(segments, _is_silence):
        if is_silence:
            run = list(members)
            yield _removal(run, f"removed {_quote(run[0])}, where the recogniser heard no speech")


def _is_silence(segment: _Segment) -> bool:
    """`no_speech` is of a whole window, which may hold some speech, so it takes two more signs."""
    no_speech, log_probability = segment.utterance.no_speech, segment.utterance.log_probability
    if no_speech is None or no_speech <= _LEAST_NO_SPEECH:
        return False
    is_unsure = log_probability is None or log_probability < _LEAST_LOG_PROBABILITY
    return is_unsure + _is_stock_phrase(segment.words) + _is_too_slow(segment.tokens) >= 2


def _is_stock_phrase(words: Sequence[str]) -> bool:
    text = f" {' '.join(words)} "
    return len(words) <= _LONGEST_STOCK_PHRASE and any(part in text for part in _stock_phrases())


def _repeats(segments: Sequence[_Segment]) -> Iterator[Notice]:
    """One speaker's segment, or a cycle of a few, over and over. The first copy stays."""
    for _, members in groupby(segments, lambda it: {t.speaker for t in it.utterance.tokens}):
        turn = list(members)
        phrases, start = [_shortest_period(segment.words) for segment in turn], 0
        while start < len(turn):
            for period in range(1, _LONGEST_CYCLE + 1):
                end = start + period
                while end < len(turn) and phrases[end] == phrases[end - period]:
                    end += 1
                cycle, copies = phrases[start : start + period], (end - start) // period
                is_shortest = len(_shortest_period(cycle)) == period
                if is_shortest and _is_loop(turn[start:end], copies, sum(map(len, cycle))):
                    quote = _quote(*turn[start : start + period])
                    message = f"removed {copies - 1} repeats of {quote}"
                    yield _removal(turn[start + period : end], message)
                    start = end - 1
                    break
            start += 1


def _is_loop(run: Sequence[_Segment], copies: int, words_in_cycle: int) -> bool:
    """People repeat a slogan three times, and say हाँ or हैलो again and again between pauses."""
    if copies < _LEAST_ILL_TIMED_COPIES or is_dictation([word for it in run for word in it.words]):
        return False
    if any(_is_too_slow(it.tokens) for it in run[1:]):
        return True
    least = _LEAST_WORD_COPIES if words_in_cycle == 1 else _LEAST_COPIES
    pauses = sum(is_pause(_times([a])[1], _times([b])[0]) for a, b in pairwise(run))
    if words_in_cycle <= _SHORT_PHRASE and 2 * pauses >= len(run):
        least *= 2
    return copies >= least


def _shortest_period(items: Sequence[object]) -> Sequence[object]:
    """The part that the items are whole copies of."""
    sizes = (size for size in range(1, len(items) // 2 + 1) if len(items) % size == 0)
    return next((items[:size] for size in sizes if items[size:] == items[:-size]), items)


def _rushed_tails(segments: Sequence[_Segment]) -> Iterator[Notice]:
    """More words than anyone could say in their time, at the end of a segment or as all of it."""
    timed = [segment for segment in segments if segment.tokens]
    tails = [_rushed_tail(segment) for segment in timed]
    if 2 * sum(_is_too_fast(segment.tokens) for segment in timed) > len(timed):
        return  # It is the times that are wrong.
    for segment, tail in zip(timed, tails, strict=True):
        text = segment.utterance.text
        if tail and (count := len(_words(text[tail[0].start :]))) >= _LEAST_RUSHED_WORDS:
            start, end = _start(tail[0]), _end(tail[-1])
            quote = _shortened(text[tail[0].start :])
            message = f"removed {count} words that take {end - start:.2f} s: {quote}"
            removed = ((segment.line, len(text[: tail[0].start].rstrip())),)
            yield Notice(segment.line, start, end, message, removed)


def _rushed_tail(segment: _Segment) -> Sequence[Token]:
    tokens, text = segment.utterance.tokens, segment.utterance.text
    first, reached = len(tokens), _end(tokens[-1])
    for token in reversed(tokens):
        # A CTC spike is short, so a token's time runs on to the next one.
        seconds = max(reached, _end(token)) - _start(token)
        most = _FRAME_SECONDS + _FASTEST_PACE * (token.end - token.start)
        if not _is_timed(token) or seconds > most:
            break
        first, reached = first - 1, _start(token)
    while 0 < first < len(tokens) and not text[tokens[first].start - 1].isspace():
        first += 1
    return tokens[first:] if _is_too_fast(tokens[first:]) else ()


def _skips(segments: Sequence[_Segment], removals: Sequence[Notice]) -> Iterator[Notice]:
    """Words that take far too long. The copy that a loop leaves has had its notice."""
    before_removal = {notice.index - 1 for notice in removals}
    tokens = [
        (it, token) for it in segments if it.line not in before_removal for token in it.tokens
    ]
    for is_slow, members in groupby(tokens, lambda pair: _is_too_slow(pair[1:])):
        if is_slow:
            run = list(members)
            start, end = _start(run[0][1]), _end(run[-1][1])
            quote = _shortened(" ".join(it.utterance.text[t.start : t.end] for it, t in run))
            message = f"speech may be missing, since {end - start:.0f} s hold only {quote}"
            yield Notice(run[0][0].line, start, end, message)


def _is_too_fast(tokens: Sequence[Token]) -> bool:
    return bool(tokens) and _seconds(tokens) <= _FASTEST_PACE * _characters(tokens)


def _is_too_slow(tokens: Sequence[Token]) -> bool:
    if not tokens:
        return False
    return _seconds(tokens) > _LONGEST_HESITATION + _SLOWEST_PACE * _characters(tokens)


def _characters(tokens: Sequence[Token]) -> int:
    return tokens[-1].end - tokens[0].start


def _seconds(tokens: Sequence[Token]) -> float:
    return abs(_end(tokens[-1]) - _start(tokens[0]))


def _is_timed(token: Token) -> bool:
    return None not in (token.start_time, token.end_time) and not token.times_estimated


def _start(token: Token) -> float:
    return token.start_time or 0.0


def _end(token: Token) -> float:
    return token.end_time or 0.0


def _times(run: Sequence[_Segment]) -> tuple[float | None, float | None]:
    tokens = [token for segment in run for token in segment.tokens]
    return (tokens[0].start_time, tokens[-1].end_time) if tokens else (None, None)


def _removal(run: Sequence[_Segment], message: str) -> Notice:
    return Notice(run[0].line, *_times(run), message, tuple((it.line, 0) for it in run))


def _quote(*segments: _Segment) -> str:
    return _shortened(" ".join(segment.utterance.text for segment in segments))


def _shortened(text: str) -> str:
    text = " ".join(text.split())
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def _words(text: str) -> tuple[str, ...]:
    plain = unicodedata.normalize("NFC", text).lower().replace(NUKTA, "").replace("ँ", "ं")
    return tuple(_WORD.findall(plain))


@cache
def _stock_phrases() -> list[str]:
    rows = lexicon_rows("stock-phrases.tsv", columns=2)
    return [f" {' '.join(_words(phrase))} " for _, listed in rows for phrase in listed.split(",")]
