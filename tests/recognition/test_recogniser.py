import json
from dataclasses import replace

import numpy as np
import pytest
import soundfile

from shabdseema import InputError, ModelError
from shabdseema.formats.praat.textgrid import read_textgrid
from shabdseema.models.store import read_part, write_part
from shabdseema.recognition import SpeechRecogniser
from shabdseema.recognition.model import PART, RecogniserModel

RATE = 16_000


@pytest.mark.parametrize("boundaries", ["soft", "hard", "none"])
@pytest.mark.parametrize("method", ["syllables", "connected-words"])
def test_a_new_voice_gets_its_words_and_times(model, stranger, method, boundaries):
    samples, spans = stranger.say("susa mama mama sima")
    recogniser = SpeechRecogniser(model, method=method, boundaries=boundaries)
    result = recogniser.recognise(samples, sample_rate=RATE)
    assert result.text == "susa mama mama sima"
    assert [result.text[word.start : word.end] for word in result.words] == result.text.split()
    times = [(word.start_time, word.end_time) for word in result.words]
    assert np.array(times) == pytest.approx(np.array(spans), abs=0.1)
    assert all(0 < word.confidence <= 1 for word in result.words)


@pytest.mark.parametrize("text", ["mama", "mama sima", "sima mama musi"])
def test_the_papers_word_sequences(model, stranger, text):
    recogniser = SpeechRecogniser(model, method="connected-words", boundaries="hard", max_words=3)
    assert recogniser.recognise(stranger.say(text)[0], sample_rate=RATE).text == text


def test_phones_stand_in_for_syllables_without_an_hmm(model, stranger):
    hmms = RecogniserModel.from_part(read_part(model, PART)).hmms
    own, borrowed = hmms.syllable_states(("m", "a")), hmms.syllable_states(("m", "u"))
    assert hmms.mixtures.sizes[own].tolist() == [3] * 5
    assert borrowed == [*hmms.phone_states("m"), *hmms.phone_states("u")]
    samples, _ = stranger.say("mama sumu mi")
    assert SpeechRecogniser(model).recognise(samples, sample_rate=RATE).text == "mama sumu mi"


def test_a_long_recording_is_cut_at_a_pause(model, stranger):
    said = [stranger.say(text)[0] for text in ("mama sima", "musi susa")]
    noise = np.random.default_rng(0).normal(0, 3e-4, round(18.1 * RATE))
    samples = np.concatenate([said[0], noise, said[1]])
    result = SpeechRecogniser(model).recognise(samples, sample_rate=RATE)
    assert result.text == "mama sima musi susa"
    expected = len(said[0]) / RATE + 18.1 + stranger.lead_in
    assert result.words[2].start_time == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("method", ["syllables", "connected-words"])
@pytest.mark.parametrize("length", [0, 1, 8000])
@pytest.mark.parametrize("level", [0, 0.1])
def test_silence_and_noise_have_no_words(model, method, length, level):
    samples = np.random.default_rng(0).normal(0, level, length)
    assert SpeechRecogniser(model, method=method).recognise(samples, sample_rate=RATE).words == ()


@pytest.mark.parametrize(
    "settings",
    [{"method": "best"}, {"boundaries": "firm"}, {"max_words": 3}],
    ids=lambda settings: next(iter(settings)),
)
def test_bad_settings_are_refused(model, settings):
    with pytest.raises(InputError):
        SpeechRecogniser(model, **settings)


def test_the_command_gives_a_result_for_each_recording(model, stranger, run, tmp_path):
    stranger.record("mi sima", tmp_path / "set/audio/b.flac")
    soundfile.write(tmp_path / "set/audio/a.wav", np.zeros(800), RATE)
    command = ("recognise", tmp_path / "set", "--model", model)
    assert run(*command, "--jobs", 2).stdout == "\nmi sima\n"
    records = map(json.loads, run(*command, "--output-format", "jsonl").stdout.splitlines())
    assert [(it["id"], it["text"]) for it in records] == [("a", ""), ("b", "mi sima")]
    rows = [row.split() for row in run(*command, "--output-format", "ctm").stdout.splitlines()]
    assert [(row[0], row[4]) for row in rows] == [("b", "mi"), ("b", "sima")]
    assert float(rows[0][2]) == pytest.approx(stranger.lead_in, abs=0.05)


def test_a_textgrid_is_written_but_never_over_the_recordings_own(model, stranger, run, tmp_path):
    audio = stranger.record("mi sima", tmp_path / "clip.wav")
    command = ("recognise", audio, "--model", model, "--output-format", "textgrid", "-o", tmp_path)
    assert run(*command).exit_code == 0
    (tier,) = read_textgrid(tmp_path / "clip.TextGrid").tiers
    assert [it.text for it in tier.intervals if it.text] == ["mi", "sima"]
    (tmp_path / "clip.TextGrid").write_text("my own")
    assert run(*command).exit_code == 2
    assert (tmp_path / "clip.TextGrid").read_text() == "my own"


def test_a_folder_without_a_recogniser_is_refused(run, prompts, tmp_path):
    result = run("recognise", prompts, "--model", tmp_path)
    assert (result.exit_code, "train --recogniser" in result.stderr) == (2, True)


def damaged(part):
    for name, array in part.arrays.items():
        for wrong in (array[:-1], array.astype(np.float64), np.full_like(array, -(10**7))):
            yield replace(part, arrays={**part.arrays, name: wrong})
    for name, value in part.settings.items():
        for wrong in (value[:-1], None, [*value[:-1], "q q"], [*value[:-1], 7]):
            yield replace(part, settings={**part.settings, name: wrong})
    yield replace(part, version=part.version + 1)


def test_a_model_is_checked_when_it_loads(model, tmp_path):
    for part in damaged(read_part(model, PART)):
        write_part(tmp_path, PART, part)
        with pytest.raises(ModelError, match=r"recogniser\.part"):
            SpeechRecogniser(tmp_path)
