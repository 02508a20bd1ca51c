"""A CTC model's output for one utterance: a score for each token in each frame."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shabdseema.arrays import Floats, Ints
from shabdseema.errors import InputError
from shabdseema.posteriors.blank import fits, label_columns, wrong_width
from shabdseema.posteriors.vocabulary import Columns, Vocabulary, has_subwords, read_columns

_CELLS_AT_ONCE = 1 << 20
_SUM_TOLERANCE = 0.02


@dataclass(frozen=True, slots=True, init=False, eq=False)
class Posteriors:
    """A matrix of frames by tokens, as logits, log-probabilities or probabilities.

    Args:
        matrix: A NumPy array, a tensor or lists. It is not copied, so do not change it afterwards.
        vocabulary: The model's own file, a mapping from token to column, or a list.
        blank: The blank's column, its token, "first" or "last". By default it is found from the
            vocabulary and the matrix.
        frame_seconds: The time from one frame to the next.
        id: The utterance's name.

    `labels` has each column's text: "" for the blank and other tokens that are not spoken, " "
    for a word space, a leading space for a subword that begins a word, "<unk>", and names such as
    "<0xE0>" for the bytes of other characters.

    `posteriors[start:stop]` is a range of frames, and `earlier + later` joins two in time.
    """

    matrix: NDArray[Any] = field(repr=False)
    labels: tuple[str, ...] = field(repr=False)
    blank: int
    frame_seconds: float
    id: str | None
    _are_probabilities: bool = field(repr=False)

    def __init__(
        self,
        matrix: ArrayLike,
        vocabulary: Vocabulary,
        *,
        blank: int | str | None = None,
        frame_seconds: float = 0.02,
        id: str | None = None,
    ) -> None:
        if not 0 < frame_seconds <= 1:
            raise InputError("the length of a frame is in seconds, above 0 and at most 1")
        columns = read_columns(vocabulary)
        try:
            frames, columns = _as_frames(_as_array(matrix), columns)
            best, are_probabilities = _scan(frames)
            labels, blank_column = label_columns(columns, blank, best, frames.shape[1])
        except InputError as error:
            raise InputError(error.problem if id is None else f"{id}: {error.problem}") from None
        values = (frames, labels, blank_column, float(frame_seconds), id, are_probabilities)
        for name, value in zip(Posteriors.__dataclass_fields__, values, strict=True):
            object.__setattr__(self, name, value)

    @classmethod
    def batch(
        cls,
        padded: ArrayLike,
        lengths: ArrayLike,
        vocabulary: Vocabulary,
        *,
        blank: int | str | None = None,
        frame_seconds: float = 0.02,
        ids: Iterable[str] | None = None,
    ) -> list[Self]:
        """One for each matrix of `padded`, which is utterances by frames by tokens.

        `lengths` says how many frames of each are not padding.
        """
        matrices, counts = _as_array(padded), _as_array(lengths)
        if matrices.ndim != 3:
            raise InputError(
                f"a batch has shape (utterances, frames, tokens), not {matrices.shape}"
            )
        names: Sequence[str | None] = [None] * len(matrices) if ids is None else list(ids)
        if counts.shape != (len(matrices),) or len(names) != len(matrices):
            raise InputError(
                f"the batch has shape {matrices.shape}; put the utterances first, "
                f"and give a length and any id for each of the {len(matrices)}"
            )
        if not ((counts >= 0) & (counts <= matrices.shape[1]) & (counts % 1 == 0)).all():
            raise InputError(
                f"each length is a number of frames from 0 to {matrices.shape[1]}, "
                "and not one of samples or a fraction"
            )
        tokens = read_columns(vocabulary).names
        return [
            cls(matrix[: int(count)], tokens, blank=blank, frame_seconds=frame_seconds, id=name)
            for matrix, count, name in zip(matrices, counts, names, strict=True)
        ]

    def __len__(self) -> int:
        return len(self.matrix)

    def __getitem__(self, frames: slice) -> Self:
        """A range of the frames, which shares this matrix."""
        if not isinstance(frames, slice) or frames.step not in (None, 1):
            raise TypeError("take a range of frames, as in posteriors[100:200]")
        return self._with(self.matrix[frames], self._are_probabilities)

    def __add__(self, later: "Posteriors") -> Self:
        """These frames and then the `later` ones, with this id."""
        if not isinstance(later, Posteriors):
            return NotImplemented
        if (self.labels, self.frame_seconds) != (later.labels, later.frame_seconds):
            raise InputError(
                "these posteriors have another vocabulary, blank or frame length than those "
                "before them; make each piece with the same ones"
            )
        if self._are_probabilities == later._are_probabilities:
            return self._with(np.concatenate([self.matrix, later.matrix]), self._are_probabilities)
        return self._with(np.r_[self.log_probabilities(), later.log_probabilities()], False)

    def _with(self, matrix: NDArray[Any], are_probabilities: bool) -> Self:
        """Other frames of the same model, which have been checked already."""
        other = copy(self)
        object.__setattr__(other, "matrix", matrix)
        object.__setattr__(other, "_are_probabilities", are_probabilities)
        return other

    @property
    def has_subwords(self) -> bool:
        """Whether the tokens are pieces of words, and not letters or phones."""
        return has_subwords(self.labels)

    def log_probabilities(self, start: int = 0, stop: int | None = None) -> Floats:
        """A new array for a range of frames, in which each frame's probabilities add up to 1."""
        scores = np.array(self.matrix[start:stop], np.float32, order="C")
        if self._are_probabilities:
            with np.errstate(divide="ignore"):
                np.log(scores, out=scores)
        scores -= scores.max(axis=1, keepdims=True)
        scores -= np.log(np.exp(scores).sum(axis=1, keepdims=True))
        return scores

    def odds_against_best(self, start: int = 0, stop: int | None = None) -> Floats:
        """A new array for a range of frames: each probability over the greatest in its frame."""
        scores = np.array(self.matrix[start:stop], np.float32, order="C")
        best = scores.max(axis=1, keepdims=True)
        if self._are_probabilities:
            scores /= best
            return scores
        scores -= best
        return np.exp(scores, out=scores)


