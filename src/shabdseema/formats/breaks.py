"""Where a transcript may be broken for a reader: between cues, lines or paragraphs."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from shabdseema.formats.written_words import REVIEW_MARK, TimedWord
from shabdseema.hindi.abbreviations import binds_forward, is_abbreviation
from shabdseema.hindi.counts import are_one_amount
from shabdseema.hindi.letters import ANY_LETTER
from shabdseema.hindi.phrasing import SENTENCE_ENDS, break_strength
from shabdseema.utterance import PAUSE_SECONDS

LONG_PAUSE_SECONDS = 2.0
"""No phrase spans a silence this long."""

_CLOSERS = "\"'”’)]"
_MARKS = ",;:.?!।॥|"
_DEVANAGARI = re.compile(f"[{ANY_LETTER}]")
_ROMAN_WORD = re.compile("[A-Za-z]+")
# The strengths before a postposition or an auxiliary, and after a sentence's last verb.
_DEPENDENT, _FINITE_VERB = -4.0, 1.5


class Gap(NamedTuple):
    """What lies between two words. No break may part bound ones: डॉ. शर्मा, घर में, 12 हज़ार."""

    silence: float
    strength: float
    is_bound: bool
    ends_sentence: bool
    follows_verb: bool
    changes_speaker: bool


def gaps(words: Sequence[TimedWord]) -> Iterator[Gap]:
    texts = ["", *map(_in_hindi, words)]
    for at, (word, following) in enumerate(pairwise(words)):
        previous, text, next_text = texts[at : at + 3]
        is_short_form = is_abbreviation(text, previous, next_text)
        is_title = binds_forward(text, previous, next_text)
        is_title |= is_short_form and next_text[0].isdigit() and not previous[-1:].isdigit()
        text = (text[:-1] if is_short_form else text.rstrip(_CLOSERS)) or text
        has_mark = text[-1] in _MARKS
        silence = max(round(following.start_time - word.end_time, 6), 0)
        follows_verb = not has_mark and break_strength(text, "") >= _FINITE_VERB
        # After a sentence, पर is "but" and जी is "yes".
        is_apart = follows_verb and (word.ends_utterance or silence >= PAUSE_SECONDS)
        depends = break_strength("", next_text.strip(_MARKS + _CLOSERS)) <= _DEPENDENT
        is_phrase = not has_mark and ((depends and not is_apart) or are_one_amount(text, next_text))
        is_tail = following.continues or not next_text.strip(_MARKS + _CLOSERS)
        is_bound = is_tail or ((is_title or is_phrase) and silence < LONG_PAUSE_SECONDS)
        is_end = text.endswith((*SENTENCE_ENDS, ".")) and not text.endswith("..")
        yield Gap(
            silence,
            break_strength(text, next_text),
            is_bound,
            is_end and not is_bound,
            follows_verb,
            changes_speaker(word, following),
        )


def changes_speaker(word: TimedWord, following: TimedWord) -> bool:
    return following.speaker is not None and following.speaker != word.speaker


def _in_hindi(word: TimedWord) -> str:
    """A word in Roman letters is looked up as it was heard, with the marks that it has now."""
    text = word.text.replace(REVIEW_MARK, "") or word.text
    if _DEVANAGARI.search(word.heard) and (roman := _ROMAN_WORD.search(text)):
        return text[: roman.start()] + word.heard.strip(_MARKS + _CLOSERS) + text[roman.end() :]
    return text
