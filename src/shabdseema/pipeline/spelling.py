"""Spell the words of a path: as the caller's own characters, or as their repairs."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Bools, Ints, are_within
from shabdseema.boundaries.spacing import respace
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, LINE_END, NUMBER
from shabdseema.hindi.spelling import spell
from shabdseema.hindi.syllables import pronounceable
from shabdseema.hindi.variants import are_variants
from shabdseema.lm.spellings import Spellings
from shabdseema.pipeline.blocks import Block
from shabdseema.pipeline.search import WordPath
from shabdseema.text.symbols import Symbols


@dataclass(frozen=True, slots=True)
class Spelt:
    """The words of some lines: their respaced text, and those that `correct` writes otherwise."""

    symbols: Symbols
    boundaries: Bools
    respaced: str
    offsets: Ints  # of each symbol in it
    replacements: dict[int, tuple[int, str]]  # first symbol -> the symbol after, and the new text

    def word_spans(self) -> tuple[Ints, Ints]:
        """The first symbol of each word, and the one after its last."""
        starts = self.boundaries.nonzero()[0].astype(np.int32)
        is_word = self.symbols.codes[starts[:-1]] >= NUMBER
        return starts[:-1][is_word], starts[1:][is_word]

    def words(self, firsts: Ints, afters: Ints) -> list[str]:
        spans = zip(self.offsets[firsts].tolist(), self.offsets[afters].tolist(), strict=True)
        words = [self.respaced[start:end].rstrip(" ") for start, end in spans]
        for index, first in enumerate(firsts.tolist() if self.replacements else ()):
            if first in self.replacements:
                words[index] = self.replacements[first][1]
        return words

    def gaps(
        self, firsts: Ints, afters: Ints, line_ends: NDArray[np.intp]
    ) -> tuple[list[str], list[str]]:
        """The spaces and marks that open each line, and those after each word."""
        stops = self.offsets[np.union1d(firsts, line_ends)]
        line_starts = np.r_[0, self.offsets[line_ends[:-1]] + 1]
        openings = zip(
            line_starts.tolist(), stops[stops.searchsorted(line_starts)].tolist(), strict=True
        )
        ends = self.offsets[afters]
        spans = zip(ends.tolist(), stops[stops.searchsorted(ends)].tolist(), strict=True)
        text = self.respaced
        gaps = [text[start - (text[start - 1] == " ") : end] for start, end in spans]
        return [text[start:end] for start, end in openings], gaps

    def are_replaced(self, firsts: Ints) -> Bools:
        return np.array([first in self.replacements for first in firsts.tolist()], np.bool_)

    def text(self) -> str:
        """All the words and gaps, joined."""
        pieces, done = [], 0
        offsets = self.offsets.tolist() if self.replacements else []
        for first, (after, replacement) in self.replacements.items():
            pieces += [self.respaced[done : offsets[first]], replacement]
            done = offsets[after] - (self.respaced[offsets[after] - 1] == " ")
        return "".join([*pieces, self.respaced[done:]])


def spell_path(
    block: Block, span: slice, path: WordPath, spellings: Spellings | None, listed: range = range(0)
) -> Spelt:
    """`path` is that of the symbols in `span`. Without `spellings`, nothing is replaced.

    An accepted variant stays as it was heard, unless the user has `listed` the word.
    """
    symbols = block.symbols[span]
    first, after, _ = span.indices(len(block.symbols))
    pauses = block.pauses[(block.pauses >= first) & (block.pauses < after)] - first
    if spellings is not None and len(pauses):
        text, offsets = _without_pauses(block, symbols, path.boundaries, pauses)
    else:
        text, offsets = respace(block.points, symbols, path.boundaries)
    spelt = Spelt(symbols, path.boundaries, text, offsets, {})
    if spellings is not None:
        _replace_words(spelt, block.notation == "devanagari", path, spellings, listed)
    return spelt


def _without_pauses(
    block: Block, symbols: Symbols, boundaries: Bools, pauses: Ints
) -> tuple[str, Ints]:
    """A phone engine's own marks leave a space, unless they open or close a line."""
    kept, spaced = np.ones(len(symbols), np.bool_), symbols.spaced.copy()
    kept[pauses], spaced[pauses + 1] = False, True
    rest = replace(symbols, spaced=spaced)[kept]
    is_end = rest.codes == LINE_END
    rest.spaced[is_end | np.roll(is_end, 1)] = False
    text, offsets = respace(block.points, rest, boundaries[kept])
    return text, offsets[np.cumsum(kept) - kept]


def _replace_words(
    spelt: Spelt, is_devanagari: bool, path: WordPath, spellings: Spellings, listed: range
) -> None:
    symbols, (firsts, afters) = spelt.symbols, spelt.word_spans()
    chosen = symbols.codes[firsts] >= FIRST_NATIVE
    if is_devanagari:
        chosen &= (path.edit_costs[firsts] > 0) | are_within(path.words[firsts], listed)
    firsts, afters = firsts[chosen], afters[chosen]
    words = path.words[firsts]
    columns = firsts.tolist(), afters.tolist(), words.tolist(), spellings.take(words)
    for first, after, word, known, as_heard in zip(
        *columns, spelt.words(firsts, afters), strict=True
    ):
        text = known or spell_unknown(symbols[first:after]) or as_heard
        may_stay = is_devanagari and (word not in listed or as_heard == text)
        if not (may_stay and are_variants(as_heard, text, spellings.accepted)):
            spelt.replacements[first] = after, text


def spell_unknown(word: Symbols) -> str:
    """In Devanagari."""
    if word.alphabet is LETTERS:
        return "".join(LETTERS.decode(word.codes))
    return spell(pronounceable(word.codes.tobytes()))
