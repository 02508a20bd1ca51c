"""Drop the fillers and stammers of speech, as an editor does."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from shabdseema.files.lexicons import lexicon_rows
from shabdseema.hindi.fillers import is_filler
from shabdseema.hindi.numbers import number_named
from shabdseema.hindi.phrasing import SENTENCE_ENDS, break_strength
from shabdseema.hindi.variants import spelling_variants, variant_key
from shabdseema.segmentation import Word
from shabdseema.writing.lines import Line

_REACH = 5
"""Words in the longest stammer, with the one after it: हम लोग हम लोग गए."""
_HESITATION = re.compile(r"\.{2,}|[,…–—-]")
_END = re.compile(f"[.{''.join(SENTENCE_ENDS)}]")
_BREAKS_OFF = re.compile(r"[–—-]+\s+")
_CONSONANT = re.compile("(?![नव])[क-ह]़?्?")  # न and व are words.
_ENCLOSING = re.compile(r"[\"'“”‘’()\[\]]")


def drop_disfluencies(lines: Sequence[Line]) -> list[Line]:
    """Of a stammer, the last try stays."""
    fluent = (_without(line, _fillers(line)) for line in lines)
    return [_without(line, _stammers(line)) for line in fluent]


def words_to_hold(words: Sequence[Word]) -> int:
    """How many of the last words a stream must hold back, as they may be said again."""
    spoken = [at for at, word in enumerate(words) if not is_filler(word.text)]
    return len(words) - min(spoken[-_REACH:], default=0)


def _fillers(line: Line) -> set[int]:
    words, found = line.words, set()
    for at, word in enumerate(words):
        if word.reason == "glossary" or not is_filler(word.text):
            continue
        before = words[at - 1].after if at else line.opening
        following = words[at + 1].text if at + 1 < len(words) else ""
        is_quoted = _ENCLOSING.match(before[-1:]) and _ENCLOSING.match(word.after)
        is_compound = (before == "-" and at > 0 and at - 1 not in found) or (
            word.after == "-" and following and not is_filler(following)
        )
        if not (is_quoted or is_compound or _is_a_letter(word, following)):
            found.add(at)
    return found


def _is_a_letter(word: Word, following: str) -> bool:
    """खंड अ में, अ आ इ, अ और ब, or an initial."""
    is_named = following in ("आ", "ब", "और") or break_strength("", following) < 0
    return word.text == "अ" and (is_named or word.after.strip() in (".", ")"))


def _stammers(line: Line) -> set[int]:
    words, found = line.words, set[int]()
    for at in reversed(range(len(words) - 1)):
        # In स स सरकार, both starts are of the word that stays.
        following = next(words[it] for it in range(at + 1, len(words)) if it not in found)
        if _is_said_again(words, at, 1) or _is_cut_off(words[at], following, line):
            found.add(at)
        elif _is_said_again(words, at, 2):
            found |= {at, at + 1}
    return found


def _is_said_again(words: Sequence[Word], at: int, length: int) -> bool:
    """A speaker who starts again goes on, so a word must follow the repeat."""
    both, listed = words[at : at + 2 * length + 1], _listed()
    first = both[0].text.lower()
    if first not in listed["opener"] and (length > 1 or first not in listed["follower"]):
        return False
    if len(both) <= 2 * length or not _run_on(both):
        return False
    if length == 1 and both[-1].text in listed["meant-before"]:
        return False
    keys = [variant_key(word.text.lower()) for word in both[:-1]]
    return (
        keys[:length] == keys[length:]
        and not (at and words[at - 1].text in listed["meant-after"])
        and not any(map(_may_be_dictated, both[:length]))
        and not (first == "a" and _may_be_dictated(both[-1]))
    )


def _is_cut_off(word: Word, following: Word, line: Line) -> bool:
    """The search may have repaired the start into some other word, so it is taken as heard."""
    heard = line.utterance.text[word.start : word.end] if word.repaired else word.text
    start = heard.removesuffix("्") or word.text
    if len(start) >= len(following.text) or not following.text.startswith(start):
        return False
    if _may_be_dictated(word) or not _run_on([word, following]):
        return False
    if _CONSONANT.fullmatch(heard):
        return break_strength("", following.text) >= 0  # भाग क का
    is_no_word = (word.repaired or not word.known) and following.known and word.after != "-"
    return is_no_word or bool(_BREAKS_OFF.fullmatch(word.after))


def _run_on(words: Sequence[Word]) -> bool:
    """Whether one speaker says them, with no marks but those of hesitation."""
    marks = _HESITATION.sub("", "".join(word.after for word in words[:-1]))
    return not marks.strip() and len({word.speaker for word in words}) == 1


def _may_be_dictated(word: Word) -> bool:
    text = word.text
    is_code = text[:1].isdigit() or (text.isupper() and text != "I")
    return is_code or word.reason == "glossary" or number_named(text) is not None


def _without(line: Line, dropped: set[int]) -> Line:
    if not dropped:
        return line
    opening, kept = line.opening, list[Word]()
    for at, word in enumerate(line.words):
        if at not in dropped:
            kept.append(word)
        elif kept:
            kept[-1] = replace(kept[-1], after=_joined_gaps(kept[-1], word))
        else:
            opening += _END.sub("", _HESITATION.sub("", word.after)).lstrip()
    return Line(line.utterance, tuple(kept), opening if kept else "")


def _joined_gaps(word: Word, dropped: Word) -> str:
    """The marks of hesitation go with the dropped word, and any others stay."""
    before, after = word.after, _HESITATION.sub("", dropped.after)
    if _END.search(_HESITATION.sub("", before)):
        after = _END.sub("", after)
    if after[:1].strip():
        before = _HESITATION.sub("", before)
    if after.strip():
        return before.rstrip() + after
    if not dropped.after:
        return before.rstrip()
    return before.rstrip() + after if "\n" in after and before[-1:].isspace() else before


@cache
def _listed() -> dict[str, set[str]]:
    kinds: dict[str, set[str]] = {}
    for kind, words in lexicon_rows("stammers.tsv", columns=2):
        kinds.setdefault(kind, set()).update(spelling_variants(words))
    return kinds
