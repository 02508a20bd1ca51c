"""Recognise a sentence with syllable HMMs and word bigrams (Janakiraman et al., section IV)."""

import numpy as np

from shabdseema.prosody.signal.features import Features
from shabdseema.recognition.model import RecogniserModel
from shabdseema.recognition.segments import Boundaries, search_costs, segment_starts
from shabdseema.recognition.viterbi import BestPath, SearchGraph, TimedWord

_BIGRAM_WEIGHT = 25.0
"""Frames overlap, so their costs overstate the evidence by about this much."""
_BEAM = 340.0
_MISFIT_SCALE = 10.0


class SyllableSearch:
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
