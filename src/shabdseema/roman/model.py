"""What is learned of Roman Hindi: the part `roman`.

It knows words by their letters alone, so it serves with any lexicon and language model. Its
figures for single words lie under the words' checksums, so it holds no list of them.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Codes, Ints
from shabdseema.compiled import inner_kernel
from shabdseema.files.lexicons import lexicon_rows
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS
from shabdseema.lm.ngrams import Ngrams, SignedBytes, vocabulary_size
from shabdseema.lm.packing import ngrams_from_part, ngrams_to_arrays
from shabdseema.models.store import Part, require

LONGEST_SIDE = 4
"""A graphone has at most so many symbols of each script."""
VOTE_STEP = 0.1
"""Votes are stored as log(1 + votes), in this unit."""
ODDS_STEP = 0.1
CONTEXT_BITS = 16
CLASSIFIED_OPTIONS = 8
"""The classifier chooses among so many of a letter's options, which are the commonest."""
LOWER_CASE, CAPITALISED, CAPITALS = range(3)

Keys = NDArray[np.uint32]
_SYMBOLS = 128
_TYPED = range(ord("a"), ord("z") + 1)


class Table(NamedTuple):
    """A number for each of some byte strings, under their CRC-32s in order."""

    keys: Keys
    values: Ints

    @classmethod
    def of(cls, values: Mapping[bytes, int]) -> "Table":
        keys, firsts = np.unique(keys_of(values), return_index=True)
        return cls(keys, np.fromiter(values.values(), np.int32)[firsts])

    @classmethod
    def from_part(cls, part: Part, name: str, dtype: type[np.integer[Any]]) -> "Table":
        keys = part.array(f"{name}.keys", np.uint32, None)
        require(len(keys) and (keys[1:] > keys[:-1]).all(), f"'{name}' is out of order")
        return cls(keys, part.array(f"{name}.values", dtype, len(keys)).astype(np.int32))

    def arrays(self, name: str, dtype: type[np.integer[Any]]) -> dict[str, NDArray[Any]]:
        return {f"{name}.keys": self.keys, f"{name}.values": self.values.astype(dtype)}

    def get(self, strings: Iterable[bytes], default: int) -> Ints:
        keys = keys_of(strings)
        places = self.keys.searchsorted(keys).clip(max=len(self.keys) - 1)
        return np.where(self.keys[places] == keys, self.values[places], np.int32(default))


def keys_of(strings: Iterable[bytes]) -> Keys:
    return np.fromiter(map(crc32, strings), np.uint32)


@inner_kernel
def first_place(keys: Keys, key: int) -> int:
    """Where a key first stands among sorted ones, or would stand."""
    low, count = 0, len(keys)
    while count > 1:
        half = count >> 1
        low += half * int(keys[low + half - 1] < key)
        count -= half
    return low


@inner_kernel
def value_at(table: Table, key: int) -> int:
    """The value under a key, or 0."""
    place = first_place(table.keys, key)
    return int(table.values[place]) if table.keys[place] == key else 0


class Transducer(NamedTuple):
    """The graphones, in a trie of the side that is read. Node 0 is its root."""

    ngrams: Ngrams  # of graphones
    branches: Ints  # [node, symbol]: the child, or 0
    firsts: Ints  # node n has graphones[firsts[n]:firsts[n + 1]]
    graphones: Ints  # the commonest first
    written: Codes  # [graphone, place]: the other side, padded with zeros

    @classmethod
    def of(cls, ngrams: Ngrams, read: Codes, written: Codes) -> "Transducer":
        sides = [bytes(side).rstrip(b"\0") for side in read]
        prefixes = sorted({side[:length] for side in sides for length in range(len(side) + 1)})
        node_of = {prefix: node for node, prefix in enumerate(prefixes)}
        branches = np.zeros((len(prefixes), _SYMBOLS), np.int32)
        for prefix in prefixes[1:]:
            branches[node_of[prefix[:-1]], prefix[-1]] = node_of[prefix]
        nodes = np.array([node_of[side] for side in sides])
        graphones = nodes.argsort(kind="stable").astype(np.int32)
        firsts = nodes[graphones].searchsorted(np.arange(len(prefixes) + 1)).astype(np.int32)
        return cls(ngrams, branches, firsts, graphones, written)


