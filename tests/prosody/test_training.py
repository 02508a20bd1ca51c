from itertools import pairwise

import numpy as np
import pytest
import soundfile
from click.testing import CliRunner

from shabdseema.arrays import logistic
from shabdseema.cli import main
from shabdseema.errors import InputError
from shabdseema.evaluation.timed import Tally, match_boundaries, match_syllables
from shabdseema.formats.praat.textgrid import Interval, IntervalTier, TextGrid, write_textgrid
from shabdseema.hindi.alphabets import PHONEMES
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.prosody import Phone, analyse
from shabdseema.prosody.adapter import all_acoustic_evidence
from shabdseema.training.network import NetworkConfig, fit_network
from shabdseema.training.speech import train_speech
from shabdseema.training.speech.conditions import add_noise, telephone_band
from shabdseema.training.speech.engine_output import read_transcripts


def falling_language(voice, sizes, labels):
    """The opposite of Hindi: each word starts high and falls."""
    pitches = [(hz, hz - 12) for size in sizes for hz in np.linspace(190, 130, size)]
    edges = [voice.before(syllable) - 0.03 for syllable in range(len(pitches) + 1)]
    phones = [
        phone
        for start in edges[:-1]
        for phone in (
            Phone(labels[0], start, start + 0.06),
            Phone(labels[1], start + 0.06, start + 0.22),
        )
    ]
    return voice.say(pitches), phones, [edges[at] for at in np.cumsum([0, *sizes])]


def write_corpus(folder, voice, labels, clips=6):
    rng = np.random.default_rng(0)
    for number in range(clips):
        samples, phones, edges = falling_language(voice, rng.integers(2, 5, 4), labels)
        soundfile.write(folder / f"{number}.wav", samples, 16_000)
        words = tuple(Interval(start, end, "w") for start, end in pairwise(edges))
        sounds = tuple(Interval(phone.start, phone.end, phone.label) for phone in phones)
        tiers = IntervalTier("words", words), IntervalTier("phones", sounds)
        with (folder / f"{number}.TextGrid").open("w", encoding="utf-8") as stream:
            write_textgrid(TextGrid(0, len(samples) / 16_000, tiers), stream)


def test_another_language_gets_its_own_mora_models(tmp_path, voice):
    write_corpus(tmp_path, voice, ("K", "AH0"))
    with pytest.warns(UserWarning, match="no adapter"):
        train_speech(tmp_path, tmp_path / "model")
    samples, phones, edges = falling_language(voice, [3, 2, 4, 2], ("K", "AH0"))
    for method in ("mora", "accent", "all"):
        found = analyse(
            samples, sample_rate=16_000, method=method, phones=phones, model=tmp_path / "model"
        )
        assert [it.time for it in found.boundaries] == pytest.approx(edges[1:-1], abs=0.06), method


def test_hindi_phones_train_the_adapter_too(tmp_path, voice):
    write_corpus(tmp_path, voice, ("k", "aː"))
    train_speech(tmp_path, tmp_path / "model")
    parts = sorted(path.stem for path in (tmp_path / "model").iterdir())
    assert parts == ["prosody-adapter", "prosody-detectors"]


@pytest.fixture
def engine(tmp_path, voice):
    """An engine's spikes for काका काकाका, with one wrong consonant and one lost vowel."""
    folder = tmp_path / "engine"
    folder.mkdir()
    labels = ["k", "aː", "ɡ", "aː", "k", "aː", "k", None, "k", "aː"]
    rows = []
    for number in range(6):
        samples = voice.say(np.array([118, 150, 112, 128, 150]) + 9 * number)
        soundfile.write(folder / f"{number}.wav", samples, 16_000)
        rows += [
            f"{number} 1 {voice.before(at // 2) + 0.08 * (at % 2):.2f} 0.02 {label} 0.9\n"
            for at, label in enumerate(labels)
            if label
        ]
    (folder / "phones.ctm").write_text("".join(rows), "utf-8")
    references = "".join(f"{number}\tकाका काकाका\n" for number in range(6))
    (folder / "text.tsv").write_text("id\treference\n" + references, "utf-8")
    return folder


def test_an_engine_s_errors_and_word_boundaries_are_labelled(engine):
    transcript = read_transcripts(engine, Resources(Options()))[0]
    assert PHONEMES.decode(transcript.meant[:4]) == ["k", "aː", "k", "aː"]
    assert np.argwhere(transcript.lost).tolist() == [[7, PHONEMES.code["aː"]]]
    assert np.flatnonzero(transcript.opens_word).tolist() == [4]


def test_an_engine_s_output_alone_trains_the_adapter(engine, tmp_path):
    result = CliRunner().invoke(main, ["train", "--speech", str(engine), "-o", str(tmp_path / "m")])
    assert result.exit_code == 0, result.output
    transcript = read_transcripts(engine, Resources(Options()))[0]
    found = all_acoustic_evidence(transcript.symbols, transcript.utterance, tmp_path / "m")
    assert found.edits is not None
    assert found.boundaries.argmax() == 4


def test_engine_output_that_matches_no_reference_is_refused(engine):
    (engine / "text.tsv").write_text("id\treference\nother\tघर\n", "utf-8")
    with pytest.raises(InputError, match="the same ids"):
        read_transcripts(engine, Resources(Options()))


@pytest.mark.parametrize(("clips", "problem"), [(0, "no aligned speech"), (2, "too few")])
def test_too_little_speech_is_refused(tmp_path, voice, clips, problem):
    write_corpus(tmp_path, voice, ("k", "a"), clips)
    with pytest.raises(InputError, match=problem):
        train_speech(tmp_path, tmp_path / "model")


def test_a_network_learns_only_what_its_offset_leaves():
    rng = np.random.default_rng(0)
    inputs = rng.normal(5, 2, (20_000, 2)).astype(np.float32)
    known, rest = inputs[:, :1] - 5, np.abs(inputs[:, 1:] - 5) - 1
    targets = logistic(known + rest).astype(np.float32)
    network = fit_network(inputs, targets, NetworkConfig((16,), 20, 0, 0, 0, 0.01), offsets=known)
    assert np.abs(network(inputs) - rest).mean() < 0.1


def test_boundaries_match_one_to_one_and_a_pause_is_one():
    true = np.array([[1, 1], [2, 2.6], [4, 4]])
    assert match_boundaries(true, [0.9, 1.05, 2.3, 2.65, 4.11]) == Tally(3, 5, 2)


def test_a_syllable_can_claim_one_vowel():
    vowels = np.array([[0.1, 0.3], [0.4, 0.6], [1.6, 1.8]])
    assert match_syllables(vowels, [(0, 1), (1, 1.2), (1.2, 1.5), (1.5, 2)]) == Tally(3, 4, 2)


def test_noise_and_the_telephone_band_are_as_named():
    tones = np.sin(2 * np.pi * np.outer([100, 1000, 6000], np.arange(16_000)) / 16_000)
    noise = add_noise(tones[1], 3, np.random.default_rng(0)) - tones[1]
    assert 10 * np.log10(tones[1].var() / noise.var()) == pytest.approx(3, abs=0.01)
    np.testing.assert_allclose(telephone_band(tones.sum(axis=0)), tones[1], atol=0.01)