def frame_ranges(matrix: NDArray[Any]) -> list[tuple[int, int]]:
    """Starts and stops that cover the frames in parts small enough to copy."""
    step = max(_CELLS_AT_ONCE // matrix.shape[1], 1)
    return [(start, min(start + step, len(matrix))) for start in range(0, len(matrix), step)]


def _as_array(values: Any) -> NDArray[Any]:
    if hasattr(values, "detach"):  # A PyTorch tensor may need a gradient, or be on a GPU.
        values = values.detach().cpu()
        values = values.float() if "bfloat16" in str(values.dtype) else values
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError("the rows differ in length; give each frame a score per token") from None
    if array.dtype.kind not in "fiu":
        kind = "an object array" if array.dtype.kind == "O" else f"an array of {array.dtype.name}"
        raise InputError(f"this is {kind}; give a matrix of numbers for each utterance")
    return array


def _as_frames(array: NDArray[Any], columns: Columns) -> tuple[NDArray[Any], Columns]:
    """The matrix without the axis of a batch of one and without padding, and its columns."""
    if array.ndim == 3 and 1 in array.shape[:2]:
        array = array.squeeze(array.shape.index(1))
    if array.shape == (0,):
        array = array.reshape(0, len(columns.names))
    if array.ndim != 2:
        remedy = "give each utterance of a batch by itself, or use Posteriors.batch"
        remedy = remedy if array.ndim > 2 else "give the scores, before any argmax"
        raise InputError(f"the shape is {array.shape}, and not (frames, tokens); {remedy}")
    completed = columns.completed_for(array.shape[1])
    rows_fit, columns_fit = fits(len(array), columns), fits(array.shape[1], completed)
    if rows_fit and (not columns_fit or (_is_normalised(array.T) and not _is_normalised(array))):
        raise InputError(
            f"the matrix of shape {array.shape} looks transposed; give it as (frames, tokens)"
        )
    if not columns_fit:
        raise wrong_width(array.shape[1], columns)
    end = len(array)
    while end and _is_padding(array[end - 1]):
        end -= 1
    return array[:end], completed


def _is_padding(frame: NDArray[Any]) -> bool:
    """A batch is padded with one value, such as 0, -1 or the -100 of Hugging Face's Trainer."""
    is_flat = frame[0] < np.inf and (frame == frame[0]).all()
    return bool(is_flat) and not _is_normalised(frame[None])


def _is_normalised(rows: NDArray[Any]) -> bool:
    with np.errstate(all="ignore"):
        sums = (np.exp(rows, dtype=np.float64) if rows.min() < 0 else rows).sum(axis=1)
    return bool((abs(sums - 1) < _SUM_TOLERANCE).all())


def _scan(frames: NDArray[Any]) -> tuple[Ints, bool]:
    """The column that wins each frame, and whether the values are probabilities."""
    best = np.empty(len(frames), np.int32)
    peaks, lowest = np.empty(len(frames), np.float32), 0.0
    for start, stop in frame_ranges(frames):
        with np.errstate(over="ignore"):
            scores = np.asarray(frames[start:stop], np.float32)
        best[start:stop] = scores.argmax(axis=1)
        peaks[start:stop], lowest = scores.max(axis=1), min(lowest, scores.min())
    are_probabilities = bool(lowest >= 0 and (peaks <= 1 + _SUM_TOLERANCE).all())
    faults = {
        "NaN; check the model's output, which may have overflowed in float16": np.isnan(peaks),
        "infinity; check the model's output, which may have overflowed in float16": peaks == np.inf,
        "no probability for any token; cut it out": peaks == (0 if are_probabilities else -np.inf),
    }
    for fault, found in faults.items():
        if found.any():
            raise InputError(f"frame {found.argmax()} has {fault}")
    if not are_probabilities and (stray := _first_stray_frame(frames, peaks)) is not None:
        raise InputError(
            f"these are probabilities, but frame {stray} has a value below 0 or above 1; "
            "cut it out if it is padding, or give the logits"
        )
    return best, are_probabilities


def _first_stray_frame(frames: NDArray[Any], peaks: Floats) -> int | None:
    """In a matrix whose frames are mostly probabilities, the first that has other values."""
    could_be = (peaks > 0) & (peaks <= 1 + _SUM_TOLERANCE)
    if not could_be.any():
        return None
    lowest = np.empty_like(peaks)
    for start, stop in frame_ranges(frames):
        scores = np.asarray(frames[start:stop], np.float32)
        lowest[start:stop] = scores.min(axis=1)
        could_be[start:stop] &= abs(scores.clip(0).sum(axis=1) - 1) < _SUM_TOLERANCE
        could_be[start:stop] &= (scores < 0).mean(axis=1) < 0.5
    if 2 * could_be.sum() <= (lowest < peaks).sum():
        return None
    return int(((lowest < 0) | (peaks > 1 + _SUM_TOLERANCE)).argmax())
