"""Put a recogniser's symbols on the time axis, whatever kind of times it gave."""

from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Codes, Doubles
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, PHONEMES, Alphabet
from shabdseema.prosody.signal.contours import Frames
from shabdseema.text.symbols import Symbols
from shabdseema.utterance import Utterance

MOST_SYMBOLS_IN_A_SOUND = 2
"""A nasal vowel or a doubled consonant is two symbols. A longer token is a syllable or a word."""
NOWHERE = -1
SHORTEST = 0.005
_VIRAMA = LETTERS.code["्"]
_LONG_TOKEN_SHARE = 0.1
_LETTER_SOUNDS = {
    "अ": "ə", "आाऑॉ": "aː", "इिऋृ": "ɪ", "ईी": "iː", "उु": "ʊ", "ऊू": "uː", "एेऍॅ": "eː",
    "ऐै": "ɛː", "ओो": "oː", "औौ": "ɔː", "कटतप": "k", "खठथफ": "kʰ", "गडदब": "ɡ",
    "घढधभ": "ɡʱ", "चछ": "t͡ʃ", "जझ": "d͡ʒ", "ङञणनम": "n", "यव": "j", "रल": "r",
    "शषस": "s", "ह": "ɦ",
}  # fmt: skip
_PHONEME_LIKE = np.full(len(LETTERS), PHONEMES.code["r"], np.uint8)
_PHONEME_LIKE[:FIRST_NATIVE] = np.arange(FIRST_NATIVE)
for _letters, _phoneme in _LETTER_SOUNDS.items():
    _PHONEME_LIKE[list(LETTERS.encode(_letters))] = PHONEMES.code[_phoneme]


@dataclass(frozen=True, eq=False)
class TimedSounds:
    """The sounds that have times of their own. Sound `i` is the symbol at `places[i]`.

    Starts never go backwards, and every sound has some length. Ends may overlap the next start.
    """

    places: Frames
    phonemes: Codes
    starts: Doubles
    ends: Doubles

    def __len__(self) -> int:
        return len(self.places)

    @classmethod
    def mended(
        cls, places: Frames, phonemes: Codes, starts: Doubles, ends: Doubles
    ) -> "TimedSounds":
        starts = np.maximum.accumulate(starts)
        return cls(places, phonemes, starts, np.maximum(ends, starts + SHORTEST))

    @property
    def gap_times(self) -> Doubles:
        """The time of the gap before each sound but the first."""
        return (np.minimum(self.ends[:-1], self.ends[1:]) + self.starts[1:]) / 2


def sounds(symbols: Symbols) -> tuple[Frames, Codes]:
    """The symbols that take time to say, and a phoneme of each one's kind."""
    alphabet = symbols.alphabet
    is_sound = alphabet.is_vowel | alphabet.is_consonant
    places = np.flatnonzero(is_sound[symbols.codes])
    return places, _as_phonemes(symbols.codes[places], alphabet)


def spoken_sounds(symbols: Symbols) -> tuple[Frames, Codes]:
    """The sounds, and the inherent vowels that Devanagari leaves unwritten, at the place NOWHERE.

    Without word edges their deletion can only be guessed: after a vowel, one is taken to be silent
    unless the next consonant has no written vowel either.
    """
    places, phonemes = sounds(symbols)
    if symbols.alphabet is not LETTERS:
        return places, phonemes
    following = symbols.codes[places + 1]
    has_vowel = (LETTERS.is_dependent & LETTERS.is_vowel)[following]
    vowelless = LETTERS.is_consonant[symbols.codes[places]] & ~has_vowel
    bare, before_vowelless = vowelless & (following != _VIRAMA), np.append(vowelless[1:], False)
    spoken, after_vowel = [], False
    for index, is_vowel in enumerate(PHONEMES.is_vowel[phonemes]):
        is_spoken = bare[index] and (not after_vowel or before_vowelless[index])
        if is_spoken:
            spoken.append(index + 1)
        after_vowel = is_vowel or is_spoken
    return np.insert(places, spoken, NOWHERE), np.insert(phonemes, spoken, PHONEMES.code["ə"])


def token_times(symbols: Symbols, utterance: Utterance) -> tuple[TimedSounds, bool]:
    """The first sound of each timed token, and whether the tokens are single sounds."""
    places, phonemes = sounds(symbols)
    rows = [
        (token.start, token.end, token.start_time, token.end_time or token.start_time)
        for token in utterance.tokens
        if token.start_time is not None
    ]
    table = np.array(rows, np.float64).reshape(-1, 4)
    table = table[np.isfinite(table).all(axis=1)]
    # The second symbol of a doubled consonant is empty, and lies at its token's end.
    last_characters = symbols.ends[places] - 1
    firsts, lasts = np.searchsorted(last_characters, table[:, :2].T)
    sizes = lasts - firsts
    firsts, table = firsts[sizes > 0], table[sizes > 0]
    is_single = not len(table) or (sizes > MOST_SYMBOLS_IN_A_SOUND).mean() < _LONG_TOKEN_SHARE
    return TimedSounds.mended(places[firsts], phonemes[firsts], *table[:, 2:].T), bool(is_single)


def _as_phonemes(codes: Codes, alphabet: Alphabet) -> Codes:
    return _PHONEME_LIKE[codes] if alphabet is LETTERS else codes
