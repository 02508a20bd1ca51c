"""Beam search through the graphones: to spell a word, and to find the words in typed letters.

Every graphone takes a symbol or more, so the hypotheses at a place are complete before any of
them moves on. Each place has two beams: one that keeps to the lexicon's trie, and a free one.
"""

from collections.abc import Sequence
from math import exp, expm1, log
from typing import NamedTuple
from zlib import crc32

import numpy as np

from shabdseema.arrays import Bools, Codes, Floats, Ints, Records
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.decoder import bits
from shabdseema.decoder.lattice import UNKNOWN
from shabdseema.decoder.lexicon import NODE_STEP, Lexicon, child_with
from shabdseema.hindi.alphabets import LETTERS
from shabdseema.lm.ngrams import BOUNDARY, COST_STEP, START, Ngrams, follow
from shabdseema.lm.word_model import UNKNOWN_TOKEN
from shabdseema.roman.model import (
    LONGEST_SIDE,
    VOTE_STEP,
    Keys,
    RomanModel,
    Table,
    Transducer,
    Typing,
    first_place,
    value_at,
)

LONGEST_WORD = 48
"""In the symbols that are written."""

CANDIDATE = np.dtype(
    [
        ("run", np.int32),
        ("start", np.int32),
        ("end", np.int32),
        ("word", np.int32),  # its number, or UNKNOWN
        ("token", np.int32),
        ("cost", np.float32),  # all but the language model's
        ("above_best", np.float32),  # the cost of its best path above the best of all, by unigrams
        ("letters", f"S{LONGEST_WORD}"),  # of an unknown word
    ]
)
_FOUND = np.dtype([*CANDIDATE.descr[:-1], ("letters", np.uint8, (LONGEST_WORD,))])
"""The same, as kernels write it."""
_HYPOTHESIS = np.dtype(
    [
        ("cost", np.float32),  # that it is pruned by
        ("joint", np.float32),  # of its word's graphones
        ("state", np.int32),
        ("node", np.int32),  # of the lexicon, or -1
        ("start", np.int32),
        ("length", np.int32),  # of what it has written
        ("graphone", np.int32),
        ("place", np.int32),  # of the hypothesis before it, or -1
        ("slot", np.int32),
    ]
)
_BEAM = np.dtype([("size", np.int32), ("best", np.float32), ("limit", np.float32)])
_IN_LEXICON, _FREE = 0, 1
_FOLD = LETTERS.fold
_NO_LETTERS = np.zeros(1, np.uint8)
_CRC = np.array([crc32(bytes([byte]), 0xFFFFFFFF) ^ 0xFFFFFFFF for byte in range(256)], np.int64)
_ALL_BITS = 0xFFFFFFFF
_LONGEST_FORM = 16
_LEAST_SHARE_OF_UNIGRAM = 0.5
"""A graphone is expected to cost at least this share of what it costs out of context."""


class Settings(NamedTuple):
    """Beams and weights, in the units of the language model's costs.

    They were tuned on sentences that the model was trained without.
    """

    known_slots: int = 8
    free_slots: int = 3
    beam: float = 8.0
    look_ahead_weight: float = 0.4
    lattice_beam: float = 8.0
    typing_weight: float = 0.85
    model_votes: float = 10.0  # what the graphones' estimate counts for, beside a word's votes
    unknown_cost: float = 4.0
    spelling_weight: float = 0.8


class Words(NamedTuple):
    lexicon: Lexicon
    spelling: Ngrams  # of unknown words
    nodes: Table


def word_nodes(lexicon: Lexicon) -> Table:
    """For each word's folded letters, the node of the lexicon that they lead to."""
    keys = np.zeros(len(lexicon.nodes), np.uint32)
    _key_nodes(lexicon, keys)
    nodes = np.r_[0, np.flatnonzero(lexicon.first_entries >= 0)].astype(np.int32)
    nodes = nodes[keys[nodes].argsort(kind="stable")]
    return Table(keys[nodes], nodes)


