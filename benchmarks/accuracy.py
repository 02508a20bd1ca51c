"""Boundaries, word errors, confidence and subsentences on the development sets."""

from dataclasses import replace
from itertools import pairwise
from math import inf
from unittest.mock import patch

import numpy as np
from pages import markdown, unspaced

from shabdseema import Segmenter
from shabdseema.evaluation import evaluate, normalise
from shabdseema.pipeline.acoustics import Acoustics
from shabdseema.pipeline.blocks import Block
from shabdseema.pipeline.conditions import Task
from shabdseema.pipeline.config import CONDITIONS
from shabdseema.pipeline.decode import decode
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.training.confidence import right_spans, right_words

BANDS = (0, 0.5, 0.7, 0.9, 0.99, 1.001)


def boundaries(lines, **options):
    return evaluate(lines, Segmenter(jobs=2, **options).segment_lines(unspaced(lines)))


def wer(references, lines, **options):
    return evaluate(references, Segmenter(jobs=2, **options).correct_lines(lines)).wer


def clean(dev):
    rows = []
    for method in ("clues", "fast", "lexical"):
        scores = (boundaries(dev[column], method=method) for column in ("reference", "ipa00"))
        rows.append(
            [
                f"`{method}`",
                *(f"{s.located:.2f} / {s.correct:.2f} / **{s.f1:.2f}**" for s in scores),
            ]
        )
    return markdown(["located / correct / **F1**", "Devanagari", "IPA"], rows)


def noisy(dev):
    rows = []
    for level in (0, 10, 25, 40, 50):
        heard, given = dev[f"ipa{level:02}"], (level / 100, "auto")
        f1s = (f"{boundaries(heard, error_level=each).f1:.2f}" for each in given)
        wers = (f"{wer(dev['reference'], unspaced(heard), error_level=each):.1f}" for each in given)
        rows.append([f"{level}%", *f1s, *wers])
    return markdown(["errors", "F1, level given", "`auto`", "WER, level given", "`auto`"], rows)


def recogniser(dev, asr):
    said, heard = asr["reference"], asr["hypothesis"]
    right = [
        line for line, other in zip(heard, said, strict=True) if normalise(line) == normalise(other)
    ]
    rows = [
        ["the recogniser's greedy output", f"{evaluate(said, heard).wer:.2f}", "", ""],
        [
            "its makers' language-model decoding",
            f"{evaluate(said, asr['hypothesis_with_lm']).wer:.2f}",
            "",
            "",
        ],
    ]
    sets = ((said, heard), (right, right), (dev["reference"], dev["reference"]))
    for caution in (0.2, 0.5, 0.8, 1):
        wers = (f"{wer(*pair, caution=caution):.2f}" for pair in sets)
        rows.append([f"`correct --caution {caution}`", *wers])
    return markdown(["", "WER", "harm", "WER on clean text"], rows)


def reliability(dev, asr):
    lexical, fast = Segmenter(jobs=2), Segmenter(method="fast")
    trials = {
        "`segment`, Devanagari": (lexical.segment_many, dev["reference"], None),
        "`segment --method fast`": (fast.segment_many, dev["reference"], None),
        "`segment`, IPA, 25% errors": (lexical.segment_many, dev["ipa25"], None),
        "`correct`, IPA, 25% errors": (
            lexical.correct_many,
            dev["reference"],
            unspaced(dev["ipa25"]),
        ),
        "`correct`, real recogniser": (lexical.correct_many, asr["reference"], asr["hypothesis"]),
    }
    rows = []
    for name, (many, truths, heard) in trials.items():
        results, judge = (
            list(many(heard or unspaced(truths))),
            right_words if heard else right_spans,
        )
        right = np.concatenate(
            [judge(line.split(), r.words) for line, r in zip(truths, results, strict=True)]
        )
        said = np.array([word.confidence for result in results for word in result.words])
        bands = ((low <= said) & (said < high) for low, high in pairwise(BANDS))
        cells = (
            f"{said[band].mean():.3f} → {right[band].mean():.3f} ({band.sum():,})"
            if band.any()
            else ""
            for band in bands
        )
        rows.append([name, *cells])
    return markdown(
        ["confidence", *(f"{low} to {min(high, 1)}" for low, high in pairwise(BANDS))], rows
    )


def search_steps(lines, notation, **options):
    symbols = Block.read(unspaced(lines), notation).symbols
    task = Task(Resources(Options(**options)), repair=False, detailed=False)
    return decode(symbols, Acoustics.none(symbols), task).steps


def shortcuts(dev):
    uncut = {
        name: replace(r, config=replace(r.config, sure_odds=inf)) for name, r in CONDITIONS.items()
    }
    rows = []
    inputs = {
        "Devanagari": "reference",
        "IPA": "ipa00",
        "IPA, 25% errors": "ipa25",
        "IPA, 50% errors": "ipa50",
    }
    for name, column in inputs.items():
        lines, notation = dev[column], "devanagari" if column == "reference" else "ipa"
        results = list(Segmenter(jobs=2).segment_many(unspaced(lines)))
        length = sum(len(r.words) for r in results) / sum(len(r.subsentences) for r in results)
        f1 = evaluate(lines, [result.text for result in results]).f1
        with patch.dict(CONDITIONS, uncut):
            by_cutting = f1 - boundaries(lines).f1
        by_syllables = boundaries(lines, syllable_edges=True).f1 - f1
        saved = 1 - search_steps(lines, notation, syllable_edges=True) / search_steps(
            lines, notation
        )
        rows.append(
            [name, f"{length:.1f}", f"{by_cutting:+.2f}", f"{saved:.0%}", f"{by_syllables:+.2f}"]
        )
    header = [
        "",
        "words in a subsentence",
        "F1 against no cuts",
        "search saved by `--syllable-edges`",
        "its F1",
    ]
    return markdown(header, rows)
