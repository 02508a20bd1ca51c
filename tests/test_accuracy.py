"""Floors on real text and real recogniser output."""

import csv
import gzip
import json
from collections import Counter
from importlib import import_module
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

import shabdseema
from shabdseema import Segmenter
from shabdseema.cli import main
from shabdseema.evaluation import evaluate, normalise
from shabdseema.formats import read
from shabdseema.pipeline.batching import texts_of
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.task import Task
from shabdseema.training.engines.pairs import hindi_words
from shabdseema.training.search.confidence import right_spans, right_words


def columns(*paths):
    rows = []
    for path in paths:
        with path.open(encoding="utf-8") as file:
            rows += csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
    return {name: [row[name] for row in rows] for name in rows[0]}


@pytest.fixture(scope="module")
def dev(data):
    return columns(*sorted(data.glob("dev/*.tsv")))


def unspaced(lines):
    return [line.replace(" ", "") for line in lines]


def f1(lines, **options):
    return evaluate(lines, Segmenter(jobs=2, **options).segment_lines(unspaced(lines))).f1


def wer(references, lines, **options):
    return evaluate(references, Segmenter(jobs=2, **options).correct_lines(lines)).wer


def test_clues(dev):
    found = Segmenter(method="clues").segment_lines(unspaced(dev["ipa00"]))
    scores = evaluate(dev["ipa00"], found)
    assert scores.located >= 64
    assert scores.correct >= 87


@pytest.mark.parametrize(
    ("method", "column", "floor"),
    [
        ("fast", "reference", 99.15),
        ("fast", "ipa00", 98.8),
        ("lexical", "reference", 99.4),
        ("lexical", "ipa00", 99.35),
    ],
)
def test_clean_input(dev, method, column, floor):
    assert f1(dev[column], method=method) >= floor


@pytest.mark.parametrize(
    ("level", "least_f1", "most_wer"), [(10, 98.5, 8.4), (25, 97.1, 14.1), (50, 93.5, 24.8)]
)
def test_noisy_phones(dev, level, least_f1, most_wer):
    heard, references = dev[f"ipa{level}"], dev["reference"]
    told_f1 = f1(heard, error_level=level / 100)
    told_wer = wer(references, unspaced(heard), error_level=level / 100)
    assert told_f1 >= least_f1
    assert told_wer <= most_wer
    assert f1(heard) >= told_f1 - 0.3
    assert wer(references, unspaced(heard)) <= told_wer + 1


def corrected(lines, *, is_recording):
    segmenter = Segmenter(jobs=2, recording=is_recording)
    return list(segmenter.correct_many(lines))


def changes_for_the_worse(references, heard, found):
    """Per cent of the changes that, each made alone, take a line further from its reference."""
    verdicts = []
    for line in zip(references, heard, found, strict=True):
        said, before, after = map(normalise, line)
        old, new, start, new_start = before.split(), after.split(), 0, 0
        for same in Levenshtein.opcodes(old, new).as_matching_blocks():
            if (start, new_start) != (same.a, same.b):
                changed = " ".join(old[:start] + new[new_start : same.b] + old[same.a :])
                verdicts.append(
                    Levenshtein.distance(said, changed) > Levenshtein.distance(said, before)
                )
            start, new_start = same.a + same.size, same.b + same.size
    return 100 * np.mean(verdicts)


def assert_calibrated(said, results, within):
    confidence = np.array([word.confidence for result in results for word in result.words])
    pairs = zip(said, results, strict=True)
    right = np.concatenate(
        [right_words(normalise(line).split(), [it.text for it in own.words]) for line, own in pairs]
    )
    for low, high in pairwise([0, 0.5, 0.7, 0.9, 1.01]):
        band = (low <= confidence) & (confidence < high)
        assert right[band].mean() == pytest.approx(confidence[band].mean(), abs=within)


@pytest.mark.parametrize(
    ("file", "is_recording", "most_wer", "most_worse"),
    [
        ("dev.tsv", False, 20.1, 21),
        ("dev.tsv", True, 19.7, 19),
        ("whisper-dev.tsv", False, 14.3, 7),
        ("whisper-dev.tsv", True, 13.9, 8),
    ],
)
def test_a_real_recogniser(data, file, is_recording, most_wer, most_worse):
    asr = columns(data / "asr" / file)
    results = corrected(asr["hypothesis"], is_recording=is_recording)
    found = [result.text for result in results]
    assert evaluate(asr["reference"], found).wer <= most_wer
    assert changes_for_the_worse(asr["reference"], asr["hypothesis"], found) <= most_worse
    assert_calibrated(asr["reference"], results, 0.07)