class _Space(NamedTuple):
    hypotheses: Records  # [place, kind, slot]
    beams: Records  # [place, kind]
    forward: Floats  # the cheapest way to each place, by unigrams
    backward: Floats
    written: Codes

    @classmethod
    def of(cls, runs: Sequence[bytes], slots: int) -> "_Space":
        places = max(map(len, runs), default=0) + 1
        return cls(
            np.empty((places, 2, slots), _HYPOTHESIS),
            np.empty((places, 2), _BEAM),
            np.empty(places, np.float32),
            np.empty(places, np.float32),
            np.empty(LONGEST_WORD, np.uint8),
        )


def transduce(transducer: Transducer, words: Sequence[bytes], slots: int = 2) -> list[bytes]:
    """The likeliest form of each word in the other script. It is empty if there is none."""
    written = np.zeros((len(words), LONGEST_WORD), np.uint8)
    _transduce_all(transducer, *_joined(words), _Space.of(words, slots), written)
    forms: list[bytes] = written.view(f"S{LONGEST_WORD}").ravel().tolist()
    return forms


def find_candidates(
    runs: Sequence[bytes],
    are_unspaced: Sequence[bool],
    model: RomanModel,
    words: Words,
    settings: Settings,
) -> Records:
    """The words that each run of typed letters may be, or hold if it is unspaced, in order."""
    space, (typed, edges) = _Space.of(runs, settings.known_slots), _joined(runs)
    room = 8 * len(typed) + 1  # Pages that are never written cost nothing.
    while True:
        found, flags = np.zeros(room, _FOUND), np.array(are_unspaced, np.bool_)
        count = _find_all(
            typed, edges, flags, model.reading, model.typing, words, settings, space, found
        )
        if count < room:
            return found[:count].view(CANDIDATE)
        room *= 4


def _joined(runs: Sequence[bytes]) -> tuple[Codes, Ints]:
    edges = np.cumsum([0, *map(len, runs)], dtype=np.int32)
    return np.frombuffer(bytearray(b"".join(runs)), np.uint8), edges


@inner_kernel
def _key_with(key: int, symbol: int) -> int:
    """zlib.crc32 of a string that has `key`, followed by one more symbol."""
    state = key ^ _ALL_BITS
    return int(_CRC[(state ^ symbol) & 0xFF] ^ state >> 8 ^ _ALL_BITS)


@inner_kernel
def _key_of(symbols: Codes) -> int:
    key = 0
    for symbol in symbols:
        key = _key_with(key, symbol)
    return key


@inner_kernel
def _was_seen(run: Codes, typing: Typing, words: Words) -> bool:
    """Whether a word of the lexicon was typed so. Then no unknown word need be looked for."""
    key = _key_of(run)
    row = first_place(typing.forms, key)
    return bool(typing.forms[row] == key and value_at(words.nodes, typing.form_words[row]) > 0)


@kernel
def _key_nodes(lexicon: Lexicon, keys: Keys) -> None:
    for parent in range(len(keys)):
        symbols, first = lexicon.nodes[parent].symbols, lexicon.nodes[parent].first_child
        for child in range(first, first + bits.size(symbols)):
            keys[child], symbols = _key_with(keys[parent], bits.first(symbols)), bits.rest(symbols)


@kernel
def _transduce_all(
    transducer: Transducer, codes: Codes, edges: Ints, space: _Space, written: Codes
) -> None:
    slots, beam = space.hypotheses.shape[2], 6.0
    for index in range(len(written)):
        word = codes[edges[index] : edges[index + 1]]
        _clear(space, len(word))
        _begin(space, 0, _FREE, 0.0, slots, beam)
        for place in range(len(word)):
            _move_freely(transducer, word, space, place, slots, beam)
        least, best = np.inf, -1
        for slot in range(space.beams[len(word), _FREE].size):
            last = space.hypotheses[len(word), _FREE, slot]
            cost = last.cost + follow(transducer.ngrams, last.state, BOUNDARY)[0]
            if cost < least:
                least, best = cost, slot
        if best >= 0:
            _trace(transducer, space, len(word), _FREE, best, written[index])


