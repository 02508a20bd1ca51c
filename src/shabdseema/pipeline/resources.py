"""The model and the user's own files, each loaded when it is first needed."""

import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

from shabdseema.arrays import Bools, Codes, Ints, Records, are_within
from shabdseema.boundaries.error_rate import EngineDetector, ErrorRateEstimator
from shabdseema.boundaries.scorer import Scorer
from shabdseema.cleanup.steps import Cleaner
from shabdseema.cleanup.word_costs import WordCosts
from shabdseema.clues import ClueSpotter
from shabdseema.decoder.error_model import ErrorModel
from shabdseema.decoder.first_pass import SearchModels
from shabdseema.decoder.lexicon import (
    Entries,
    Lexicon,
    UsualForms,
    WordForms,
    build_lexicon,
    look_up,
)
from shabdseema.decoder.user_words import CountedWords, UserWords
from shabdseema.errors import ModelError
from shabdseema.files.precomputed import precomputed
from shabdseema.hindi.alphabets import LETTERS, Alphabet
from shabdseema.lm.spellings import Spellings
from shabdseema.lm.word_model import Language
from shabdseema.models.store import PART_SUFFIX, Part, load_part, model_folder, read_part
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.profiles import CERTAIN, ENGINE_DETECTOR, PROFILES_PART, EngineProfiles
from shabdseema.rescoring.reranker import Reranker

if TYPE_CHECKING:
    from shabdseema.roman.model import RomanModel, Table
    from shabdseema.writing.punctuation_model import PunctuationModel

_Value = TypeVar("_Value")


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


@dataclass(frozen=True, slots=True)
class _WordList:
    words: CountedWords
    prepared: _Cache = field(default_factory=_Cache)


