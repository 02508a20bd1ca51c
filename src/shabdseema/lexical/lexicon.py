"""The lexicon: the symbol strings that words are matched as, in a trie with unigram look-ahead."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Bools, Codes, Floats, Ints, Records
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.lexical.ngrams import COST_STEP
from shabdseema.script.alphabets import FULL_STOP

RARE = FULL_STOP
"""The language model's token for all rare and unknown words. A full stop is its BOUNDARY."""
LONGEST_ENTRY = 64

NODE = np.dtype(
    [
        ("first_child", np.int32),
        ("first_entry", np.int32),
        ("ahead", np.float32),  # the cost of the likeliest word below this node
        ("children", np.uint8),
        ("symbol", np.uint8),
    ],
    align=True,
)
ENTRY = np.dtype(
    [
        ("word", np.int32),
        ("token", np.int32),
        ("cost", np.float32),  # of this word and form, given the token
        ("next", np.int32),  # another entry of the same symbols, or -1
    ]
)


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
    def from_arrays(cls, arrays: Mapping[str, NDArray[Any]]) -> "Entries":
        words = np.cumsum(arrays["word_steps"], dtype=np.int32)
        costs = arrays["entry_costs"] * np.float32(COST_STEP)
        return cls(arrays["codes"], arrays["lengths"], words, costs)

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


class Lexicon(NamedTuple):
    """Node 0 is the root. A node's children lie side by side, the likeliest first."""

    nodes: Records
    entries: Records
    unigrams: Floats  # the cost of each token out of context


def build_lexicon(entries: Entries, unigrams: Floats) -> Lexicon:
    """A word that has no unigram of its own shares the token RARE."""
    records = np.empty(len(entries.words), ENTRY)
    records["word"], records["cost"], records["next"] = entries.words, entries.costs, -1
    records["token"] = np.where(entries.words < len(unigrams), entries.words, RARE)
    totals = unigrams[records["token"]] + entries.costs
    edges = np.r_[0, np.cumsum(entries.lengths)].astype(np.int32)

    room = len(entries.codes) + 1
    linked, siblings = np.zeros(room, NODE), np.zeros(room, np.int32)
    order = np.argsort(totals, kind="stable").astype(np.int32)
    count = _insert(entries.codes, edges, order, totals, records, linked, siblings)
    nodes = np.zeros(count, NODE)
    _lay_out(linked, siblings, nodes)
    return Lexicon(nodes, records, unigrams)


@kernel
def _insert(
    codes: Codes,
    edges: Ints,
    order: Ints,
    totals: Floats,
    entries: Records,
    nodes: Records,
    siblings: Ints,
) -> int:
    """Entries come likeliest first, so whichever makes a node gives it its look-ahead."""
    count = 1
    nodes[0].first_entry = -1
    for entry in order:
        node = 0
        for at in range(edges[entry], edges[entry + 1]):
            elder, child = 0, nodes[node].first_child
            while child and nodes[child].symbol != codes[at]:
                elder, child = child, siblings[child]
            if child == 0:
                child, count = count, count + 1
                nodes[child].symbol, nodes[child].ahead = codes[at], totals[entry]
                nodes[child].first_entry = -1
                if elder:
                    siblings[elder] = child
                else:
                    nodes[node].first_child = child
            node = child
        entries[entry].next, nodes[node].first_entry = nodes[node].first_entry, entry
    return count


@kernel
def _lay_out(linked: Records, siblings: Ints, nodes: Records) -> None:
    nodes[0] = linked[0]
    count = 1
    for node in range(len(nodes)):
        child, nodes[node].first_child = nodes[node].first_child, count
        while child:
            nodes[count] = linked[child]
            child, count = siblings[child], count + 1
        nodes[node].children = count - nodes[node].first_child


@kernel
def look_up(lexicon: Lexicon, codes: Codes, boundaries: Bools, words: Ints) -> None:
    """At each boundary, put a word that the symbols up to the next one are a form of, if any is."""
    nodes, start, node = lexicon.nodes, 0, 0
    for at in range(len(codes)):
        if boundaries[at]:
            if node > 0 and nodes[node].first_entry >= 0:
                words[start] = lexicon.entries[nodes[node].first_entry].word
            start, node = at, 0
        if node >= 0:
            node = child_with(nodes, node, codes[at])


@inner_kernel
def child_with(nodes: Records, node: int, symbol: int) -> int:
    """The node that `symbol` leads to, or -1."""
    for child in range(nodes[node].first_child, nodes[node].first_child + nodes[node].children):
        if nodes[child].symbol == symbol:
            return child
    return -1