@kernel
def _find_all(
    typed: Codes,
    edges: Ints,
    are_unspaced: Bools,
    transducer: Transducer,
    typing: Typing,
    words: Words,
    settings: Settings,
    space: _Space,
    found: Records,
) -> int:
    """Gives up as soon as the candidates fill their array."""
    count = 0
    for index in range(len(are_unspaced)):
        run, first = typed[edges[index] : edges[index + 1]], count
        _clear(space, len(run))
        is_free = are_unspaced[index] or not _was_seen(run, typing, words)
        for place in range(len(run) + 1):
            if place == len(run) or (place and are_unspaced[index]):
                ended = count
                count = _finish(
                    run, place, transducer, typing, words, settings, space, found, count
                )
                count = _add_seen(run, place, typing, words, settings, space, found, ended, count)
                for at in range(ended, count):
                    cost = found[at].cost + words.lexicon.unigrams[found[at].token]
                    cost += space.forward[found[at].start]
                    space.forward[place] = min(space.forward[place], cost)
            if count == len(found):
                return count
            if place < len(run):
                if is_free:
                    cost = space.forward[place]
                    _begin(space, place, _FREE, cost, settings.free_slots, settings.beam)
                _move(run, place, transducer, words.lexicon, settings, space)
        count = _prune(found, first, count, len(run), words.lexicon.unigrams, settings, space)
        for at in range(first, count):
            found[at].run = index
    return count


@inner_kernel
def _clear(space: _Space, length: int) -> None:
    for place in range(length + 1):
        space.forward[place] = np.inf if place else 0.0
        space.backward[place] = np.inf if place < length else 0.0
        for kind in range(2):
            beam = space.beams[place, kind]
            beam.size, beam.best, beam.limit = 0, np.inf, np.inf


@inner_kernel
def _slot_for(
    space: _Space, place: int, kind: int, cost: float, key: tuple[int, int, int], slots: int
) -> int:
    """Where a new hypothesis goes, or -1. Of those with one state, node and start, one is kept."""
    beam, worst, most = space.beams[place, kind], -1, -np.inf
    for slot in range(beam.size):
        other = space.hypotheses[place, kind, slot]
        if other.state == key[0] and other.node == key[1] and other.start == key[2]:
            return slot if cost < other.cost else -1
        if other.cost > most:
            worst, most = slot, other.cost
    if beam.size < slots:
        beam.size += 1
        return int(beam.size - 1)
    beam.limit = min(beam.limit, most)
    return worst if cost < most else -1


@inner_kernel
def _admit(
    space: _Space,
    place: int,
    kind: int,
    cost: float,
    key: tuple[int, int, int],
    slots: int,
    width: float,
) -> int:
    beam = space.beams[place, kind]
    slot = _slot_for(space, place, kind, cost, key, slots) if cost < beam.limit else -1
    if slot >= 0:
        new = space.hypotheses[place, kind, slot]
        new.cost, new.state, new.node, new.start = cost, key[0], key[1], key[2]
        beam.best, beam.limit = min(beam.best, cost), min(beam.limit, cost + width)
    return slot


@inner_kernel
def _begin(space: _Space, place: int, kind: int, cost: float, slots: int, width: float) -> None:
    slot = _admit(
        space, place, kind, cost, (START, 0 if kind == _IN_LEXICON else -1, place), slots, width
    )
    if slot >= 0:
        new = space.hypotheses[place, kind, slot]
        new.joint, new.length, new.place = 0.0, 0, -1


@inner_kernel
def _extend(
    transducer: Transducer,
    space: _Space,
    source: tuple[int, int, int],
    graphone: int,
    end: int,
    node: int,
    added: float,
    slots: int,
    width: float,
) -> None:
    """Offer the beam at `end` the `source` hypothesis followed by a graphone."""
    place, kind, old_slot = source
    old = space.hypotheses[place, kind, old_slot]
    expected = _LEAST_SHARE_OF_UNIGRAM * COST_STEP * transducer.ngrams.costs[graphone + 1]
    if old.cost + added + expected >= space.beams[end, kind].limit:
        return
    cost, state = follow(transducer.ngrams, old.state, graphone)
    slot = _admit(
        space, end, kind, old.cost + added + cost, (state, node, int(old.start)), slots, width
    )
    if slot >= 0:
        new = space.hypotheses[end, kind, slot]
        new.joint, new.graphone, new.place, new.slot = old.joint + cost, graphone, place, old_slot
        new.length = old.length
        for symbol in transducer.written[graphone]:
            new.length += symbol != 0


@inner_kernel
def _goes_on(space: _Space, place: int, kind: int, slot: int) -> bool:
    old = space.hypotheses[place, kind, slot]
    fits = old.length + LONGEST_SIDE <= LONGEST_WORD
    return bool(fits and old.cost <= space.beams[place, kind].limit)


