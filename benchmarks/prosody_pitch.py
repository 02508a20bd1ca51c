"""Compare pitch trackers on aligned speech: python benchmarks/prosody_pitch.py FOLDER

Needs: pip install pyworld librosa praat-parselmouth

There is no measured F0 to compare with. The reference is the clean recording's F0 at the vowel
midpoints where Praat and SwiftF0, two unrelated methods, agree within 5%, which favours SwiftF0 on
clean speech. A tracker errs at such a point if it finds no voicing or is 20% off, and
at the middle of an [s] if it finds voicing.
"""

import sys
import time
from pathlib import Path

import librosa
import numpy as np
import parselmouth
import pyworld
from swift_f0 import SwiftF0

from shabdseema.prosody.signal.audio import SAMPLE_RATE, read_audio
from shabdseema.prosody.signal.pitch import CEILING_HZ, FLOOR_HZ
from shabdseema.training.speech.conditions import add_noise, telephone_band
from shabdseema.training.speech.corpus import read_corpus

CLIPS = 24
SWIFT = SwiftF0(threads=1, spin=False)


def swift(samples):
    result = SWIFT.detect(samples, SAMPLE_RATE, fmin=FLOOR_HZ, fmax=CEILING_HZ)
    return result.timestamps, result.pitch_hz * (result.confidence >= 0.5)


def dio(samples):
    signal = samples.astype(float)
    f0, times = pyworld.dio(signal, SAMPLE_RATE, FLOOR_HZ, CEILING_HZ, frame_period=10)
    return times, pyworld.stonemask(signal, f0, times, SAMPLE_RATE)


def harvest(samples):
    f0, times = pyworld.harvest(samples.astype(float), SAMPLE_RATE, FLOOR_HZ, CEILING_HZ, 10)
    return times, f0


def pyin(samples):
    f0, _, _ = librosa.pyin(
        samples, fmin=FLOOR_HZ, fmax=CEILING_HZ, sr=SAMPLE_RATE, frame_length=1024, hop_length=160
    )
    return np.arange(len(f0)) / 100, np.nan_to_num(f0)


def praat(samples):
    sound = parselmouth.Sound(samples.astype(float), SAMPLE_RATE)
    pitch = sound.to_pitch(0.01, FLOOR_HZ, CEILING_HZ)
    return pitch.xs(), pitch.selected_array["frequency"]


def values_at(track, moments):
    times, f0 = track
    return f0[np.abs(times[:, None] - moments).argmin(axis=0)]


def reference(clip, samples):
    moments = clip.vowels.mean(axis=1)
    first, second = (values_at(tracker(samples), moments) for tracker in (praat, swift))
    agreed = np.abs(first - second) < 0.05 * first
    hisses = np.array(
        [(phone.start + phone.end) / 2 for phone in clip.phones if phone.label == "s"]
    )
    return moments[agreed], first[agreed], hisses


def measure(tracker, recordings, references):
    started = time.process_time()
    tracks = [tracker(samples) for samples in recordings]
    speed = sum(map(len, recordings)) / SAMPLE_RATE / (time.process_time() - started)
    wrong, voiced = [], []
    for track, (moments, f0, hisses) in zip(tracks, references, strict=True):
        wrong.extend(np.abs(values_at(track, moments) - f0) > 0.2 * f0)
        voiced.extend(values_at(track, hisses) > 0)
    return f"{100 * np.mean(wrong):5.1f} /{100 * np.mean(voiced):5.1f}", speed


def main(folder):
    clips = read_corpus(Path(folder))
    clips = clips[:: max(len(clips) // CLIPS, 1)]
    clean = [read_audio(clip.audio) for clip in clips]
    references = [reference(*pair) for pair in zip(clips, clean, strict=True)]
    rng = np.random.default_rng(0)
    conditions = (clean, [add_noise(x, 3, rng) for x in clean], list(map(telephone_band, clean)))
    print("% wrong vowels / voiced [s]: clean, 3 dB SNR, telephone; times real time")
    for tracker in (swift, dio, harvest, pyin):
        tracker(clean[0])
        errors, speeds = zip(*(measure(tracker, x, references) for x in conditions), strict=True)
        print(f"{tracker.__name__:8}", *errors, f"{speeds[0]:5.0f}", sep="   ", flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
