"""Floors on real text and real recogniser output."""

import csv
import json
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import shabdseema
from shabdseema import Segmenter
from shabdseema.evaluation import evaluate, normalise
from shabdseema.pipeline.config import CONDITIONS
from shabdseema.training.confidence import right_spans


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


def test_a_real_recogniser(data):
    asr = columns(data / "asr" / "dev.tsv")
    assert wer(asr["reference"], asr["hypothesis"]) <= 19.2
    pairs = zip(asr["reference"], asr["hypothesis"], strict=True)
    right = [heard for said, heard in pairs if normalise(said) == normalise(heard)]
    assert wer(right, right) <= 1.0


def test_clean_spaced_text_is_left_alone(dev):
    assert wer(dev["reference"], dev["reference"]) <= 0.7
    assert evaluate(dev["reference"], Segmenter().segment_lines(dev["reference"])).f1 >= 99.9


@pytest.mark.parametrize("column", ["reference", "ipa00", "ipa25"])
def test_subsentences_are_short_and_cost_little(dev, column, monkeypatch):
    results = list(Segmenter().segment_many(unspaced(dev[column])))
    assert sum(len(r.words) for r in results) <= 6 * sum(len(r.subsentences) for r in results)
    for name, condition in CONDITIONS.items():
        uncut = replace(condition, config=replace(condition.config, sure_odds=np.inf))
        monkeypatch.setitem(CONDITIONS, name, uncut)
    assert evaluate(dev[column], [r.text for r in results]).f1 >= f1(dev[column]) - 0.05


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
        # The rare low confidences are known to be too low on new text, by about 0.11.
        assert -0.05 <= right[band].mean() - confidence[band].mean() <= 0.15


def test_awkward_inputs(data):
    lines = (data.parent / "cases.jsonl").read_text("utf-8").splitlines()
    for case in map(json.loads, lines):
        assert getattr(shabdseema, case["args"][0])(case["input"]).text == case["expected"]
