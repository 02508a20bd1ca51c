"""The network that gives the odds of each mark after each word: a bidirectional LSTM.

A word's input is the sum of the vectors of its features. The marks that a text already has, and
its edges, are read as words. A feature is known by a checksum, so that no word list is stored.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Floats
from shabdseema.hindi.variants import variant_key
from shabdseema.models.store import Part, require

PART = "punctuation"
NO_MARK, COMMA, DANDA, QUESTION = range(4)
MARKS = ("", ",", "।", "?")
EDGE = "\n"
"""The word that stands before and after a text, and between two speakers."""
FEATURES = 6
_DIGIT = re.compile(r"\d")
_WINDOW, _MARGIN = 128, 16  # words
_BATCH = 96  # windows


@lru_cache(maxsize=1 << 17)
def hashed_features(word: str) -> tuple[int, ...]:
    """Of the whole word first, and then of its endings and its beginning."""
    key = _DIGIT.sub("0", variant_key(word).lower())
    pieces = (key, key[-1:], key[-2:], key[-3:], key[-5:], key[:3])
    return tuple(crc32(it.encode(errors="replace"), kind) for kind, it in enumerate(pieces))


def feature_rows(words: Sequence[str], keys: NDArray[np.uint32]) -> NDArray[np.intp]:
    """[word, feature]. `keys` are sorted, and the first stands for every unknown feature."""
    hashed = np.fromiter(chain.from_iterable(map(hashed_features, words)), np.uint32)
    rows = keys.searchsorted(hashed, "right") - 1
    return np.asarray(rows * (keys[rows] == hashed)).reshape(-1, FEATURES)


@dataclass(frozen=True, slots=True)
class PunctuationModel:
    """A layer is [direction, input + state + bias, gate], its gates in PyTorch's order."""

    keys: NDArray[np.uint32]
    vectors: NDArray[np.int8]
    scales: Floats  # of each vector
    layers: Sequence[Floats]
    output: Floats  # [state + bias, mark]

    @classmethod
    def from_part(cls, part: Part) -> "PunctuationModel":
        keys = part.array("keys", np.uint32, None)
        require(len(keys) and keys[0] == 0 and (keys[1:] > keys[:-1]).all(), "keys out of order")
        vectors = part.array("vectors", np.int8, len(keys), None)
        layers, width, size = [], vectors.shape[1], int(part.number("state"))
        for depth in range(int(part.number("layers"))):
            layer = part.array(f"layer.{depth}", np.float16, 2, width + size + 1, 4 * size)
            layers.append(layer.astype(np.float32))
            width = 2 * size
        output = part.array("output", np.float32, width + 1, len(MARKS))
        return cls(keys, vectors, part.array("scales", np.float32, len(keys)), layers, output)

    def to_part(self) -> Part:
        arrays = {f"layer.{at}": it.astype(np.float16) for at, it in enumerate(self.layers)}
        others = {name: getattr(self, name) for name in ("keys", "vectors", "scales", "output")}
        sizes = {"layers": len(self.layers), "state": self.layers[0].shape[2] // 4}
        return Part(sizes, arrays | others)

    def log_odds(self, words: Sequence[str], ends: Sequence[int]) -> Floats:
        """[word, mark]. The texts end at `ends`, and none is read in the light of another."""
        numbers = {word: number for number, word in enumerate(dict.fromkeys(words))}
        rows = feature_rows(list(numbers), self.keys)
        vectors = np.einsum("wfv,wf->wv", self.vectors[rows].astype(np.float32), self.scales[rows])
        of_words = np.fromiter(map(numbers.__getitem__, words), np.intp)
        windows = np.array(
            [
                (
                    max(at - _MARGIN, start),
                    at,
                    min(at + _WINDOW, end),
                    min(at + _WINDOW + _MARGIN, end),
                )
                for start, end in zip([0, *ends], ends, strict=False)
                for at in range(start, end, _WINDOW)
            ]
        )
        windows = windows[np.argsort(windows[:, 0] - windows[:, 3], kind="stable")]
        odds = np.empty((len(words), len(MARKS)), np.float32)
        for batch in range(0, len(windows), _BATCH):
            first, start, stop, end = windows[batch : batch + _BATCH].T
            steps = np.arange(end[0] - first[0])[:, None]
            places = (first + steps).clip(max=end - 1)
            states = self._states(vectors[of_words[places]], (end - first - 1 - steps).clip(0))
            is_own = (first + steps >= start) & (first + steps < stop)
            odds[places[is_own]] = states[is_own] @ self.output[:-1] + self.output[-1]
        return odds

    def _states(self, inputs: Floats, backwards: NDArray[np.intp]) -> Floats:
        """[step, window, state]. `backwards` has each window's steps in reverse, then padding."""
        steps, count, _ = inputs.shape
        windows = np.arange(count)
        for layer in self.layers:
            size, width = layer.shape[2] // 4, inputs.shape[2]
            # A logistic gate is (1 + tanh(x / 2)) / 2, so one tanh serves all four.
            halved = layer * np.repeat(np.array([0.5, 0.5, 1, 0.5], np.float32), size)
            both = np.stack([inputs, inputs[backwards, windows]]).reshape(2, -1, width)
            given = (both @ halved[:, :width]).reshape(2, steps, count, -1)
            states = np.empty((2, steps, count, size), np.float32)
            state, cell = np.zeros((2, 2, count, size), np.float32)
            for step in range(steps):
                gates = state @ halved[:, width:-1]
                gates += given[:, step]
                gates += halved[:, -1:]
                np.tanh(gates, out=gates)
                enters, stays, new, leaves = (
                    gates[..., at * size :][..., :size] for at in range(4)
                )
                cell = ((1 + stays) * cell + (1 + enters) * new) / 2
                state = states[:, step] = (1 + leaves) / 2 * np.tanh(cell)
            inputs = np.concatenate([states[0], states[1][backwards, windows]], axis=2)
        return inputs


def choose_marks(odds: Floats) -> NDArray[np.intp]:
    """Whether a sentence ends is decided first, since a danda and a question mark share that."""
    ends = np.logaddexp(odds[:, DANDA], odds[:, QUESTION])
    kinds = np.argmax([odds[:, NO_MARK], odds[:, COMMA], ends], axis=0)
    return np.asarray(kinds + (kinds == DANDA) * (odds[:, QUESTION] > odds[:, DANDA]))
