import os
import sys
import threading

import av
import numpy as np
import pytest
import soundfile
from scipy.signal import resample_poly

from shabdseema.errors import InputError, MissingExtraError
from shabdseema.prosody import Prosody, analyse
from shabdseema.prosody.analysis import METHODS, VARIANTS
from shabdseema.prosody.signal.audio import SAMPLE_RATE, convert_samples, read_audio

CHOICES = [(method, "refined") for method in METHODS]
CHOICES += [(method, "paper") for method in METHODS[1:]]
CHOICES += [("syllables", variant) for variant in VARIANTS[2:]]


@pytest.mark.parametrize(
    ("suffix", "rate", "channels"),
    [("wav", 8000, 1), ("wav", 96000, 2), ("flac", 22050, 2), ("ogg", 48000, 1), ("mp3", 44100, 2)],
)
def test_every_format_gives_the_same_words(tmp_path, voice, three_words, suffix, rate, channels):
    path = tmp_path / f"शब्द.{suffix}"
    soundfile.write(path, np.tile(voice.say(three_words, rate=rate)[:, None], channels), rate)
    times = [boundary.time for boundary in analyse(path, method="accent").boundaries]
    assert times == pytest.approx([voice.before(2), voice.before(5)], abs=0.05)


@pytest.mark.parametrize("rate", [8000, 11025, 44100])
def test_resampling_in_blocks_equals_resampling_at_once(rate):
    samples = np.random.default_rng(0).normal(size=600_001).astype(np.float32)
    expected = resample_poly(samples, SAMPLE_RATE, rate)
    np.testing.assert_allclose(convert_samples(samples, rate), expected, atol=1e-4)


def test_channels_in_opposite_phase_do_not_cancel(voice):
    vowel = voice.vowel(120)
    mixed = convert_samples(np.column_stack([vowel, -vowel]), SAMPLE_RATE)
    np.testing.assert_allclose(mixed, vowel, atol=1e-6)


@pytest.mark.parametrize(("method", "variant"), CHOICES)
@pytest.mark.parametrize(
    "samples",
    [
        np.zeros(0),
        np.array([0.1, -0.2, 0.3]),
        np.zeros(32000),
        np.full(8000, 0.5),
        np.random.default_rng(0).normal(0, 0.1, 32000),
    ],
    ids=["empty", "three samples", "silence", "constant", "noise"],
)
def test_no_speech_gives_an_empty_result(samples, method, variant):
    found = analyse(samples, sample_rate=SAMPLE_RATE, method=method, variant=variant)
    assert found == Prosody(len(samples) / SAMPLE_RATE)


@pytest.mark.parametrize(("method", "variant"), CHOICES)
def test_one_short_vowel_has_no_boundary(voice, method, variant):
    found = analyse(voice.vowel(150), sample_rate=SAMPLE_RATE, method=method, variant=variant)
    assert (len(found.syllables), found.boundaries) == (1, ())


@pytest.mark.parametrize("gain", [0.001, 8])
def test_quiet_and_clipped_speech_keep_their_syllables(voice, three_words, gain):
    samples = np.clip(gain * voice.say(three_words), -1, 1)
    assert len(analyse(samples, sample_rate=SAMPLE_RATE).syllables) == len(three_words)


def test_a_cut_off_wav_gives_what_it_holds(recording):
    whole = read_audio(recording)
    recording.write_bytes(recording.read_bytes()[:20_045])
    np.testing.assert_array_equal(read_audio(recording), whole[:10_000])


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_read_like_a_file(recording):
    pipe = recording.with_name("pipe")
    os.mkfifo(pipe)
    threading.Thread(target=pipe.write_bytes, args=[recording.read_bytes()], daemon=True).start()
    np.testing.assert_array_equal(read_audio(pipe), read_audio(recording))


