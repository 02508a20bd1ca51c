"""A list of words beside the model's: a small lexicon of its own, so that it is quick to build.

The first pass spots them, with the spelling model standing for all other words.
"""

from collections.abc import Sequence
from math import log

import ahocorasick
import numpy as np

from shabdseema.arrays import Bools, Codes, Floats, Ints, Records
from shabdseema.decoder.forms import matched_forms
from shabdseema.decoder.lattice import UNKNOWN, identities, joined
from shabdseema.decoder.lexicon import Entries, Lexicon, build_lexicon, look_up
from shabdseema.hindi.alphabets import LETTERS, LINE_END, Alphabet
from shabdseema.hindi.variants import variant_key
from shabdseema.lm.word_model import UNKNOWN_TOKEN, Language

CountedWords = Sequence[tuple[str, float | None]]

# The listed words share the probability of unknown words, within these costs.
_LEAST_COST, _MOST_COST = 6.0, 10.0
_SHORTEST_PROTECTED = 4
"""A shorter word occurs by chance inside too many others to overrule the scorer."""
_PROTECTION = 1.0
_EDIT_SHARE, _EDIT_SLOPE = 0.3, 0.3
"""A near miss of a listed word is likelier than its edits say. A far one would be a wrong name."""
_SHORTEST_VARIANT, _MOST_VARIANT_EDITS, _LEAST_VARIANT_COST = 5, 4.5, 11.0
_PREFERENCE = 1.0
"""A listed word that the model knows as well is at least this much likelier, in nats."""


class UserWords:
    """The words take the numbers from `first_number` on. A phrase is one word, or its parts."""

    def __init__(
        self,
        words: CountedWords,
        first_number: int,
        alphabet: Alphabet,
        language: Language,
        known: Lexicon,
        *,
        joins_phrases: bool = True,
    ) -> None:
        self.numbers = range(first_number, first_number + len(words))
        counts = np.array([count or 1 for _, count in words])
        costs = np.log(counts.sum() / counts).clip(_LEAST_COST, _MOST_COST).tolist()
        texts = [word for word, _ in words]
        listed = [
            (codes, number, cost - log(weight))
            for number, cost, forms in zip(
                self.numbers, costs, _forms(texts, alphabet, joins_phrases), strict=True
            )
            for codes, weight in forms
        ]
        self.entries = Entries.of(listed)
        self.usual_forms = self.entries.usual_forms(self.numbers)
        self.lexicon = build_lexicon(self.entries, language.unigrams)
        self._automaton = ahocorasick.Automaton(ahocorasick.STORE_LENGTH)
        for codes, _, _ in listed:
            if len(codes) >= _SHORTEST_PROTECTED:
                self._automaton.add_word(codes.decode("latin-1"))
        self._automaton.make_automaton()

        self._tokens = _known_as(texts, self.entries, first_number, alphabet, language, known)
        as_listed = language.unigrams[UNKNOWN_TOKEN] + np.array(costs, np.float32)
        as_known = np.minimum(as_listed - language.unigrams[self._tokens], -_PREFERENCE)
        self._discounts = (np.array(costs) - as_known) * (self._tokens != UNKNOWN_TOKEN)

    def protect(self, codes: Codes, odds: Floats, may_part: Bools, spaced: Bools) -> None:
        """Change the scorer's `odds` so that it favours the words, which it has never seen."""
        if not len(self._automaton):
            return
        hits = self._automaton.iter(codes.tobytes().decode("latin-1"))
        for last, length in sorted(hits, key=lambda hit: hit[1]):
            start, end = last + 1 - length, last + 1
            if may_part[start] and may_part[end]:
                inside = slice(start + 1, end)
                np.minimum(odds[inside], -_PROTECTION, out=odds[inside], where=~spaced[inside])
                odds[[start, end]] = np.maximum(odds[[start, end]], _PROTECTION)

    def among(self, edges: Records, spotted: Records, *, is_trusted: bool) -> Records:
        """`edges`, with the `spotted` ones that fit between them, in the order of their ends.

        A word that the model knows too keeps its place in the language model.
        """
        spotted = spotted[spotted["word"] >= self.numbers.start]
        if not len(spotted):
            return edges
        fits = np.isin(spotted["start"], edges["start"]) & np.isin(spotted["end"], edges["end"])
        spotted = spotted[fits]
        index = spotted["word"] - self.numbers.start
        spotted["token"], spotted["above_best"] = self._tokens[index], 0
        spotted["form_cost"] -= self._discounts[index]
        density = spotted["edit_cost"] / (spotted["end"] - spotted["start"])
        spotted["edit_cost"] *= _EDIT_SHARE + _EDIT_SLOPE * density
        if is_trusted:
            self._take_variants_places(spotted, edges)
        is_twin = np.isin(identities(edges, "word"), identities(spotted, "token"))
        # What is spelt exactly like a listed word is no unknown one.
        exact = spotted[spotted["edit_cost"] == 0]
        exact["word"] = UNKNOWN
        is_twin |= np.isin(identities(edges, "word"), identities(exact, "word"))
        return joined(edges[~is_twin], spotted)

    def _take_variants_places(self, spotted: Records, edges: Records) -> None:
        """An uncommon word is taken for a listed one's variant, unless it is a nearer repair."""
        is_long = spotted["end"] - spotted["start"] >= _SHORTEST_VARIANT
        near = np.flatnonzero(is_long & (spotted["edit_cost"] < _MOST_VARIANT_EDITS))
        is_uncommon = self.lexicon.unigrams[edges["token"]] > _LEAST_VARIANT_COST
        uncommon = edges[is_uncommon]
        # Of the words over one span, the one that the first pass liked best comes last.
        uncommon = uncommon[np.argsort(-uncommon["above_best"], kind="stable")]
        rivals = dict(
            zip(
                uncommon[["start", "end"]].tolist(),
                uncommon[["token", "edit_cost"]].tolist(),
                strict=True,
            )
        )
        for at, span in zip(near.tolist(), spotted[near][["start", "end"]].tolist(), strict=True):
            token, edits = rivals.get(span, (None, 0))
            if token is not None and 0 < spotted["edit_cost"][at] <= (edits or np.inf):
                spotted["token"][at] = token
                spotted["form_cost"][at] = min(spotted["form_cost"][at], -_PREFERENCE)


