"""The tables on the simulator: how close its imitations are, and how fast it is."""

import gzip
import time
import warnings
from functools import cache
from multiprocessing import get_context

import numpy as np
import pandas as pd
from pages import column, markdown
from rapidfuzz.distance import Levenshtein

from shabdseema import NotationWarning, Segmenter, formats
from shabdseema.evaluation import evaluate, normalise
from shabdseema.evaluation.differences import character_confusions, word_confusions
from shabdseema.hindi.alphabets import PHONEMES
from shabdseema.simulation import Simulator
from shabdseema.simulation.engine import GAP
from shabdseema.simulation.said import rows_of

SEEDS = range(5)
CONFUSIONS = 10
TIMED_WORDS = 1_000_000


def phones(data):
    references = column([data / "engines/dev/text.tsv"], "reference")
    outputs = {
        "the real engine": [
            line.text for line in formats.read(data / "engines/dev/hindi-phones.txt")
        ]
    }
    for profile, level in (("phones", 1), ("phonetic", 0.2), ("phones", 0.5), ("phones", 2)):
        simulator = Simulator(profile=profile, level=level, to="ipa")
        outputs[f"`--profile {profile} --level {level}`"] = simulator.simulate_lines(references)

    said, segmenter, rows = unspaced_phonemes(references, "devanagari"), Segmenter(), []
    for name, lines in outputs.items():
        errors = np.array(list(map(Levenshtein.distance, said, unspaced_phonemes(lines, "ipa"))))
        lengths = np.array(list(map(len, said)))
        low, high = np.percentile(100 * errors / lengths, [10, 90])
        wer = evaluate(references, segmenter.correct_lines(lines)).wer
        rate = 100 * errors.sum() / lengths.sum()
        rows.append([name, f"{rate:.1f}", f"{low:.0f} to {high:.0f}", f"{wer:.1f}"])
    return markdown(["", "phone errors (%)", "in 8 lines of 10", "WER after `correct`"], rows)


def unspaced_phonemes(lines, notation):
    rows = rows_of(lines, [notation] * len(lines), PHONEMES)
    return [PHONEMES.folded(row).replace(bytes([GAP]), b"") for row in rows]


def speed(data):
    rows = []
    for option, value in (
        ("to", "ipa"),
        ("to", "devanagari"),
        ("profile", "ctc"),
        ("profile", "phones"),
    ):
        # In a new process, no word's pronunciation is remembered from the last run.
        with get_context("spawn").Pool(1) as pool:
            seconds = pool.apply(seconds_to_simulate, (data, {option: value}))
        rows.append([f"`--{option} {value}`", f"{seconds:.1f}"])
    return markdown(["", "seconds"], rows)


def seconds_to_simulate(data, options):
    lines, words = [], 0
    with gzip.open(data / "train/wikipedia-short.txt.gz", "rt", encoding="utf-8") as file:
        while words < TIMED_WORDS:
            lines.append(next(file).rstrip("\n"))
            words += len(lines[-1].split())
    simulator = Simulator(**options)
    with warnings.catch_warnings(action="ignore", category=NotationWarning):
        simulator.simulate_lines(lines[:100])
        start = time.process_time()
        simulator.simulate_lines(lines)
    return time.process_time() - start


def error_measures(references, outputs):
    """The measures of one output, and its character and word confusions."""
    lines = list(zip(map(normalise, references), map(normalise, outputs), strict=True))
    scores = evaluate(references, outputs)
    line_rates = [evaluate([reference], [output]).cer for reference, output in lines]
    measures = {
        "CER": scores.cer,
        "WER": scores.wer,
        "lines with no error (%)": 100 * np.mean(np.equal(line_rates, 0)),
        "a line's CER: median": np.median(line_rates),
        "a line's CER: 90th percentile": np.percentile(line_rates, 90),
        "a line's CER: 99th percentile": np.percentile(line_rates, 99),
        "boundaries lost (%)": 100 - scores.located,
        "boundaries that are false (%)": 100 - scores.correct,
    }
    return measures, character_confusions(lines), word_confusions(lines)


def shown(text):
    if not text.strip():
        return "space" if text else "nothing"
    return text if text[0].isalpha() else f"\N{DOTTED CIRCLE}{text}"


@cache
def ctc_tables(data):
    pairs = data / "asr/dev.tsv"
    references = column([pairs], "reference")
    real = error_measures(references, column([pairs], "hypothesis"))
    runs = [
        error_measures(references, Simulator(profile="ctc", seed=seed).simulate_lines(references))
        for seed in SEEDS
    ]
    imitated = pd.DataFrame([run[0] for run in runs])
    measures = (
        [name, f"{value:.1f}", f"{imitated[name].mean():.1f} ± {imitated[name].std():.1f}"]
        for name, value in real[0].items()
    )

    def confusions(kind):
        for (said, heard), count in real[kind].most_common(CONFUSIONS):
            mean = np.mean([run[kind][said, heard] for run in runs])
            yield [f"{shown(said)} → {shown(heard)}", count, f"{mean:.0f}"]

    both = (left + right for left, right in zip(confusions(1), confusions(2), strict=True))
    return {
        "ctc-imitation": markdown(["", "real", "imitated"], measures),
        "ctc-confusions": markdown(
            ["character", "real", "imitated", "word", "real", "imitated"], both
        ),
    }