class Typing(NamedTuple):
    """How words are typed. A graphone is some Devanagari letters with the Roman ones for them.

    P(typed | word) is the graphones' probability over the letters', and is mixed with the votes.
    """

    graphones: Ngrams
    letters: Codes  # [graphone, place], padded with zeros
    typed: Codes  # the same, in ASCII
    prior: Ngrams  # of the folded letters of the same words
    word_votes: Table  # for a word's folded letters: how often it was seen typed
    forms: Keys  # of typed forms, in order, each as often as it has words
    form_words: Keys
    form_votes: Codes


class Style(NamedTuple):
    """How words are spelt: a choice among the `options` of each of their letters."""

    options: list[list[str]]
    places: Table  # for the folded letters of a word that was seen, where in `steps` it stands
    steps: Codes  # each such word's case, and then its choices
    weights: SignedBytes  # [hashed context, option]: a classifier of the other words' letters
    english: Table  # 1 for the English spelling of a loan or a name


@dataclass(frozen=True, eq=False)
class RomanModel:
    typing: Typing
    style: Style
    hindi_odds: Table  # for a typed word, the log-odds of Roman Hindi against other languages
    reading: Transducer
    writing: Transducer
    spelt: dict[str, str] = field(default_factory=dict)  # the words that were written lately

    @classmethod
    def of(cls, typing: Typing, style: Style, hindi_odds: Table) -> "RomanModel":
        reading = Transducer.of(typing.graphones, typing.typed, typing.letters)
        writing = Transducer.of(typing.graphones, LETTERS.fold[typing.letters], typing.typed)
        return cls(typing, style, hindi_odds, reading, writing)

    @classmethod
    def from_part(cls, part: Part) -> "RomanModel":
        graphones, prior = (_ngrams(part, name) for name in ("graphones", "prior"))
        shape = vocabulary_size(graphones), LONGEST_SIDE
        letters, typed = (part.array(name, np.uint8, *shape) for name in ("letters", "typed"))
        require(vocabulary_size(prior) == len(LETTERS), "it spells in another alphabet")
        is_sound = np.isin(letters, [0, *range(FIRST_NATIVE, len(LETTERS))]).all()
        require(is_sound and np.isin(typed, [0, *_TYPED]).all(), "a graphone has a wrong symbol")
        forms = part.array("forms", np.uint32, None)
        require(len(forms), "it has no typed forms")
        typing = Typing(
            graphones,
            letters,
            typed,
            prior,
            Table.from_part(part, "word_votes", np.uint8),
            forms,
            part.array("form_words", np.uint32, len(forms)),
            part.array("form_votes", np.uint8, len(forms)),
        )
        style = Style(
            [[str(option) for option in options] for options in part.settings["options"]],
            Table.from_part(part, "places", np.int32),
            part.array("steps", np.uint8, None),
            part.array("weights", np.int8, 1 << CONTEXT_BITS, CLASSIFIED_OPTIONS),
            Table.from_part(part, "english", np.uint8),
        )
        is_whole = (
            len(style.options) == len(LETTERS)
            and min(map(len, style.options)) >= CLASSIFIED_OPTIONS
        )
        require(is_whole, "a letter has no spellings")
        return cls.of(typing, style, Table.from_part(part, "hindi_odds", np.int8))

    def to_part(self) -> Part:
        typing = self.typing
        arrays: dict[str, NDArray[Any]] = {
            "letters": typing.letters,
            "typed": typing.typed,
            **typing.word_votes.arrays("word_votes", np.uint8),
            "forms": typing.forms,
            "form_words": typing.form_words,
            "form_votes": typing.form_votes,
            **self.style.places.arrays("places", np.int32),
            "steps": self.style.steps,
            "weights": self.style.weights,
            **self.style.english.arrays("english", np.uint8),
            **self.hindi_odds.arrays("hindi_odds", np.int8),
        }
        for name, ngrams in (("graphones", typing.graphones), ("prior", typing.prior)):
            arrays |= {f"{name}.{key}": array for key, array in ngrams_to_arrays(ngrams).items()}
        return Part({"options": self.style.options}, arrays)


def _ngrams(part: Part, name: str) -> Ngrams:
    arrays = {key.removeprefix(f"{name}."): array for key, array in part.arrays.items()}
    return ngrams_from_part(Part({}, arrays, part.version))


@cache
def listed_spellings() -> dict[str, list[str]]:
    """The forms of each word in `lexicons/roman.tsv`. The first is the one that is written."""
    return {row.cells[0]: row.cells[1].split() for row in lexicon_rows("roman.tsv", columns=2)}
