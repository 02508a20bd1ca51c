import numpy as np
import pytest
import soundfile
from click.testing import CliRunner

from shabdseema.cli import main
from shabdseema.errors import InputError
from shabdseema.prosody import AccentTypeClassifier, mora_contours
from shabdseema.prosody.morae.kana import kana_morae


def tokyo_word(accent_type, rng):
    """Low on the first mora unless it is accented, and low after the accent."""
    highs = [(0, 1, 1, 1), (1, 0, 0, 0), (0, 1, 0, 0), (0, 1, 1, 0)][accent_type]
    lengths = rng.integers(10, 17, 4)
    steps = np.pad(np.repeat(highs, lengths), (11, 0), mode="edge")
    tones = rng.uniform(4, 7) * np.convolve(steps, np.ones(12) / 12, "valid")
    tones += rng.normal(0, 0.3, len(tones)) - rng.uniform(0, 0.04) * np.arange(len(tones))
    morae = np.split(rng.uniform(100, 240) * 2 ** (tones / 12), np.cumsum(lengths)[:-1])
    morae[rng.integers(4)][:3] = 0
    return morae


@pytest.mark.parametrize("variant", ["refined", "paper"])
def test_accent_types_of_synthetic_words(variant):
    rng = np.random.default_rng(0)
    types = [0, 1, 2, 3] * 50
    classifier = AccentTypeClassifier.fit(
        [tokyo_word(kind, rng) for kind in types], types, variant=variant
    )
    assert np.mean([classifier.classify(tokyo_word(kind, rng)) == kind for kind in types]) > 0.95
    with pytest.raises(InputError, match="4 rows"):
        classifier.classify([[100.0]] * 3)


@pytest.mark.parametrize(
    ("reading", "morae"),
    [
        ("しゅっしょ", "しゅ っ しょ"),
        ("コーヒー", "こ ー ひ ー"),
        ("ｷﾝｷﾞｮ", "き ん ぎょ"),
        ("か\u3099わ", "が わ"),
    ],
)
def test_kana_are_counted_in_morae(reading, morae):
    assert kana_morae(reading) == morae.split()


def test_each_mora_gets_its_own_pitch(voice):
    pitches = [110, 170, 140, 100]
    morae = mora_contours(voice.say(pitches), "かたかた", sample_rate=16_000)
    assert [np.median(hz[hz > 0]) for hz in morae] == pytest.approx(pitches, rel=0.03)


def test_a_geminate_is_the_silent_mora(voice):
    samples = voice.say([160], [110], pause=0.3)
    first, geminate, last = mora_contours(samples, "かった", sample_rate=16_000)
    assert (first > 0).mean() > 0.5 > (geminate > 0).mean()
    assert np.median(last[last > 0]) == pytest.approx(110, rel=0.03)


@pytest.fixture
def labels(tmp_path, voice):
    """Type 1 falls. Type 2 rises, and alone sounds like type 0."""
    rows = ["stem,reading,accent"]
    for number in range(10):
        pitches = np.array([120, 160] if number % 2 else [160, 110]) + 5 * number
        soundfile.write(tmp_path / f"{number}.wav", voice.say(pitches), 16_000)
        rows.append(f"{number},かた,{1 + number % 2}")
    (tmp_path / "labels.csv").write_text("\n".join(rows), "utf-8")
    return tmp_path / "labels.csv"


def run(*arguments):
    return CliRunner().invoke(main, ["accent-types", *map(str, arguments)])


def test_the_command_classifies_or_cross_validates(labels):
    words = labels.with_name("words.tsv")
    words.write_text("stem\treading\n2\tカタ\n3.wav\tかた\n", "utf-8")
    assert run(words, "--train", labels).stdout.splitlines()[1:] == ["2\tカタ\t1", "3.wav\tかた\t0"]
    assert run("--train", labels).stdout.splitlines()[1] == "2\t10\t100.0\t100.0\t50.0"


@pytest.mark.parametrize(
    ("row", "problem"),
    [("0,肩,1", "not all kana"), ("0,かた,3", "no type 3"), ("x,かた,1", "no recording 'x'")],
)
def test_a_bad_row_is_named(labels, row, problem):
    labels.write_text(f"stem,reading,accent\n{row}\n", "utf-8")
    result = run("--train", labels)
    assert result.exit_code == 2
    assert "labels.csv, line 2" in result.stderr
    assert problem in result.stderr


def test_real_words_of_four_morae(data):
    result = run("--train", data / "speech" / "japanese-accents" / "labels.tsv")
    morae, words, right, by_type, _ = map(float, result.stdout.splitlines()[-1].split())
    assert (morae, words) == (4, 129)
    assert right >= 80
    assert by_type >= 65
