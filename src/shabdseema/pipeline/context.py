"""What a first reading of a recording tells the second about each of its lines."""

from dataclasses import dataclass, replace

import numpy as np

from shabdseema.arrays import Bools, Floats, Ints, Records

_CACHE_SHARE = 0.1
"""How often a word is one that the recording has elsewhere, beyond what its unigram predicts."""
_PRIOR_WORDS = 200


@dataclass(frozen=True, slots=True)
class RecordingWords:
    """How often the recording has each word, counted by confidence."""

    counts: Floats
    unigrams: Floats
    total: float
    first_name: int  # from this number on, the words are those that the lexicon lacks


@dataclass(frozen=True, slots=True)
class Verdict:
    """On a recording's recogniser: its share of wrong letters, and of words the lexicon lacks."""

    error_rate: float
    unknown_share: float

    @property
    def is_fluent(self) -> bool:
        """Most of its errors, however few, are real words."""
        return self.error_rate > 2 * self.unknown_share


@dataclass(frozen=True, slots=True)
class Context:
    """Each array has an element for each symbol."""

    neighbours: Records  # at a line's end, the words on either side of the line
    first_words: Ints  # the word that the first reading had here
    first_confidences: Floats
    was_left: Bools  # the first reading did not repair the word here
    words: RecordingWords
    verdict: Verdict | None  # if the recording has enough spaced text for one

    def __getitem__(self, chosen: slice | Bools) -> "Context":
        return replace(
            self,
            neighbours=self.neighbours[chosen],
            first_words=self.first_words[chosen],
            first_confidences=self.first_confidences[chosen],
            was_left=self.was_left[chosen],
        )

    def counts_elsewhere(self, edges: Records) -> Floats:
        """How often each edge's word is said in other places. No word may vouch for itself."""
        words, middles = edges["word"], (edges["start"] + edges["end"] - 1) // 2
        is_as_heard = (words >= self.words.first_name) & (edges["edit_cost"] == 0)
        own = self.first_confidences[middles] * (is_as_heard | (self.first_words[middles] == words))
        return np.asarray((self.words.counts.take(words, mode="clip") - own).clip(0))

    def log_boosts(self, edges: Records) -> Floats:
        """Of mixing the recording's words into the unigrams: log(1 + share * cache / unigram)."""
        cache = self.counts_elsewhere(edges) / np.float32(self.words.total + _PRIOR_WORDS)
        surprise = np.exp(self.words.unigrams[edges["token"]])
        return np.asarray(np.log1p(np.float32(_CACHE_SHARE) * cache * surprise))
