"""Look words up with some letters unknown, and score a few words with the language model."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple, Protocol

import numpy as np

from shabdseema.arrays import Ints
from shabdseema.compiled import kernel
from shabdseema.decoder.forms import letters_of
from shabdseema.decoder.lexicon import Entries
from shabdseema.decoder.user_words import UserWords
from shabdseema.hindi.alphabets import FOREIGN, LETTERS, NUMBER, Alphabet
from shabdseema.hindi.letters import ANY_LETTER
from shabdseema.lm.ngrams import BOUNDARY, START
from shabdseema.lm.spellings import Spellings
from shabdseema.lm.word_model import UNKNOWN_TOKEN, Language, WordModel, predict

WILDCARD = b"\0"
"""Stands for any letter among a word's codes."""
_UNKNOWN_LETTER_COST = 2.5
"""In nats. About what a model of letters pays for each letter of an unknown word."""
_COMMON_COST = 14.5
"""A common word occurs once in two million words, or more often."""
_DEVANAGARI_WORD = re.compile(f"[{ANY_LETTER}]+")


class Entry(NamedTuple):
    """A word's token in the language model, and the word's cost given that token.

    `codes` are the letters that it was found by, which may be a variant of its `spelling`. A word
    that is not in the lexicon has none.
    """

    spelling: str
    token: int
    cost: float
    codes: bytes = b""


class Vocabulary(Protocol):
    """The model's words, and the user's, of which there may be none."""

    def language(self) -> Language: ...
    def spellings(self) -> Spellings: ...
    def entries(self, alphabet: Alphabet) -> Entries: ...
    def user_words(self, alphabet: Alphabet) -> list[UserWords]: ...


class WordCosts:
    """Costs are negative log-probabilities. Nothing is loaded until it is needed."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._by_length: dict[int, tuple[Ints, Ints]] = {}

    def matches(self, codes: bytes) -> list[Entry]:
        """The words with these letters, the commonest first."""
        entries, unigrams = self._entries, self._vocabulary.language().unigrams
        if len(codes) not in self._by_length:
            chosen = np.flatnonzero(entries.lengths == len(codes)).astype(np.int32)
            self._by_length[len(codes)] = chosen, self._offsets[chosen]
        chosen, offsets = self._by_length[len(codes)]
        for place, code in enumerate(codes):
            if code != WILDCARD[0]:
                fits = entries.codes[offsets + place] == code
                chosen, offsets = chosen[fits], offsets[fits]
        spellings = self._vocabulary.spellings()
        found = [
            Entry(
                spellings[word],
                word if word < len(unigrams) else UNKNOWN_TOKEN,
                cost,
                bytes(letters),
            )
            for word, cost, letters in zip(
                entries.words[chosen].tolist(),
                entries.costs[chosen].tolist(),
                entries.codes[offsets[:, None] + np.arange(len(codes))].tolist(),
                strict=True,
            )
        ]
        return sorted(found, key=self.alone)

    def knows(self, word: str) -> bool:
        return bool(self.matches(codes_of(word)))

    def is_common(self, word: str) -> bool:
        entry = self.entry(word)
        return bool(entry.codes) and self.alone(entry) < _COMMON_COST

    def entry(self, word: str) -> Entry:
        """For any word, number or full stop."""
        if _DEVANAGARI_WORD.fullmatch(word):
            unknown = Entry(word, UNKNOWN_TOKEN, _UNKNOWN_LETTER_COST * (len(word) + 1))
            # A sign with no letter before it would be passed over in the look-up.
            is_whole = unicodedata.category(word[0]) == "Lo"
            return next(iter(self.matches(codes_of(word)) if is_whole else ()), unknown)
        if word.isalnum():
            return Entry(word, NUMBER if word[0].isdigit() else FOREIGN, 0.0)
        return Entry(word, BOUNDARY if len(word) == 1 else UNKNOWN_TOKEN, 0.0)

    def alone(self, entry: Entry) -> float:
        """The cost of a word out of context."""
        return float(self._vocabulary.language().unigrams[entry.token]) + entry.cost

    def of_entries(self, entries: Sequence[Entry]) -> float:
        """The cost of a sentence's opening words. A BOUNDARY among them opens another."""
        tokens = np.array([entry.token for entry in entries], np.int32)
        own = sum(entry.cost for entry in entries)
        return own + _cost_of_tokens(self._vocabulary.language().word_model, tokens)

    def of_words(self, words: Sequence[str]) -> float:
        return self.of_entries([self.entry(word) for word in words])

    @cached_property
    def _entries(self) -> Entries:
        listed = (each.entries for each in self._vocabulary.user_words(LETTERS))
        return sum(listed, self._vocabulary.entries(LETTERS))

    @cached_property
    def _offsets(self) -> Ints:
        return np.cumsum(self._entries.lengths, dtype=np.int32) - self._entries.lengths


@lru_cache(maxsize=1024)
def codes_of(letters: str) -> bytes:
    """The codes that the lexicon has for some letters."""
    return LETTERS.folded(letters_of([letters])[0])


@kernel
def _cost_of_tokens(model: WordModel, tokens: Ints) -> float:
    total, state = 0.0, START
    for token in tokens:
        cost, state = predict(model, state, token)
        total += cost
    return total
