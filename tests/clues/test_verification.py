import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.clues import LEXICAL_CLUES, Verifier
from shabdseema.clues.edges import edges_of
from shabdseema.clues.verification import read_permitted
from shabdseema.errors import InputError
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, PHONEMES
from shabdseema.text.reading import read


def refusal(text, notation, verifier=None):
    symbols = read(text, notation)
    gaps = np.flatnonzero(symbols.spaced).astype(np.int32)
    return (verifier or Verifier.shipped(symbols.alphabet)).refusals(symbols.codes, gaps).item()


@pytest.mark.parametrize(
    ("text", "notation", "expected"),
    [
        ("raːm ɡəjaː", "ipa", 0),
        ("ləɽə kaːm", "ipa", 1),
        ("boːlaːkɪ raːm", "ipa", 0),
        ("raːm ɽaːm", "ipa", 2),
        ("raːm rkaːm", "ipa", 2),
        ("raːm praːɳ", "ipa", 0),
        ("raːkp raːm", "ipa", 3),
        ("raːm ɪʊraːm", "ipa", 4),
        ("raːɛːoː raːm", "ipa", 4),
        ("raːmaː 12", "ipa", 0),
        ("राम गया", "devanagari", 0),
        ("अध्यापि काम", "devanagari", 1),
        ("बोलाकि राम", "devanagari", 0),
        ("राम र्काम", "devanagari", 2),
        ("राक्प राम", "devanagari", 3),
        ("राम इउराम", "devanagari", 4),
    ],
)
def test_which_lexical_clue_refuses(text, notation, expected):
    assert refusal(text, notation) == expected


@given(st.sampled_from([LETTERS, PHONEMES]), st.lists(st.integers(0, 255), min_size=1, max_size=8))
def test_a_word_passes_the_sets_counted_from_it(alphabet, values):
    word = alphabet.fold[np.array(values) % (len(alphabet) - FIRST_NATIVE) + FIRST_NATIVE]
    sequences = {edge: edge.sequence_of(word.tobytes()) for edge in edges_of(alphabet)}
    verifier = Verifier(alphabet, {edge: [found] for edge, found in sequences.items() if found})
    assert not verifier.refusals(word, np.array([0, len(word)], np.int32)).any()


def test_the_sets_can_be_edited(tmp_path):
    path = tmp_path / "sets.tsv"
    path.write_text("phonemes\tLC2\tstart\trk t\nphonemes\tLC3\tend\tm\n", "utf-8")
    verifier = Verifier(PHONEMES, read_permitted(path, PHONEMES))
    assert refusal("raːm rkaːm", "ipa", verifier) == 0
    assert refusal("raːm kaːm", "ipa", verifier) == 2


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("phonemes\tLC2\tend\tk", "must begin with"),
        ("phonemes\tLC2\tstart\tk क", "'क' is not made"),
    ],
)
def test_a_bad_row_is_named(tmp_path, row, message):
    path = tmp_path / "sets.tsv"
    path.write_text(row, "utf-8")
    with pytest.raises(InputError, match=f"line 1: .*{message}"):
        read_permitted(path, PHONEMES)


@pytest.mark.parametrize(
    ("column", "notation", "floor"), [(0, "devanagari", 0.93), (1, "ipa", 0.98)]
)
def test_true_boundaries_pass(data, column, notation, floor):
    lines = (data / "dev/news.tsv").read_text("utf-8").splitlines()[1:]
    symbols = read("\n".join(line.split("\t")[column] for line in lines), notation)
    verifier, gaps = Verifier.shipped(symbols.alphabet), np.flatnonzero(symbols.spaced)
    for number in LEXICAL_CLUES:
        assert floor < verifier.passes(symbols.codes, gaps, number).mean() < 1
