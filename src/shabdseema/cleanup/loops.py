"""Collapse the loops in which an attention decoder, such as Whisper's, repeats itself."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise

import numpy as np

from shabdseema.arrays import CodePoints, Ints
from shabdseema.cleanup.edits import Edit
from shabdseema.compiled import kernel
from shabdseema.files.lexicons import lexicon_rows
from shabdseema.hindi.letters import ANY_LETTER
from shabdseema.hindi.numbers import number_named
from shabdseema.text.characters import code_points

# People say a word four times (हा हा हा हा), and a short phrase three times, but hardly more.
_LEAST_COPIES = {1: 5, 2: 4, 3: 4}
"""By the number of words that are repeated. Longer phrases need `_LEAST_LONG_COPIES`."""
_LEAST_LONG_COPIES = 3
_MOST_DIGITS = 20
"""The longest row of repeated digits or letters that can be a real number or code."""
_SHORTEST_ACRONYM = 3
_REACH = 40  # characters in which the words beside a loop are looked for
_LONGEST_PERIOD = 400
_NEWLINE = ord("\n")
_LETTER = re.compile(f"[{ANY_LETTER}]")
_WORD = re.compile(rf"[\w{ANY_LETTER}\u200c\u200d]+")
_BROKEN_END = re.compile("[ \ufffd]*(?:\n|$)")


def repetitions(text: str) -> Ints:
    """A row of start, end and period for each stretch that repeats itself three times or more."""
    points = code_points(f"\n{text}\n")
    found = np.empty((len(points) // 2, 3), np.int32)
    found = found[: _find_repetitions(points, found)]
    found[:, :2] -= 1
    return found


@kernel
def _find_repetitions(points: CodePoints, found: Ints) -> int:
    """Three copies hold two periods of characters that recur a period later.

    So it is enough to probe at every second period, and all periods together take n log n steps.
    """
    count = 0
    for period in range(1, min(_LONGEST_PERIOD, len(points) // 3) + 1):
        probe = 1
        while probe + period < len(points) and count < len(found):
            start = end = probe
            while points[end] == points[end + period] and points[end] != _NEWLINE:
                end += 1
            while end > probe and points[start - 1] == points[start - 1 + period] != _NEWLINE:
                start -= 1
            # The last copy of a phrase may lack its closing space.
            if end - start >= max(2 * period - 2, 4):
                found[count, 0], found[count, 1], found[count, 2] = start, end + period, period
                count += 1
            probe = max(probe + max(2 * period - 2, 4), end)
    return count


def loops(text: str, breaks: Sequence[int] = ()) -> Iterator[Edit]:
    """The edits that leave the first copy of each loop. No loop spans one of the `breaks`."""
    for start, end in pairwise([0, *breaks, len(text)]):
        for edit in _loops(text[start:end].rstrip(" ") if end < len(text) else text[start:]):
            yield edit._replace(start=start + edit.start, end=start + edit.end)


def _loops(text: str) -> Iterator[Edit]:
    if not _LETTER.search(text):  # A phone engine's repeats are the decoder's to judge.
        return
    done = 0
    # Of a loop and a shorter one inside each of its copies, the longer comes first.
    for start, end, period in sorted(repetitions(text).tolist(), key=lambda r: (r[0], -r[1], r[2])):
        # The copy that one loop leaves may open the next.
        start = max(start + (text[start] == " "), done)
        unit = text[start : start + period]
        is_shortest = (unit + unit).find(unit, 1) == period
        if is_shortest and _is_loop(text, start, end, period):
            edit = _collapse(text, start, end, period)
            done = edit.end
            yield edit


def _slack(unit: str) -> int:
    """The characters that the last copy may lack: its space, and a comma or danda before that."""
    return 0 if " " not in unit else 1 + any(mark in unit for mark in ",।.?!")


def _is_loop(text: str, start: int, end: int, period: int) -> bool:
    unit = text[start : start + period]
    copies = (end - start + _slack(unit)) // period
    if copies < _LEAST_LONG_COPIES or not _WORD.search(unit):
        return False
    if " " not in unit and not _LETTER.search(unit):
        return False  # To shorten 100000… or an id would make another that looks right.
    # The unit may begin inside a word.
    turned = [unit[cut:] + unit[:cut] for cut in range(period)]
    if _WORD.fullmatch(unit):
        may_be_number = copies <= _MOST_DIGITS and period <= _REACH
        return copies >= _LEAST_COPIES[1] and not (
            may_be_number and any(map(_spells_numbers, turned))
        )
    words = _WORD.findall(next(each for each in turned if not _WORD.match(each)))
    if copies < _LEAST_COPIES.get(len(words), _LEAST_LONG_COPIES):
        return False
    around = _WORD.findall(text, max(start - _REACH, 0), start + period)[-len(words) - 3 :]
    around += _WORD.findall(text, end - period, end + _REACH)[: len(words) + 2]
    return not is_dictation(words * copies, around)


def is_dictation(words: Sequence[str], around: Sequence[str] = ()) -> bool:
    """Whether the words can be a number or a code, said digit by digit or letter by letter."""
    if len(words) > _MOST_DIGITS:
        return False
    kinds = set(map(_kind_in_code, words))
    near = kinds.union(map(_kind_in_code, around))
    is_acronym = len(set(words)) >= _SHORTEST_ACRONYM
    is_code = "number" in near or "label" in near or ("letter" in near and not is_acronym)
    return is_code and kinds <= {"number", "letter", "letter-or-word"}


def _kind_in_code(word: str) -> str | None:
    """One of the kinds in `lexicons/spelt-codes.tsv`, or "number"."""
    if number_named(word) or any(map(str.isdigit, word)):
        return "number"
    word = unicodedata.normalize("NFC", word).lower()
    if len(set(word)) == 1:
        return "letter-or-word" if _LETTER.match(word) else "letter"
    return _code_words().get(word)


def _spells_numbers(letters: str) -> bool:
    """Whether the letters are number words that have run together."""
    ends = [0]
    for end in range(1, len(letters) + 1):
        if any(number_named(letters[start:end]) for start in ends):
            ends.append(end)
    return ends[-1] == len(letters)


@cache
def _code_words() -> dict[str, str]:
    rows = lexicon_rows("spelt-codes.tsv", columns=2)
    return {
        word: kind for kind, listed in rows for word in unicodedata.normalize("NFC", listed).split()
    }


def _collapse(text: str, start: int, end: int, period: int) -> Edit:
    unit = text[start : start + period]
    removed = (end - start + _slack(unit)) // period * period - period
    broken_end = _BROKEN_END.match(text, end)
    if " " not in unit:
        # The last letter that stays stands for the copies, so that its word covers them.
        last = start + period - 1
        is_cut = broken_end is not None and text[start - 1 : start] in ("", " ")
        return Edit(last, end if is_cut else last + 1 + removed, text[last], 1.0)
    # The end of the word before the loop may match the end of the phrase.
    first = start if text[start - 1 : start] in ("", " ", "\n") else text.index(" ", start) + 1
    kept = first + period - 1
    stop = min(kept + removed, end)
    if broken_end:
        # The decoder ran out of tokens, which shows if the last copy is cut inside a word.
        inside_word = text[end - 1] != " " and _WORD.match(text, end - period) is not None
        if inside_word or "\ufffd" in broken_end[0] or (first == 0 and stop < end):
            return Edit(kept, end + len(broken_end[0].rstrip("\n")))
    if kept + removed > end:  # The last copy ends otherwise, and its ending is the one to keep.
        return Edit(end - removed, end)
    return Edit(kept, stop)
