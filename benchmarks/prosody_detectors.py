"""The detectors' accuracy, speed and memory. Run by prosody.py."""

import csv
import os
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

import numpy as np
import soundfile
from click.testing import CliRunner
from pages import markdown

from shabdseema.cli import main
from shabdseema.evaluation.timed import Tally, match_boundaries, match_syllables
from shabdseema.models.store import SHIPPED_MODEL
from shabdseema.prosody import analyse
from shabdseema.prosody.analysis import VARIANTS, analyse_features
from shabdseema.prosody.signal.audio import SAMPLE_RATE, read_audio
from shabdseema.prosody.signal.features import extract_features
from shabdseema.prosody.signal.phrases import find_phrases
from shabdseema.prosody.syllables.segmentation import energy_rate, onset_rate
from shabdseema.training.speech.conditions import add_noise, telephone_band
from shabdseema.training.speech.corpus import read_corpus

CONDITIONS = {
    "clean": lambda samples: samples,
    "3 dB SNR": lambda samples: add_noise(samples, 3, np.random.default_rng(len(samples))),
    "telephone": telephone_band,
}
# The dependent function words that Rajendran and Yegnanarayana list, as the TextGrids spell them.
FUNCTION_WORDS = {"ne", "kaa", "ke", "kii", "se", "ko", "meq", "para", "ki", "na", "oora", "yaa"}
FUNCTION_WORDS |= {"jo", "hii", "bhii", "taka"}


@cache
def features_of(audio, condition="clean"):
    return extract_features(CONDITIONS[condition](read_audio(audio)))


def analysed(audio, method, variant="refined", condition="clean", phones=()):
    return analyse_features(features_of(audio, condition), method, variant, phones, SHIPPED_MODEL)


def times(prosody):
    return [boundary.time for boundary in prosody.boundaries]


def word_boundaries(clips):
    settings = [("syllables", "refined", False)]
    settings += [(m, v, False) for m in ("accent", "pitch-energy", "mora") for v in VARIANTS[:2]]
    settings += [("mora", "refined", True), ("mora", "paper", True), ("all", "refined", False)]
    rows = []
    for method, variant, with_phones in settings:
        tallies = (
            Tally.total(
                match_boundaries(
                    clip.boundaries,
                    times(
                        analysed(clip.audio, method, variant, condition, clip.phones * with_phones)
                    ),
                )
                for clip in clips
            )
            for condition in CONDITIONS
        )
        name = f"`{method}`, {variant}" + ", with `--phones`" * with_phones
        rows.append([name, *(f"{it.located:.1f}, {it.correct:.1f}, {it.f1:.1f}" for it in tallies)])
    return markdown(["method", *CONDITIONS], rows)


def function_words(clips):
    rows = []
    for variant in VARIANTS[:2]:
        tallies = []
        for clip in clips:
            words = [word for word in clip.words if word.label in FUNCTION_WORDS]
            accents = analysed(clip.audio, "accent", variant).accents
            marks = [accent.time for accent in accents if accent.function_word]
            found = sum(any(word.start <= mark < word.end for mark in marks) for word in words)
            tallies.append(Tally(len(words), len(marks), found))
        total = Tally.total(tallies)
        rows.append([variant, f"{total.located:.0f}", f"{total.correct:.0f}"])
    return markdown(["function-word marks of `accent`", "recall", "precision"], rows)


def syllables(hindi, english):
    sets = [*((hindi, condition) for condition in CONDITIONS), (english, "clean")]
    rows = []
    for variant in VARIANTS:
        tallies = (
            Tally.total(_syllable_tally(clip, variant, condition) for clip in clips)
            for clips, condition in sets
        )
        rows.append([variant, *(f"{it.missed:.1f}, {it.spurious:.1f}" for it in tallies)])
    return markdown(["variant", *CONDITIONS, "English"], rows)


def syllable_rates(hindi, english):
    rows = [
        [name, *(_rate_error(clips, estimate) for clips in (hindi, english))]
        for name, estimate in (("energy", energy_rate), ("vowel onsets", onset_rate))
    ]
    return markdown(["rate from", "Hindi", "English"], rows)


def _syllable_tally(clip, variant, condition):
    found = analysed(clip.audio, "syllables", variant, condition).syllables
    return match_syllables(clip.vowels, [(span.start, span.end) for span in found])


def _rate_error(clips, estimate):
    true = [len(clip.vowels) / sum(word.end - word.start for word in clip.words) for clip in clips]
    all_features = (features_of(clip.audio) for clip in clips)
    rates = np.array([estimate(features, find_phrases(features)) for features in all_features])
    return f"{np.mean(rates - true):+.2f}, {np.corrcoef(rates, true)[0, 1]:.2f}"


