"""A part with a right checksum and wrong contents is refused, since kernels trust their indices."""

from pathlib import Path

import numpy as np
import pytest

from shabdseema import ModelError
from shabdseema.boundaries.error_rate import EngineDetector, ErrorRateEstimator
from shabdseema.boundaries.scorer import Scorer
from shabdseema.decoder.error_model import ErrorModel
from shabdseema.decoder.lexicon import WordForms
from shabdseema.hindi.alphabets import LETTERS, PHONEMES, Alphabet
from shabdseema.models.store import SHIPPED_MODEL, Part, load_part, read_part, write_part
from shabdseema.pipeline.migration import current
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.profiles import EngineProfiles
from shabdseema.pipeline.resources import Resources
from shabdseema.rescoring.reranker import Reranker


def word_forms(part):
    return WordForms.from_part(current("letters-words", part), LETTERS)


SMALL_MODEL = Path(__file__).parents[1] / "promises" / "model-version-1"
READERS = [
    (SMALL_MODEL, "letters-scorer", Scorer.from_part),
    (SMALL_MODEL, "phonemes-gauge", ErrorRateEstimator.from_part),
    (SMALL_MODEL, "letters-words", word_forms),
    (SMALL_MODEL, "letters-reviser", lambda part: Reranker.from_part(current("reviser", part))),
    (SMALL_MODEL.with_name("model-version-2"), "letters-reviser", Reranker.from_part),
    (SHIPPED_MODEL, "phonemes-engine-errors", lambda part: ErrorModel.from_part(part, PHONEMES)),
    (SHIPPED_MODEL, "phonemes-engine-detector", EngineDetector.from_part),
]


def damaged(part):
    for name, array in part.arrays.items():
        for wrong in (array[:0], array[:-1], array[None], array.astype(np.complex64)):
            yield Part(part.settings, {**part.arrays, name: wrong}, part.version)
    for name in part.settings.keys() - {"vocabulary"}:
        for wrong in (None, "text", [], float("nan")):
            yield Part({**part.settings, name: wrong}, part.arrays, part.version)


@pytest.mark.parametrize(("model", "name", "from_part"), READERS)
def test_every_array_and_setting_is_checked(model, name, from_part):
    part = read_part(model, name)
    from_part(part)
    for wrong in damaged(part):
        with pytest.raises((AttributeError, IndexError, KeyError, TypeError, ValueError)):
            from_part(wrong)


def test_every_setting_of_a_profile_is_checked():
    part = Resources(Options()).profiles().to_part()
    assert EngineProfiles.from_part(part) == Resources(Options()).profiles()
    *others, last = part.settings["profiles"]
    changes = [
        {"traits": ["loud"]},
        {"traits": ["clean"]},  # and then no profile takes every line
        {"errors": "letters-errors"},
        {"scorer": "../scorer"},
        {"weights": {"edits": 0}},
        {"weights": {"luck": 1}},
        {"limits": {"beam": float("nan")}},
        {"limits": {"word_beam": -1}},
        {"confidence": {"fast": {"bias": "high"}}},
    ]
    for change in changes:
        with pytest.raises((TypeError, ValueError)):
            EngineProfiles.from_part(
                Part({**part.settings, "profiles": [*others, last | change]}, {})
            )


@pytest.mark.parametrize(
    ("array", "value"), [("codes", 0), ("codes", 200), ("lengths", 0), ("word_steps", -(10**6))]
)
def test_an_index_out_of_range_is_refused_by_name(tmp_path, array, value):
    part = read_part(SMALL_MODEL, "letters-words")
    part.arrays[array][3] = value
    write_part(tmp_path, "letters-words", part)
    with pytest.raises(ModelError, match=r"letters-words\.part: the model is damaged"):
        load_part(tmp_path, "letters-words", word_forms)


@pytest.mark.parametrize("name", ["letters-words", "confidence", "phonemes-errors"])
def test_a_model_is_checked_whole(tmp_path, name):
    for path in SMALL_MODEL.iterdir():
        (tmp_path / path.name).write_bytes(path.read_bytes())
    part = read_part(tmp_path, name)
    if name == "letters-words":
        part.arrays["word_steps"][-1] += 10**6  # a word that the language lacks
    else:
        part = Part({}, part.arrays, part.version)
    write_part(tmp_path, name, part)
    with pytest.raises(ModelError, match=name):
        Resources(Options(model=tmp_path)).check()


def test_an_alphabet_must_fit_the_decoders_sets():
    with pytest.raises(ValueError, match="more than 64 symbols"):
        Alphabet("large", vowels=" ".join(map(str, range(65))), consonants="", signs="", folds={})
