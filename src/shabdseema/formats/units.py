"""Turn the units that an engine emits (phones, characters, subwords or words) into a text."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate, pairwise

from shabdseema.errors import InputError
from shabdseema.files.lines import FilePath, display_name, read_lines
from shabdseema.hindi.letters import ANY_LETTER, NUKTA
from shabdseema.utterance import Token, Utterance

UNKNOWN = "<unk>"
BAR = "|"
_UNSPOKEN = re.compile(
    r"""!?sil | !?SIL | sp | pau | nsn | NSN
      | (?i: <(?:sil|eps|/?s|noise|p:)> | \[(?:sil|noise)\] )
      | (?i: <(?:blk|b|blank|pad)> | \[pad\] ) | \[_[A-Z]+_\d*\]""",
    re.VERBOSE,
)
_UNKNOWN_WORD = re.compile(r"spn|SPN|(?i:<(?:unk|spoken_noise)>|\[unk\])")
_WORD_START = "\N{LOWER ONE EIGHTH BLOCK}"
_SPACE = "<space>"
_POSITION = re.compile(r"(.+)_([BIES])")

_DEVANAGARI = re.compile(f"[{ANY_LETTER}]")
_CONSONANT = "[\u0915-\u0939\u0958-\u095f]\u093c?"
_AKSHARA = re.compile(
    f"(?:{_CONSONANT}\u094d)*(?:{_CONSONANT}|[\u0904-\u0914])?[\u0900-\u0903\u093c-\u094d]*"
)
_SIGN = re.compile("[\u0900-\u0903\u093c\u093e-\u094d]")
# So many one-akshara words in a row, and no longer one, are no sentence.
_LEAST_AKSHARAS = 5
_SECONDS_PER_CHARACTER = 0.08
"""A usual pace of read Hindi, for when no unit has both its times."""
_LABELS_REMEMBERED = 1024
_MOST_LETTERS_IN_PHONE = 1.5


@dataclass(slots=True)
class Unit:
    """A label as the engine wrote it. With a place in a text, it becomes a `Token`."""

    label: str
    start_time: float | None = None
    end_time: float | None = None
    candidates: tuple[tuple[str, float], ...] = ()
    speaker: str | None = None
    starts_word: bool = False
    times_estimated: bool = False
    confidence: float | None = None


@dataclass(frozen=True, slots=True)
class JoinedUnits:
    """`tokens[i]` came from unit `origins[i]`. Silences, blanks and separators give no token."""

    text: str
    tokens: tuple[Token, ...]
    origins: tuple[int, ...]
    of_words: bool


def join_units(units: Sequence[Unit], *, of_words: bool | None = None) -> JoinedUnits:
    """Words get a space between them. Smaller units get one only where the engine marked it."""
    if of_words is None:
        of_words = are_words([unit.label for unit in units])
    parts: list[str] = []
    tokens, origins = [], []
    length, space_due = 0, False
    for index, unit in enumerate(units):
        opens, text, closes = _interpret(unit.label, of_words)
        space_due |= opens
        if text:
            if space_due and parts:
                parts.append(" ")
                length += 1
            parts.append(text)
            tokens.append(token_of(unit, length, length + len(text)))
            origins.append(index)
            length, space_due = length + len(text), closes
    return JoinedUnits("".join(parts), tuple(tokens), tuple(origins), of_words)


def join_utterances(parts: Sequence[Utterance]) -> Utterance:
    """With a space between each two."""
    offsets = accumulate((len(part.text) + 1 for part in parts), initial=0)
    tokens = (
        replace(token, start=token.start + at, end=token.end + at)
        for part, at in zip(parts, offsets, strict=False)
        for token in part.tokens
    )
    return Utterance(" ".join(part.text for part in parts), tokens=tuple(tokens))


def token_of(unit: Unit, start: int, end: int) -> Token:
    candidates = unit.candidates and tuple((spoken_text(text), p) for text, p in unit.candidates)
    return Token(
        start,
        end,
        start_time=unit.start_time,
        end_time=unit.end_time,
        candidates=candidates,
        speaker=unit.speaker,
        starts_word=unit.starts_word,
        times_estimated=unit.times_estimated,
        confidence=unit.confidence,
    )


def phrase_tokens(text: str, whole: Unit) -> tuple[Token, ...]:
    """One token for a text that is timed only as a whole, or that has only a speaker."""
    if (whole.start_time is None and whole.speaker is None) or not text.strip():
        return ()
    if whole.start_time is not None and not _has_sound_times(whole):
        (whole,) = complete_times([replace(whole, label=text)])
    return (token_of(whole, len(text) - len(text.lstrip()), len(text.rstrip())),)


def complete_times(
    units: Sequence[Unit], start: float | None = None, end: float | None = None
) -> list[Unit]:
    """Estimates the times that are missing, as aligners leave them for numbers.

    Units share the time between the known edges around them by their lengths. `start` and `end`
    bound them all; without those, the outermost go at the pace of the others.
    """
    if all(map(_has_sound_times, units)):
        return list(units)
    edges = [time for unit in units for time in (unit.start_time, unit.end_time)]
    lengths = accumulate((len(unit.label.strip()) for unit in units), initial=0)
    places = [place for both in pairwise(lengths) for place in both]
    known = {at: time for at, time in enumerate(edges) if time is not None}
    first, last, pace = min(known), max(known), _pace(units)
    if start is None or start >= known[first]:
        start = max(known[first] - pace * places[first], 0.0) if start is None else known[first]
    if end is None or end <= known[last]:
        end = known[last] + pace * (places[-1] - places[last])
    times = {0: start, len(edges) - 1: end} | known
    for before, after in pairwise(sorted(times)):
        for at in range(before + 1, after):
            share = (places[at] - places[before]) / max(places[after] - places[before], 1)
            times[at] = times[before] + share * max(times[after] - times[before], 0)
    return [
        replace(
            unit,
            start_time=round(times[2 * index], 9),
            end_time=round(max(times[2 * index], times[2 * index + 1]), 9),
            times_estimated=unit.start_time is None or unit.end_time is None,
        )
        for index, unit in enumerate(units)
    ]


def _has_sound_times(unit: Unit) -> bool:
    start, end = unit.start_time, unit.end_time
    return start is not None and end is not None and start <= end


def _pace(units: Sequence[Unit]) -> float:
    """Seconds for each character."""
    seconds = length = 0.0
    for unit in units:
        if unit.start_time is not None and unit.end_time is not None:
            seconds += unit.end_time - unit.start_time
            length += len(unit.label.strip())
    return seconds / length if seconds > 0 and length else _SECONDS_PER_CHARACTER


def spoken_text(label: str) -> str:
    """What a label adds to the text: nothing for a silence, a blank or a separator."""
    return _interpret(label, False)[1]


def is_special_label(label: str) -> bool:
    """Whether a label needs interpreting. A bar does not, as plain text may have one too."""
    return label != BAR and spoken_text(label) != label


def are_words(labels: Sequence[str]) -> bool:
    """Whether an utterance's labels are words, not phones, characters or subwords."""
    if any(_WORD_START in label or label == _SPACE for label in labels):
        return False
    spoken = [text for text in map(spoken_text, labels) if text and text != UNKNOWN]
    if 2 * sum(map(bool, map(_POSITION.fullmatch, labels))) > len(spoken):
        return False
    if native := [label for label in spoken if _DEVANAGARI.search(label)]:
        return not _are_characters(native)
    lengths = [length for label in spoken if (length := _count_letters(label))]
    return sum(lengths) >= _MOST_LETTERS_IN_PHONE * len(lengths)


