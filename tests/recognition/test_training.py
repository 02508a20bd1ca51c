import shutil

import numpy as np
import pytest
import soundfile

from shabdseema import InputError
from shabdseema.formats.praat.textgrid import Interval, IntervalTier, TextGrid, write_textgrid
from shabdseema.models.store import read_part
from shabdseema.recognition import SpeechRecogniser
from shabdseema.training.recognition.corpus import Dictionary, read_transcribed, syllabify
from shabdseema.training.recognition.hmms import fit_mixture
from shabdseema.training.recognition.recipe import bigram_costs


def written(sentence):
    return [(word, [".".join(map("".join, way)) for way in ways]) for word, ways in sentence]


@pytest.fixture
def few(prompts, tmp_path):
    """A training folder of three recordings."""
    folder = tmp_path / "few"
    folder.mkdir()
    for number in range(3):
        shutil.copy(prompts / f"{number}.wav", folder)
    rows = (prompts / "transcripts.tsv").read_text().splitlines()[:4]
    (folder / "transcripts.tsv").write_text("\n".join(rows) + "\n")
    return folder


@pytest.mark.parametrize(
    ("phones", "syllables"),
    [("k ə r n aː", "kər.naː"), ("S EH V AH N", "SEH.VAHN"), ("a o i", "a.o.i"), ("s t", "st")],
)
def test_syllables_by_rule(phones, syllables):
    assert ".".join(map("".join, syllabify(phones.split()))) == syllables


def test_devanagari_needs_no_dictionary():
    sentence = Dictionary().sentence("कमरा, हाँ <sil> करना।", "text", 1)
    assert written(sentence) == [("कमरा", ["kəm.raː"]), ("हाँ", ["ɦaː̃"]), ("करना", ["kər.naː"])]


def test_cmu_and_kaldi_dictionaries(tmp_path):
    path = tmp_path / "words.dict"
    path.write_text(";;; digits\nZERO  Z IH1 R OW0\nZERO(2)  Z IY1 R OW0 # rarer\noh\t1.0\tOW\n")
    sentence = Dictionary(path).sentence("Zero oh", "text", 1)
    assert written(sentence) == [("Zero", ["ZIH.ROW", "ZIY.ROW"]), ("oh", ["OW"])]
    with pytest.raises(InputError, match=r"text, line 4: 'one' is not in .*words\.dict"):
        Dictionary(path).sentence("oh one", "text", 4)


def test_a_textgrid_gives_the_words_and_their_phones(few):
    words = IntervalTier(
        "words", (Interval(0, 2, "hello"), Interval(2, 3, ""), Interval(3, 4, "I"))
    )
    labels = ["h", "e", "l", "o", "sil", "", "a", "j"]
    phones = tuple(Interval(at / 2, at / 2 + 0.5, label) for at, label in enumerate(labels))
    with (few / "1.TextGrid").open("w") as stream:
        write_textgrid(TextGrid(0, 4, (words, IntervalTier("phones", phones))), stream)
    corpus = read_transcribed(few, Dictionary(), pytest.fail)
    assert [it.audio.stem for it in corpus] == ["0", "1", "2"]
    assert written(corpus[1].sentence) == [("hello", ["he.lo"]), ("I", ["aj"])]


def test_a_mixture_finds_its_clusters():
    rng = np.random.default_rng(0)
    frames = np.r_[rng.normal(-3, 1, (300, 39)), rng.normal(3, 1, (100, 39))].astype(np.float32)
    mixture = fit_mixture(frames, 2)
    assert mixture.weights == pytest.approx([0.75, 0.25], abs=0.01)
    assert mixture.means.mean(axis=1) == pytest.approx([-3, 3], abs=0.1)


def test_bigrams_sum_to_one_and_trust_a_repeated_prompt():
    words = [f"w{number}" for number in range(40)]
    probabilities = np.exp(-bigram_costs([words, words], words))
    assert probabilities.sum(axis=1) == pytest.approx(1, abs=0.05)
    assert probabilities.diagonal(1).min() > 0.9


def test_a_dictionary_in_the_folder_and_the_papers_settings(few, run, tmp_path):
    words = ["mama", "sima", "musi", "susa", "mi"]
    (few / "lexicon.txt").write_text("".join(f"{it} {' '.join(it.upper())}\n" for it in words))
    settings = ("--segments", "paper", "--boundaries", "hard")
    for name in ("first", "second"):
        result = run("train", "--recogniser", few, *settings, "-o", tmp_path / name)
        assert (result.exit_code, "warning" in result.stderr) == (0, False)
    stored = read_part(tmp_path / "first", "recogniser").settings
    assert (stored["segments"], stored["boundaries"]) == ("paper", "hard")
    assert stored["phones"] == ["A", "I", "M", "S", "U"]
    first, second = (tmp_path / name / "recogniser.part" for name in ("first", "second"))
    assert first.read_bytes() == second.read_bytes()


def test_what_cannot_be_learned_is_reported(few, run, tmp_path):
    soundfile.write(few / "silent.wav", np.zeros(16_000), 16_000)
    shutil.copy(few / "0.wav", few / "unlisted.wav")
    with (few / "transcripts.tsv").open("a") as stream:
        stream.write("silent\t\tmama\n")
    (tmp_path / "more.txt").write_text("koka")
    result = run("train", "--recogniser", few, tmp_path / "more.txt", "-o", tmp_path / "model")
    for warning in ("silent.wav is left out", "unlisted.wav", "phones k o", "letters stand for"):
        assert warning in result.stderr
    for method in ("syllables", "connected-words"):
        found = SpeechRecogniser(tmp_path / "model", method=method).recognise(few / "0.wav")
        assert found.text == (few / "transcripts.tsv").read_text().splitlines()[1].split("\t")[2]


@pytest.mark.parametrize(
    ("row", "options", "message"),
    [
        ("9\t\tmi", (), "line 5: no recording is called '9'"),
        ("1.wav\t\tmi", (), "line 5: '1.wav' has a transcript already"),
        ("", ("--adapt",), "--adapt is not for --recogniser"),
    ],
)
def test_bad_input_writes_nothing(few, run, tmp_path, row, options, message):
    with (few / "transcripts.tsv").open("a") as stream:
        stream.write(row)
    result = run("train", "--recogniser", few, *options, "-o", tmp_path / "model")
    assert (result.exit_code, message in result.stderr) == (2, True)
    assert not (tmp_path / "model").exists()


def test_a_folder_needs_transcripts_and_a_dictionary_needs_a_folder(few, run, tmp_path):
    output = ("-o", tmp_path / "model")
    assert "add --recogniser" in run("train", "--dictionary", few / "0.wav", *output).stderr
    (few / "transcripts.tsv").unlink()
    assert "no transcribed speech" in run("train", "--recogniser", few, *output).stderr
