"""The model and the user's own files, each loaded when it is first needed."""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar, cast

from shabdseema.boundaries.error_rate import ErrorRateEstimator
from shabdseema.boundaries.scorer import Scorer
from shabdseema.clues import ClueSpotter
from shabdseema.decoder.error_model import ErrorModel
from shabdseema.decoder.lexicon import Entries, Lexicon, WordForms, build_lexicon
from shabdseema.decoder.user_words import UserWords
from shabdseema.errors import ModelError
from shabdseema.hindi.alphabets import Alphabet
from shabdseema.lm.word_model import Language
from shabdseema.models.store import PART_SUFFIX, Part, load_part, model_folder
from shabdseema.pipeline.config import CONDITIONS, Condition
from shabdseema.pipeline.options import Options
from shabdseema.rerank.reranker import Reranker

_Value = TypeVar("_Value")


class _Cache:
    """Makes each value once, however many threads ask for it."""

    def __init__(self) -> None:
        self._values: dict[object, Any] = {}
        self._lock = threading.RLock()

    def get(self, key: object, make: Callable[[], _Value]) -> _Value:
        if key not in self._values:
            with self._lock:
                if key not in self._values:
                    self._values[key] = make()
        return cast("_Value", self._values[key])


class Resources:
    """All that decoding reads, for one set of options. Threads may share it.

    What comes from the model alone is loaded once for each process.
    """

    def __init__(self, options: Options) -> None:
        self.options = options
        self.folder = model_folder(options.model)
        self._of_model = _model_cache(self.folder, _file_states(self.folder))
        self._of_options = _Cache()
        self.conditions: dict[str, Condition] = {
            name: replace(condition, config=replace(condition.config, **dict(options.config)))
            for name, condition in CONDITIONS.items()
        }

    def scorer(self, name: str) -> Scorer:
        return self._part(name, Scorer.from_part)

    def error_model(self, name: str, alphabet: Alphabet) -> ErrorModel:
        return self._part(name, lambda part: ErrorModel.from_part(part, alphabet))

    def error_rate_estimator(self, alphabet: Alphabet) -> ErrorRateEstimator:
        return self._part(f"{alphabet.name}-gauge", ErrorRateEstimator.from_part)

    def language(self) -> Language:
        return self._part("language", Language.from_part)

    def word_forms(self, alphabet: Alphabet) -> WordForms:
        return self._part(f"{alphabet.name}-words", WordForms.from_part)

    def reranker(self, name: str) -> Reranker:
        return self._part(name, Reranker.from_part)

    def confidence_weights(self) -> dict[str, list[float]]:
        return self._part("confidence", lambda part: dict(part.settings))

    def entries(self, alphabet: Alphabet) -> Entries:
        """The model's own lexicon entries."""
        forms = self.word_forms(alphabet)
        if forms.vocabulary != self.language().checksum:
            raise ModelError(
                f"the parts language and {alphabet.name}-words come from different models; "
                "copy one model's folder whole",
                self.folder,
            )
        return forms.entries

    def lexicon(self, alphabet: Alphabet) -> Lexicon:
        """The model's words and the user's."""

        def build() -> Lexicon:
            entries = self.entries(alphabet)
            if self.options.words:
                entries += self.user_words(alphabet).entries
            return build_lexicon(entries, self.language().unigrams)

        cache = self._of_options if self.options.words else self._of_model
        return cache.get(("lexicon", alphabet), build)

    def spellings(self) -> list[str]:
        """How each word is written, by its number."""
        return self._of_options.get(
            "spellings",
            lambda: self.language().spellings + [word for word, _ in self.options.words],
        )

    def user_words(self, alphabet: Alphabet) -> UserWords:
        return self._of_options.get(
            ("user words", alphabet),
            lambda: UserWords(self.options.words, alphabet, len(self.language().spellings)),
        )

    def spotter(self, alphabet: Alphabet) -> ClueSpotter:
        clues, classes, verify = self.options.clues, self.options.clue_classes, self.options.verify
        return self._of_options.get(
            ("spotter", alphabet),
            lambda: ClueSpotter(alphabet, clues=clues, classes=classes, verify=verify),
        )

    def _part(self, name: str, from_part: Callable[[Part], _Value]) -> _Value:
        return self._of_model.get(name, lambda: load_part(self.folder, name, from_part))


def _file_states(folder: Path) -> frozenset[tuple[str, int, int]]:
    stats = ((path.name, path.stat()) for path in folder.glob("*" + PART_SUFFIX))
    return frozenset((name, stat.st_mtime_ns, stat.st_size) for name, stat in stats)


@lru_cache(maxsize=4)
def _model_cache(_folder: Path, _states: object) -> _Cache:
    """The same cache for as long as the folder's parts stay as they are."""
    return _Cache()
