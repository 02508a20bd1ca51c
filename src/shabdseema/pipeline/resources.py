"""The model and the user's own files, each loaded when it is first needed."""

import threading
from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import replace
from functools import lru_cache, partial
from math import isfinite
from pathlib import Path
from typing import Any, TypeVar, cast

from shabdseema.boundaries.error_rate import EngineDetector, ErrorRateEstimator
from shabdseema.boundaries.scorer import Scorer
from shabdseema.clues import ClueSpotter
from shabdseema.decoder.error_model import ErrorModel
from shabdseema.decoder.lexicon import Entries, Lexicon, UsualForms, WordForms, build_lexicon
from shabdseema.decoder.user_words import UserWords
from shabdseema.errors import ModelError
from shabdseema.files.precomputed import precomputed
from shabdseema.hindi.alphabets import LETTERS, PHONEMES, Alphabet
from shabdseema.lm.spellings import Spellings
from shabdseema.lm.word_model import Language
from shabdseema.models import version1
from shabdseema.models.store import PART_SUFFIX, Part, load_part, model_folder, read_part, require
from shabdseema.pipeline.config import CONDITIONS, ENGINE_DETECTOR, Condition, SearchSettings
from shabdseema.pipeline.options import Options
from shabdseema.rescoring.reranker import Reranker

_Value = TypeVar("_Value")
ConfidenceWeights = dict[str, dict[str, dict[str, float]]]
"""By condition, task and feature."""


