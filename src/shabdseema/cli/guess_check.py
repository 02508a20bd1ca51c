"""Tell the user, once, when most of what `correct` writes for an input is guesswork."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from statistics import fmean

from shabdseema.cli.options import warn
from shabdseema.errors import InputError
from shabdseema.segmentation import Segmentation
from shabdseema.utterance import Utterance

_SAMPLE_CHARACTERS = 6000
_FEWEST_WORDS = 20
_LEAST_CONFIDENCE = 0.5


class GuessCheck:
    """Watches the opening lines of one input. Most results carry no confidences, for speed."""

    def __init__(
        self, name: str, correct_many: Callable[[list[Utterance]], Iterator[Segmentation | None]]
    ) -> None:
        self._name = name
        self._correct_many = correct_many
        self._sample: list[Utterance] = []
        self._room = _SAMPLE_CHARACTERS

    def admit(self, utterances: Iterable[Utterance]) -> None:
        for utterance in utterances if self._room > 0 else ():
            if len(utterance.text) > _SAMPLE_CHARACTERS:
                utterance = Utterance(utterance.text[:_SAMPLE_CHARACTERS])
            self._sample.append(utterance)
            self._room -= len(utterance.text) + 1
            if self._room <= 0:
                self.finish()
                return

    def finish(self) -> None:
        sample, self._sample = self._sample, []
        if sum(len(utterance.text) for utterance in sample) < 4 * _FEWEST_WORDS:
            return
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # The job gives them, with their lines.
                results = [result for result in self._correct_many(sample) if result is not None]
        except InputError:
            return  # The job reports this fault itself, with its line.
        confidences = [word.confidence for result in results for word in result.words]
        if len(confidences) >= _FEWEST_WORDS and fmean(confidences) < _LEAST_CONFIDENCE:
            problem = (
                f"most words are guesses (about {fmean(confidences):.0%} are right); let a model "
                "learn this recogniser with `shabdseema train --unlabelled FILE -o MODEL`, or "
                "with --pairs if you have references, and use it with --model"
            )
            warn(InputError(problem, self._name))
