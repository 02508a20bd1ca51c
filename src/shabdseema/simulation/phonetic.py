"""The phonetic engine of Ramana Rao and Yegnanarayana (1991, section 3.2, Figures 3 and 4)."""

from collections.abc import Mapping
from functools import cache
from os import PathLike
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Bools, Codes, Ints
from shabdseema.errors import InputError
from shabdseema.files.lexicons import lexicon_path
from shabdseema.files.lines import FilePath
from shabdseema.files.tables import Row, read_rows
from shabdseema.hindi.alphabets import FIRST_NATIVE, NASALISED, PHONEMES
from shabdseema.simulation.engine import EngineOutput, ErrorRule
from shabdseema.simulation.randomness import Indices, RandomStreams
from shabdseema.text.notations import readings

VOWEL_PRONENESS = 0.7
"""How often a vowel is replaced, for each time that a consonant is."""
RULE_SHARE = 0.5
"""A deletion or insertion rule's default rate, as a share of the level. The paper gives none."""
RATED_RULES = {rule.label: rule for rule in ErrorRule if rule > ErrorRule.SUBSTITUTION}
_CHOICE_OF_SUBSTITUTE = len(ErrorRule)
_Scalar = TypeVar("_Scalar", bound=np.generic)

MOST_ALTERNATIVES = 6
# The paper ranks the three grades and gives no figures.
_WEIGHTS = {"high": 6, "medium": 3, "low": 1}


def _table(changes: Mapping[str, str]) -> Codes:
    """A code for each code: its own, but for `changes`."""
    return np.array([PHONEMES.code[changes.get(name, name)] for name in PHONEMES.symbols], np.uint8)


_PLAIN_STOPS = ("k", "ɡ", "t͡ʃ", "d͡ʒ", "ʈ", "ɖ", "t̪", "d̪", "p", "b", "q")
_IS_PLAIN_STOP = PHONEMES.mask(_PLAIN_STOPS)
_UNASPIRATED = _table({stop + breath: stop for stop in _PLAIN_STOPS for breath in "ʰʱ"})
_IS_SEMIVOWEL = PHONEMES.mask(["j", "ʋ"])
_LENGTHENED = _table({"ə": "aː", "ɪ": "iː", "ʊ": "uː"})
_IS_DIPHTHONG = PHONEMES.mask(["ɛː", "ɔː"])
_GLIDE = _table({"ɛː": "ɪ", "ɔː": "ʊ"})
_IS_PHONEME = PHONEMES.is_vowel | PHONEMES.is_consonant
_SCHWA, _TRILL, _NASALISED = PHONEMES.encode(["ə", "r", NASALISED])


class PhoneticEngine:
    """A phoneme meets at most one rule, and no rule crosses a word's edge."""

    alphabet = PHONEMES

    def __init__(
        self,
        level: float,
        *,
        rates: Mapping[str, float] | None = None,
        matrix: str | PathLike[str] | None = None,
    ) -> None:
        if not 0 <= level <= 1:
            raise InputError(f"the level is {level}; give a share from 0 to 1, such as 0.25")
        self._level = level
        self._rates = dict.fromkeys(RATED_RULES.values(), RULE_SHARE * level)
        for name, rate in (rates or {}).items():
            if name not in RATED_RULES:
                raise InputError(f"there is no rule '{name}'; choose from {', '.join(RATED_RULES)}")
            if not 0 <= rate <= 1:
                raise InputError(f"the rate of '{name}' is {rate}; give a share from 0 to 1")
            self._rates[RATED_RULES[name]] = rate

        weights = read_similarity(matrix)
        totals = weights.sum(axis=1)
        self._proneness = np.where(PHONEMES.is_vowel, VOWEL_PRONENESS, 1.0) * (totals > 0)
        # Row r holds each alternative as many times as its weight, so one look-up draws it.
        self._totals = totals.astype(np.intp)
        self._substitutes = np.zeros((len(PHONEMES), max(self._totals.max(), 1)), np.uint8)
        for code, row in enumerate(weights.astype(np.intp)):
            self._substitutes[code, : row.sum()] = np.repeat(np.arange(len(row)), row)

    def recognise(self, codes: Codes, lines: Indices, streams: RandomStreams) -> EngineOutput:
        streams = streams.of_symbols(lines)
        # joined[i]: symbols i and i + 1 are in one word.
        native = codes >= FIRST_NATIVE
        joined = native & _following(native)
        rules = self._deletions(codes, joined, streams)
        copies = (rules == ErrorRule.NONE).astype(np.uint8)
        heard = codes.copy()

        after_semivowel = np.flatnonzero(rules == ErrorRule.SEMIVOWEL) + 1
        heard[after_semivowel] = _LENGTHENED[codes[after_semivowel]]
        rules[heard != codes] = ErrorRule.SEMIVOWEL

        split = self._fired(ErrorRule.DIPHTHONG, _IS_DIPHTHONG.take(codes), streams)
        heard[split], rules[split], copies[split] = _SCHWA, ErrorRule.DIPHTHONG, 2

        replaced = self._replaced(codes, rules, lines, streams)
        choices = streams.uniform(_CHOICE_OF_SUBSTITUTE, replaced) * self._totals[codes[replaced]]
        heard[replaced] = self._substitutes[codes[replaced], choices.astype(np.intp)]
        rules[replaced] = ErrorRule.SUBSTITUTION
        # A user's matrix may turn a vowel into a consonant, which cannot be nasalised.
        became_consonant = PHONEMES.is_consonant.take(heard) & PHONEMES.is_vowel.take(codes)
        copies[(codes == _NASALISED) & _preceding(became_consonant)] = 0

        origins = np.repeat(np.arange(len(codes), dtype=np.int32), copies)
        noisy = heard.take(origins)
        inserted = np.flatnonzero(origins[1:] == origins[:-1]) + 1
        noisy[inserted] = _GLIDE[codes[origins[inserted]]]
        return EngineOutput(noisy, origins, rules)

    def _fired(self, rule: ErrorRule, applies: Bools, streams: RandomStreams) -> Indices:
        places = np.flatnonzero(applies)
        return places[streams.uniform(rule, places) < self._rates[rule]]

    def _deletions(self, codes: Codes, joined: Bools, streams: RandomStreams) -> Codes:
        """For each symbol, the rule that deletes it."""
        following = _following(codes)
        inside_cluster = (
            joined & PHONEMES.is_consonant.take(codes) & PHONEMES.is_consonant.take(following)
        )
        long_stop = joined & _IS_PLAIN_STOP.take(codes) & (_UNASPIRATED.take(following) == codes)
        semivowel = joined & _IS_SEMIVOWEL.take(codes) & PHONEMES.is_vowel.take(following)
        opens_cluster = inside_cluster & ~_preceding(inside_cluster)
        only_long_stop = long_stop & ~_following(inside_cluster)

        rules = np.zeros(len(codes), np.uint8)
        lost = self._fired(ErrorRule.CLUSTER, opens_cluster & ~only_long_stop, streams)
        while len(lost):
            rules[lost] = ErrorRule.CLUSTER
            lost = lost[inside_cluster[lost + 1]] + 1
        # The consonant that stands for a reduced cluster stays, and so does a word of one sound.
        free = (rules == ErrorRule.NONE) & ~_preceding(rules == ErrorRule.CLUSTER)
        trill = (codes == _TRILL) & (joined | _preceding(joined))
        rules[self._fired(ErrorRule.LONG_STOP, free & long_stop, streams)] = ErrorRule.LONG_STOP
        rules[self._fired(ErrorRule.TRILL, free & trill & ~_preceding(trill & joined), streams)] = (
            ErrorRule.TRILL
        )
        rules[self._fired(ErrorRule.SEMIVOWEL, free & semivowel, streams)] = ErrorRule.SEMIVOWEL
        return rules

    def _replaced(
        self, codes: Codes, rules: Codes, lines: Indices, streams: RandomStreams
    ) -> Indices:
        """Share out each line's substitutions among the phonemes that no other rule took."""
        proneness = self._proneness.take(codes) * (rules == ErrorRule.NONE)
        wanted = self._level * np.bincount(lines, _IS_PHONEME.take(codes))
        scale = wanted / np.maximum(np.bincount(lines, proneness), VOWEL_PRONENESS)
        return np.flatnonzero(streams.uniform(ErrorRule.SUBSTITUTION) < proneness * scale[lines])