class _Cache:
    """Makes each value once, however many threads ask for it."""

    def __init__(self) -> None:
        self._values: dict[object, Any] = {}
        self._lock = threading.RLock()

    def __contains__(self, key: object) -> bool:
        return key in self._values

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
        self._stand_ins: Mapping[str, Any] = {}

    def with_parts(self, stand_ins: Mapping[str, object]) -> "Resources":
        """The same, with some parts that training has built and not yet stored."""
        other = copy(self)
        other._stand_ins, other._of_options = {**self._stand_ins, **stand_ins}, _Cache()
        return other

    def with_options(self, **changes: Any) -> "Resources":
        return Resources(replace(self.options, **changes)).with_parts(self._stand_ins)

    def check(self) -> None:
        """Refuse a bad model at once, and not when some line first needs its bad part."""
        for condition in self.conditions().values():
            alphabet = LETTERS if condition.name.startswith(LETTERS.name) else PHONEMES
            self.scorer(condition.scorer)
            self.error_model(condition.errors, alphabet)
            self.error_rate_estimator(alphabet)
            self.entries(alphabet)
            if condition.reranker:
                self.reranker(condition.reranker)
        if self.search().real_engine == "detect":
            self.engine_detector()
        self.confidence_weights()
        if any(self.folder.glob("prosody-*" + PART_SUFFIX)):
            from shabdseema.prosody.adapter import check_speech_parts

            check_speech_parts(self.folder)
        for path in sorted(self.folder.glob("*" + PART_SUFFIX)):
            if path.stem not in self._of_model:  # Other commands' parts have checksums too.
                read_part(self.folder, path.stem)

    def search(self) -> SearchSettings:
        if "search" not in self._stand_ins and self._of_model.get(
            "is version 1", self._is_version_1
        ):
            return SearchSettings.from_part(Part(version1.SEARCH, {}))
        return self._part("search", SearchSettings.from_part)

    def conditions(self) -> dict[str, Condition]:
        changes = dict(self.options.config)
        return self._of_options.get("conditions", lambda: self.search().conditions(changes))

    def engine_detector(self) -> EngineDetector:
        return self._part(ENGINE_DETECTOR, EngineDetector.from_part)

    def scorer(self, name: str) -> Scorer:
        return self._part(name, Scorer.from_part)

    def error_model(self, name: str, alphabet: Alphabet) -> ErrorModel:
        return self._part(name, lambda part: ErrorModel.from_part(part, alphabet))

    def error_rate_estimator(self, alphabet: Alphabet) -> ErrorRateEstimator:
        return self._part(f"{alphabet.name}-gauge", ErrorRateEstimator.from_part)

    def language(self) -> Language:
        return self._part("language", Language.from_part)

    def word_forms(self, alphabet: Alphabet) -> WordForms:
        return self._part(
            f"{alphabet.name}-words", lambda part: WordForms.from_part(part, alphabet)
        )

    def reranker(self, name: str) -> Reranker:
        return self._part(name, Reranker.from_part)

    def confidence_weights(self) -> ConfidenceWeights:
        return self._part("confidence", _confidence_weights)

    def entries(self, alphabet: Alphabet) -> Entries:
        """The model's own lexicon entries."""
        forms = self.word_forms(alphabet)
        language = self.language()
        if (
            forms.vocabulary != language.checksum
            or forms.entries.words.max() >= language.word_count
        ):
            raise ModelError(
                f"the parts language and {alphabet.name}-words come from different models; "
                "copy one model's folder whole",
                self.folder,
            )
        return forms.entries

    def lexicon(self, alphabet: Alphabet) -> Lexicon:
        return self._of_all_words(
            "lexicon", alphabet, lambda entries: build_lexicon(entries, self.language().unigrams)
        )

    def usual_forms(self, alphabet: Alphabet) -> UsualForms:
        count = self.language().word_count + len(self.options.words)
        return self._of_all_words("forms", alphabet, lambda entries: entries.usual_forms(count))

    def spellings(self) -> Spellings:
        """How each word is written, by its number."""
        return self._of_options.get(
            "spellings",
            lambda: self.language().spellings.with_words([word for word, _ in self.options.words]),
        )

    def user_words(self, alphabet: Alphabet) -> UserWords:
        return self._of_options.get(
            ("user words", alphabet),
            lambda: UserWords(self.options.words, alphabet, self.language().word_count),
        )

    def spotter(self, alphabet: Alphabet) -> ClueSpotter:
        clues, classes, verify = self.options.clues, self.options.clue_classes, self.options.verify
        make = partial(ClueSpotter, alphabet, clues=clues, classes=classes, verify=verify)
        if clues is None and classes is None and verify:
            return self._of_model_alone(f"{alphabet.name}-spotter", make)
        return self._of_options.get(("spotter", alphabet), make)

    def _of_all_words(
        self, name: str, alphabet: Alphabet, build: Callable[[Entries], _Value]
    ) -> _Value:
        """Something made of the model's words and the user's."""
        if not self.options.words:
            return self._of_model_alone(
                f"{alphabet.name}-{name}", lambda: build(self.entries(alphabet))
            )
        own = self.user_words(alphabet).entries
        return self._of_options.get((name, alphabet), lambda: build(self.entries(alphabet) + own))

    def _is_version_1(self) -> bool:
        has_search = (self.folder / f"search{PART_SUFFIX}").exists()
        return not has_search and read_part(self.folder, "confidence").version == 1

    def _part(self, name: str, from_part: Callable[[Part], _Value]) -> _Value:
        if name in self._stand_ins:
            return cast("_Value", self._stand_ins[name])
        return self._of_model_alone(name, lambda: load_part(self.folder, name, from_part))

    def _of_model_alone(self, name: str, make: Callable[[], _Value]) -> _Value:
        """Made once for each process, or for the shipped model once for each install."""
        is_shipped = self.options.model is None and not self._stand_ins
        return self._of_model.get(name, lambda: precomputed(name, make) if is_shipped else make())


def _confidence_weights(part: Part) -> ConfidenceWeights:
    weights: ConfidenceWeights = {}
    for condition in CONDITIONS:
        listed = (
            part.settings
            if part.version > 1
            else version1.confidence(part.settings, condition.name)
        )
        weights[condition.name] = {
            task: {name: float(value) for name, value in listed[condition.name][task].items()}
            for task in ("fast", "lexical", "correct")
        }
    values = [x for tasks in weights.values() for own in tasks.values() for x in own.values()]
    require(all(map(isfinite, values)), "a weight is not finite")
    return weights


def _file_states(folder: Path) -> frozenset[tuple[str, int, int]]:
    stats = ((path.name, path.stat()) for path in folder.glob("*" + PART_SUFFIX))
    return frozenset((name, stat.st_mtime_ns, stat.st_size) for name, stat in stats)


@lru_cache(maxsize=4)
def _model_cache(_folder: Path, _states: object) -> _Cache:
    """The same cache for as long as the folder's parts stay as they are."""
    return _Cache()