@pytest.mark.parametrize(
    ("file", "column", "most_wer"),
    [
        ("asr/dev.tsv", "hypothesis_with_lm", 19.1),
        ("asr/whisper-dev.tsv", "reference", 0.75),
        ("recordings/bulletins.tsv", "hypothesis", 36.6),
    ],
)
def test_real_words(data, file, column, most_wer):
    asr = columns(data / file)
    assert wer(asr["reference"], asr[column]) <= most_wer


def test_a_good_recogniser_gets_better(dev):
    """One word in twenty is swapped for a real word that is spelt almost like it."""
    said, rng = dev["reference"][:300], np.random.default_rng(0)
    common = [word for word, _ in Counter(" ".join(dev["reference"]).split()).most_common(3000)]

    def misheard(word):
        return process.extract(word, common, scorer=Levenshtein.distance, limit=2)[1][0]

    heard = [
        " ".join(misheard(it) if rng.random() < 0.05 else it for it in line.split())
        for line in said
    ]
    assert wer(said, heard, recording=True) < evaluate(said, heard).wer
    assert wer(said, said, recording=True) <= 0.1


@pytest.mark.parametrize("name", ["asr/dev.tsv", "asr/whisper-dev.tsv", "hindi-phones.txt"])
def test_a_readings_probability_is_how_often_it_is_right(data, name):
    if name.startswith("asr"):
        asr = columns(data / name)
        said, results = (
            asr["reference"][:600],
            Segmenter(n_best=2).correct_many(asr["hypothesis"][:600]),
        )
    else:
        said, results = engine_results(data, name, n_best=2)
    judged = [
        (it.alternatives[0].probability, normalise(it.text) == normalise(line))
        for line, it in zip(said, results, strict=True)
    ]
    probability, share_right = np.mean(judged, axis=0)
    assert probability == pytest.approx(share_right, abs=0.1)


def test_a_glossary_of_the_rare_words(data):
    asr, counts = columns(data / "asr/whisper-dev.tsv"), Counter()
    for path in data.glob("train/*.gz"):
        counts.update(hindi_words(gzip.decompress(path.read_bytes()).decode()))
    said = list(map(hindi_words, asr["reference"]))
    rare = {
        it for line in said for it in line if len(it) >= 4 and counts[it] < 3 and it[0].isalpha()
    }
    found = Segmenter(words=sorted(rare)).correct_lines(asr["hypothesis"])
    missed = [
        normalise(it) not in normalise(text).split()
        for line, text in zip(said, found, strict=True)
        for it in line
        if it in rare
    ]
    assert np.mean(missed) <= 0.2


@pytest.mark.parametrize("name", ["hindi-letters.npz", "hindi-phones.npz"])
def test_a_stream_of_half_seconds_is_nearly_as_good_as_the_whole(data, name):
    said, whole = (each[::5] for each in engine_results(data, name))
    stream, texts, waits = Segmenter().stream(), [], []
    for utterance in list(read(data / "engines/dev" / name))[::5]:
        frames, words = utterance.posteriors, []
        for at in range(0, len(frames) + 25, 25):
            words += (
                final := stream.feed(frames[at : at + 25]) if at < len(frames) else stream.finish()
            )
            waits += [0.02 * min(at + 25, len(frames)) - word.end_time for word in final]
        texts.append(" ".join(word.text for word in words))
    assert evaluate(said, texts).wer <= evaluate(said, [it.text for it in whole]).wer + 1
    assert np.median(waits) <= 1.3


def test_a_pretrained_model_helps(data):
    pytest.importorskip("transformers")
    asr = columns(data / "asr/whisper-dev.tsv")
    said, heard = asr["reference"][:80], asr["hypothesis"][:80]
    try:
        rescored = wer(said, heard, rescore="FacebookAI/xlm-roberta-base")
    except shabdseema.ModelError as error:
        if "cannot be loaded" not in str(error):
            raise
        pytest.skip("the model cannot be downloaded here")
    assert rescored <= 0.95 * wer(said, heard)


@pytest.mark.parametrize(
    ("name", "floors"),
    [
        ("news", {"sentence ends": 77.5, "commas": 48}),
        ("conversation", {"sentence ends": 67.5, "commas": 45, "questions": 68.5}),
    ],
)
def test_punctuation(data, name, floors, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "benchmarks")
    scores = import_module("punctuation").f1_scores(data / f"dev/{name}.txt")
    assert all(scores[kind] >= floor for kind, floor in floors.items()), scores


def test_the_lines_that_a_recogniser_had_right_are_left_alone(data):
    asr = columns(data / "asr" / "dev.tsv")
    pairs = zip(asr["reference"], asr["hypothesis"], strict=True)
    right = [heard for said, heard in pairs if normalise(said) == normalise(heard)]
    assert wer(right, right) <= 0.12


def test_a_final_danda_changes_little(data):
    asr = columns(data / "asr" / "dev.tsv")
    said, heard = asr["reference"][:1000], asr["hypothesis"][:1000]
    assert wer(said, [f"{line}।" for line in heard]) == pytest.approx(wer(said, heard), abs=0.15)


