"""Greedy decoding of CTC posteriors."""

import numpy as np

from shabdseema.posteriors import Posteriors, frame_ranges
from shabdseema.utterance import Token, Utterance

_TIME_DECIMALS = 6


def utterance_of(posteriors: Posteriors) -> Utterance:
    """The best token of each frame, less repeats and blanks, timed by its run of frames."""
    best = np.empty(len(posteriors), np.int32)
    scores = np.empty(len(posteriors), np.float32)
    for start, stop in frame_ranges(posteriors.matrix):
        frames = posteriors.log_probabilities(start, stop)
        best[start:stop], scores[start:stop] = frames.argmax(axis=1), frames.max(axis=1)
    edges = np.flatnonzero(np.diff(best, prepend=-1, append=-1))
    times = (edges * posteriors.frame_seconds).round(_TIME_DECIMALS).tolist()
    peaks = np.exp(np.maximum.reduceat(scores, edges[:-1])).tolist()

    parts: list[str] = []
    tokens = []
    length, space_due = 0, False
    for run, column in enumerate(best[edges[:-1]].tolist()):
        label = posteriors.labels[column]
        space_due |= label.startswith(" ")
        if text := label.strip():
            parts.append(f" {text}" if space_due and parts else text)
            length += len(parts[-1])
            tokens.append(
                Token(
                    length - len(text),
                    length,
                    start_time=times[run],
                    end_time=times[run + 1],
                    candidates=((text, peaks[run]),),
                )
            )
            space_due = label.endswith(" ")
    return Utterance("".join(parts), id=posteriors.id, tokens=tuple(tokens), posteriors=posteriors)
