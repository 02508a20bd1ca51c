from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, PHONEMES
from shabdseema.hindi.syllables import morae, possible_word_edges, pronounceable, syllable_starts
from shabdseema.text.reading import read


def cut(text, notation, find):
    symbols = read(text, notation)
    starts = symbols.starts[find(symbols.codes, symbols.alphabet)].tolist()
    return "-".join(text[start:end] for start, end in pairwise(starts))


@pytest.mark.parametrize(
    ("notation", "syllables", "weights"),
    [
        ("ipa", "kər-naː", [2, 2]),
        ("ipa", "kə-məl", [1, 2]),
        ("ipa", "aː-iː", [2, 2]),
        ("ipa", "st̪riː", [2]),
        ("ipa", "pʊt̪-riː", [2, 2]),
        ("ipa", "mən-t̪riː", [2, 2]),
        ("ipa", "sə̃-ʋaːr", [1, 3]),
        ("ipa", "ɡʱər-12-prə-t̪ɪ", [2, 0, 1, 1]),
        ("devanagari", "स-त्य", [2, 1]),
        ("devanagari", "प्रे-म", [2, 1]),
        ("devanagari", "हिं-दी", [2, 2]),
        ("devanagari", "हँ-सी", [1, 2]),
    ],
)
def test_syllables_and_their_morae(notation, syllables, weights):
    word = syllables.replace("-", "")
    symbols = read(word, notation)
    assert cut(word, notation, syllable_starts) == syllables
    assert morae(symbols.codes[:-1], symbols.alphabet).tolist() == weights


def test_a_word_may_begin_at_any_possible_onset():
    assert cut("ʊnst̪reːɽaː", "ipa", possible_word_edges) == "ʊn-s-t̪-r-eːɽ-aː"


@given(st.lists(st.integers(FIRST_NATIVE, len(PHONEMES) - 1), max_size=20))
def test_each_syllable_holds_one_vowel(codes):
    codes = np.array([*codes, PHONEMES.code["ə"]], np.uint8)
    starts = np.flatnonzero(syllable_starts(codes, PHONEMES))
    assert (np.add.reduceat(PHONEMES.is_vowel[codes], starts, dtype=int) == 1).all()


@given(st.sampled_from([LETTERS, PHONEMES]), st.lists(st.integers(0, 255), max_size=20))
def test_any_codes_get_one_weight_a_syllable(alphabet, values):
    codes = np.array(values, np.uint8) % len(alphabet)
    assert len(morae(codes, alphabet)) == syllable_starts(codes, alphabet).sum()
    assert len(possible_word_edges(codes, alphabet)) == len(codes)


@pytest.mark.parametrize(
    ("column", "notation", "kept", "left"),
    [(0, "devanagari", 0.999, 0.6), (1, "ipa", 0.999, 0.86), (3, "ipa", 0.975, 0.86)],
)
def test_possible_edges_keep_the_true_boundaries(data, column, notation, kept, left):
    lines = (data / "dev/news.tsv").read_text("utf-8").splitlines()[1:]
    symbols = read("\n".join(line.split("\t")[column] for line in lines), notation)
    possible = possible_word_edges(symbols.codes, symbols.alphabet)
    assert possible[symbols.spaced].mean() > kept
    assert possible.mean() < left


@pytest.mark.parametrize(
    ("heard", "said"),
    [
        ("p d̪ eː ʃ ʋ ʋ aː s ɪ j oː", "p ə d̪ eː ʃ ʋ aː s ɪ j oː"),
        ("s t̪ r iː", "s t̪ r iː"),
        ("m ə n t̪ r iː", "m ə n t̪ r iː"),
        ("p ə k k aː aː", "p ə k k aː"),
        ("ə r k ʈ p aː", "ə r k ə ʈ p aː"),
    ],
)
def test_a_misheard_cluster_is_made_sayable(heard, said):
    assert PHONEMES.decode(pronounceable(PHONEMES.encode(heard.split()))) == said.split()
