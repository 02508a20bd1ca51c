"""Write the words that were found: the caller's own characters, or their repairs."""

import re
from dataclasses import dataclass

from shabdseema.arrays import Bools, Ints
from shabdseema.boundaries.spacing import respace
from shabdseema.pipeline.blocks import Block
from shabdseema.pipeline.findings import Findings
from shabdseema.script.alphabets import FIRST_NATIVE, LETTERS, NUMBER
from shabdseema.script.spelling import spell
from shabdseema.script.symbols import Symbols
from shabdseema.script.variants import variant_key

_ORDINAL_ENDING = re.compile("व[ाीे][ँं]|वी")
_VA = LETTERS.code["व"]
_STRAY_SPACES = re.compile(" +(?![^\n])|(?<![^ \n]) +")


@dataclass(frozen=True, slots=True)
class Written:
    """The respaced text of some lines, and the words in it that `correct` writes otherwise."""

    respaced: str
    offsets: Ints  # of each symbol in it
    boundaries: Bools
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

    def heard(self, first: int, after: int) -> str:
        return self.respaced[self.offsets[first] : self.offsets[after]].rstrip(" ")


def write(block: Block, span: slice, findings: Findings, spellings: list[str] | None) -> Written:
    """`findings` are those of the symbols in `span`. Without `spellings`, nothing is replaced."""
    symbols = block.symbols[span]
    boundaries = _with_ordinals_joined(symbols, findings.boundaries)
    written = Written(*respace(block.points, symbols, boundaries), boundaries, {})
    if spellings is not None:
        _replace_words(written, symbols, block.notation, findings, spellings)
        first, after, _ = span.indices(len(block.symbols))
        pauses = block.pauses[(block.pauses >= first) & (block.pauses < after)] - first
        written.replacements.update((at, (at + 1, "")) for at in pauses.tolist())
    return written


def _with_ordinals_joined(symbols: Symbols, boundaries: Bools) -> Bools:
    """10वीं is one word."""
    if symbols.alphabet is not LETTERS:
        return boundaries
    after_numbers = (symbols.codes == NUMBER).nonzero()[0] + 1
    joined = boundaries.copy()
    for at in after_numbers[symbols.codes[after_numbers] == _VA].tolist():
        length = 1 + int(boundaries[at + 1 : at + 5].argmax())
        word = "".join(LETTERS.decode(symbols.codes[at : at + length]))
        joined[at] = symbols.spaced[at] or not _ORDINAL_ENDING.fullmatch(word)
    return joined


def _replace_words(
    written: Written, symbols: Symbols, notation: str, findings: Findings, spellings: list[str]
) -> None:
    starts = written.boundaries.nonzero()[0]
    firsts, afters = starts[:-1], starts[1:]
    chosen = symbols.codes[firsts] >= FIRST_NATIVE
    if notation == "devanagari":
        chosen &= findings.repaired[firsts]
    firsts, afters = firsts[chosen], afters[chosen]
    spans = zip(firsts.tolist(), afters.tolist(), findings.words[firsts].tolist(), strict=True)
    for first, after, word in spans:
        text = spellings[word] if word >= 0 else _spelt(symbols[first:after])
        if notation != "devanagari" or variant_key(text) != variant_key(
            written.heard(first, after)
        ):
            written.replacements[first] = after, text


def _spelt(word: Symbols) -> str:
    if word.alphabet is LETTERS:
        return "".join(LETTERS.decode(word.codes))
    return spell(word.codes.tobytes())
