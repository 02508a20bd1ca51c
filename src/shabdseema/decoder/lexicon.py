"""The lexicon: the symbol strings that words are matched as, in a trie with unigram look-ahead."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import exp, log
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Bools, Codes, Doubles, Floats, Ints, Records
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.compiled.intrinsics import ROW_BYTES
from shabdseema.decoder import bits
from shabdseema.hindi.alphabets import FIRST_NATIVE, Alphabet
from shabdseema.lm.ngrams import COST_STEP, Ngrams
from shabdseema.lm.packing import ngrams_from_part, ngrams_to_arrays
from shabdseema.lm.word_model import UNKNOWN_TOKEN
from shabdseema.models.store import Part, require

LONGEST_ENTRY = 64

NODE = np.dtype(
    [
        ("symbols", np.int64),  # the set of those that lead on from here
        ("first_child", np.int32),
        ("ahead", np.uint8),  # the cost of all the words below this node, summed
        ("finish", np.uint8),  # how much more the likeliest word that ends here costs
        ("fork", np.uint16),  # its row of `forks`
    ]
)
NODE_STEP = np.float32(1 / 4)
"""The unit of a node's costs."""
MOST_STEPS = 127
"""For a cost in a row of bytes, so that the sum of two fits a byte."""
_NO_WORD = np.iinfo(np.uint8).max
_MOST_FORKS = np.iinfo(np.uint16).max
_FEWEST_BRANCHES = 3
ENTRY = np.dtype(
    [
        ("word", np.int32),
        ("token", np.int32),
        ("cost", np.float32),  # of this word and form, given the token
        ("next", np.int32),  # another entry of the same symbols, or -1
    ]
)


class UsualForms(NamedTuple):
    """Word `w` is most often `codes[starts[w]:ends[w]]`."""

    codes: Codes
    starts: Ints
    ends: Ints


@dataclass(frozen=True, slots=True)
class Entries:
    """Entry `i` is the next `lengths[i]` of the folded `codes`, a form of word `words[i]`."""

    codes: Codes
    lengths: Codes
    words: Ints
    costs: Floats

    @classmethod
    def of(cls, entries: Sequence[tuple[bytes, int, float]]) -> "Entries":
        usable = [entry for entry in entries if 0 < len(entry[0]) <= LONGEST_ENTRY]
        return cls(
            np.frombuffer(bytearray(b"".join(codes for codes, _, _ in usable)), np.uint8),
            np.array([len(codes) for codes, _, _ in usable], np.uint8),
            np.array([word for _, word, _ in usable], np.int32),
            np.array([cost for _, _, cost in usable], np.float32),
        )

    @classmethod
    def from_part(cls, part: Part, alphabet: Alphabet) -> "Entries":
        codes, lengths = part.array("codes", np.uint8, None), part.array("lengths", np.uint8, None)
        words = np.cumsum(part.array("word_steps", np.int32, len(lengths)), dtype=np.int32)
        costs = part.array("entry_costs", np.uint8, len(lengths)) * np.float32(COST_STEP)
        require(len(lengths) and lengths.sum() == len(codes), "the lengths do not fit the codes")
        require(lengths.min() > 0 and lengths.max() <= LONGEST_ENTRY, "a length is out of range")
        require(codes.min() >= FIRST_NATIVE and codes.max() < len(alphabet), "a code is no symbol")
        require(words.min() >= FIRST_NATIVE, "a word's number is out of range")
        return cls(codes, lengths, words, costs)

    def usual_forms(self, numbers: range) -> "UsualForms":
        """The word `numbers[i]` is word `i` of the result."""
        firsts = np.zeros(len(numbers), np.intp)
        firsts[self.words[::-1] - numbers.start] = np.arange(len(self.words))[::-1]
        ends = np.cumsum(self.lengths, dtype=np.int32)[firsts]
        return UsualForms(self.codes, ends - self.lengths[firsts], ends)

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        return {
            "codes": self.codes,
            "lengths": self.lengths,
            "word_steps": np.diff(self.words, prepend=np.int32(0)),
            "entry_costs": np.rint(self.costs / COST_STEP).clip(0, 255).astype(np.uint8),
        }

    def __add__(self, other: "Entries") -> "Entries":
        return Entries(
            np.concatenate([self.codes, other.codes]),
            np.concatenate([self.lengths, other.lengths]),
            np.concatenate([self.words, other.words]),
            np.concatenate([self.costs, other.costs]),
        )


@dataclass(frozen=True, slots=True)
class WordForms:
    """The known words in one alphabet, and a model of symbols for spelling the unknown ones."""

    entries: Entries
    spelling: Ngrams
    vocabulary: int  # the checksum of the spellings that the entries' numbers refer to

    @classmethod
    def from_part(cls, part: Part, alphabet: Alphabet) -> "WordForms":
        spelling = ngrams_from_part(part)
        require(spelling.children[1] - 1 == len(alphabet), "it spells in another alphabet")
        return cls(Entries.from_part(part, alphabet), spelling, part.settings["vocabulary"])

    def to_part(self) -> Part:
        arrays = self.entries.to_arrays() | ngrams_to_arrays(self.spelling)
        return Part({"vocabulary": self.vocabulary}, arrays)


class Lexicon(NamedTuple):
    """Node 0 is the root. A node's children lie side by side, in the order of their symbols.

    `forks[row, symbol]` is what that branch adds to the look-ahead, so that the search need not
    visit a child to refuse it. Nodes with few branches share row 0, which is zeros.
    """

    nodes: Records
    forks: Codes
    first_entries: Ints  # the likeliest of the words that end at each node, or -1
    entries: Records
    unigrams: Floats  # the cost of each token out of context


