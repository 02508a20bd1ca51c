"""Match a vocabulary with a matrix's columns, and find the blank among them."""

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Ints
from shabdseema.errors import InputError
from shabdseema.posteriors.vocabulary import Columns

_MOST_ADDED_TOKENS = 2
"""Hugging Face adds <s> and </s> to a vocabulary that lacks them, and the model gets columns."""
_BLANK_MARKS = frozenset({"-", "_", "*", "#", "~", "|", "ε", "ϵ", "blank"})
"""Other toolkits write their blank so, at one end of the vocabulary."""
_LEAST_BLANK_SHARE = 0.3
_LEAST_BLANK_FRAMES = 5
_LEAST_BLANK_RUNS = 4
_CLEAR_LEAD = 4


def fits(width: int, columns: Columns) -> bool:
    """A model may lack columns for the last special tokens, such as k2's #0 and #1."""
    spare = _MOST_ADDED_TOKENS if columns.blanks else 1
    return 0 < width <= len(columns.names) + spare and not any(columns.labels[width:])


def wrong_width(width: int, columns: Columns) -> InputError:
    return InputError(
        f"the matrix has {width} columns, and the vocabulary {len(columns.names)} tokens; "
        "give the vocabulary of the model that made it"
    )


def label_columns(
    columns: Columns, blank: int | str | None, best: Ints, width: int
) -> tuple[tuple[str, ...], int]:
    """The label of each column, and the blank's column. `best` has the winner of each frame."""
    wins = np.bincount(best, minlength=width)
    at = _find_blank(columns, wins) if blank is None else _named_blank(blank, columns, width)
    labels = _labels(columns, at, wins, is_token=blank in columns.names)
    commonest = int(wins.argmax())
    is_misplaced = bool(labels[commonest]) and _acts_as_blank(commonest, best)
    if is_misplaced and labels[commonest] == " ":  # A model may fill its silences with spaces.
        runs = np.bincount(_runs(best), minlength=width)
        is_misplaced = blank is None and runs[commonest] > _CLEAR_LEAD * runs[at]
    if is_misplaced:
        end = {0: "first", width - 1: "last"}.get(commonest)
        raise InputError(
            f"column {commonest} behaves as the blank, but the vocabulary has "
            f"{labels[commonest]!r:.40} there, and the blank in column {at}; give "
            + (f"--blank {end} if the blank alone has moved, or else " if end else "")
            + "the vocabulary of the model that made the matrix"
        )
    return labels, at


def _acts_as_blank(column: int, best: Ints) -> bool:
    """The blank wins most frames, and comes back between most tokens."""
    runs = _runs(best)
    least = max(_LEAST_BLANK_RUNS, _LEAST_BLANK_SHARE * len(runs))
    return bool((runs == column).sum() >= least and (best == column).mean() > 0.5)


def _runs(best: Ints) -> Ints:
    return best[np.flatnonzero(np.diff(best, prepend=-1))]


def _labels(
    columns: Columns, at: int, wins: NDArray[np.int64], *, is_token: bool
) -> tuple[str, ...]:
    width, listed, labels = len(wins), len(columns.names), columns.labels
    if width == listed + 1 and at not in columns.blanks and not is_token:
        return (*labels[:at], "", *labels[at:])  # The vocabulary leaves the blank out.
    if any(wins[added] for added in range(listed, width) if added != at):
        raise wrong_width(width, columns)
    if width == listed and not labels[at]:
        return labels
    is_other_end = width == listed and at in (0, width - 1) and not is_token
    if is_other_end and columns.blanks and not _is_mark(labels[at]):
        # An export moved the blank to this end, and the tokens closed up behind it.
        was = width - 1 - at if width - 1 - at in columns.blanks else columns.blanks[0]
        labels = (*labels[:was], *labels[was + 1 :])
        return (*labels[:at], "", *labels[at:])
    labels = (*labels, *[""] * _MOST_ADDED_TOKENS)
    return (*labels[:at], "", *labels[at + 1 : width])


def _is_mark(label: str) -> bool:
    return label.lower() in _BLANK_MARKS


def _named_blank(blank: int | str, columns: Columns, width: int) -> int:
    if isinstance(blank, str):
        at = columns.names.index(blank) if blank in columns.names else width
        at = {"first": 0, "last": -1}.get(blank, at)
    else:
        at = int(blank)
    if not -width <= at < width:
        raise InputError(
            f"the blank {blank!r:.40} is not in the vocabulary; give one of its tokens, "
            f"a column from 0 to {width - 1}, first or last"
        )
    return at % width


def _find_blank(columns: Columns, wins: NDArray[np.int64]) -> int:
    """Of the columns that could be the blank, the one that wins most frames."""
    width, listed = len(wins), len(columns.names)
    last = width - 1
    named = [at for at in columns.blanks if at < width]
    commonest = int(wins.argmax())
    if width == listed + 1:
        # NeMo's blank comes after the vocabulary. Only clear evidence puts it before.
        least = max(_LEAST_BLANK_SHARE * wins.sum(), _LEAST_BLANK_FRAMES, _CLEAR_LEAD * wins[last])
        if commonest == 0 and wins[0] >= least:
            return 0
        named.append(last)
    if named:
        return max(named, key=wins.__getitem__)
    marks = [at for at in (0, last) if _is_mark(columns.labels[at])]
    if marks or not wins.any():
        return max(marks or [0], key=wins.__getitem__)
    raise InputError(
        "cannot tell which token is the blank; name it with --blank "
        f"(column {commonest}, {columns.names[commonest]!r:.40}, wins most frames)"
    )