def digits_and_japanese(speech):
    results = [_other_sets(speech, variant) for variant in VARIANTS[:2]]
    rows = [[name, *(result[name] for result in results)] for name in results[0]]
    return markdown(["`pitch-energy`", *VARIANTS[:2]], rows)


def _other_sets(speech, variant):
    def results(folder):
        with (speech / folder / "transcripts.tsv").open(encoding="utf-8") as table:
            for entry in csv.DictReader(table, delimiter="\t"):
                audio = speech / folder / f"{entry['stem']}.flac"
                yield (
                    audio,
                    len(entry["text"].split()) - 1,
                    analysed(audio, "pitch-energy", variant),
                )

    true, found = np.array([(n, len(it.boundaries)) for _, n, it in results("english-digits")]).T
    isolated = [len(it.boundaries) for _, _, it in results("english-digits-isolated")]
    tallies, has_reading = [], []
    for audio, count, prosody in results("japanese"):
        joins = np.loadtxt(audio.with_suffix(".lab2"), usecols=0, ndmin=1)[1:, None].repeat(2, 1)
        tallies.append(match_boundaries(joins, times(prosody)))
        readings = ([start for start, _ in words[1:]] for words in prosody.word_sequences)
        has_reading.append(
            any(match_boundaries(joins, it) == Tally(*[count] * 3) for it in readings)
        )
    japanese = Tally.total(tallies)
    return {
        "digits: candidates for each boundary": f"{found.sum() / true.sum():.2f}",
        "digits: % with the count within one": f"{100 * np.mean(abs(found - true) <= 1):.0f}",
        "isolated digits: candidates each": f"{np.mean(isolated):.2f}",
        "Japanese: recall, precision": f"{japanese.located:.1f}, {japanese.correct:.1f}",
        "Japanese: % with the true sequence": f"{100 * np.mean(has_reading):.0f}",
    }


def speed_and_memory(clips):
    started = time.process_time()
    seconds = sum(analyse(clip.audio).duration for clip in clips)
    speed = seconds / (time.process_time() - started)
    with tempfile.TemporaryDirectory() as folder:
        hour = Path(folder) / "hour.wav"
        speech = np.concatenate([read_audio(clip.audio) for clip in clips])
        stereo = speech.repeat(3)[:, None].repeat(2, axis=1)
        with soundfile.SoundFile(hour, "w", 3 * SAMPLE_RATE, 2) as sound:
            while missing := 3600 * sound.samplerate - sound.frames:
                sound.write(stereo[:missing])
        command = [Path(sys.executable).with_name("shabdseema"), "prosody", hour]
        cpu, megabytes = _usage([*command, "-o", Path(folder) / "hour.jsonl"])
    rows = [
        ["short clips", f"{speed:.0f}", ""],
        ["an hour at 48 kHz, stereo", f"{3600 / cpu:.0f}", f"{megabytes:.0f}"],
    ]
    return markdown(["`prosody` on", "times real time", "peak MB"], rows)


def _usage(command):
    # A child starts with its parent's peak memory, so a small parent stands between.
    measure = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
        "usage = resource.getrusage(resource.RUSAGE_CHILDREN); "
        "print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)"
    )
    environment = os.environ | {"OMP_NUM_THREADS": "1"}
    printed = subprocess.check_output([sys.executable, "-c", measure, *command], env=environment)
    return map(float, printed.split())


def accuracy(data):
    speech = data / "speech"
    hindi, english = read_corpus(speech / "hindi-dev"), read_corpus(speech / "english-syllables")
    return {
        "word-boundaries": word_boundaries(hindi),
        "function-words": function_words(hindi),
        "syllables": syllables(hindi, english),
        "syllable-rates": syllable_rates(hindi, english),
        "pitch-energy": digits_and_japanese(speech),
    }


def accent_types(data):
    labels = str(data / "speech" / "japanese-accents" / "labels.tsv")
    rows = []
    for variant in VARIANTS[:2]:
        result = CliRunner().invoke(main, ["accent-types", "--train", labels, "--variant", variant])
        header, *lines = (line.split("\t") for line in result.stdout.splitlines())
        rows += [[variant, *line] for line in lines]
    return {"accent-types": markdown(["variant", *header], rows)}


def cost(data):
    return {"prosody-cost": speed_and_memory(read_corpus(data / "speech" / "hindi-dev"))}
