"""From a recording to timed words, by either of the two searches."""

import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Literal, get_args

import numpy as np

from shabdseema.arrays import Floats
from shabdseema.errors import InputError, ModelError
from shabdseema.models.store import PART_SUFFIX, load_part
from shabdseema.prosody.analysis import Audio, audio_samples
from shabdseema.prosody.signal.audio import SAMPLE_RATE
from shabdseema.prosody.signal.contours import FRAME_RATE, smooth
from shabdseema.prosody.signal.features import HOP_SAMPLES, Features, extract_features
from shabdseema.prosody.signal.phrases import find_phrases
from shabdseema.recognition.connected_words import ConnectedWords
from shabdseema.recognition.model import PART, RecogniserModel
from shabdseema.recognition.segments import BOUNDARIES, Boundaries, search_costs, segment_starts
from shabdseema.recognition.viterbi import BestPath, SearchGraph, TimedWord
from shabdseema.segmentation import Segmentation, Word

Search = Literal["syllables", "connected-words"]
SEARCHES: tuple[Search, ...] = get_args(Search)
_LONGEST_PIECE_FRAMES = 20 * FRAME_RATE
_PAUSE_FRAMES = 31

_BIGRAM_WEIGHT = 25.0
"""Frames overlap, so their costs overstate the evidence by about this much."""
_BEAM = 340.0
_MISFIT_SCALE = 10.0


class SpeechRecogniser:
    """A small-vocabulary recogniser, from the folder that `train --recogniser` wrote.

    `boundaries` says how the search treats the boundaries found in the signal; by default, as
    training did. `max_words` limits the words of a `connected-words` search. This needs the `audio`
    extra. Threads may share one recogniser.
    """

    def __init__(
        self,
        model: str | os.PathLike[str],
        *,
        method: Search = "syllables",
        boundaries: Boundaries | None = None,
        max_words: int | None = None,
    ) -> None:
        if method not in SEARCHES:
            raise InputError(f"there is no method {method!r}; choose {', '.join(SEARCHES)}")
        if boundaries not in (None, *BOUNDARIES):
            raise InputError(f"boundaries cannot be {boundaries!r}; choose {', '.join(BOUNDARIES)}")
        if max_words is not None and (method != "connected-words" or max_words < 1):
            raise InputError("a limit on words is 1 or more, and needs the method connected-words")
        if not (Path(model) / (PART + PART_SUFFIX)).is_file():
            raise ModelError("no recogniser here; make one with `train --recogniser`", model)
        trained = load_part(Path(model), PART, RecogniserModel.from_part)
        boundaries = boundaries or trained.boundaries
        self._search: Callable[[Features], list[TimedWord]] = (
            partial(SyllableSearch(trained).recognise, boundaries=boundaries)
            if method == "syllables"
            else partial(
                ConnectedWords(trained).recognise, boundaries=boundaries, max_words=max_words
            )
        )

    def recognise(self, audio: Audio, *, sample_rate: int | None = None) -> Segmentation:
        """The words in a file, or in samples at `sample_rate`, with their times in seconds."""
        samples = audio_samples(audio, sample_rate)
        words: list[Word] = []
        for found in self._timed_words(samples):
            start = words[-1].end + 1 if words else 0
            word = Word(
                found.text,
                start,
                start + len(found.text),
                confidence=max(found.score, 0) / 100,
                known=True,
                start_time=found.start / FRAME_RATE,
                end_time=min(found.end / FRAME_RATE, len(samples) / SAMPLE_RATE),
            )
            words.append(word)
        text = " ".join(word.text for word in words)
        subsentences = ((0, len(text)),) if words else ()
        name = Path(audio).stem if isinstance(audio, str | os.PathLike) else None
        return Segmentation(text, text, tuple(words), subsentences, id=name, notation="audio")

    def _timed_words(self, samples: Floats) -> Iterator[TimedWord]:
        for offset, piece in _pieces(samples):
            features = extract_features(piece)
            # Normalising would make the loudest noise of a silent piece look like speech.
            if len(find_phrases(features)):
                for word in self._search(features):
                    yield word._replace(start=offset + word.start, end=offset + word.end)


def _pieces(samples: Floats) -> Iterator[tuple[int, Floats]]:
    """A long recording in pieces, cut at its quietest places, each with its first frame."""
    first, half = 0, _LONGEST_PIECE_FRAMES // 2
    while len(samples) > (first + _LONGEST_PIECE_FRAMES) * HOP_SAMPLES:
        later = samples[(first + half) * HOP_SAMPLES : (first + 2 * half) * HOP_SAMPLES]
        power = np.square(later).reshape(half, HOP_SAMPLES).mean(axis=1)
        cut = first + half + int(smooth(power, _PAUSE_FRAMES).argmin())
        # A frame is centred on each end of a piece, and belongs to only one of the two pieces.
        yield first, samples[first * HOP_SAMPLES : cut * HOP_SAMPLES - 1]
        first = cut
    yield first, samples[first * HOP_SAMPLES :]


class SyllableSearch:
    """Syllable HMMs and word bigrams (Janakiraman et al., section IV)."""

    def __init__(self, model: RecogniserModel) -> None:
        self._model = model
        self._graph = SearchGraph(
            model.hmms, model.pronunciations, _BIGRAM_WEIGHT * model.word_bigram_costs
        )

    def recognise(self, features: Features, boundaries: Boundaries) -> list[TimedWord]:
        return self.words_on(self.best_path(features, boundaries))

    def best_path(self, features: Features, boundaries: Boundaries) -> BestPath:
        costs = None
        if boundaries != "none":
            starts = segment_starts(features, self._model.segments)
            costs = search_costs(starts, len(features), boundaries)
        return self._graph.best_path(self._model.hmms.warped_cepstra(features), costs, _BEAM)

    def words_on(self, path: BestPath) -> list[TimedWord]:
        words = []
        for index, start, end in path.words.tolist():
            text = self._model.words[self._model.pronunciations[index].word]
            score = 100 * float(np.exp(-path.misfit[start:end].mean() / _MISFIT_SCALE))
            words.append(TimedWord(text, start, end, score))
        return words
