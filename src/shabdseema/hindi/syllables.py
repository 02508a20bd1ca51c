"""Syllables and morae of text, by rule.

Every function takes one word or a whole `Symbols.codes`. Entry `i` of a result is about symbol `i`,
or the gap before it. Among phonemes a syllable is one vowel with its consonants; among letters it
is the written syllable, or akshara, since letters do not show which schwas are spoken.
"""

from functools import cache
from itertools import groupby, pairwise
from typing import TypeVar

import numpy as np

from shabdseema.arrays import Bools, Codes, Ints
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, LINE_END, PHONEMES, Alphabet

Row = TypeVar("Row", Codes, Bools)

_VIRAMA = LETTERS.code["्"]
_IS_SHORT = {LETTERS: LETTERS.mask("अइउऋिुृ"), PHONEMES: PHONEMES.mask("əɪʊ")}
_ADDS_A_MORA = LETTERS.mask("ंः")

# The consonants that may follow each one at the start of a word.
_WORD_ONSETS = {
    "k": "j r l ʋ ʂ ʃ", "kʰ": "j r ʋ", "ɡ": "j r l ʋ", "ɡʱ": "r", "t͡ʃ": "j", "d͡ʒ": "j ʋ",
    "ʈ": "j r ʋ", "ɖ": "j r ʋ", "t̪": "j r ʋ", "t̪ʰ": "j r", "d̪": "j r ʋ", "d̪ʱ": "j r ʋ",
    "n": "j r", "p": "j r l", "pʰ": "j r l", "b": "j r l", "bʱ": "r", "m": "j r l", "ʋ": "j r ɦ",
    "ʃ": "j r l ʋ m", "s": "k kʰ ʈ t̪ t̪ʰ p pʰ f n m j r l ʋ", "ɦ": "j r ʋ", "z": "j", "f": "j r l",
}  # fmt: skip
_NEVER_OPEN_A_WORD = PHONEMES.mask(["ɳ", "ɽ", "ɽʱ"])
_LONGEST_ONSET = 3


def syllable_starts(codes: Codes, alphabet: Alphabet) -> Bools:
    """Where syllables begin. A number, foreign word or punctuation mark stands alone.

    Between vowels, the last consonant opens the next syllable: kər.naː. An obstruent stays with a
    following r or j if another consonant can close the syllable before: mən.t̪riː, but pʊt̪.riː.
    """
    if alphabet is LETTERS:
        bound: Bools = LETTERS.is_dependent[codes] | (_shift(codes, -1) == _VIRAMA)
        return _run_edges(codes) | ~bound
    vowel, consonant = PHONEMES.is_vowel[codes], PHONEMES.is_consonant[codes]
    single = consonant & _shift(vowel, 1)
    double = _shift(single, 1) & _shift(consonant, -1) & _rising()[codes, _shift(codes, 1)]
    starts = (vowel & ~_shift(consonant, -1)) | double | (single & ~_shift(double, -1))
    edges = _run_edges(codes)
    # The consonants before a run's first vowel all belong to it.
    vowels_before = _count_before(vowel)
    return edges | (starts & (vowels_before > np.maximum.accumulate(vowels_before * edges)))


def morae(codes: Codes, alphabet: Alphabet) -> Ints:
    """Each syllable's weight, in the order of `syllable_starts`.

    A short vowel is one mora and a long one two; each consonant after the vowel adds one.
    """
    starts = syllable_starts(codes, alphabet)
    vowel, consonant = alphabet.is_vowel[codes], alphabet.is_consonant[codes]
    weight = vowel * (2 - _IS_SHORT[alphabet][codes])
    syllable = np.cumsum(starts) - 1
    if alphabet is LETTERS:
        following = _shift(codes, 1)
        has_sign = LETTERS.is_dependent[following] & LETTERS.is_vowel[following]
        weight += consonant & ~has_sign & (following != _VIRAMA)
        weight += _ADDS_A_MORA[codes]
        # A conjunct's half letters close the syllable before it, if there is one.
        closing = (codes == _VIRAMA) & ~_run_edges(codes)[starts][syllable]
        weight += closing
        syllable -= closing
    else:
        vowels_before = _count_before(vowel)
        weight += consonant & (vowels_before > vowels_before[starts][syllable])
    return np.bincount(syllable, weight, minlength=starts.sum()).astype(np.int32)


def possible_word_edges(codes: Codes, alphabet: Alphabet) -> Bools:
    """The gaps of unspaced text at which a syllable, and so a word, may begin.

    A word's last consonants may lean on the next word, so every split of a consonant run counts
    that leaves a possible onset.
    """
    if alphabet is LETTERS:
        return syllable_starts(codes, alphabet)
    folded = PHONEMES.fold[codes]
    before_cluster = _word_onsets()[folded, _shift(folded, 1)]
    opens = onset = PHONEMES.is_vowel[codes]
    for length in range(1, _LONGEST_ONSET + 1):
        onset = _shift(onset, 1) & (before_cluster if length > 1 else PHONEMES.is_consonant[codes])
        opens = opens | onset
    return _run_edges(codes) | (opens & ~_NEVER_OPEN_A_WORD[codes])


def pronounceable(phonemes: bytes) -> bytes:
    """A word as an engine heard it, with a schwa in each cluster that nobody could say."""
    said = bytearray()
    for is_consonant, group in groupby(phonemes, lambda code: bool(PHONEMES.is_consonant[code])):
        run = bytes(group)
        # A doubled sound is a long consonant between vowels, and else the engine's slip.
        if not (is_consonant and said and len(run) == 2):
            run = bytes(code for code, _ in groupby(run))
        said += _parted(run, opens_word=not said) if is_consonant else run
    return bytes(said)


def _parted(run: bytes, opens_word: bool) -> bytes:
    """One consonant may close a syllable, and the others must be able to open the next."""
    coda, onset = (b"", run) if opens_word else (run[:1], run[1:])
    folded = PHONEMES.folded(onset)
    if len(onset) <= _LONGEST_ONSET and all(_word_onsets()[pair] for pair in pairwise(folded)):
        return run
    return coda + onset[:1] + PHONEMES.encode("ə") + _parted(onset[1:], opens_word=False)


def _count_before(marked: Bools) -> Ints:
    counts: Ints = np.cumsum(marked, dtype=np.int32)
    return counts - marked


def _run_edges(codes: Codes) -> Bools:
    """The gaps at the start and on each side of matter that is passed through."""
    return np.minimum(codes, _shift(codes, -1)) < FIRST_NATIVE


def _shift(values: Row, offset: int) -> Row:
    """Entry `i` is `values[i + offset]`, for an offset of 1 or -1; past either end it is 0."""
    shifted = np.roll(values, -offset)
    shifted[slice(-1, None) if offset > 0 else slice(1)] = LINE_END
    return shifted


@cache
def _word_onsets() -> Bools:
    table = np.zeros((len(PHONEMES), len(PHONEMES)), np.bool_)
    for first, seconds in _WORD_ONSETS.items():
        table[PHONEMES.code[first]] = PHONEMES.mask(seconds.split())
    return table


@cache
def _rising() -> Bools:
    """The onsets that end in r or j and do not begin with a sonorant."""
    return _word_onsets() & np.outer(~PHONEMES.mask("nmʋɦ"), PHONEMES.mask("rj"))
