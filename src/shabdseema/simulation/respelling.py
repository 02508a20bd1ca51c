"""Write words that have errors, keeping as much of their own spelling as came out right."""

from functools import cache, lru_cache

import numpy as np

from shabdseema.arrays import Codes
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, NASALISED, PHONEMES, Alphabet
from shabdseema.hindi.bulk_spelling import spell_many
from shabdseema.hindi.pronunciation import pronounce
from shabdseema.simulation.engine import GAP
from shabdseema.simulation.memo import Memo
from shabdseema.simulation.randomness import Indices
from shabdseema.simulation.strings import Strings, StringTable
from shabdseema.simulation.transcript import Transcript
from shabdseema.text.notations import SEPARATORS, readings, spellings
from shabdseema.text.writing import write

_GAP = bytes([GAP])
_SPELLINGS_OF = Memo(spell_many)


def is_symbol_by_symbol(alphabet: Alphabet, notation: str) -> bool:
    """Whether each symbol has one spelling, whatever stands around it."""
    return notation == "devanagari" if alphabet is LETTERS else notation in ("ipa", "wx")


def write_words(row: Codes, chosen: Indices, alphabet: Alphabet, notation: str) -> Strings:
    """The chosen words of a row in which each ends in code 0, with a space for each GAP."""
    if is_symbol_by_symbol(alphabet, notation):
        points = _spelling_table(alphabet, notation).join(row.astype(np.int32))
        # A tilde stands on its vowel, before the length mark.
        tildes = np.flatnonzero(points == ord(NASALISED))
        late = tildes[points[tildes - 1] == ord("ː")]
        points[late - 1], points[late] = ord(NASALISED), ord("ː")
        return Strings.ended(points)[chosen]
    every = row.tobytes().split(b"\0")
    words = [every[word] for word in chosen.tolist()]
    if notation == "devanagari" and GAP not in row:
        return Strings.of(_SPELLINGS_OF(words))
    return Strings.of([_written(word, alphabet, notation) for word in words])


@cache
def _spelling_table(alphabet: Alphabet, notation: str) -> StringTable:
    names = alphabet.symbols[FIRST_NATIVE:]
    table = ["\0"] * FIRST_NATIVE
    table[GAP] = " "
    table += names if alphabet is LETTERS else [spellings(notation)[name] for name in names]
    return StringTable(table)


@lru_cache(maxsize=1 << 16)
def _written(codes: bytes, alphabet: Alphabet, notation: str) -> str:
    if GAP in codes:
        return " ".join(_written(part, alphabet, notation) for part in codes.split(_GAP))
    if alphabet is LETTERS:
        letters = "".join(LETTERS.decode(codes))
        return letters if notation == "devanagari" else write(pronounce(letters), notation)
    return write(codes, notation)


def spliced(transcript: Transcript, word: int, outputs: list[bytes], notation: str) -> str:
    """A word's own text, rewritten only where its symbol `i` came out as another `outputs[i]`."""
    first_code = transcript.first_codes[word]
    said = transcript.codes[first_code : first_code + len(outputs)].tobytes()
    first = int(transcript.first_symbols[word])
    span = slice(first, first + len(said))
    starts, ends = transcript.symbols.starts[span].tolist(), transcript.symbols.ends[span].tolist()
    # One piece of text may stand for several symbols, as ẽː does.
    heads = [at for at, (start, end) in enumerate(zip(starts, ends, strict=True)) if end > start]
    pieces = []
    for head, after in zip(heads, [*heads[1:], len(starts)], strict=True):
        codes = b"".join(outputs[head:after])
        if codes == said[head:after]:
            pieces.append(transcript.text[starts[head] : ends[head]])
        elif codes:
            pieces.append(_written(codes, transcript.alphabet, notation))

    if len(heads) > 1 and starts[heads[1]] > ends[0]:
        return " ".join(pieces)  # The source separates its phones.
    if notation in SEPARATORS:
        pairs = zip(["", *pieces], pieces, strict=False)
        pieces = [_separator(before, piece, notation) + piece for before, piece in pairs]
    return "".join(pieces)


@lru_cache(maxsize=1 << 16)
def _separator(before: str, piece: str, notation: str) -> str:
    """What keeps two new neighbours, such as k and h, from being read as one sound."""
    joined = before + piece
    fuses = any(
        joined[start:end] in _spellings(notation)
        for start in range(len(before))
        for end in range(len(before) + 1, len(joined) + 1)
    )
    return SEPARATORS[notation] if fuses else ""


@cache
def _spellings(notation: str) -> frozenset[str]:
    return frozenset(readings(notation, PHONEMES))
