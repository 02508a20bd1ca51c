"""What one recogniser makes of some speech, laid out along its sounds."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, groupby
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Ints
from shabdseema.hindi.alphabets import PHONEMES
from shabdseema.hindi.numbers import negation_words, number_named
from shabdseema.hindi.pronunciation import pronounce
from shabdseema.hindi.variants import standard_key
from shabdseema.hindi.verbalisation import verbalise
from shabdseema.segmentation import Word

WORD_END = b"\xff"
"""Closes each word's sounds, so that an alignment prefers to match the words' edges."""
_DIGIT = re.compile(r"\d")


class Vote(NamedTuple):
    """A word for the sounds `start:end`. A run of number words is one, so it is never mixed."""

    words: tuple[Word, ...]
    key: str
    sounds: bytes
    start: int
    end: int
    probability: float
    is_guarded: bool

    def moved(self, shift: int) -> "Vote":
        return self._replace(start=self.start + shift, end=self.end + shift)


@dataclass(frozen=True, slots=True)
class Voice:
    """The votes of `best` tile its sounds. `others` are in the order of their starts."""

    best: Sequence[Vote] = ()
    others: Sequence[Vote] = ()

    @classmethod
    def of(cls, words: Sequence[Word], runners_up: Sequence[Word] = ()) -> "Voice":
        best: list[Vote] = []
        for run in _runs(words):
            keys, sounds = zip(*(_said(word.text) for word in run), strict=True)
            start, heard = best[-1].end if best else 0, b"".join(sounds)
            chance, guarded = min(word.confidence for word in run), is_guarded(run[0].text)
            best.append(
                Vote(run, " ".join(keys), heard, start, start + len(heard), chance, guarded)
            )
        return cls(best, sorted(_placed(runners_up, best), key=_start) if best else ())

    @classmethod
    def joined(cls, voices: Sequence["Voice"]) -> "Voice":
        shifts = list(zip(voices, accumulate(map(len, voices), initial=0), strict=False))
        return cls(
            [vote.moved(shift) for voice, shift in shifts for vote in voice.best],
            [vote.moved(shift) for voice, shift in shifts for vote in voice.others],
        )

    def __len__(self) -> int:
        return self.best[-1].end if self.best else 0

    @property
    def sounds(self) -> bytes:
        return b"".join([vote.sounds for vote in self.best])

    @property
    def words(self) -> list[Word]:
        return [word for vote in self.best for word in vote.words]

    def word_edges(self) -> Ints:
        """Where each word begins among the sounds, and where the last ends."""
        return np.cumsum([0, *(len(_said(word.text)[1]) for word in self.words)], dtype=np.int32)

    def part(self, first: int, after: int) -> "Voice":
        """The best votes `first:after`, and the others that lie within them."""
        if not (best := self.best[first:after]):
            return Voice()
        start, end = best[0].start, best[-1].end
        others = self.others[
            slice(*(bisect_left(self.others, at, key=_start) for at in (start, end)))
        ]
        return Voice(
            [vote.moved(-start) for vote in best],
            [vote.moved(-start) for vote in others if vote.end <= end],
        )


def is_guarded(word: str) -> bool:
    """A number or a negation, whose change would turn the meaning unnoticed."""
    return _is_number(word) or word in negation_words()


def _start(vote: Vote) -> int:
    return vote.start


def _is_number(word: str) -> bool:
    return bool(_DIGIT.search(word) or number_named(word))


def _runs(words: Iterable[Word]) -> Iterator[tuple[Word, ...]]:
    for are_numbers, group in groupby(words, lambda word: _is_number(word.text)):
        run = tuple(group)
        yield from [run] if are_numbers else zip(run)


@lru_cache(maxsize=1 << 14)
def _said(word: str) -> tuple[str, bytes]:
    """What all the ways to write a word have in common, and its sounds."""
    spoken = verbalise(word) or [word]
    sounds = (PHONEMES.folded(pronounce(each)) or each.lower().encode() for each in spoken)
    key = " ".join(map(standard_key, spoken)).lower()
    return key, b"".join([each + WORD_END for each in sounds])


def _placed(runners_up: Sequence[Word], best: Sequence[Vote]) -> Iterator[Vote]:
    """A word's sounds are taken to be spread evenly over the text that it was read from."""
    in_text = [at for vote in best for at in (vote.words[0].start, vote.words[-1].end)]
    in_sounds = [at for vote in best for at in (vote.start, vote.end)]
    spans = np.interp([(word.start, word.end) for word in runners_up], in_text, in_sounds)
    for word, (start, end) in zip(runners_up, spans.round().astype(int).tolist(), strict=True):
        if start < end:
            yield Vote(
                (word,), *_said(word.text), start, end, word.confidence, is_guarded(word.text)
            )