@inner_kernel
def _move_freely(
    transducer: Transducer, run: Codes, space: _Space, place: int, slots: int, width: float
) -> None:
    for slot in range(space.beams[place, _FREE].size):
        branch = 0
        for end in range(place + 1, len(run) + 1 if _goes_on(space, place, _FREE, slot) else 0):
            branch = transducer.branches[branch, run[end - 1]]
            if not branch:
                break
            for at in range(transducer.firsts[branch], transducer.firsts[branch + 1]):
                source, graphone = (place, _FREE, slot), transducer.graphones[at]
                _extend(transducer, space, source, graphone, end, -1, 0.0, slots, width)


@inner_kernel
def _move(
    run: Codes,
    place: int,
    transducer: Transducer,
    lexicon: Lexicon,
    settings: Settings,
    space: _Space,
) -> None:
    """Begin words at a place, and move its hypotheses on."""
    slots, width = settings.known_slots, settings.beam
    _begin(space, place, _IN_LEXICON, space.forward[place], slots, width)
    _move_freely(transducer, run, space, place, settings.free_slots, width)
    for slot in range(space.beams[place, _IN_LEXICON].size):
        if not _goes_on(space, place, _IN_LEXICON, slot):
            continue
        branch, parent = 0, space.hypotheses[place, _IN_LEXICON, slot].node
        for end in range(place + 1, len(run) + 1):
            branch = transducer.branches[branch, run[end - 1]]
            if not branch:
                break
            for at in range(transducer.firsts[branch], transducer.firsts[branch + 1]):
                graphone = transducer.graphones[at]
                node = _descend(lexicon, parent, transducer.written[graphone])
                if node >= 0:
                    steps = int(lexicon.nodes[node].ahead) - int(lexicon.nodes[parent].ahead)
                    added = settings.look_ahead_weight * float(NODE_STEP) * steps
                    source = place, _IN_LEXICON, slot
                    _extend(transducer, space, source, graphone, end, node, added, slots, width)


@inner_kernel
def _descend(lexicon: Lexicon, node: int, letters: Codes) -> int:
    for letter in letters:
        if letter == 0 or node < 0:
            break
        node = child_with(lexicon.nodes, node, _FOLD[letter])
    return node


@inner_kernel
def _trace(
    transducer: Transducer, space: _Space, place: int, kind: int, slot: int, written: Codes
) -> None:
    """Fill in what a hypothesis has written."""
    while space.hypotheses[place, kind, slot].place >= 0:
        last = space.hypotheses[place, kind, slot]
        place, slot = last.place, last.slot
        first = space.hypotheses[place, kind, slot].length
        for at in range(first, last.length):
            written[at] = transducer.written[last.graphone, at - first]


@inner_kernel
def _finish(
    run: Codes,
    end: int,
    transducer: Transducer,
    typing: Typing,
    words: Words,
    settings: Settings,
    space: _Space,
    found: Records,
    count: int,
) -> int:
    """Add a candidate for each word that ends here."""
    lexicon, first = words.lexicon, count
    for kind in range(2):
        for slot in range(space.beams[end, kind].size):
            last = space.hypotheses[end, kind, slot]
            is_word = kind == _FREE or lexicon.first_entries[last.node] >= 0
            # A word too long to go on must end, or the run would have no reading.
            must_end = last.length + 2 * LONGEST_SIDE > LONGEST_WORD
            limit = space.beams[end, kind].limit
            if not is_word or (last.cost > limit and not must_end):
                continue
            joint = last.joint + follow(transducer.ngrams, last.state, BOUNDARY)[0]
            letters = space.written[: last.length]
            _trace(transducer, space, end, kind, slot, letters)
            typing_cost = _typing_cost(typing, letters, run[last.start : end], joint, settings)
            cost = settings.typing_weight * typing_cost
            node = last.node if kind == _IN_LEXICON else _descend(lexicon, 0, letters)
            at = lexicon.first_entries[node] if node >= 0 else -1
            if at < 0:
                cost += settings.unknown_cost
                cost += settings.spelling_weight * _word_cost(words.spelling, letters)
                word = UNKNOWN, UNKNOWN_TOKEN, cost
                count = _add(found, first, count, last.start, end, word, letters)
            else:
                count = _add_entries(found, first, count, last.start, end, lexicon, at, cost)
    return count


