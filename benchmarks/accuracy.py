"""Boundaries, word errors, confidence and subsentences on the development sets."""

import shutil
from itertools import pairwise
from math import inf

import numpy as np
import speed
from pages import column, markdown, unspaced

from shabdseema import Segmenter, Utterance, formats
from shabdseema.evaluation import evaluate, normalise
from shabdseema.models.store import SHIPPED_MODEL
from shabdseema.pipeline.acoustics import Acoustics
from shabdseema.pipeline.batching import texts_of
from shabdseema.pipeline.blocks import Block
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.stages import decode
from shabdseema.pipeline.task import Task
from shabdseema.training.search.confidence import right_spans, right_words

BANDS = (0, 0.5, 0.7, 0.9, 0.99, 1.001)


def boundaries(lines, **options):
    return evaluate(lines, Segmenter(jobs=2, **options).segment_lines(unspaced(lines)))


def wer(references, lines, **options):
    return evaluate(references, Segmenter(jobs=2, **options).correct_lines(lines)).wer


def clean(dev):
    rows = []
    for method in ("fast", "lexical"):
        scores = (boundaries(dev[field], method=method) for field in ("reference", "ipa00"))
        rows.append(
            [
                f"`{method}`",
                *(f"{s.located:.2f} / {s.correct:.2f} / **{s.f1:.2f}**" for s in scores),
            ]
        )
    return markdown(["recall / precision / **F1**", "Devanagari", "IPA"], rows)


def noisy(dev):
    rows = []
    for level in (0, 10, 25, 40, 50):
        heard, given = dev[f"ipa{level:02}"], (level / 100, "auto")
        f1s = (f"{boundaries(heard, error_level=each).f1:.2f}" for each in given)
        wers = (f"{wer(dev['reference'], unspaced(heard), error_level=each):.1f}" for each in given)
        rows.append([f"{level}%", *f1s, *wers])
    return markdown(["errors", "F1, level given", "`auto`", "WER, level given", "`auto`"], rows)


def engine_output(data, name, part="dev"):
    """The references of a set of clips, and an engine's output for them."""
    folder = data / "engines" / part
    vocab = (folder / name).with_suffix(".vocab.json") if name.endswith(".npz") else None
    heard = {each.id: each for each in formats.read(folder / name, vocab=vocab)}
    ids, said = (column([folder / "text.tsv"], field) for field in ("id", "reference"))
    return said, [heard.get(each, Utterance("")) for each in ids]


def wer_and_confidence(said, heard, **options):
    """WER, and the words' mean confidence beside the share of them that is right."""
    results = list(Segmenter(jobs=2, **options).correct_many(heard))
    right = [
        each
        for line, result in zip(said, results, strict=True)
        for each in right_words(line.split(), [word.text for word in result.words])
    ]
    confidence = np.mean([word.confidence for result in results for word in result.words])
    scores = evaluate(said, [result.text for result in results])
    return f"{scores.wer:.1f}", f"{confidence:.2f}", f"{np.mean(right):.2f}"


def engines(data):
    names = [
        f"hindi-{kind}.{form}" for kind in ("phones", "letters") for form in ("txt", "ctm", "npz")
    ]
    names += ["weak-phones.txt", "weak-phones.ctm", "foreign-phones.txt"]
    rows = [[f"`{name}`", *wer_and_confidence(*engine_output(data, name))] for name in names]
    return markdown(["input", "WER", "mean confidence", "share of words right"], rows)