def test_a_cut_off_flac_is_an_error(tmp_path, voice, three_words):
    path = tmp_path / "cut.flac"
    soundfile.write(path, voice.say(three_words), SAMPLE_RATE)
    path.write_bytes(path.read_bytes()[:9000])
    with pytest.raises(InputError, match=r"cut\.flac.*complete"):
        read_audio(path)


@pytest.mark.parametrize("content", [b"", b"RIFF", "राम ने रोटी खाई".encode(), None])
def test_what_is_not_audio_is_named(tmp_path, content):
    path = tmp_path / "bad.wav"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(InputError, match=r"bad\.wav.*WAV, FLAC"):
        read_audio(path)


@pytest.mark.parametrize(
    ("samples", "rate", "problem"),
    [
        ([0.0, np.nan], 16000, "not finite"),
        ([0.0, 1e30], 16000, "too large"),
        ([0.0], None, "sample_rate"),
        ([0.0], 16, "16 Hz"),
        (np.zeros((2, 500)), 16000, "shaped"),
    ],
)
def test_bad_samples_are_refused(samples, rate, problem):
    with pytest.raises(InputError, match=problem):
        analyse(samples, sample_rate=rate)


def test_a_missing_extra_says_how_to_install_it(recording, monkeypatch):
    monkeypatch.setitem(sys.modules, "soundfile", None)
    with pytest.raises(MissingExtraError, match=r"pip install .*\[audio\]"):
        analyse(recording)


def encode(path, samples, codec, rate=48_000):
    with av.open(str(path), "w") as container:
        track = container.add_stream(codec, rate=rate, layout="stereo")
        frame = av.AudioFrame.from_ndarray(np.tile(samples, (2, 1)), "fltp", "stereo")
        frame.sample_rate, frame.pts = rate, 0
        container.mux([*track.encode(frame), *track.encode(None)])


@pytest.mark.parametrize(
    ("suffix", "codec", "name"),
    [
        ("m4a", "aac", "M4A"),
        ("mp4", "aac", "MP4"),
        ("webm", "libopus", "WebM"),
        ("aac", "aac", "AAC"),
    ],
)
def test_containers_are_read_or_named(
    tmp_path, voice, three_words, monkeypatch, suffix, codec, name
):
    path = tmp_path / f"clip.{suffix}"
    encode(path, voice.say(three_words, rate=48_000), codec)
    if suffix == "aac":
        path.write_bytes(b"ID3\4\0\0\0\0\1\2" + bytes(130) + path.read_bytes())
    times = [boundary.time for boundary in analyse(path, method="accent").boundaries]
    assert times == pytest.approx([voice.before(2), voice.before(5)], abs=0.06)
    monkeypatch.setitem(sys.modules, "av", None)
    with pytest.raises(MissingExtraError, match=rf"clip\.{suffix}: this is .*{name}.*\[media\]"):
        read_audio(path)


def test_a_cut_off_container_is_named(tmp_path, voice):
    path = tmp_path / "cut.m4a"
    encode(path, voice.say([120], rate=48_000), "aac")
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(InputError, match=r"cut\.m4a: this M4A or MP4 file"):
        read_audio(path)


@pytest.mark.parametrize("layout", ["mono", "7.1"])
def test_a_gap_in_a_track_is_silence(tmp_path, layout):
    path = tmp_path / "gap.mkv"
    with av.open(str(path), "w") as container:
        track = container.add_stream("pcm_s16le", rate=8000, layout=layout)
        for start, level in [(0, 0), (2, 9000)]:
            samples = np.full((1, 8000 * len(track.layout.channels)), level, np.int16)
            frame = av.AudioFrame.from_ndarray(samples, "s16", layout)
            frame.sample_rate, frame.pts = 8000, 8000 * start
            container.mux(track.encode(frame))
    loud = np.flatnonzero(read_audio(path) > 0.1) / 16_000
    assert (loud[0], loud[-1]) == pytest.approx((2, 3), abs=0.01)