@inner_kernel
def _add_seen(
    run: Codes,
    end: int,
    typing: Typing,
    words: Words,
    settings: Settings,
    space: _Space,
    found: Records,
    first: int,
    count: int,
) -> int:
    """Add the words that people were seen to type so, however odd their graphones are."""
    for start in range(max(end - _LONGEST_FORM, 0), end):
        if space.forward[start] == np.inf:
            continue
        key = _key_of(run[start:end])
        row = first_place(typing.forms, key)
        while row < len(typing.forms) and typing.forms[row] == key:
            word, row = typing.form_words[row], row + 1
            at = words.lexicon.first_entries[value_at(words.nodes, word)]
            cost = settings.typing_weight * _cost_by_votes(typing, word, key, 0.0, settings)
            count = _add_entries(found, first, count, start, end, words.lexicon, at, cost)
    return count


@inner_kernel
def _add_entries(
    found: Records,
    first: int,
    count: int,
    start: int,
    end: int,
    lexicon: Lexicon,
    at: int,
    cost: float,
) -> int:
    while at >= 0:
        entry = lexicon.entries[at]
        word = int(entry.word), int(entry.token), cost + entry.cost
        count, at = _add(found, first, count, start, end, word, _NO_LETTERS), entry.next
    return count


@inner_kernel
def _add(
    found: Records,
    first: int,
    count: int,
    start: int,
    end: int,
    word: tuple[int, int, float],
    letters: Codes,
) -> int:
    """A span keeps the cheapest reading of each word, and of the unknown words."""
    at = first
    while at < count and (found[at].start != start or found[at].word != word[0]):
        at += 1
    if at == len(found) or (at < count and found[at].cost <= word[2]):
        return count
    new = found[at]
    new.start, new.end, new.word, new.token, new.cost = start, end, word[0], word[1], word[2]
    for place in range(LONGEST_WORD):
        new.letters[place] = letters[place] if place < len(letters) else 0
    return max(count, at + 1)


@inner_kernel
def _word_cost(model: Ngrams, letters: Codes) -> float:
    total, state = 0.0, START
    for letter in letters:
        cost, state = follow(model, state, _FOLD[letter])
        total += cost
    return total + follow(model, state, BOUNDARY)[0]


@inner_kernel
def _typing_cost(
    typing: Typing, letters: Codes, typed: Codes, joint: float, settings: Settings
) -> float:
    word, form = 0, _key_of(typed)
    for letter in letters:
        word = _key_with(word, _FOLD[letter])
    estimate = exp(min(_word_cost(typing.prior, letters) - joint, 0.0))
    return _cost_by_votes(typing, word, form, estimate, settings)


@inner_kernel
def _cost_by_votes(
    typing: Typing, word: int, form: int, estimate: float, settings: Settings
) -> float:
    """-log P(form | word), where P = (its votes + k * estimate) / (the word's votes + k)."""
    votes, all_votes = 0.0, expm1(VOTE_STEP * value_at(typing.word_votes, word))
    row = first_place(typing.forms, form) if all_votes else len(typing.forms)
    while row < len(typing.forms) and typing.forms[row] == form:
        votes += expm1(VOTE_STEP * typing.form_votes[row]) if typing.form_words[row] == word else 0
        row += 1
    share = (votes + settings.model_votes * estimate) / (all_votes + settings.model_votes)
    return -log(share + 1e-300)


@inner_kernel
def _prune(
    found: Records,
    first: int,
    count: int,
    length: int,
    unigrams: Floats,
    settings: Settings,
    space: _Space,
) -> int:
    """Keep the run's candidates that lie on a path near the best one."""
    for at in range(count - 1, first - 1, -1):
        word = found[at]
        onward = word.cost + unigrams[word.token] + space.backward[word.end]
        space.backward[word.start] = min(space.backward[word.start], onward)
        word.above_best = space.forward[word.start] + onward - space.forward[length]
    kept = first
    for at in range(first, count):
        if found[at].above_best <= settings.lattice_beam:
            found[kept] = found[at]
            kept += 1
    return kept