def _forms(
    texts: Sequence[str], alphabet: Alphabet, joins_phrases: bool
) -> list[list[tuple[bytes, float]]]:
    phrases = [text.split() for text in texts]
    of_parts = iter(matched_forms([part for parts in phrases for part in parts], alphabet))
    forms = []
    for parts in phrases:
        own = [next(of_parts) for _ in parts]
        if joins_phrases and len(own) > 1:
            forms.append([(b"".join(each[0][0] for each in own), 1.0)])
        else:
            forms.append([form for each in own for form in each])
    return forms


def _known_as(
    texts: Sequence[str],
    entries: Entries,
    first_number: int,
    alphabet: Alphabet,
    language: Language,
    known: Lexicon,
) -> Ints:
    """For each listed word, the model's token for the same word, or UNKNOWN_TOKEN."""
    starts = np.r_[0, np.cumsum(entries.lengths, dtype=np.intp)]
    boundaries, found = np.zeros(starts[-1] + 1, np.bool_), np.full(starts[-1] + 1, -1, np.int32)
    boundaries[starts] = True
    look_up(known, np.append(entries.codes, np.uint8(LINE_END)), boundaries, found)
    tokens = np.full(len(texts), UNKNOWN_TOKEN, np.int32)
    for number, word in zip(entries.words.tolist(), found[starts[:-1]].tolist(), strict=True):
        if word >= 0 and " " not in (text := texts[number - first_number]):
            spelt = language.spellings[word]
            # The same phonemes may be another word.
            if alphabet is LETTERS or spelt == text or variant_key(spelt) == variant_key(text):
                tokens[number - first_number] = word
    return tokens