def learning(data, folder):
    """What `train` gains on an engine that the base model has never met."""
    release_model = folder / "release/src/shabdseema/models/hindi"
    speed.release(folder / "release")
    train, dev = data / "engines/train", data / "engines/dev"
    pairs = ["--pairs", train / "hindi-phones.txt", "--references", train / "text.tsv"]
    runs = [
        ("hindi-phones.txt", release_model, "none", []),
        (
            "hindi-phones.txt",
            release_model,
            "`--unlabelled`, on the dev output",
            ["--unlabelled", dev / "hindi-phones.txt"],
        ),
        (
            "hindi-phones.txt",
            release_model,
            "`--unlabelled`, on `engines/train`",
            ["--unlabelled", train / "hindi-phones.txt"],
        ),
        ("hindi-phones.txt", release_model, "`--pairs`, on `engines/train`", pairs),
        ("weak-phones.txt", SHIPPED_MODEL, "none", []),
        (
            "weak-phones.txt",
            SHIPPED_MODEL,
            "`--unlabelled`, on the dev output",
            ["--unlabelled", dev / "weak-phones.txt"],
        ),
    ]
    rows = []
    for name, base, how, arguments in runs:
        model, seconds = folder / "learned" if arguments else base, ""
        if arguments:
            cost = speed.run_once([*speed.OURS, "train", *arguments, "--base", base, "-o", model])
            seconds = f"{cost.cpu_seconds:.0f}"
        label = "shipped" if base == SHIPPED_MODEL else "has seen no real phone engine"
        rows.append(
            [
                f"`{name}`",
                label,
                how,
                wer_and_confidence(*engine_output(data, name), model=model)[0],
                seconds,
            ]
        )
        shutil.rmtree(folder / "learned", ignore_errors=True)
    return markdown(["input", "base model", "training", "WER", "CPU seconds"], rows)


def spaced_sets(data, dev, asr):
    whisper = [column([data / "asr/whisper-dev.tsv"], name) for name in ("reference", "hypothesis")]
    clips, letters = engine_output(data, "hindi-letters.txt")
    pairs = zip(asr["hypothesis"], asr["reference"], strict=True)
    right = [heard for heard, said in pairs if normalise(heard) == normalise(said)]
    return {
        "Whisper large": whisper,
        "Vakyansh, greedy": (asr["reference"], asr["hypothesis"]),
        "Vakyansh, with its language model": (asr["reference"], asr["hypothesis_with_lm"]),
        "`hindi-letters`, greedy": (clips, [each.text for each in letters]),
        "harm: the lines that Vakyansh had right": (right, right),
        "harm: Whisper's references": (whisper[0], whisper[0]),
        "harm: the engines' references": (clips, clips),
        "harm: the dev sentences": (dev["reference"], dev["reference"]),
    }


def recogniser(data, dev, asr):
    cautions = (0.2, 0.5, 0.8, 0.95)
    rows = [
        [
            name,
            f"{evaluate(*pair).wer:.2f}",
            *(f"{wer(*pair, caution=each):.2f}" for each in cautions),
        ]
        for name, pair in spaced_sets(data, dev, asr).items()
    ]
    return markdown(["WER", "before", *(f"`--caution {each}`" for each in cautions)], rows)


def reliability(data, dev, asr):
    spaced = spaced_sets(data, dev, asr)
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
        "`correct`, `hindi-phones`": (
            lexical.correct_many,
            *engine_output(data, "hindi-phones.txt"),
        ),
        "`correct`, Whisper": (lexical.correct_many, *spaced["Whisper large"]),
        "`correct`, Vakyansh": (lexical.correct_many, *spaced["Vakyansh, greedy"]),
    }
    rows = []
    for name, (many, truths, heard) in trials.items():
        results, judge = (
            list(many(heard or unspaced(truths))),
            right_words if heard else right_spans,
        )
        right = np.concatenate(
            [
                judge(line.split(), [word.text for word in r.words])
                for line, r in zip(truths, results, strict=True)
            ]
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
    return decode(symbols, Acoustics.none(symbols), task).expansions


def uncut(lines):
    task = Task(Resources(Options(config=(("sure_odds", inf),))), repair=False, detailed=False)
    return texts_of(unspaced(lines), task)


def shortcuts(dev):
    rows = []
    inputs = {
        "Devanagari": "reference",
        "IPA": "ipa00",
        "IPA, 25% errors": "ipa25",
        "IPA, 50% errors": "ipa50",
    }
    for name, field in inputs.items():
        lines, notation = dev[field], "devanagari" if field == "reference" else "ipa"
        results = list(Segmenter(jobs=2).segment_many(unspaced(lines)))
        length = sum(len(r.words) for r in results) / sum(len(r.subsentences) for r in results)
        f1 = evaluate(lines, [result.text for result in results]).f1
        by_cutting = f1 - evaluate(lines, uncut(lines)).f1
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
