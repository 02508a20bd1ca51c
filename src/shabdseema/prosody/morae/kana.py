"""Find the morae of a recorded Japanese word, by aligning its kana with the signal."""

import unicodedata
from collections.abc import Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Doubles
from shabdseema.errors import InputError
from shabdseema.prosody.signal.contours import FRAME_RATE, Frames, smooth
from shabdseema.prosody.signal.features import VOWEL_BAND_HZ, Features


class SoundClass(NamedTuple):
    """The usual voicing and level of a class of sounds, and its length in morae."""

    voicing: float
    level_db: float
    length: float


VOWEL = SoundClass(0.95, -5, 0.65)
LONE_VOWEL = SoundClass(0.95, -5, 0.9)
DEVOICED_VOWEL = SoundClass(0.5, -18, 0.4)
MORAIC_NASAL = SoundClass(0.95, -14, 0.9)
GEMINATE = SoundClass(0.1, -30, 0.9)
VOICELESS_ONSET = SoundClass(0.15, -26, 0.5)
VOICED_ONSET = SoundClass(0.75, -19, 0.35)
SONORANT_ONSET = SoundClass(0.95, -11, 0.35)

_VOICELESS = "かきくけこさしすせそたちつてとはひふへほぱぴぷぺぽ"
_ONSETS = {
    **dict.fromkeys(_VOICELESS, VOICELESS_ONSET),
    **dict.fromkeys("がぎぐげござじずぜぞだぢづでどばびぶべぼゔ", VOICED_ONSET),
    **dict.fromkeys("なにぬねのまみむめもやゆよらりるれろわ", SONORANT_ONSET),
}
_WITHOUT_ONSET = {
    **dict.fromkeys("あいうえおゐゑをー", LONE_VOWEL),
    "ん": MORAIC_NASAL,
    "っ": GEMINATE,
}
_MAY_DEVOICE = {"き", "く", "し", "す", "ち", "つ", "ひ", "ふ", "ぴ", "ぷ", "しゅ", "ちゅ"}
_SMALL_KANA = "ゃゅょぁぃぅぇぉゎ"
_TO_HIRAGANA = {code: code - 0x60 for code in range(ord("ァ"), ord("ヶ") + 1)}

_VOICING_SPREAD, _LEVEL_SPREAD_DB, _LOG_LENGTH_SPREAD = 0.35, 9.0, 0.35
_FRAME_WEIGHT = 0.4
"""Below 1, because neighbouring frames are not independent."""
_QUIETEST_DB = -30.0
_LONGEST_MORA_SECONDS = 0.6


def kana_morae(reading: str) -> list[str]:
    """The morae of a word in hiragana or katakana, as hiragana."""
    morae: list[str] = []
    for kana in unicodedata.normalize("NFKC", reading.strip()).translate(_TO_HIRAGANA):
        if kana in _SMALL_KANA and morae:
            morae[-1] += kana
        elif kana in _ONSETS or kana in _WITHOUT_ONSET:
            morae.append(kana)
        else:
            raise InputError(f"{reading[:40]!r} is not all kana; give the word's reading")
    if not morae:
        raise InputError("the reading is empty; give it in kana")
    return morae


def align_morae(features: Features, morae: Sequence[str]) -> Frames:
    """The (start, end) frames of each mora, in a recording of this one word."""
    sounds = [_sounds(mora, following) for mora, following in pairwise([*morae, ""])]
    classes = [sound for mora in sounds for sound in mora]
    level = smooth(features.band_energy(*VOWEL_BAND_HZ), 3)
    level = np.maximum(level - level.max(), _QUIETEST_DB)
    spoken = np.flatnonzero(features.voiced & (level > _QUIETEST_DB))
    if len(spoken) < len(classes):
        raise InputError("there is too little voiced speech for this word; check the recording")
    if spoken[-1] - spoken[0] > len(morae) * _LONGEST_MORA_SECONDS * FRAME_RATE:
        raise InputError("the speech is too long for this word; give a recording of it alone")
    # The word's voiceless ends lie outside its voicing.
    before, after = (_voiceless_length(ends) for ends in (classes, classes[::-1]))
    total = sum(sound.length for sound in classes)
    pace = (spoken[-1] + 1 - spoken[0]) / max(total - before - after, VOWEL.length)
    start = max(round(spoken[0] - before * pace), 0)
    end = min(round(spoken[-1] + 1 + after * pace), len(features))
    edges = start + _best_edges(
        classes, features.voicing[start:end].astype(float), level[start:end]
    )
    edges = edges[np.cumsum([0, *map(len, sounds)])]
    return np.column_stack([edges[:-1], edges[1:]])


def _sounds(mora: str, following: str) -> tuple[SoundClass, ...]:
    if mora[0] in _WITHOUT_ONSET:
        return (_WITHOUT_ONSET[mora[0]],)
    before_voiceless = bool(following) and following[0] in _VOICELESS + "っ"
    return _ONSETS[mora[0]], DEVOICED_VOWEL if mora in _MAY_DEVOICE and before_voiceless else VOWEL


def _voiceless_length(classes: Sequence[SoundClass]) -> float:
    """The length of the sounds before the first that is surely voiced."""
    voiceless = takewhile(lambda sound: sound.voicing <= DEVOICED_VOWEL.voicing, classes)
    return sum(sound.length for sound in voiceless)


def _best_edges(classes: Sequence[SoundClass], voicing: Doubles, level: Doubles) -> Frames:
    """Semi-Markov Viterbi, with Gaussian frame costs and log-normal durations."""
    places = np.arange(len(level) + 1)
    lengths = places - places[:, None]
    log_lengths = np.log(np.maximum(lengths, 1))
    pace = len(level) / sum(sound.length for sound in classes)
    costs, starts = np.where(places == 0, 0, np.inf), []
    for sound in classes:
        misfit = ((voicing - sound.voicing) / _VOICING_SPREAD) ** 2
        misfit += ((level - sound.level_db) / _LEVEL_SPREAD_DB) ** 2
        so_far = _FRAME_WEIGHT * np.concatenate([[0], np.cumsum(misfit)])
        duration = ((log_lengths - np.log(pace * sound.length)) / _LOG_LENGTH_SPREAD) ** 2
        table = np.where(lengths > 0, (costs - so_far)[:, None] + so_far + duration, np.inf)
        costs = table.min(axis=0)
        starts.append(table.argmin(axis=0))
    edges = [len(level)]
    for start_of in reversed(starts):
        edges.append(int(start_of[edges[-1]]))
    return np.array(edges[::-1])
