"""Floors on real text and real recogniser output."""

import csv
import json
from itertools import pairwise

import numpy as np
import pytest
from click.testing import CliRunner

import shabdseema
from shabdseema import Segmenter
from shabdseema.cli import main
from shabdseema.evaluation import evaluate, normalise
from shabdseema.formats import read
from shabdseema.pipeline.batching import texts_of
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.task import Task
from shabdseema.training.search.confidence import right_spans, right_words

TARGET_NOT_MET = pytest.mark.xfail(
    reason="no reranker has reached it within the limits on harm", strict=True
)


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
        ("fast", "reference", 99.0),
        ("fast", "ipa00", 98.1),
        ("lexical", "reference", 99.35),
        ("lexical", "ipa00", 99.15),
    ],
)
def test_clean_input(dev, method, column, floor):
    assert f1(dev[column], method=method) >= floor


@pytest.mark.parametrize(
    ("level", "least_f1", "most_wer"), [(10, 98.4, 9.5), (25, 96.7, 16.5), (50, 92.3, 30)]
)
def test_noisy_phones(dev, level, least_f1, most_wer):
    heard, references = dev[f"ipa{level}"], dev["reference"]
    told_f1 = f1(heard, error_level=level / 100)
    told_wer = wer(references, unspaced(heard), error_level=level / 100)
    assert told_f1 >= least_f1
    assert told_wer <= most_wer
    assert f1(heard) >= told_f1 - 0.3
    assert wer(references, unspaced(heard)) <= told_wer + 1


@pytest.mark.parametrize(
    ("file", "column", "most_wer"),
    [
        pytest.param("dev.tsv", "hypothesis", 19.0, marks=TARGET_NOT_MET),
        pytest.param("dev.tsv", "hypothesis_with_lm", 19.0, marks=TARGET_NOT_MET),
        ("dev.tsv", "hypothesis", 20.3),
        ("dev.tsv", "hypothesis_with_lm", 19.1),
        ("whisper-dev.tsv", "hypothesis", 14.5),
        ("whisper-dev.tsv", "reference", 1.0),
    ],
)
def test_a_real_recogniser(data, file, column, most_wer):
    asr = columns(data / "asr" / file)
    assert wer(asr["reference"], asr[column]) <= most_wer


def test_the_lines_that_a_recogniser_had_right_are_left_alone(data):
    asr = columns(data / "asr" / "dev.tsv")
    pairs = zip(asr["reference"], asr["hypothesis"], strict=True)
    right = [heard for said, heard in pairs if normalise(said) == normalise(heard)]
    assert wer(right, right) <= 0.5


def test_a_final_danda_changes_little(data):
    asr = columns(data / "asr" / "dev.tsv")
    said, heard = asr["reference"][:1000], asr["hypothesis"][:1000]
    assert wer(said, [f"{line}।" for line in heard]) == pytest.approx(wer(said, heard), abs=0.15)


def test_clean_spaced_text_is_left_alone(data, dev):
    assert wer(dev["reference"], dev["reference"]) <= 0.25
    assert evaluate(dev["reference"], Segmenter().segment_lines(dev["reference"])).f1 >= 99.9
    said = columns(data / "engines/dev/text.tsv")["reference"]
    assert wer(said, said) <= 1.0


def engine_results(data, name, **options):
    path, clips = data / "engines/dev" / name, columns(data / "engines/dev/text.tsv")
    vocab = path.with_suffix(".vocab.json") if name.endswith(".npz") else None
    results = list(Segmenter(jobs=2, **options).correct_many(read(path, vocab=vocab)))
    said = dict(zip(clips["id"], clips["reference"], strict=True))
    return [said[result.id] for result in results], results


def engine_wer(data, name, **options):
    said, results = engine_results(data, name, **options)
    return evaluate(said, [result.text for result in results]).wer


@pytest.mark.parametrize(
    ("name", "most_wer", "confidence_within"),
    [
        ("hindi-phones.txt", 32, 0.05),
        ("hindi-phones.npz", 29.5, 0.05),
        ("hindi-letters.txt", 32, 0.05),
        ("hindi-letters.npz", 28.5, 0.05),
        ("weak-phones.txt", 68, 0.05),
        ("foreign-phones.txt", 100, 0.15),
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
