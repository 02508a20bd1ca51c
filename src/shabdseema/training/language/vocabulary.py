"""Group the forms of a corpus and of word lists into words, and list what each is matched as."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import log

import numpy as np

from shabdseema.arrays import Doubles, Ints, totals
from shabdseema.decoder.forms import matched_forms
from shabdseema.decoder.lexicon import Entries
from shabdseema.hindi.alphabets import FIRST_NATIVE, FULL_STOP, Alphabet
from shabdseema.hindi.spelling_errors import is_well_formed
from shabdseema.hindi.variants import variant_key
from shabdseema.lm.word_model import SENTENCE_BOUNDARY, UNKNOWN_TOKEN
from shabdseema.training.language.corpus import Corpus
from shabdseema.training.language.misspellings import misspellings

_LEAST_SHARE = 0.1
"""No accepted spelling is held to be rarer than this, or it would be repaired as an error."""


@dataclass(frozen=True, slots=True)
class Vocabulary:
    """Words from the commonest down, numbered as the language model's tokens."""

    spellings: list[dict[str, float]]  # of each word, with their shares, commonest first
    token_of: Mapping[str, int]  # each form's; a misspelling has that of the word that was meant

    @classmethod
    def of(cls, counts: Mapping[str, float], meant: Mapping[str, str]) -> "Vocabulary":
        """`counts` are of well-formed spellings. `meant` maps misspellings to some of those."""
        by_key: defaultdict[str, dict[str, float]] = defaultdict(dict)
        for form, count in counts.items():
            by_key[variant_key(form)][form] = count
        words = sorted(by_key.values(), key=lambda forms: (-sum(forms.values()), min(forms)))
        token_of = {
            form: token for token, forms in enumerate(words, FIRST_NATIVE) for form in forms
        }
        token_of |= {form: token_of[word] for form, word in meant.items()}
        return cls([{} for _ in range(FIRST_NATIVE)] + [_shares(word) for word in words], token_of)

    def __len__(self) -> int:
        return len(self.spellings)

    @property
    def usual_spellings(self) -> list[str]:
        return [next(iter(spellings), "") for spellings in self.spellings]

    def tokens(self, corpus: Corpus) -> Ints:
        table = np.array(
            [self.token_of.get(form, UNKNOWN_TOKEN) for form in corpus.forms], np.int32
        )
        table[:FIRST_NATIVE] = np.arange(FIRST_NATIVE)
        table[FULL_STOP] = SENTENCE_BOUNDARY
        return table[corpus.tokens]

    def by_token(self, counts: Mapping[str, float]) -> Doubles:
        """Sum the counts of forms over each word."""
        known = [form for form in counts if form in self.token_of]
        tokens = np.array([self.token_of[form] for form in known], np.int32)
        return totals(tokens, np.array([counts[form] for form in known]), len(self))

    def entries(self, alphabet: Alphabet) -> Entries:
        return Entries.of(list(self.forms(alphabet)))

    def forms(self, alphabet: Alphabet) -> Iterator[tuple[bytes, int, float]]:
        """The folded symbols of each form, its word, and its cost given the word."""
        spellings = [spelling for word in self.spellings for spelling in word]
        forms_of = iter(matched_forms(spellings, alphabet))
        for word, shares in enumerate(self.spellings):
            weights: dict[bytes, float] = {}
            usual = next(iter(shares.values()), 1.0)
            for share in shares.values():
                for codes, weight in next(forms_of):
                    weight *= max(share / usual, _LEAST_SHARE)
                    weights[codes] = max(weights.get(codes, 0), weight)
            yield from ((codes, word, -log(weight)) for codes, weight in weights.items())


def build_vocabulary(corpus: Corpus, listed: Mapping[str, float]) -> Vocabulary:
    """The words of the corpus and of the lists, without likely misspellings."""
    counts = Counter(listed)
    counts.update(dict(zip(corpus.forms, corpus.counts().tolist(), strict=True)))
    forms = [form for form, count in counts.items() if count and is_well_formed(form)]
    meant = misspellings(corpus, forms)
    return Vocabulary.of({form: counts[form] for form in forms if form not in meant}, meant)


def _shares(counts: Mapping[str, float]) -> dict[str, float]:
    total = sum(counts.values())
    return {form: counts[form] / total for form in sorted(counts, key=lambda form: -counts[form])}
