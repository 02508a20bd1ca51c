"""Write the words that were found: the caller's own characters, or their repairs."""

import re
from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Bools, Ints
from shabdseema.boundaries.spacing import respace
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS
from shabdseema.hindi.spelling import spell
from shabdseema.hindi.syllables import pronounceable
from shabdseema.hindi.variants import are_variants
from shabdseema.lm.spellings import Spellings
from shabdseema.pipeline.blocks import Block
from shabdseema.pipeline.search import Words
from shabdseema.text.symbols import Symbols

_STRAY_SPACES = re.compile(" +(?![^\n])|(?<![^ \n]) +")


@dataclass(frozen=True, slots=True)
class Written:
    """The respaced text of some lines, and the words in it that `correct` writes otherwise."""

    respaced: str
    offsets: Ints  # of each symbol in it
    replacements: dict[int, tuple[int, str]]  # first symbol -> the symbol after, and the new text

    def text(self) -> str:
        if not self.replacements:
            return self.respaced
        pieces, done = [], 0
        offsets = self.offsets.tolist()
        for first, (after, replacement) in sorted(self.replacements.items()):
            pieces += [self.respaced[done : offsets[first]], replacement or " "]
            done = offsets[after] - (self.respaced[offsets[after] - 1] == " ")
        text = "".join([*pieces, self.respaced[done:]])
        return _STRAY_SPACES.sub("", text) if " " in pieces[1::2] else text

    def words(self, firsts: Ints, afters: Ints) -> list[str]:
        """The text of each word, given its first symbol and the one after its last."""
        spans = zip(self.offsets[firsts].tolist(), self.offsets[afters].tolist(), strict=True)
        words = [self.respaced[start:end].rstrip(" ") for start, end in spans]
        for index, first in enumerate(firsts.tolist() if self.replacements else ()):
            if first in self.replacements:
                words[index] = self.replacements[first][1]
        return words

    def are_replaced(self, firsts: Ints) -> Bools:
        return np.array([first in self.replacements for first in firsts.tolist()], np.bool_)


def write(block: Block, span: slice, found: Words, spellings: Spellings | None) -> Written:
    """`found` are those of the symbols in `span`. Without `spellings`, nothing is replaced."""
    symbols = block.symbols[span]
    written = Written(*respace(block.points, symbols, found.boundaries), {})
    if spellings is not None:
        _replace_words(written, symbols, str(block.notation), found, spellings)
        first, after, _ = span.indices(len(block.symbols))
        pauses = block.pauses[(block.pauses >= first) & (block.pauses < after)] - first
        written.replacements.update((at, (at + 1, "")) for at in pauses.tolist())
    return written


def _replace_words(
    written: Written, symbols: Symbols, notation: str, found: Words, spellings: Spellings
) -> None:
    starts = found.boundaries.nonzero()[0].astype(np.int32)
    firsts, afters = starts[:-1], starts[1:]
    chosen = symbols.codes[firsts] >= FIRST_NATIVE
    if is_devanagari := notation == "devanagari":
        chosen &= found.edit_costs[firsts] > 0
    firsts, afters = firsts[chosen], afters[chosen]
    words, heard = found.ids[firsts].tolist(), written.words(firsts, afters)
    for first, after, word, as_heard in zip(
        firsts.tolist(), afters.tolist(), words, heard, strict=True
    ):
        text = spellings[word] if word >= 0 else spelt(symbols[first:after]) or as_heard
        if not is_devanagari or not are_variants(as_heard, text, spellings.accepted):
            written.replacements[first] = after, text


def spelt(word: Symbols) -> str:
    """An unknown word in Devanagari."""
    if word.alphabet is LETTERS:
        return "".join(LETTERS.decode(word.codes))
    return spell(pronounceable(word.codes.tobytes()))