class Resources:
    """All that decoding reads, for one set of options. Threads may share it.

    What comes from the model alone is loaded once for each process.
    """

    def __init__(self, options: Options) -> None:
        self.options = options
        self.folder = model_folder(options.model)
        self._of_model = _model_cache(self.folder, _file_states(self.folder))
        self._of_options = _Cache()
        self._unstored: Mapping[str, Any] = {}
        self._lists: tuple[_WordList, ...] = (_WordList(options.words),) if options.words else ()

    def with_parts(self, unstored: Mapping[str, object]) -> "Resources":
        """The same, with some parts that training has built and not yet stored."""
        other = copy(self)
        other._unstored, other._of_options = {**self._unstored, **unstored}, _Cache()
        return other

    def with_options(self, **changes: Any) -> "Resources":
        return Resources(replace(self.options, **changes)).with_parts(self._unstored)

    def with_glossary(
        self, words: CountedWords, rewrites: Iterable[tuple[str, str]]
    ) -> "Resources":
        """The same with more of the user's words. Nothing that is prepared is prepared again."""
        other, options = self.with_names(words), self.options
        other.options = replace(
            options, words=(*options.words, *words), rewrites=(*options.rewrites, *rewrites)
        )
        return other

    def with_names(self, words: CountedWords) -> "Resources":
        """The same with words that are not the user's. They are numbered after all others."""
        other = copy(self)
        other._lists = (*self._lists, _WordList(words)) if words else self._lists
        return other

    def asking(self, **changes: Any) -> "Resources":
        """The same, with other values of options that nothing prepared depends on."""
        other = copy(self)
        other.options = replace(self.options, **changes)
        return other

    def check(self) -> None:
        """Refuse a bad model at once, and not when some line first needs its bad part."""
        for profile in self.profiles():
            self.scorer(profile.scorer)
            self.error_model(profile.errors, profile.alphabet)
            self.error_rate_estimator(profile.alphabet)
            self.entries(profile.alphabet)
            if profile.reranker:
                self.reranker(profile.reranker)
        if abs(self.profiles().engine_prior) < CERTAIN:
            self.engine_detector()
        if any(self.folder.glob("prosody-*" + PART_SUFFIX)):
            from shabdseema.prosody.adapter import check_speech_parts

            check_speech_parts(self.folder)
        for path in sorted(self.folder.glob("*" + PART_SUFFIX)):
            if path.stem not in self._of_model:  # Other commands' parts have checksums too.
                read_part(self.folder, path.stem)

    def profiles(self) -> EngineProfiles:
        def with_settings() -> EngineProfiles:
            stored, settings = self._stored_profiles(), dict(self.options.config)
            return stored.with_profiles(*(each.with_settings(settings) for each in stored))

        return self._of_options.get(PROFILES_PART, with_settings)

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

    def roman(self) -> "RomanModel":
        from shabdseema.roman.model import RomanModel

        return self._own_or_shipped("roman", RomanModel.from_part)

    def punctuation(self) -> "PunctuationModel":
        from shabdseema.writing.punctuation_model import PART, PunctuationModel

        return self._own_or_shipped(PART, PunctuationModel.from_part)

    def word_nodes(self) -> "Table":
        from shabdseema.roman.search import word_nodes

        return self._of_model_alone("word-nodes", lambda: word_nodes(self.lexicon(LETTERS)))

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
        return self._of_model_alone(
            f"{alphabet.name}-lexicon",
            lambda: build_lexicon(self.entries(alphabet), self.language().unigrams),
        )

    def look_up(self, alphabet: Alphabet, codes: Codes, boundaries: Bools, words: Ints) -> None:
        """At each boundary, put the model's or a list's word that is spelt from there, if any."""
        listed = (each.lexicon for each in self.user_words(alphabet, joins_phrases=False))
        for lexicon in (self.lexicon(alphabet), *listed):
            look_up(lexicon, codes, boundaries, words)

    def search_models(self, alphabet: Alphabet) -> SearchModels:
        return SearchModels(self.lexicon(alphabet), self.word_forms(alphabet).spelling)

    def usual_forms(self, alphabet: Alphabet) -> UsualForms:
        numbers = range(self.language().word_count)
        return self._of_model_alone(
            f"{alphabet.name}-forms", lambda: self.entries(alphabet).usual_forms(numbers)
        )

    def with_forms(
        self, edges: Records, alphabet: Alphabet
    ) -> Iterator[tuple[Bools, Records, UsualForms]]:
        """For the model's words and for each list's: its edges, numbered as its forms are."""
        chosen = edges["word"] < self.language().word_count
        yield chosen, edges if chosen.all() else edges[chosen], self.usual_forms(alphabet)
        for listed in self.user_words(alphabet):
            own = edges[chosen := are_within(edges["word"], listed.numbers)]
            own["word"] -= listed.numbers.start
            yield chosen, own, listed.usual_forms

    def spellings(self) -> Spellings:
        """How each word is written, by its number."""
        own = self.language().spellings
        if not self._lists:
            return own
        listed = (word for each in self._lists for word, _ in each.words)
        return self._lists[-1].prepared.get("spellings", lambda: own.with_words(list(listed)))

    def written_spellings(self) -> tuple[Mapping[str, str], Mapping[str, str]]:
        """The standard spelling of each common word, and the user's own spellings."""
        from shabdseema.writing.one_spelling import listed_spellings, standard_spellings

        words, rewrites = self.options.words, self.options.rewrites
        common = self.language().spellings.accepted
        return (
            self._of_model.get("standard-spellings", lambda: standard_spellings(common)),
            listed_spellings((*(word for word, _ in words), *(word for _, word in rewrites))),
        )

    def user_words(self, alphabet: Alphabet, *, joins_phrases: bool = True) -> list[UserWords]:
        """Each list of words that the model lacks or should prefer."""
        prepared: list[UserWords] = []
        for each in self._lists:
            first = prepared[-1].numbers.stop if prepared else self.language().word_count
            models = alphabet, self.language(), self.lexicon(alphabet)
            make = partial(UserWords, each.words, first, *models, joins_phrases=joins_phrases)
            prepared.append(each.prepared.get((alphabet, joins_phrases), make))
        return prepared

    def glossary_numbers(self) -> range:
        """The numbers of the user's words. A recording's names come after them."""
        first = self.language().word_count
        return range(first, first + len(self.options.words))

    def cleaner(self) -> Cleaner:
        keep_loops, repairs = self.options.keep_loops, self.options.caution < 1
        return self._of_options.get(
            "cleaner", lambda: Cleaner(WordCosts(self), keep_loops=keep_loops, repairs=repairs)
        )

    def spotter(self, alphabet: Alphabet) -> ClueSpotter:
        clues, classes, verify = self.options.clues, self.options.clue_classes, self.options.verify
        make = partial(ClueSpotter, alphabet, clues=clues, classes=classes, verify=verify)
        if clues is None and classes is None and verify:
            return self._of_model_alone(f"{alphabet.name}-spotter", make)
        return self._of_options.get(("spotter", alphabet), make)

    def _stored_profiles(self) -> EngineProfiles:
        if PROFILES_PART in self._unstored or (self.folder / f"profiles{PART_SUFFIX}").exists():
            return self._part(PROFILES_PART, EngineProfiles.from_part)
        from shabdseema.pipeline.migration import earlier_profiles

        return self._of_model.get(PROFILES_PART, lambda: earlier_profiles(self.folder))

    def _own_or_shipped(self, name: str, from_part: Callable[[Part], _Value]) -> _Value:
        """A part that needs no other, and that earlier formats lack."""
        lacks_it = self.options.model and not (self.folder / (name + PART_SUFFIX)).exists()
        return (Resources(Options()) if lacks_it else self)._part(name, from_part)

    def _part(self, name: str, from_part: Callable[[Part], _Value]) -> _Value:
        if name in self._unstored:
            return cast("_Value", self._unstored[name])

        def from_any_format(part: Part) -> _Value:
            from shabdseema.pipeline.migration import current

            return from_part(current(name, part))

        return self._of_model_alone(name, lambda: load_part(self.folder, name, from_any_format))

    def _of_model_alone(self, name: str, make: Callable[[], _Value]) -> _Value:
        """Made once for each process, or for the shipped model once for each install."""
        is_shipped = self.options.model is None and not self._unstored
        return self._of_model.get(name, lambda: precomputed(name, make) if is_shipped else make())


def _file_states(folder: Path) -> frozenset[tuple[str, int, int]]:
    stats = ((path.name, path.stat()) for path in folder.glob("*" + PART_SUFFIX))
    return frozenset((name, stat.st_mtime_ns, stat.st_size) for name, stat in stats)


@lru_cache(maxsize=4)
def _model_cache(_folder: Path, _states: object) -> _Cache:
    """The same cache for as long as the folder's parts stay as they are."""
    return _Cache()
