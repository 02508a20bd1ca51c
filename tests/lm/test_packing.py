from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.compiled import kernel
from shabdseema.lm.ngrams import link, vocabulary_size
from shabdseema.lm.packing import ngrams_from_part, ngrams_to_arrays
from shabdseema.lm.spellings import Spellings
from shabdseema.lm.version1 import upgraded
from shabdseema.lm.word_model import DIMENSIONS, Language, WordModel, WordVectors, predict
from shabdseema.models.store import FORMAT_VERSION, Part, read_part
from shabdseema.training.language.ngrams import costs_of, estimate

SIZE = 7


def model_of(text, least_counts=(1, 1, 1)):
    tokens = np.array([*text, 0], np.int32)
    weights, prior = np.ones(len(tokens), np.float32), np.full(SIZE, 1 / SIZE)
    return estimate(tokens, weights, prior, prior_share=0.1, least_counts=least_counts)


def version_2(model):
    return Part({}, ngrams_to_arrays(model))


def version_1(model):
    def planes(values):
        return np.stack([(values >> shift).astype(np.uint8) for shift in (0, 8, 16)])

    arrays = {
        "child_counts": planes(np.diff(model.children)),
        "token_steps": planes(np.diff(model.tokens, prepend=0) % model.children[1]),
        "costs": model.costs,
        "backoffs": model.backoffs.astype(np.uint8),
    }
    return Part({}, arrays, 1)


def assert_same(model, other):
    for ours, theirs in zip(model, other, strict=True):
        assert np.array_equal(ours, theirs)


MODEL = model_of(np.random.default_rng(0).integers(SIZE, size=60))


@pytest.mark.parametrize("store", [version_1, version_2])
@given(st.lists(st.integers(0, SIZE - 1), max_size=80), st.sampled_from([(), (1,), (1, 2, 2)]))
def test_a_model_survives_storing(store, text, least_counts):
    model = model_of(text, least_counts)
    assert_same(ngrams_from_part(upgraded(store(model))), model)


def test_a_language_of_version_1_keeps_its_words_and_classes_and_fits_its_lexicon():
    folder = Path(__file__).parents[1] / "promises" / "model-version-1"
    old = read_part(folder, "language")
    part, words = upgraded(old), upgraded(read_part(folder, "letters-words"))
    language = Language.from_part(part)
    assert part.version == words.version == FORMAT_VERSION
    assert [*language.spellings] == old.arrays["spellings"].tobytes().decode().split("\n")
    assert language.unigrams == pytest.approx(old.arrays["unigrams"], abs=0.041)
    assert np.array_equal(language.word_model.class_bigrams.classes, old.arrays["classes"])
    assert words.settings["vocabulary"] == language.checksum


def test_a_vocabulary_may_outgrow_24_bits():
    size = 2**24 + 5
    child_counts, tokens = np.zeros(size + 2, np.int32), np.arange(-1, size + 1, dtype=np.int32)
    child_counts[:2], tokens[0], tokens[-1] = (size, 1), 0, size - 1
    model = link(child_counts, tokens, np.zeros(size + 2, np.uint8), np.zeros(size + 2, np.int8))
    assert_same(ngrams_from_part(version_2(model)), model)


@pytest.mark.parametrize("store", [version_1, version_2])
@given(data=st.data())
def test_a_damaged_model_is_refused_or_is_safe_to_search(store, data):
    part = store(MODEL)
    name = data.draw(st.sampled_from(sorted(part.arrays)))
    array = part.arrays[name].copy()
    array.view(np.uint8).flat[data.draw(st.integers(0, array.size - 1))] = data.draw(
        st.integers(0, 255)
    )
    array = array[..., : array.shape[-1] - data.draw(st.sampled_from([0, 0, 1, 999]))]
    try:
        model = ngrams_from_part(upgraded(replace(part, arrays={**part.arrays, name: array})))
    except ValueError:
        return
    nodes, size = np.arange(len(model.tokens)), vocabulary_size(model)
    assert {len(array) for array in model[1:]} == {len(nodes)}
    assert (np.diff(model.children) >= 0).all()
    assert model.children[-1] == len(nodes)
    assert (model.suffixes[1:] < nodes[1:]).all()
    assert np.array_equal(model.tokens[model.suffixes[size + 1 :]], model.tokens[size + 1 :])
    assert np.isfinite(costs_of(model, np.arange(40, dtype=np.int32) ** 2 % size)).all()


@pytest.mark.parametrize(
    "damage",
    [
        {"vector_rows": np.ones(SIZE, np.int32)},
        {"vector_rows": np.full(SIZE, -1, np.int32)},
        {"vector_rows": np.zeros(SIZE - 1, np.int32)},
        {"target_vectors": np.zeros((0, DIMENSIONS), np.int8)},
        {"context_vectors": np.zeros((1, DIMENSIONS), np.float32)},
        {"unigram_costs": np.zeros(2, np.uint8)},
        {"letters": np.zeros(SIZE, np.uint8)},
        {"classes": np.full(SIZE, 2, np.int32), "transition_costs": np.zeros((2, 2), np.uint8)},
        {"classes": np.zeros(SIZE, np.int32), "transition_costs": np.zeros((2, 1), np.uint8)},
    ],
    ids=lambda damage: next(iter(damage)),
)
def test_a_language_whose_arrays_do_not_fit_is_refused(damage):
    model, unigrams = WordModel(MODEL, WordVectors.zeros(SIZE)), np.ones(SIZE, np.float32)
    part = Language.of(model, unigrams, ["घर"] * SIZE).to_part()
    assert len(Language.from_part(part).unigrams) == SIZE
    with pytest.raises(ValueError, match=r"shape|outside|spelling"):
        Language.from_part(replace(part, arrays={**part.arrays, **damage}))


@kernel
def predicted(model, state, token):
    return predict(model, state, token)


@given(st.lists(st.integers(0, SIZE - 1), max_size=40), st.sampled_from([(), (1,), (1, 1, 1, 1)]))
def test_the_filter_of_pairs_changes_no_prediction(text, least_counts):
    plain = WordModel(model_of(text, least_counts), WordVectors.zeros(SIZE))
    part = Language.of(plain, np.ones(SIZE, np.float32), ["घर"] * SIZE).to_part()
    filtered = Language.from_part(part).word_model
    assert len(filtered.pair_filter)
    for state, token in np.ndindex(len(plain.ngrams.tokens), SIZE):
        assert predicted(filtered, state, token) == predicted(plain, state, token)


@given(st.lists(st.text("घरमें", max_size=3), min_size=1), st.data())
def test_spellings_read_as_a_list(words, data):
    spellings = Spellings.of(words[:1]).with_words(words[1:])
    stretch = data.draw(st.slices(len(words)))
    assert [*spellings] == [spellings[at] for at in range(-len(words), 0)] == words
    assert spellings[stretch] == words[stretch]
    assert spellings.take(np.arange(-1, len(words))) == ["", *words]
    assert ("घर" in spellings.accepted) == ("घर" in words)
