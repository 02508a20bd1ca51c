"""Tell the pitch accent type of a Japanese word from the F0 of its morae (Hirose and Iwano, 1997).

The type is the mora after which the pitch falls, or 0 if it does not. A fall after the last mora
cannot be heard in a word said alone, so such a word counts as type 0.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from shabdseema.arrays import Doubles
from shabdseema.errors import InputError, optional_library
from shabdseema.prosody.morae.hmm import HmmSet
from shabdseema.prosody.morae.shapes import FIRST_SHAPE_CODE, SHAPE_COUNT, cluster, encode, shapes
from shabdseema.prosody.signal.contours import Frames

FOLDS = 5
_POINTS_IN_A_MORA = np.array([0.25, 0.55, 0.85])

MoraContours = Sequence[ArrayLike]
AccentVariant = Literal["refined", "paper"]
_Tones = list[Doubles]
"""Each mora's F0 in semitones, with NaN where it is voiceless."""
_Decide = Callable[[_Tones], int]


@dataclass(frozen=True, eq=False)
class AccentTypeClassifier:
    """A word is a row of F0 in Hz for each mora: a value every 10 ms, and 0 where voiceless.

    `mora_contours` gives these rows for a recording. Each length of word has a model of its own.
    """

    _models: dict[int, _Decide]

    @classmethod
    def fit(
        cls,
        words: Sequence[MoraContours],
        types: Sequence[int],
        *,
        variant: AccentVariant = "refined",
    ) -> "AccentTypeClassifier":
        """Learn from words of known type. This needs the `train` extra.

        The variant `paper` is an HMM for each type over the morae's shape codes. `refined` is a
        logistic regression on their pitch levels, which those codes leave out.
        """
        if len(words) != len(types) or not len(words):
            raise InputError("give some words, and one type for each")
        if variant not in _TRAINERS:
            raise InputError(f"there is no variant {variant!r}; choose refined or paper")
        by_length: dict[int, list[tuple[_Tones, int]]] = defaultdict(list)
        for word, accent_type in zip(words, types, strict=True):
            by_length[len(word)].append((_tones(word), audible_type(accent_type, len(word))))
        return cls({length: _fit(examples, variant) for length, examples in by_length.items()})

    def classify(self, word: MoraContours) -> int:
        if len(word) not in self._models:
            lengths = " or ".join(map(str, sorted(self._models)))
            raise InputError(
                f"no word of {len(word)} morae was trained on; train on some, "
                f"or give a word as {lengths} rows of F0 values"
            )
        return self._models[len(word)](_tones(word))


def audible_type(accent_type: float, morae: int) -> int:
    if accent_type not in range(morae + 1):
        raise InputError(f"a word of {morae} morae has no type {accent_type:g}; give 0 to {morae}")
    return int(accent_type) % morae


def cross_validate(
    words: Sequence[MoraContours], types: Sequence[int], variant: AccentVariant = "refined"
) -> Frames:
    """Each word's type, from a classifier that has not seen it. Folds are stratified by type."""
    folds = np.argsort(np.argsort(types, kind="stable")) % FOLDS
    found = np.zeros(len(words), np.intp)
    for fold in np.unique(folds):
        others = np.flatnonzero(folds != fold).tolist()
        classifier = AccentTypeClassifier.fit(
            [words[at] for at in others], [types[at] for at in others], variant=variant
        )
        for at in np.flatnonzero(folds == fold).tolist():
            found[at] = classifier.classify(words[at])
    return found


def _tones(word: MoraContours) -> _Tones:
    contours = [np.asarray(mora, float) for mora in word]
    if not contours or any(hz.ndim != 1 or np.isinf(hz).any() for hz in contours):
        raise InputError("give a word as rows of F0 values, one for each mora")
    return [12 * np.log2(np.where(hz > 0, hz, np.nan)) for hz in contours]


def _fit(examples: Sequence[tuple[_Tones, int]], variant: AccentVariant) -> _Decide:
    types = np.array([accent_type for _, accent_type in examples])
    if (types == types[0]).all():
        return lambda _: int(types[0])
    return _TRAINERS[variant]([word for word, _ in examples], types)


def _fit_shape_hmms(words: Sequence[_Tones], types: Frames) -> _Decide:
    vectors = np.concatenate([shapes(word) for word in words])
    centres, known = cluster(vectors, SHAPE_COUNT), np.unique(types)
    codes = encode(vectors, centres).reshape(len(words), -1)
    hmms = HmmSet.fit([codes[types == each] for each in known], FIRST_SHAPE_CODE + SHAPE_COUNT)
    return lambda word: int(
        known[hmms.log_likelihoods(encode(shapes(word), centres)[None]).argmax()]
    )


def _fit_levels(words: Sequence[_Tones], types: Frames) -> _Decide:
    # Balanced, since most words are of type 0.
    model = optional_library("sklearn.linear_model", "train").LogisticRegression(
        C=0.1, class_weight="balanced", max_iter=1000
    )
    model.fit([_levels(word) for word in words], types)
    return lambda word: int(model.predict([_levels(word)])[0])


def _levels(word: _Tones) -> Doubles:
    """F0 at three points of each mora, drawn across voiceless sounds, less the word's mean."""
    tones, lengths = np.concatenate(word), np.array([len(mora) for mora in word])[:, None]
    points = (np.cumsum(lengths)[:, None] - lengths * (1 - _POINTS_IN_A_MORA)).ravel()
    voiced = np.flatnonzero(~np.isnan(tones))
    levels = np.interp(points, voiced, tones[voiced]) if len(voiced) else np.zeros(len(points))
    return np.asarray(levels - levels.mean())


_TRAINERS = {"refined": _fit_levels, "paper": _fit_shape_hmms}