def build_lexicon(entries: Entries, unigrams: Floats) -> Lexicon:
    """A word that has no unigram of its own shares the token UNKNOWN_TOKEN."""
    records = np.empty(len(entries.words), ENTRY)
    records["word"], records["cost"] = entries.words, entries.costs
    records["token"] = np.where(entries.words < len(unigrams), entries.words, UNKNOWN_TOKEN)
    room = len(entries.codes) + 1
    forks = np.zeros((min(room, _MOST_FORKS), ROW_BYTES), np.uint8)
    lexicon = Lexicon(np.zeros(room, NODE), forks, np.empty(room, np.int32), records, unigrams)
    edges = np.r_[0, np.cumsum(entries.lengths)].astype(np.int32)
    unfinished = np.arange(len(records), dtype=np.int32)
    count = _grow(lexicon, entries.codes, edges, unfinished, np.zeros_like(unfinished))
    lexicon = lexicon._replace(
        nodes=lexicon.nodes[:count], first_entries=lexicon.first_entries[:count]
    )
    _add_look_ahead(lexicon, np.zeros(count))
    return lexicon._replace(forks=forks[: _add_forks(lexicon)])


@kernel
def _grow(lexicon: Lexicon, codes: Codes, edges: Ints, unfinished: Ints, reached: Ints) -> int:
    """Add one level of nodes at a time. `reached` is the node that each entry has come to."""
    nodes, first_entries = lexicon.nodes, lexicon.first_entries
    first_entries[0], level, count, left = -1, 0, 1, len(unfinished)
    for depth in range(LONGEST_ENTRY):
        for entry in unfinished[:left]:
            nodes[reached[entry]].symbols |= bits.only(codes[edges[entry] + depth])
        next_level = count
        for node in range(level, next_level):
            nodes[node].first_child = count
            count += bits.size(nodes[node].symbols)
        for node in range(next_level, count):
            first_entries[node] = -1
        level, going_on = next_level, 0
        for entry in unfinished[:left]:
            node = reached[entry] = child_with(nodes, reached[entry], codes[edges[entry] + depth])
            if edges[entry] + depth + 1 == edges[entry + 1]:
                _link_entry(lexicon, node, entry)
            else:
                unfinished[going_on], going_on = entry, going_on + 1
        left = going_on
    return count


@inner_kernel
def _link_entry(lexicon: Lexicon, node: int, index: int) -> None:
    """Put an entry first in its node's list if it is the likeliest so far, and else second."""
    entry, first = lexicon.entries[index], lexicon.first_entries[node]
    if first < 0 or _entry_cost(lexicon, index) < _entry_cost(lexicon, first):
        entry.next, lexicon.first_entries[node] = first, index
    else:
        entry.next, lexicon.entries[first].next = lexicon.entries[first].next, index


@inner_kernel
def _entry_cost(lexicon: Lexicon, index: int) -> float:
    return float(lexicon.unigrams[lexicon.entries[index].token] + lexicon.entries[index].cost)


@kernel
def _add_look_ahead(lexicon: Lexicon, probabilities: Doubles) -> None:
    """From the leaves up. Sums prune better than the likeliest word's cost would."""
    for index in range(len(lexicon.nodes) - 1, -1, -1):
        node, least, at = lexicon.nodes[index], np.inf, lexicon.first_entries[index]
        while at >= 0:
            cost = _entry_cost(lexicon, at)
            probabilities[index] += exp(-cost)
            least, at = min(least, cost), lexicon.entries[at].next
        for child in range(node.first_child, node.first_child + bits.size(node.symbols)):
            probabilities[index] += probabilities[child]
        ahead = -log(probabilities[index] + 1e-50)
        node.ahead = min(max(ahead / NODE_STEP, 0.0), MOST_STEPS)
        node.finish = min(max(least / NODE_STEP - node.ahead, 0.0), _NO_WORD)


@kernel
def _add_forks(lexicon: Lexicon) -> int:
    """Returns the number of rows. If they run out, the nodes nearest the root have them."""
    count = 1
    for node in lexicon.nodes:
        symbols = node.symbols
        if bits.size(symbols) >= _FEWEST_BRANCHES and count < len(lexicon.forks):
            for child in range(node.first_child, node.first_child + bits.size(symbols)):
                added = lexicon.nodes[child].ahead - node.ahead
                lexicon.forks[count, bits.first(symbols) - FIRST_NATIVE] = added
                symbols = bits.rest(symbols)
            node.fork, count = count, count + 1
    return count


@kernel
def look_up(lexicon: Lexicon, codes: Codes, boundaries: Bools, words: Ints) -> None:
    """At each boundary, put the likeliest word that is spelt from there to the next, if any."""
    start = node = 0
    for at in range(len(codes)):
        if boundaries[at]:
            if node >= 0 and lexicon.first_entries[node] >= 0:
                words[start] = lexicon.entries[lexicon.first_entries[node]].word
            start, node = at, 0 if codes[at] >= FIRST_NATIVE else -1
        if node >= 0:
            node = child_with(lexicon.nodes, node, codes[at])


@inner_kernel
def child_with(nodes: Records, node: int, symbol: int) -> int:
    """The node that a native `symbol` leads to, or -1."""
    symbols = nodes[node].symbols
    return (
        int(nodes[node].first_child + bits.rank(symbols, symbol))
        if symbols & bits.only(symbol)
        else -1
    )