def refuse_integer_ids(labels: Sequence[str], name: str) -> None:
    if len(labels) > 1 and all(label.isascii() and label.isdigit() for label in labels):
        raise InputError(
            "the tokens are integer ids; give their table (words.txt or phones.txt) with "
            "--symbols, or map them first with Kaldi's int2sym.pl",
            name,
        )


def look_up(label: str, symbols: Mapping[str, str] | None) -> str:
    if symbols is None:
        return label
    if label not in symbols:
        raise InputError(f"{label[:40]!r} is no id in the symbol table; check --symbols")
    return symbols[label]


def read_symbol_table(path: FilePath) -> dict[str, str]:
    """A Kaldi symbol table, as the symbol for each id."""
    symbols = {}
    for number, line in enumerate(read_lines(path), 1):
        match line.split():
            case []:
                continue
            case [symbol, identifier] if identifier.isdigit():
                symbols[identifier] = symbol
            case _:
                raise InputError("write a symbol and then its id", display_name(path), number)
    return symbols


@lru_cache(maxsize=_LABELS_REMEMBERED)
def _interpret(label: str, is_word: bool) -> tuple[bool, str, bool]:
    """Whether a word starts at the label, its text, and whether a word ends with it."""
    opens = is_word or label[:1].isspace()
    text, closes = label.replace(_SPACE, " ").replace(_WORD_START, " "), is_word
    if not is_word and (positioned := _POSITION.fullmatch(text)):
        text, opens, closes = positioned[1], positioned[2] in "BS", positioned[2] in "ES"
    if not text.strip() or (text == BAR and not is_word):
        return bool(text), "", False
    opens, text = opens or text[0] == " ", text.strip()
    if _UNSPOKEN.fullmatch(text):
        return False, "", False
    return opens, UNKNOWN if _UNKNOWN_WORD.fullmatch(text) else text, closes


def _are_characters(labels: Sequence[str]) -> bool:
    if all(len(label.removesuffix(NUKTA)) <= 1 for label in labels):
        return len(labels) > 1
    if not all(map(_AKSHARA.fullmatch, labels)):
        return False
    return len(labels) >= _LEAST_AKSHARAS or any(map(_SIGN.match, labels))


def _count_letters(label: str) -> int:
    """Less what only modifies one: aspiration, length, ties and other marks."""
    plain = label.replace("^h", "")
    letters = sum(unicodedata.category(letter) in {"Ll", "Lu", "Lo"} for letter in plain)
    return letters - plain.count("\N{COMBINING DOUBLE INVERTED BREVE}")
