import csv
from dataclasses import replace

import pytest

from shabdseema import Segmenter, formats
from shabdseema.evaluation import evaluate
from shabdseema.evaluation.timed import Tally, match_boundaries, match_syllables
from shabdseema.models.store import SHIPPED_MODEL
from shabdseema.prosody.analysis import analyse_features
from shabdseema.prosody.signal.audio import read_audio, recordings_in
from shabdseema.prosody.signal.features import extract_features
from shabdseema.training.speech.corpus import read_corpus
from shabdseema.utterance import Utterance


def analysed(folder):
    return [(clip, extract_features(read_audio(clip.audio))) for clip in read_corpus(folder)]


def results(clips, method):
    for clip, features in clips:
        yield clip, analyse_features(features, method, "refined", (), SHIPPED_MODEL)


def words(clips, method):
    return Tally.total(
        match_boundaries(clip.boundaries, [boundary.time for boundary in found.boundaries])
        for clip, found in results(clips, method)
    )


def syllables(clips):
    return Tally.total(
        match_syllables(clip.vowels, [(span.start, span.end) for span in found.syllables])
        for clip, found in results(clips, "syllables")
    )


@pytest.fixture(scope="module")
def hindi(data):
    return analysed(data / "speech" / "hindi-dev")


def test_each_module_and_their_combination(hindi):
    floors = {"accent": (66, 68), "pitch-energy": (40, 62), "mora": (40, 62)}
    combined = words(hindi, "all").f1
    assert combined >= 75
    for method, (located, correct) in floors.items():
        tally = words(hindi, method)
        assert tally.located >= located, method
        assert tally.correct >= correct, method
        assert tally.f1 < combined, method


def test_syllables_in_hindi(hindi):
    tally = syllables(hindi)
    assert tally.missed <= 14
    assert tally.spurious <= 8


def test_syllables_in_english(data):
    tally = syllables(analysed(data / "speech" / "english-syllables"))
    assert tally.missed <= 14
    assert tally.spurious <= 8


@pytest.mark.parametrize(("level", "share_left"), [("00", 1), ("25", 0.7), ("50", 0.7)])
def test_audio_removes_boundary_errors(data, level, share_left):
    folder = data / "speech" / "hindi-dev"
    with (folder / f"phones{level}.gold.tsv").open(encoding="utf-8") as table:
        gold = {row["id"]: row["text"] for row in csv.DictReader(table, delimiter="\t")}
    timed = list(formats.read(folder / f"phones{level}.ctm"))

    def errors(utterances):
        texts = [result.text for result in Segmenter().segment_many(utterances)]
        return 100 - evaluate([gold[it.id] for it in timed], texts).f1

    with_audio = errors(replace(it, audio=folder / "audio" / f"{it.id}.flac") for it in timed)
    assert with_audio <= share_left * errors(Utterance(it.text) for it in timed)
    assert with_audio < errors(timed)


def test_a_real_engine_s_times_and_audio_each_remove_word_errors(data):
    folder = data / "engines" / "dev"
    with (folder / "text.tsv").open(encoding="utf-8") as table:
        said = {row["id"]: row["reference"] for row in csv.DictReader(table, delimiter="\t")}
    clips = {clip.stem: clip for clip in recordings_in(folder / "audio")}
    timed = list(formats.read(folder / "hindi-phones.ctm"))

    def wer(utterances):
        texts = [result.text for result in Segmenter().correct_many(utterances)]
        return evaluate([said[it.id] for it in timed], texts).wer

    with_times = wer(timed)
    assert with_times <= wer(Utterance(it.text) for it in timed) - 1
    assert wer(replace(it, audio=clips[it.id]) for it in timed) <= with_times - 0.7
