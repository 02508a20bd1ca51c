"""The steps that make the part, and the odds that tell Roman Hindi from English."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain
from math import log
from pathlib import Path

from shabdseema.errors import InputError, MissingExtraError
from shabdseema.hindi.alphabets import LETTERS
from shabdseema.models.store import Part
from shabdseema.roman.model import ODDS_STEP, RomanModel, Table, listed_spellings
from shabdseema.training.roman.alignment import align
from shabdseema.training.roman.habits import train_typing
from shabdseema.training.roman.pairs import (
    Pair,
    by_word,
    everyday_pairs,
    paired_words,
    read_sources,
    standardised,
    votes_of,
)
from shabdseema.training.roman.style import capitalised_words, train_style

_FEWEST_PAIRS = 100
_ENGLISH_VOTES = 2
_EVERYDAY_SHARE, _LEAST_EVERYDAY_VOTES = 0.15, 3
_FOREIGN = {"en": 0.86} | dict.fromkeys(("es", "fr", "de", "it", "pt", "id", "tr"), 0.02)
_ENGLISH_WORDS, _OTHER_WORDS = 40_000, 3000
_RAREST, _RAREST_EVERYDAY = 2e-7, 2e-5
_LOAN_SHARE = 0.2
_SHORTEST_LOAN, _RAREST_LOAN, _MOST_LOAN_ODDS = 4, 3e-6, 2.0
"""A loan says little of its sentence, however often the training text has it."""
_COMMONEST_LOAN = 3e-4
"""English words that are commoner than this are mostly function words, which few borrow."""


def train_roman(paths: Sequence[Path]) -> Part:
    """The same files always give the same part."""
    sources = read_sources(paths)
    odds = _hindi_odds([typed for _, typed in sources.sentences], sources.unpaired)
    used = votes_of(chain.from_iterable(map(paired_words, sources.sentences)))
    listed = votes_of(sources.words)
    english = Counter(dict.fromkeys(votes_of(sources.english), _ENGLISH_VOTES))
    if len(votes := used + listed + english) < _FEWEST_PAIRS:
        raise InputError(f"give {_FEWEST_PAIRS} words or more with their Roman forms", paths[0])
    _add_everyday_forms(votes)
    standard = [standardised(each) for each in (used, listed, english)]
    alignments = align(list(dict.fromkeys(chain(votes, *standard))))
    typing = train_typing({p: n for p, n in votes.items() if p in alignments}, alignments, used)
    style = train_style(alignments, standard, capitalised_words(sources, alignments))
    return RomanModel.of(typing, style, odds).to_part()


def _add_everyday_forms(votes: Counter[Pair]) -> None:
    of_word = by_word(votes)
    for pair in everyday_pairs():
        share = _EVERYDAY_SHARE * sum(of_word[LETTERS.folded(pair[0])].values())
        votes[pair] = max(votes[pair], round(share), _LEAST_EVERYDAY_VOTES)


def _hindi_odds(sentences: Sequence[str], unpaired: Sequence[str]) -> Table:
    """log P(word | Roman Hindi) / P(word | English, or another language in Latin letters)."""
    try:
        import wordfreq
    except ImportError:
        raise MissingExtraError.named("train") from None

    foreign: defaultdict[str, float] = defaultdict(float)
    hindi: defaultdict[str, float] = defaultdict(float)
    for language, share in _FOREIGN.items():
        frequencies = wordfreq.get_frequency_dict(language, "best" if language == "en" else "small")
        for word in list(frequencies)[: _ENGLISH_WORDS if language == "en" else _OTHER_WORDS]:
            foreign[word.replace("'", "")] += share * frequencies[word]
            if language == "en":
                loan = min(frequencies[word], _COMMONEST_LOAN**2 / frequencies[word])
                hindi[word.replace("'", "")] += _LOAN_SHARE * loan
    for lines in (sentences, unpaired):
        counts = Counter(re.findall("[a-z]+", " ".join(lines).lower().replace("'", "")))
        total = counts.total()
        for word, count in counts.items():
            hindi[word] += 0.4 * (count - 0.75) / total
    for forms in listed_spellings().values():
        for form in map(str.lower, forms):
            hindi[form] = max(hindi[form], _RAREST_EVERYDAY)
    for word, share in wordfreq.get_frequency_dict("en").items():
        if len(word) >= _SHORTEST_LOAN and share >= _RAREST_LOAN and word in hindi:
            hindi[word] = min(hindi[word], _MOST_LOAN_ODDS * share)
    odds = {
        word.encode(): round(log((hindi[word] + _RAREST) / (foreign[word] + _RAREST)) / ODDS_STEP)
        for word in sorted(hindi.keys() | foreign.keys())
        if word.isascii() and word.isalpha()
    }
    return Table.of({word: min(max(steps, -127), 127) for word, steps in odds.items()})
