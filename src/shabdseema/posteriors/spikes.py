"""Read CTC posteriors as their greedy string, with the odds of every single edit to it.

The odds are frame-synchronous: each sums over all the ways to align the edited tokens with the
frames between the peaks of their neighbours. A token that lost to the blank in every frame is so
an insertion with good odds.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Doubles, Floats, Ints, Records
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.posteriors import Posteriors, frame_ranges
from shabdseema.posteriors.vocabulary import BYTE_LABELS, UNKNOWN_LABEL
from shabdseema.utterance import Token, Utterance

EDIT = np.dtype(
    [("spike", np.int32), ("inserts", np.bool_), ("column", np.int32), ("odds", np.float32)]
)
"""Put `column` before a spike, or in its place. The blank in its place deletes it."""
LEAST_ODDS = 2e-4
_TIME_DECIMALS = 6
_NO_NEIGHBOUR = -1
_JOINERS = "\u200c\u200d"


@dataclass(frozen=True, slots=True)
class Spikes:
    """The runs of frames that one token other than the blank wins."""

    columns: Ints
    starts: Ints
    ends: Ints
    peaks: Ints  # the frame in which the token is likeliest
    probabilities: Floats  # in that frame

    @classmethod
    def of(cls, posteriors: Posteriors) -> "Spikes":
        best = np.empty(len(posteriors), np.int32)
        scores = np.empty(len(posteriors), np.float32)
        for start, stop in frame_ranges(posteriors.matrix):
            frames = posteriors.odds_against_best(start, stop)
            best[start:stop], scores[start:stop] = frames.argmax(axis=1), 1 / frames.sum(axis=1)
        is_edge = np.diff(best, prepend=-1, append=-1) != 0
        edges = np.flatnonzero(is_edge).astype(np.int32)
        peaks = np.lexsort((-scores, np.cumsum(is_edge[:-1])))[edges[:-1]].astype(np.int32)
        kept = best[peaks] != posteriors.blank
        peaks = peaks[kept]
        return cls(best[peaks], edges[:-1][kept], edges[1:][kept], peaks, scores[peaks])


class Greedy(NamedTuple):
    """The greedy text, in which spike `i` wrote `text[starts[i]:ends[i]]`. That may be nothing."""

    text: str
    starts: Ints
    ends: Ints

    @classmethod
    def of(cls, spikes: Spikes, labels: Sequence[str]) -> "Greedy":
        parts: list[str] = []
        spans = []
        length, space_due = 0, False
        for label in _with_bytes_joined([labels[column] for column in spikes.columns.tolist()]):
            space_due |= label.startswith(" ")
            if text := label.strip():
                parts.append(f" {text}" if space_due and parts else text)
                length += len(parts[-1])
                space_due = label.endswith(" ")
            spans.append((length - len(text), length))
        return cls("".join(parts), *np.array(spans, np.int32).reshape(-1, 2).T)


def _with_bytes_joined(labels: list[str]) -> list[str]:
    """The first byte of a character gets the whole of it, and its other bytes get nothing."""
    if "<0x" not in "".join(labels):
        return labels
    joined: list[str] = []
    for are_bytes, run in groupby(labels, BYTE_LABELS.__contains__):
        if not are_bytes:
            joined += run
            continue
        previous = ""
        for character in bytes(map(BYTE_LABELS.__getitem__, run)).decode(errors="surrogateescape"):
            if character.isprintable() or character in _JOINERS:
                joined += [character] + [""] * (len(character.encode()) - 1)
            else:  # A run of stray bytes is one lost letter.
                size = len(character.encode(errors="surrogateescape"))
                joined += [UNKNOWN_LABEL * previous.isprintable()] + [""] * (size - 1)
            previous = character
    return joined


def utterance_of(posteriors: Posteriors) -> Utterance:
    """The greedy string, with each token timed by its frames."""
    spikes = Spikes.of(posteriors)
    text, starts, ends = Greedy.of(spikes, posteriors.labels)
    times = (np.c_[spikes.starts, spikes.ends] * posteriors.frame_seconds).round(_TIME_DECIMALS)
    tokens = tuple(
        Token(start, end, start_time=began, end_time=ended, candidates=((text[start:end], sure),))
        for start, end, (began, ended), sure in zip(
            starts.tolist(),
            ends.tolist(),
            times.tolist(),
            spikes.probabilities.tolist(),
            strict=True,
        )
        if end > start
    )
    return Utterance(text, id=posteriors.id, tokens=tokens, posteriors=posteriors)


def single_edits(posteriors: Posteriors, spikes: Spikes) -> Records:
    """The edits whose odds against the greedy string are at least LEAST_ODDS.

    An insertion after the last spike is one before spike `len(spikes.columns)`.
    """
    # The utterance's two ends serve as neighbours.
    peaks = np.r_[-1, spikes.peaks, len(posteriors)].astype(np.int32)
    columns = np.r_[_NO_NEIGHBOUR, spikes.columns, _NO_NEIGHBOUR].astype(np.int32)
    firsts = peaks.searchsorted([start for start, _ in frame_ranges(posteriors.matrix)][1:])
    found = [np.empty(0, EDIT)]
    for first, after in pairwise(dict.fromkeys([0, *firsts.tolist(), len(peaks) - 1])):
        near = slice(first, after + 2)
        # Against the frame's best, so that the greedy path never underflows.
        frames = posteriors.odds_against_best(peaks[first] + 1, peaks[near][-1])
        odds = np.zeros((after - first, 2, frames.shape[1]), np.float32)
        _score_edits(frames, peaks[near] - peaks[first] - 1, columns[near], posteriors.blank, odds)
        spike, inserts, column = (odds >= LEAST_ODDS).nonzero()
        edits = np.empty(len(spike), EDIT)
        edits["spike"], edits["inserts"], edits["column"] = spike + first, inserts, column
        edits["odds"] = odds[spike, inserts, column]
        found.append(edits)
    return np.concatenate(found)


@kernel
def _score_edits(frames: Floats, peaks: Ints, columns: Ints, blank: int, odds: Floats) -> None:
    """`odds[i]` are for putting each column in the place of spike `i + 1`, and before it."""
    sums = np.empty(frames.shape[1])
    for at in range(len(odds)):
        for inserts in range(0 if at + 2 < len(peaks) else 1, 2):
            right = at + 2 - inserts
            between = frames[peaks[at] + 1 : peaks[right]]
            _sum_alignments(between, columns[at], columns[right], blank, sums)
            greedy = blank if inserts else columns[at + 1]
            for column in range(len(sums)):
                odds[at, inserts, column] = sums[column] / sums[greedy] * (column != greedy)


@inner_kernel
def _sum_alignments(frames: Floats, left: int, right: int, blank: int, sums: Doubles) -> None:
    """The probability that the frames between two peaks hold each token once, or none (`blank`)."""
    for column in range(len(sums)):
        sums[column] = column == blank
    for frame in frames:
        for column in range(len(sums)):
            sums[column] += frame[column]
    for column in range(len(sums)):
        worth_trying = sums[column] >= LEAST_ODDS / 4
        sums[column] = _forward(frames, left, column, right, blank) if worth_trying else 0


@inner_kernel
def _forward(frames: Floats, left: int, token: int, right: int, blank: int) -> float:
    """CTC's forward algorithm over left, blank, token, blank, right. Equal tokens need a blank."""
    has_token = token != blank
    left_adjoins = has_token or left != right or left == _NO_NEIGHBOUR
    in_left, blank_before, in_token, blank_after, in_right = 1.0, 0.0, 0.0, 0.0, 0.0
    for at in range(len(frames) + 1):
        if has_token:
            to_right = in_right + blank_after + in_token * (token != right)
        else:
            to_right = in_right + blank_before + in_left * left_adjoins
        if at == len(frames):
            break
        frame = frames[at]
        in_right = to_right * frame[right] * (right != _NO_NEIGHBOUR)
        blank_after = (blank_after + in_token) * frame[blank]
        in_token = (in_token + blank_before + in_left * (token != left)) * frame[token] * has_token
        blank_before = (blank_before + in_left) * frame[blank]
        in_left *= frame[left] * (left != _NO_NEIGHBOUR)
    return to_right
