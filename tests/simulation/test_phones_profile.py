import random
import shutil

import pytest
from rapidfuzz.distance import Levenshtein

from shabdseema.errors import ModelError
from shabdseema.hindi.alphabets import PHONEMES
from shabdseema.hindi.pronunciation import pronounce
from shabdseema.models.store import SHIPPED_MODEL, Part, read_part, write_part
from shabdseema.simulation import Profile, Simulator, learn_profile
from shabdseema.text.reading import read

# An engine that loses को, doubles the l of लाल, smears the ɪt̪ of किताब, and spells as eSpeak does.
ENGINE = {"को": "", "लाल": "l aː l l", "किताब": "k eː aː b", "कमल": "k ʌ m ə l", "बड़ी": "b ʌ r. i"}


def sentences(count, seed=0):
    chance = random.Random(seed)
    return [" ".join(chance.sample(list(ENGINE), 4)) for _ in range(count)]


@pytest.fixture(scope="module")
def profile():
    return learn_profile((s, " ".join(map(ENGINE.get, s.split()))) for s in sentences(99))


def phone_error_rate(references, lines):
    said = [PHONEMES.folded(b"".join(map(pronounce, line.split()))) for line in references]
    heard = [PHONEMES.folded(read(line, "ipa").codes[:-1].tobytes()) for line in lines]
    return sum(map(Levenshtein.distance, said, heard)) / sum(map(len, said))


def test_imitates_lost_words_doubled_and_smeared_phones_and_the_engines_spelling(profile):
    lines = ["कमल को लाल किताब बड़ी"] * 50
    spaced = Simulator(profile=profile, to="ipa", keep_spaces=True).simulate_lines(lines)
    assert max(spaced, key=spaced.count) == "kʌməl laːll keːaːb bʌr.i"
    unspaced = Simulator(profile=profile, to="ipa").simulate_lines(lines)
    assert unspaced == [line.replace(" ", "") for line in spaced]


def test_level_0_is_the_engines_spelling_with_no_errors():
    line = "बच्चे छत पर पतंग उड़ा रहे हैं"
    [written] = Simulator(profile="phones", level=0).simulate_lines([line])
    assert written.startswith("bʌc")
    assert phone_error_rate([line], [written]) == 0


def test_the_level_scales_the_error_rate():
    lines = sentences(600)
    half, whole, double = (
        phone_error_rate(lines, Simulator(profile="phones", level=level).simulate_lines(lines))
        for level in (0.5, 1, 2)
    )
    assert half / whole == pytest.approx(0.5, abs=0.1)
    assert 1.5 < double / whole <= 2  # Errors that would overlap are made once.


def test_phone_pairs_replace_the_phones_profile_and_not_the_ctc_one(profile, tmp_path):
    shutil.copy(SHIPPED_MODEL / "imitation.part", tmp_path)
    lines = sentences(20)

    def simulated(**options):
        return Simulator(to="ipa", **options).simulate_lines(lines)

    assert simulated(model=tmp_path, profile="phones") == simulated(profile="phones")
    assert simulated(model=tmp_path) == simulated(profile="ctc")
    profile.save(tmp_path)
    assert simulated(model=tmp_path, profile="phones") == simulated(profile=profile)
    assert simulated(model=tmp_path) == simulated(profile=profile)
    assert simulated(model=tmp_path, profile="ctc") == simulated(profile="ctc")
    Profile.load().save(tmp_path)
    assert simulated(model=tmp_path) == simulated(profile="ctc")


@pytest.mark.parametrize("array", ["outcomes-0-0", "firsts-0-0", "heard"])
def test_a_profile_with_an_index_out_of_range_is_refused(tmp_path, array):
    part = read_part(SHIPPED_MODEL, "phones-imitation")
    damaged = part.arrays[array].copy()
    damaged[1] = 200 if array == "heard" else 10**6
    write_part(tmp_path, "phones-imitation", Part(part.settings, {**part.arrays, array: damaged}))
    with pytest.raises(ModelError, match="damaged"):
        Profile.load(tmp_path, "phones")


def test_the_shipped_profile_errs_as_often_as_its_engine(data):
    folder = data / "engines" / "dev"
    references = [
        row.split("\t")[2] for row in (folder / "text.tsv").read_text("utf-8").splitlines()
    ]
    real = [
        row.partition(" ")[2]
        for row in (folder / "hindi-phones.txt").read_text("utf-8").splitlines()
    ]
    imitated = Simulator(profile="phones").simulate_lines(references[1:])
    wanted = phone_error_rate(references[1:], real)
    assert phone_error_rate(references[1:], imitated) == pytest.approx(wanted, rel=0.1)
