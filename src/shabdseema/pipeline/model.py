"""Load each part of a model when it is first needed, once for each process."""

from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from shabdseema.boundaries.error_rate import Gauge
from shabdseema.boundaries.scorer import Scorer
from shabdseema.decoder.edit_costs import Channel
from shabdseema.decoder.lexicon import Entries, Lexicon, WordForms, build_lexicon
from shabdseema.errors import ModelError
from shabdseema.hindi.alphabets import Alphabet
from shabdseema.lm.word_model import Language
from shabdseema.models.store import PART_SUFFIX, Part, read_part
from shabdseema.pipeline.once import Once
from shabdseema.rerank.reranker import Reviser

_Value = TypeVar("_Value")


class Model:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._once = Once()

    def scorer(self, name: str) -> Scorer:
        return self._part(name, Scorer.from_part)

    def channel(self, name: str) -> Channel:
        return self._part(name, Channel.from_part)

    def gauge(self, alphabet: Alphabet) -> Gauge:
        return self._part(f"{alphabet.name}-gauge", Gauge.from_part)

    def language(self) -> Language:
        return self._part("language", Language.from_part)

    def word_forms(self, alphabet: Alphabet) -> WordForms:
        return self._part(f"{alphabet.name}-words", WordForms.from_part)

    def reviser(self) -> Reviser:
        return self._part("letters-reviser", Reviser.from_part)

    def confidence_weights(self) -> dict[str, list[float]]:
        return self._part("confidence", lambda part: dict(part.settings))

    def entries(self, alphabet: Alphabet) -> Entries:
        forms = self.word_forms(alphabet)
        if forms.vocabulary != self.language().checksum:
            raise ModelError(
                f"the parts language and {alphabet.name}-words come from different models; "
                "copy one model's folder whole",
                self.folder,
            )
        return forms.entries

    def lexicon(self, alphabet: Alphabet) -> Lexicon:
        return self._once.get(
            alphabet, lambda: build_lexicon(self.entries(alphabet), self.language().unigrams)
        )

    def _part(self, name: str, from_part: Callable[[Part], _Value]) -> _Value:
        def load() -> _Value:
            part = read_part(self.folder, name)
            try:
                return from_part(part)
            except KeyError as error:
                raise ModelError(
                    f"the model lacks {error}; rebuild it with `shabdseema train`",
                    self.folder / (name + PART_SUFFIX),
                ) from None

        return self._once.get(name, load)


def load_model(folder: Path) -> Model:
    """The same object for as long as the folder's parts stay as they are."""
    stats = ((path.name, path.stat()) for path in folder.glob("*" + PART_SUFFIX))
    return _load_model(folder, frozenset((name, s.st_mtime_ns, s.st_size) for name, s in stats))


@lru_cache(maxsize=4)
def _load_model(folder: Path, _state: object) -> Model:
    return Model(folder)