def _following(values: NDArray[_Scalar]) -> NDArray[_Scalar]:
    shifted = np.zeros_like(values)
    shifted[:-1] = values[1:]
    return shifted


def _preceding(values: Bools) -> Bools:
    shifted = np.zeros_like(values)
    shifted[1:] = values[:-1]
    return shifted


def corrupt(codes: Codes, level: float, rng: np.random.Generator) -> tuple[Codes, Ints]:
    """The noisy codes at the default rates, and the index of the clean symbol behind each.

    An inserted symbol repeats its predecessor's index. Codes below FIRST_NATIVE pass through,
    and no rule reaches across one.
    """
    streams = RandomStreams.of_lines(int(rng.integers(2**63)), 0, 1)
    output = PhoneticEngine(level).recognise(codes, np.zeros(len(codes), np.intp), streams)
    return output.codes, output.origins


def read_similarity(path: FilePath | None = None) -> Ints:
    """The weight of phoneme `column` as a substitute for `row`, from a file or the shipped one."""
    path = path or lexicon_path("similarity.tsv")
    rows = read_rows(path, ("phoneme", *_WEIGHTS))
    # IPA and ASCII disagree about j, so the whole file is in one or the other.
    notation = "ascii" if all("".join(row.cells).isascii() for row in rows) else "ipa"
    weights = np.zeros((len(PHONEMES), len(PHONEMES)), np.int32)
    listed = set()
    for row in rows:
        name, *grades = row.cells
        phoneme = _phoneme(name, notation, row)
        if phoneme in listed:
            raise row.error(f"'{name}' has a row already; join the two")
        listed.add(phoneme)
        for grade, weight in zip(grades, _WEIGHTS.values(), strict=True):
            for other in grade.split():
                alternative = _phoneme(other, notation, row)
                if alternative == phoneme or weights[phoneme, alternative]:
                    raise row.error(f"'{other}' is in this row twice; keep one")
                weights[phoneme, alternative] = weight
        if np.count_nonzero(weights[phoneme]) > MOST_ALTERNATIVES:
            raise row.error(f"'{name}' has more than {MOST_ALTERNATIVES} alternatives; drop some")
    if not weights.any():
        raise InputError("no alternatives here; give rows of phoneme, high, medium and low", path)
    return weights


def _phoneme(name: str, notation: str, row: Row) -> int:
    if name not in _phonemes(notation):
        raise row.error(
            f"'{name}' is not one phoneme in {notation.upper()}; separate the columns with tabs "
            "and the alternatives with spaces, and keep to IPA or to ASCII"
        )
    return _phonemes(notation)[name]


@cache
def _phonemes(notation: str) -> dict[str, int]:
    names = {
        spelling: codes[0]
        for spelling, codes in readings(notation, PHONEMES).items()
        if len(codes) == 1 and codes[0] < len(PHONEMES) and not PHONEMES.is_dependent[codes[0]]
    }
    # A name stands alone here, so kh cannot be k and h.
    return {spelling.replace("^", ""): code for spelling, code in names.items()} | names
