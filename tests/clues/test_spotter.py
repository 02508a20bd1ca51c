from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.clues import CLASSES, ClueSpotter
from shabdseema.errors import InputError
from shabdseema.files.lexicons import lexicon_path
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS, PHONEMES
from shabdseema.text.reading import read

spotter_for = cache(ClueSpotter)


def spaced(text, notation="devanagari", **options):
    symbols = read(text, notation)
    marked = ClueSpotter(symbols.alphabet, **options).boundaries(symbols.codes)
    cuts = set(symbols.starts[marked].tolist())
    return "".join(" " * (at in cuts) + character for at, character in enumerate(text)).strip()


@st.composite
def texts(draw):
    """Clues, pieces of clues and stray symbols, so that hits crowd and overlap."""
    alphabet = draw(st.sampled_from([LETTERS, PHONEMES]))
    patterns = st.sampled_from(sorted(spotter_for(alphabet).patterns))
    stray = st.integers(0, len(alphabet) - 1).map(lambda code: bytes([code]))
    piece = patterns | stray | patterns.map(lambda p: p[1:]) | patterns.map(lambda p: p[:-1])
    return alphabet, np.array(list(b"".join(draw(st.lists(piece, max_size=12)))), np.uint8)


def naive_hits(spotter, codes):
    text = spotter.alphabet.fold[codes].tobytes()
    found = [
        (start, end, clue)
        for pattern, clue in spotter.patterns.items()
        for start in range(len(text))
        if text[start : (end := start + len(pattern))] == pattern
        and (end == len(text) or not spotter.alphabet.is_dependent[text[end]])
    ]
    return sorted(
        (start, end, clue)
        for start, end, clue in found
        if not any(
            s < end and start < e and (e - s, -s) > (end - start, -start) for s, e, _ in found
        )
    )


@given(texts())
def test_the_spotter_equals_a_naive_search(text):
    alphabet, codes = text
    hits = spotter_for(alphabet).hits(codes)
    found = list(zip(hits.start, hits.end, hits.clue, strict=True))
    assert found == naive_hits(spotter_for(alphabet), codes)


@given(texts())
def test_verification_only_removes_boundaries(text):
    alphabet, codes = text
    verified = spotter_for(alphabet).boundaries(codes)
    assert not (verified & ~spotter_for(alphabet, verify=False).boundaries(codes)).any()


@given(texts())
def test_evidence_speaks_only_for_boundaries(text):
    alphabet, codes = text
    evidence = spotter_for(alphabet).evidence(codes)
    assert (evidence >= 0).all()
    assert not evidence[~spotter_for(alphabet).boundaries(codes)].any()


def test_a_surer_clue_gives_more_evidence():
    evidence = spotter_for(LETTERS).evidence(read("राजालेकिनराजाकाबेटा", "devanagari").codes)
    assert evidence[4] > evidence[13] > 0


def test_the_classes_have_the_paper_s_sizes():
    sizes = Counter(clue.word_class for clue in spotter_for(LETTERS).clues)
    assert [sizes[name] for name in CLASSES] == [8, 14, 8, 77, 17]


@pytest.mark.parametrize(
    ("notation", "expected"),
    [
        ("devanagari", "राजा का बेटा"),
        ("devanagari", "फिर उन्होंने देखा"),  # not cut after उन
        ("devanagari", "रामने रोटीखाई"),  # ने gives only the boundary after it
        ("devanagari", "बोला किसान"),  # and कि only the one before
        ("devanagari", "मेरा परिवार"),  # परि is not पर
        ("devanagari", "बच्चे वहां बैठे"),  # the two nasal signs match alike
        ("ipa", "raːd͡ʒaː kaː beːʈaː"),
        ("ipa", "pʰɪr ʊnɦõːneː d̪eːkʰaː"),
        ("ipa", "pʰɪr ʊnɦoːnneː d̪eːkʰaː"),
        ("ipa", "raːm keː kəmreː"),  # eːk overlaps the earlier keː
    ],
)
def test_boundaries(notation, expected):
    assert spaced(expected.replace(" ", ""), notation) == expected


def test_a_refused_hit_loses_both_boundaries():
    """The paper's example: का ends the word अध्यापिका."""
    text = "əd̪ʱjaːpɪkaːboːliː"
    spotter = spotter_for(PHONEMES)
    hits = spotter.hits(read(text, "ipa").codes)
    assert [spotter.clues[clue].form for clue in hits.clue] == ["का"]
    assert hits.refused_by.tolist() == [1]
    assert spaced(text, "ipa") == text
    assert spaced(text, "ipa", verify=False) == "əd̪ʱjaːpɪ kaː boːliː"


def test_classes_can_be_picked():
    text = "राजाकाबेटाऔरबेटी"
    assert spaced(text, classes=["case"]) == "राजा का बेटाऔरबेटी"
    assert spaced(text, classes="conjunction") == "राजाकाबेटा और बेटी"
    assert spaced(text, classes=[]) == text
    with pytest.raises(InputError, match="unknown clue class 'noun'; choose from case"):
        ClueSpotter(LETTERS, classes=["noun"])


def test_a_user_s_clues_replace_the_shipped_ones(tmp_path):
    path = tmp_path / "clues.tsv"
    path.write_text("बेटा\n", "utf-8")
    assert spaced("उसकाबेटाऔरबेटी", clues=path) == "उसका बेटा औरबेटी"
    assert spaced("ʊskaːbeːʈaːɔːr", "ipa", clues=path) == "ʊskaː beːʈaː ɔːr"


def test_every_shipped_clue_has_been_measured():
    measured = lexicon_path("clue-correctness.tsv").read_text("utf-8").split()
    assert all(clue.form in measured for clue in spotter_for(LETTERS).clues)


def test_threads_share_a_spotter():
    blocks = [read("राजाकाबेटाऔरबेटी" * n, "devanagari").codes for n in range(200, 216)]
    evidence = spotter_for(LETTERS).evidence
    with ThreadPoolExecutor(4) as pool:
        assert all(map(np.array_equal, pool.map(evidence, blocks), map(evidence, blocks)))


@pytest.mark.parametrize(
    ("column", "notation", "located", "correct"),
    [(0, "devanagari", 0.655, 0.93), (1, "ipa", 0.69, 0.89)],
)
def test_accuracy_on_real_text(data, column, notation, located, correct):
    lines = [
        line.split("\t")[column]
        for path in data.glob("dev/*.tsv")
        for line in path.read_text("utf-8").splitlines()[1:]
    ]
    symbols = read("\n".join(lines), notation)
    inside = np.minimum(symbols.codes, np.roll(symbols.codes, 1)) >= FIRST_NATIVE
    marked = spotter_for(symbols.alphabet).boundaries(symbols.codes) & inside
    assert marked[symbols.spaced].mean() > located
    assert symbols.spaced[marked].mean() > correct
