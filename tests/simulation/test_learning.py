import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shabdseema.errors import InputError, ModelError
from shabdseema.evaluation import evaluate, normalise
from shabdseema.evaluation.differences import character_confusions
from shabdseema.simulation import Profile, Simulator, learn_profile
from shabdseema.simulation.learning import _error_runs

WORDS = ["शाम", "को", "वह", "घर", "गया", "और", "पानी", "देश", "महासागर", "लिखता"]


def sentences(count, seed=0):
    chance = random.Random(seed)
    return [" ".join(chance.choices(WORDS, k=6)) for _ in range(count)]


def habits(line):
    return line.replace("श", "स").replace(" को", "को").replace("महासागर", "महा सागर")


@pytest.fixture(scope="module")
def profile():
    return learn_profile((line, habits(line)) for line in sentences(300))


def test_imitates_substitutions_merges_and_splits(profile):
    lines = sentences(100, seed=1)
    results = list(Simulator(profile=profile).simulate_many(lines))
    assert evaluate(map(habits, lines), map(str, results)).wer < 3
    assert {"substitution", "merge", "split"} == {e.rule for r in results for e in r.edits}


def test_level_scales_the_error_rate(profile):
    lines = sentences(1500, seed=1)
    half, whole = (
        evaluate(lines, Simulator(profile=profile, level=level).simulate_lines(lines)).cer
        for level in (0.5, 1)
    )
    assert half / whole == pytest.approx(0.5, abs=0.06)


def test_errors_cluster_in_lines_if_the_recognisers_did():
    lines = sentences(1200)
    noisy = Simulator(level=0.3, keep_spaces=True).simulate_lines(lines)
    bursts = [noisy[n] if n % 5 == 0 else line for n, line in enumerate(lines)]
    imitated = Simulator(profile=learn_profile(zip(lines, bursts, strict=True)))
    right = np.mean([result.text == result.source for result in imitated.simulate_many(lines)])
    assert right == pytest.approx(0.8, abs=0.06)


def test_learns_phones_from_devanagari_references():
    profile = learn_profile([("शाम को", "saːm koː")] * 50)
    assert Simulator(profile=profile, level=2).simulate("ʃaːm koː").text == "saːm koː"


def test_a_perfect_recogniser_makes_no_errors():
    lines = sentences(200)
    profile = learn_profile(zip(lines, lines, strict=True))
    assert Simulator(profile=profile).simulate_lines(lines) == lines


def test_saves_and_loads(profile, tmp_path):
    profile.save(tmp_path)
    lines = sentences(50)
    expected = Simulator(profile=profile, level=0.5).simulate_lines(lines)
    assert Simulator(model=tmp_path, level=0.5).simulate_lines(lines) == expected


def test_a_model_without_a_profile_is_refused(tmp_path):
    with pytest.raises(ModelError, match="missing"):
        Profile.load(tmp_path)


@pytest.mark.parametrize("pairs", [[], [("a b", "a c")], [("", "घर")]])
def test_pairs_without_hindi_are_refused(pairs):
    with pytest.raises(InputError):
        learn_profile(pairs)


rows = st.lists(st.sampled_from([2, 7, 8, 9]), min_size=1, max_size=6).map(bytes)


@given(rows, rows)
def test_the_error_runs_rebuild_the_hypothesis(said, heard):
    rebuilt = bytearray(said)
    for start, end, run in reversed(list(_error_runs(said, heard))):
        rebuilt[start:end] = run
    assert rebuilt == heard


def test_the_shipped_profile_is_near_its_recogniser(data):
    rows = [row.split("\t") for row in (data / "asr/dev.tsv").read_text("utf-8").splitlines()[1:]]
    references, real = ([normalise(row[column]) for row in rows] for column in (0, 1))
    imitated = Simulator(profile="ctc").simulate_lines(row[0] for row in rows)
    imitated = list(map(normalise, imitated))

    wanted, got = evaluate(references, real), evaluate(references, imitated)
    assert got.cer == pytest.approx(wanted.cer, rel=0.1)
    assert got.wer == pytest.approx(wanted.wer, rel=0.06)
    right = [np.mean(np.array(references) == np.array(lines)) for lines in (real, imitated)]
    assert right[1] == pytest.approx(right[0], abs=0.03)
    commonest = [
        set(dict(character_confusions(zip(references, lines, strict=True)).most_common(20)))
        for lines in (real, imitated)
    ]
    assert len(commonest[0] & commonest[1]) >= 16
