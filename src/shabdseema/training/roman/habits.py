"""Learn how words are typed, as n-grams of graphones (Bisani and Ney, 2008)."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from math import log1p

import numpy as np

from shabdseema.arrays import Codes
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS
from shabdseema.lm.ngrams import BOUNDARY, Ngrams
from shabdseema.roman.model import LONGEST_SIDE, VOTE_STEP, Table, Typing, keys_of
from shabdseema.training.language.ngrams import estimate
from shabdseema.training.roman.alignment import Alignment, has_schwa
from shabdseema.training.roman.pairs import Pair, by_word, everyday_pairs

_FEWEST_USES = 4
"""A graphone must be in so many pairs."""
_LEAST_COUNTS = (1, 1, 2, 2)
_CLIPPED_WEIGHT, _LITERAL_WEIGHT = 0.1, 0.05


def train_typing(
    votes: Mapping[Pair, float], alignments: Mapping[Pair, Alignment], used: Mapping[Pair, float]
) -> Typing:
    """`used` has the votes of running text alone."""
    examples = [
        (_graphones(pair[0], chunks), weight * count**0.5)
        for pair, count in votes.items()
        for chunks, weight in _habits(pair[0], alignments[pair], used.get(pair, 0))
    ]
    uses = Counter(chain.from_iterable(graphones for graphones, _ in examples))
    inventory = {graphone for graphone, count in uses.items() if count >= _FEWEST_USES}
    inventory.update(
        *(_graphones(p[0], alignments[p]) for p in everyday_pairs() if p in alignments)
    )
    inventory = {(letters, typed) for letters, typed in inventory if len(letters) <= LONGEST_SIDE}
    # With these, every word has a spelling. The first stands for BOUNDARY.
    inventory |= {(b"", "")} | {(bytes([code]), "") for code in range(FIRST_NATIVE, len(LETTERS))}
    ranked = sorted(inventory, key=lambda graphone: (any(graphone), -uses[graphone], graphone))
    token = {graphone: number for number, graphone in enumerate(ranked)}
    examples = [example for example in examples if inventory.issuperset(example[0])]
    weights = [weight for _, weight in examples]
    tokens = [[token[graphone] for graphone in graphones] for graphones, _ in examples]
    words = [LETTERS.folded(b"".join(side for side, _ in graphones)) for graphones, _ in examples]
    of_word = by_word(votes)
    seen = [(typed.encode(), word, n) for word in of_word for typed, n in of_word[word].items()]
    forms, form_words = keys_of(row[0] for row in seen), keys_of(row[1] for row in seen)
    order = forms.argsort(kind="stable")
    return Typing(
        _ngrams(tokens, weights, len(ranked)),
        _padded([letters for letters, _ in ranked]),
        _padded([typed.encode() for _, typed in ranked]),
        _ngrams(words, weights, len(LETTERS)),
        Table.of({word: _vote_steps(sum(forms.values())) for word, forms in of_word.items()}),
        forms[order],
        form_words[order],
        np.array([_vote_steps(count) for _, _, count in seen], np.uint8)[order],
    )


def _vote_steps(votes: float) -> int:
    return min(round(log1p(votes) / VOTE_STEP), 255)


def _habits(letters: bytes, chunks: Alignment, uses: float) -> Iterator[tuple[Alignment, float]]:
    """A word as it was typed, and a common one also as messages clip it: bhut and bht for bahut."""
    yield chunks, 1.0
    if uses >= 2:
        clipped = tuple(
            chunk.removesuffix("a") if LETTERS.is_consonant[letter] else chunk
            for letter, chunk in zip(letters, chunks, strict=True)
        )
        bare = tuple(
            "" if LETTERS.is_vowel[letter] and 0 < at < len(letters) - 1 else chunk
            for at, (letter, chunk) in enumerate(zip(letters, clipped, strict=True))
        )
        literal = tuple(
            chunk + "a" * (has_schwa(letters, at) and chunk[-1:] not in "aeiou")
            for at, chunk in enumerate(chunks)
        )
        if literal != chunks:
            yield literal, _LITERAL_WEIGHT
        if clipped != chunks:
            yield clipped, _CLIPPED_WEIGHT
        if bare != clipped and uses >= 4:
            yield bare, _CLIPPED_WEIGHT / 3


def _graphones(letters: bytes, chunks: Alignment) -> list[Pair]:
    """A letter for which nothing was typed joins the graphone before it."""
    graphones: list[Pair] = []
    for letter, chunk in zip(letters, chunks, strict=True):
        if graphones and not (chunk and graphones[-1][1]):
            graphones[-1] = graphones[-1][0] + bytes([letter]), graphones[-1][1] + chunk
        else:
            graphones.append((bytes([letter]), chunk))
    return graphones


def _ngrams(words: Sequence[Sequence[int]], weights: Sequence[float], size: int) -> Ngrams:
    tokens = np.fromiter(chain.from_iterable((*word, BOUNDARY) for word in words), np.int32)
    each = np.repeat(np.array(weights, np.float32), [len(word) + 1 for word in words])
    return estimate(
        tokens, each, np.full(size, 1 / size), prior_share=0.001, least_counts=_LEAST_COUNTS
    )


def _padded(sides: Sequence[bytes]) -> Codes:
    return np.array([list(side.ljust(LONGEST_SIDE, b"\0")) for side in sides], np.uint8)
