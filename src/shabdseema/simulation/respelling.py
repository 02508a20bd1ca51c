"""Write one misheard word, keeping as much of its own spelling as was heard right."""

from functools import cache, lru_cache

from shabdseema.hindi.alphabets import LETTERS, PHONEMES, Alphabet
from shabdseema.hindi.pronunciation import pronounce
from shabdseema.simulation.hearing import GAP
from shabdseema.simulation.transcript import SaidWord, Transcript
from shabdseema.text.notations import SEPARATORS, readings
from shabdseema.text.writing import write


@lru_cache(maxsize=1 << 16)
def written(codes: bytes, alphabet: Alphabet, notation: str) -> str:
    """`codes` as `notation` writes them, with a space for each GAP."""
    if GAP in codes:
        return " ".join(written(part, alphabet, notation) for part in codes.split(bytes([GAP])))
    if alphabet is LETTERS:
        letters = "".join(LETTERS.decode(codes))
        return letters if notation == "devanagari" else write(pronounce(letters), notation)
    return write(codes, notation)


def spliced(transcript: Transcript, word: SaidWord, heard: list[bytes]) -> str:
    """The word's own text, rewritten only where symbol `i` was heard as another `heard[i]`."""
    span = slice(word.first_symbol, word.first_symbol + len(word.codes))
    starts, ends = transcript.symbols.starts[span].tolist(), transcript.symbols.ends[span].tolist()
    # One piece of text may stand for several symbols, as ẽː does.
    heads = [at for at, (start, end) in enumerate(zip(starts, ends, strict=True)) if end > start]
    pieces = []
    for head, after in zip(heads, [*heads[1:], len(starts)], strict=True):
        codes = b"".join(heard[head:after])
        if codes == word.codes[head:after]:
            pieces.append(transcript.text[starts[head] : ends[head]])
        elif codes:
            pieces.append(written(codes, transcript.alphabet, transcript.notation))

    if len(heads) > 1 and starts[heads[1]] > ends[0]:
        return " ".join(pieces)  # The source separates its phones.
    if transcript.notation in SEPARATORS:
        pairs = zip(["", *pieces], pieces, strict=False)
        pieces = [_separator(before, piece, transcript.notation) + piece for before, piece in pairs]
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