def test_clean_spaced_text_is_left_alone(data, dev):
    assert wer(dev["reference"], dev["reference"]) <= 0.12
    assert evaluate(dev["reference"], Segmenter().segment_lines(dev["reference"])).f1 >= 99.9
    said = columns(data / "engines/dev/text.tsv")["reference"]
    assert wer(said, said) <= 0.52


def engine_results(data, name, **options):
    path, clips = data / "engines/dev" / name, columns(data / "engines/dev/text.tsv")
    seconds = 0.04 if "subwords" in name else 0.02
    results = list(Segmenter(jobs=2, **options).correct_many(read(path, frame_seconds=seconds)))
    said = dict(zip(clips["id"], clips["reference"], strict=True))
    return [said[result.id] for result in results], results


def engine_wer(data, name, **options):
    said, results = engine_results(data, name, **options)
    return evaluate(said, [result.text for result in results]).wer


@pytest.mark.parametrize(
    ("name", "most_wer", "confidence_within"),
    [
        ("hindi-phones.txt", 26.2, 0.05),
        ("hindi-phones.npz", 18.7, 0.05),
        ("hindi-letters.txt", 28.4, 0.05),
        ("hindi-letters.npz", 18.9, 0.05),
        ("hindi-subwords.txt", 30.3, 0.05),
        ("hindi-subwords.npz", 20.5, 0.05),
        ("weak-phones.txt", 63.6, 0.05),
        ("foreign-phones.txt", 87, 0.15),
    ],
)
def test_a_real_engine(data, name, most_wer, confidence_within):
    said, results = engine_results(data, name)
    assert evaluate(said, [result.text for result in results]).wer <= most_wer
    confidences, right = [], []
    for line, result in zip(said, results, strict=True):
        confidences += [word.confidence for word in result.words]
        right += right_words(line.split(), [word.text for word in result.words])
    assert np.mean(confidences) == pytest.approx(np.mean(right), abs=confidence_within)


def test_phones_are_the_same_with_and_without_spaces(data):
    lines = [utterance.text for utterance in read(data / "engines/dev/hindi-phones.txt")]
    spaced, joined = (Segmenter().correct_lines(each) for each in (lines, unspaced(lines)))
    assert evaluate(spaced, joined).wer <= 0.5


def test_times_and_confidences_help_and_bold_settings_do_little_harm(data):
    of_text = engine_wer(data, "hindi-phones.txt")
    assert engine_wer(data, "hindi-phones.ctm") <= of_text - 1
    assert engine_wer(data, "hindi-phones.txt", error_level=0.4, caution=0.1) <= of_text + 4


def test_an_unseen_engine_is_learned_from_its_output_alone(data, tmp_path):
    arguments = [
        "train",
        "--unlabelled",
        str(data / "engines/dev/weak-phones.txt"),
        "-o",
        str(tmp_path),
    ]
    assert CliRunner().invoke(main, arguments).exit_code == 0
    assert engine_wer(data, "weak-phones.txt", model=tmp_path) < engine_wer(data, "weak-phones.txt")


@pytest.mark.parametrize("column", ["reference", "ipa00", "ipa25"])
def test_subsentences_are_short_and_cost_little(dev, column):
    results = list(Segmenter().segment_many(unspaced(dev[column])))
    assert sum(len(r.words) for r in results) <= 6 * sum(len(r.subsentences) for r in results)
    uncut = Task(Resources(Options(config=(("sure_odds", np.inf),))), repair=False, detailed=False)
    whole = texts_of(unspaced(dev[column]), uncut)
    by_cutting = (
        evaluate(dev[column], [r.text for r in results]).f1 - evaluate(dev[column], whole).f1
    )
    assert by_cutting >= -0.05


@pytest.mark.parametrize("method", ["lexical", "fast"])
@pytest.mark.parametrize("column", ["reference", "ipa25"])
def test_confidence_means_what_it_says(dev, column, method):
    judged = []
    results = Segmenter(method=method).segment_many(unspaced(dev[column]))
    for line, result in zip(dev[column], results, strict=True):
        confidences = [word.confidence for word in result.words]
        judged += zip(
            confidences,
            right_spans(line.split(), [word.text for word in result.words]),
            strict=True,
        )
    confidence, right = np.array(judged).T
    for low, high in pairwise([0, 0.6, 0.8, 0.95, 1.01]):
        band = (low <= confidence) & (confidence < high)
        assert right[band].mean() == pytest.approx(confidence[band].mean(), abs=0.10)


def test_awkward_inputs(data):
    lines = (data.parent / "cases.jsonl").read_text("utf-8").splitlines()
    for case in map(json.loads, lines):
        assert getattr(shabdseema, case["args"][0])(case["input"]).text == case["expected"]
