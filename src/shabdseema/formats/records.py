"""What every reader is given, and what it gives."""

import math
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import lru_cache
from pathlib import PurePath
from typing import cast

from shabdseema.errors import InputError
from shabdseema.files.lines import BLOCK_BYTES, STANDARD_INPUT, OnError, display_name, stop
from shabdseema.files.tables import parse_number
from shabdseema.posteriors.vocabulary import Vocabulary
from shabdseema.segmentation import Segmentation
from shabdseema.utterance import Utterance

WAV2VEC2_FRAME_SECONDS = 0.02
MAX_DOCUMENT_LENGTH = 100_000_000
"""Characters in a TextGrid, or in a JSON value that spans lines: these are held whole."""

_MAX_SECONDS = 1e10
_LONGEST_SEGMENT_SECONDS = 60
_MOST_SECONDS_A_LETTER = 10
"""A letter takes about 80 ms."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadOptions:
    """The options of `formats.read`, which describes them, and of the commands.

    With `looks_for_times`, opening a file finds out whether it is `Source.untimed`.
    """

    format: str = "auto"
    field: str | None = None
    column: str | int | None = None
    tier: str | None = None
    encoding: str | None = None
    symbols: Mapping[str, str] | None = None
    vocab: Vocabulary | None = None
    blank: int | str | None = None
    frame_seconds: float = WAV2VEC2_FRAME_SECONDS
    assumes_frame_seconds: bool = False
    on_error: OnError = stop
    block_bytes: int = BLOCK_BYTES
    looks_for_times: bool = False


@dataclass(frozen=True, slots=True)
class Hypothesis:
    """One of an engine's n-best. Its `confidence` may be a score, and no probability."""

    utterance: Utterance
    confidence: float | None = None


# Entries and records are not frozen, since that would take most of the time of reading a line.
@dataclass(slots=True)
class Entry:
    """An utterance with the other fields of its record. `key` is the field that held its text.

    `recording` and `channel` say what its times refer to, if it is only a part of that.
    `has_word_times` is true where the file's own shape gives each word its times.

    Consecutive entries with the same `part_of` are one recording, in order. It is None for an
    independent line. `n_best` is the engine's own list, which begins with `utterance`.
    `time_problem` says why it has no times, where its file gives times.
    """

    utterance: Utterance
    fields: Mapping[str, object] = field(default_factory=dict)
    key: str | None = None
    _: KW_ONLY
    recording: str | None = None
    channel: str = "1"
    has_word_times: bool = False
    part_of: str | None = None
    n_best: tuple[Hypothesis, ...] = ()
    time_problem: str | None = None

    @property
    def recording_id(self) -> str:
        return self.recording or self.utterance.id or "utterance"


@dataclass(slots=True)
class Record:
    """A stretch of a file, and the way to write it again in its own shape.

    `rewrite` takes the result for each of `utterances`. `other_hypotheses` are n-best and partial
    hypotheses, which are rewritten in place and left out of a conversion. `problem` is set on a
    bad record, which rewrites to what was read. A matrix has no `line`. A record that `is_partial`
    has no entries, as a later one will replace it.
    """

    line: int | None
    rewrite: Callable[[Sequence[Segmentation]], str]
    entries: tuple[Entry, ...] = ()
    other_hypotheses: tuple[Utterance, ...] = ()
    problem: InputError | None = None
    is_partial: bool = False

    @classmethod
    def verbatim(cls, line: int | None, text: str, problem: InputError | None = None) -> "Record":
        return cls(line, lambda _results: f"{text}\n", problem=problem)

    @property
    def utterances(self) -> list[Utterance]:
        return [*(entry.utterance for entry in self.entries), *self.other_hypotheses]


@dataclass(frozen=True, slots=True)
class Source:
    """An open input. `head` is its first lines that are not blank, which `blocks` holds too."""

    name: str
    format: str
    head: Sequence[str]
    blocks: Iterator[list[str]]
    options: ReadOptions
    untimed: bool = False

    @property
    def stem(self) -> str:
        """The id of a file that is one recording."""
        if self.name == display_name(STANDARD_INPUT):
            return "stdin"
        return _stem(self.name)

    def lines(self) -> Iterator[tuple[int, str]]:
        return enumerate((line for block in self.blocks for line in block), 1)

    def whole_text(self) -> str:
        parts, length = [], 0
        for block in self.blocks:
            parts.append("\n".join(block))
            length += len(parts[-1]) + 1
            if length > MAX_DOCUMENT_LENGTH:
                raise InputError(
                    f"the file is beyond the limit of {MAX_DOCUMENT_LENGTH:,} characters; split it",
                    self.name,
                )
        return "\n".join(parts)

    def reject(self, line: int | None, text: str, error: InputError) -> Record:
        """Report the bad record that begins at `line`. Unless that stops us, it passes through."""
        placed = type(error)(error.problem, self.name, error.line or line)
        self.options.on_error(placed)
        return Record.verbatim(line, text, placed)


@lru_cache(maxsize=1)
def _stem(name: str) -> str:
    return PurePath(name.removesuffix(".gz")).stem


def are_milliseconds(lengths: Sequence[float], texts: Iterable[str]) -> bool:
    """Given how long some texts last: whether nobody speaks so slowly, if that is in seconds."""
    if max(lengths, default=0) <= _LONGEST_SEGMENT_SECONDS:
        return False
    slow = [
        length > _LONGEST_SEGMENT_SECONDS and length > _MOST_SECONDS_A_LETTER * len(text)
        for length, text in zip(lengths, texts, strict=True)
        if length > 0 and text
    ]
    return any(slow) and 2 * sum(slow) >= len(slow)


def whisper_scores(fields: Mapping[str, object]) -> tuple[float | None, float | None]:
    """`Utterance.no_speech` and `log_probability`, from a segment or a row that has them."""
    return parse_score(fields.get("no_speech_prob")), parse_score(fields.get("avg_logprob"))


def parse_score(written: object) -> float | None:
    """None for anything but a finite number, since a score can be done without."""
    if written is None:
        return None
    if isinstance(written, str):
        written = parse_number(written)
    is_score = isinstance(written, int | float) and abs(written) < sys.float_info.max
    return cast("float", written) if is_score else None


def parse_seconds(written: object) -> float:
    try:
        seconds = written if isinstance(written, float) else float(str(written).replace(",", "."))
    except ValueError:
        seconds = math.nan
    if not 0 <= seconds < _MAX_SECONDS:
        raise InputError(f"{str(written)[:40]!r} is not a time; write a number from 0 up")
    return seconds


def parse_clock_time(written: str) -> float:
    """The seconds in 01:02:03,450 or 02:03.45."""
    seconds = 0.0
    for part in written.split(":", 2):
        seconds = 60 * seconds + parse_seconds(part)
    return round(seconds, 6)


def clock_time(seconds: float, decimal_mark: str) -> str:
    """As subtitles write it: 01:02:03,450."""
    whole, milliseconds = divmod(round(1000 * seconds), 1000)
    return (
        f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}{decimal_mark}{milliseconds:03}"
    )


def one_line(text: str) -> str:
    return text.replace("\r\n", " ").replace("\n", " ").replace("\r", " ")
