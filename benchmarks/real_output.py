"""The tables on real recognisers: word errors, harm, confidence and rescoring."""

import time
from itertools import pairwise

import numpy as np
import sets
from pages import markdown, unspaced
from rapidfuzz.distance import Levenshtein
from sets import corrected, label, pairs, texts, wer, wer_after

from shabdseema import Segmenter
from shabdseema.evaluation import normalise
from shabdseema.training.search.confidence import right_spans, right_words

HEADLINE = (
    (sets.WHISPER, "text", sets.WHISPER),
    ("Vakyansh wav2vec2", "text", sets.VAKYANSH),
    ("a Conformer, on news bulletins", "text", sets.BULLETINS),
    ("a small CTC model of letters", "text", "hindi-letters.txt"),
    ("the same", "posteriors", "hindi-letters.npz"),
    ("a small CTC model of subwords", "posteriors", "hindi-subwords.npz"),
    ("a small phone engine", "phones", "hindi-phones.txt"),
    ("the same", "posteriors", "hindi-phones.npz"),
    ("another, weaker phone engine", "phones", "weak-phones.txt"),
)
ENGINES = ("hindi-letters", "hindi-subwords", "hindi-phones", "weak-phones", "foreign-phones")
BANDS = (0, 0.5, 0.7, 0.9, 1.001)
RESCORER = "FacebookAI/xlm-roberta-base"
RESCORED = {sets.WHISPER: 1, "hindi-phones.txt": 1, sets.VAKYANSH: 8}
"""Every so many lines of each set are rescored."""


def is_trained_on(name):
    return "no" if name in sets.UNSEEN else "yes"


def wer_of(data, name, recording=False):
    return f"{wer(pairs(data, name).said, corrected(data, name, recording)):.1f}"


def wer_before(data, name):
    """Phones have none, and posteriors have that of their greedy text."""
    return "" if "phones" in name else f"{wer(*pairs(data, name.replace('.npz', '.txt'))):.1f}"


def headline(data):
    rows = [
        [title, given, is_trained_on(name), wer_before(data, name), f"**{wer_of(data, name)}**"]
        for title, given, name in HEADLINE
    ]
    return markdown(["recogniser", "given", "trained on it", "before", "after"], rows)


def changes_for_the_worse(said, heard, results):
    """The per cent of changes that, each made alone, take a line further from its reference."""
    worse = []
    for lines in zip(said, texts(heard), texts(results), strict=True):
        reference, before, after = map(normalise, lines)
        distance, before, after = (
            Levenshtein.distance(reference, before),
            *map(str.split, (before, after)),
        )
        start = new_start = 0
        for same in Levenshtein.opcodes(before, after).as_matching_blocks():
            if (same.a, same.b) != (start, new_start):
                changed = " ".join(before[:start] + after[new_start : same.b] + before[same.a :])
                worse.append(
                    Levenshtein.distance(reference, changed, score_hint=distance) > distance
                )
            start, new_start = same.a + same.size, same.b + same.size
    return f"{100 * sum(worse) / max(len(worse), 1):.0f}"


def transcripts(data):
    rows = []
    for name in (*sets.TRANSCRIPTS, sets.GOOD):
        said, heard = pairs(data, name)
        both = [corrected(data, name, recording) for recording in (False, True)]
        wers = (f"{wer(said, each):.2f}" for each in (heard, *both))
        worse = ", ".join(changes_for_the_worse(said, heard, each) for each in both)
        rows.append([name, is_trained_on(name), *wers, worse])
    header = ["recogniser", "trained on it", "before", "as lines", "as a recording"]
    return markdown([*header, "changes for the worse"], rows)


def caution(data):
    whisper, vakyansh = pairs(data, sets.WHISPER), pairs(data, sets.VAKYANSH)
    right = {
        "Vakyansh's right lines": [
            heard
            for said, heard in zip(*vakyansh, strict=True)
            if normalise(said) == normalise(heard)
        ],
        "Whisper's references": whisper.said,
        "the engines' references": pairs(data, "hindi-phones.txt").said,
        "`dev`": sets.dev(data),
    }
    trials = {sets.WHISPER: whisper, sets.VAKYANSH: vakyansh}
    trials |= {f"harm: {name}": (lines, lines) for name, lines in right.items()}
    settings = {
        "`--caution 0.2`": {"caution": 0.2},
        "default": {},
        "`--caution 0.8`": {"caution": 0.8},
        "`--recording`": {"recording": True},
    }
    rows = [
        [name, *(f"{wer_after(*trial, **options):.2f}" for options in settings.values())]
        for name, trial in trials.items()
    ]
    return markdown(["WER", *settings], rows)


def engines(data):
    def cell(name, recording=False):
        return wer_of(data, name, recording) if (data / "engines/dev" / name).exists() else ""

    rows = [
        [
            f"`{engine}`",
            wer_before(data, f"{engine}.txt"),
            cell(f"{engine}.txt"),
            cell(f"{engine}.txt", recording=True),
            cell(f"{engine}.ctm"),
            cell(f"{engine}.npz"),
        ]
        for engine in ENGINES
    ]
    return markdown(["engine", "before", "text", "text as a recording", "CTM", "posteriors"], rows)


def claimed_and_right(claimed, right):
    return f"{100 * np.mean(claimed):.0f}/{100 * np.mean(right):.0f}" if len(right) else ""


def by_band(truths, results, judge):
    lines = zip(truths, results, strict=True)
    right = np.concatenate([judge(line.split(), texts(result.words)) for line, result in lines])
    claimed = np.array([word.confidence for result in results for word in result.words])
    bands = ((low <= claimed) & (claimed < high) for low, high in pairwise(BANDS))
    return [claimed_and_right(claimed[band], right[band]) for band in bands]


def best_readings(said, heard):
    best = [result.alternatives[0] for result in Segmenter(n_best=5).correct_many(heard)]
    right = [normalise(line) == normalise(it.text) for line, it in zip(said, best, strict=True)]
    return claimed_and_right([it.probability for it in best], right)


def reliability(data):
    rows = []
    for name, field in (("Devanagari", "reference"), (sets.SIMULATED_PHONES, "ipa25")):
        lines = sets.dev(data, field)
        results = list(Segmenter().segment_many(unspaced(lines)))
        rows.append([f"`segment`, {name}", *by_band(lines, results, right_spans), ""])
    for name in (*sets.TRANSCRIPTS, "hindi-phones.txt", "hindi-letters.npz", "weak-phones.txt"):
        said, heard = pairs(data, name)
        lines = "" if name == sets.BULLETINS else best_readings(said, heard)
        rows.append([label(name), *by_band(said, corrected(data, name), right_words), lines])
    bands = (f"{low}–{min(high, 1)}" for low, high in pairwise(BANDS))
    return markdown(["confidence", *bands, "whole lines"], rows)


def rescoring(data):
    import torch

    torch.set_num_threads(1)
    segmenter, rows = Segmenter(rescore=RESCORER), []
    for name, step in RESCORED.items():
        said, heard = (side[::step] for side in pairs(data, name))
        began = time.process_time()
        rescored = wer(said, segmenter.correct_many(heard))
        seconds = (time.process_time() - began) / len(said)
        plain = wer(said, corrected(data, name)[::step])
        rows.append([label(name), len(said), f"{plain:.1f}", f"{rescored:.1f}", f"{seconds:.2f}"])
        print(rows[-1], flush=True)
    return markdown(["recogniser", "lines", "WER", "rescored", "CPU seconds a line"], rows)
