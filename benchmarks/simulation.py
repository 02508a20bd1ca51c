"""The tables on the simulator: how close its imitations are, and how fast it is."""

import gzip
import time
import warnings
from multiprocessing import get_context

import numpy as np
from pages import column, markdown
from rapidfuzz.distance import Levenshtein
from sets import VAKYANSH, pairs

from shabdseema import NotationWarning, Segmenter, formats
from shabdseema.evaluation import evaluate
from shabdseema.hindi.alphabets import PHONEMES
from shabdseema.simulation import Simulator
from shabdseema.simulation.engine import GAP
from shabdseema.simulation.said import rows_of

SEEDS = range(5)
TIMED_WORDS = 1_000_000


def phones(data):
    references = column([data / "engines/dev/text.tsv"], "reference")
    outputs = {
        "the real engine": [
            line.text for line in formats.read(data / "engines/dev/hindi-phones.txt")
        ]
    }
    for profile, level in (("phones", 1), ("phonetic", 0.2)):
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
    return markdown(["engine", "phone errors (%)", "in 8 lines of 10", "WER after `correct`"], rows)


def unspaced_phonemes(lines, notation):
    rows = rows_of(lines, [notation] * len(lines), PHONEMES)
    return [PHONEMES.folded(row).replace(bytes([GAP]), b"") for row in rows]


def speed(data):
    settings, times = (("to", "ipa"), ("profile", "ctc"), ("profile", "phones")), []
    for option, value in settings:
        # In a new process, no word's pronunciation is remembered from the last run.
        with get_context("spawn").Pool(1) as pool:
            times.append(pool.apply(seconds_to_simulate, (data, {option: value})))
    header = ["a million words", *(f"`--{option} {value}`" for option, value in settings)]
    return markdown(header, [["CPU seconds", *(f"{it:.1f}" for it in times)]])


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
    scores = evaluate(references, outputs)
    line_rates = [evaluate([a], [b]).cer for a, b in zip(references, outputs, strict=True)]
    return {
        "CER": scores.cer,
        "WER": scores.wer,
        "lines with no error": 100 * np.mean(np.equal(line_rates, 0)),
        "a line's CER, 99th percentile": np.percentile(line_rates, 99),
        "boundary recall": scores.located,
        "boundary precision": scores.correct,
    }


def ctc(data):
    references, heard = pairs(data, VAKYANSH)
    real = error_measures(references, heard)
    simulators = (Simulator(profile="ctc", seed=seed) for seed in SEEDS)
    runs = [error_measures(references, each.simulate_lines(references)) for each in simulators]
    rows = (
        [name, f"{value:.1f}", f"{np.mean([run[name] for run in runs]):.1f}"]
        for name, value in real.items()
    )
    return markdown(["per cent", "real", "imitated"], rows)
