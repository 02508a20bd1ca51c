"""Write words that have errors, keeping as much of their own spelling as came out right."""

from functools import cache, lru_cache

from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, NASALISED, PHONEMES, Alphabet
from shabdseema.hindi.bulk_spelling import spell_many
from shabdseema.hindi.pronunciation import pronounce
from shabdseema.simulation.engine import GAP
from shabdseema.simulation.transcript import Transcript
from shabdseema.text.notations import SEPARATORS, readings, spellings
from shabdseema.text.writing import write

_GAP = bytes([GAP])


def is_symbol_by_symbol(alphabet: Alphabet, notation: str) -> bool:
    """Whether each symbol has one spelling, whatever stands around it."""
    return notation == "devanagari" if alphabet is LETTERS else notation in ("ipa", "wx")


def write_words(words: list[bytes], alphabet: Alphabet, notation: str) -> list[str]:
    """Each word's symbols as `notation` writes them, with a space for each GAP."""
    row = b"\0".join([*words, b""])
    if is_symbol_by_symbol(alphabet, notation):
        text = row.decode("latin-1").translate(_spelling_table(alphabet, notation))
        # A tilde stands on its vowel, before the length mark.
        return text.replace(f"ː{NASALISED}", f"{NASALISED}ː").split("\0")[:-1]
    if notation == "devanagari" and GAP not in row:
        return spell_many(words)
    return [_written(word, alphabet, notation) for word in words]


@cache
def _spelling_table(alphabet: Alphabet, notation: str) -> list[str]:
    names = alphabet.symbols[FIRST_NATIVE:]
    table = ["\0"] * FIRST_NATIVE
    table[GAP] = " "
    table += names if alphabet is LETTERS else [spellings(notation)[name] for name in names]
    return table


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
