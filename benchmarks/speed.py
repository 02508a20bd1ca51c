"""Throughput, scaling, start-up and memory, through the command line and beside the peers."""

import os
import random
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from pages import markdown, unspaced
from peers import PEERS

import shabdseema
from shabdseema.evaluation import evaluate
from shabdseema.training.corpus import read_corpus

OURS = [str(Path(sys.executable).with_name("shabdseema"))]
REPEATS = 3
# A child's peak memory starts from its parent's, so a small process starts each command.
LAUNCHER = """
import os, sys
_, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
print(usage.ru_maxrss, file=sys.stderr)
sys.exit(status > 0)
"""
SENTENCE = "मौसमविभागकेअनुसारअगलेदोदिनोंमेंतापमानगिरसकताहै"


class Run(NamedTuple):
    seconds: float
    megabytes: float


def run_once(command, environment=None):
    began = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-S", "-c", LAUNCHER, *map(str, command)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        env=environment,
        check=True,
    )
    return Run(time.perf_counter() - began, int(done.stderr.split()[-1]) / 1024)


def run(command):
    return min(run_once(command) for _ in range(REPEATS))


class Bench:
    """Writes inputs into `folder`, and times commands on them."""

    def __init__(self, folder):
        self.folder = folder
        self.files = 0

    def file(self, lines):
        self.files += 1
        path = self.folder / f"{self.files}.txt"
        path.write_text("".join(line + "\n" for line in lines), "utf-8")
        return path

    def less_start_up(self, command, lines):
        start_up = run([*command, self.file([lines[0][:100]])])
        whole = run([*command, self.file(lines)])
        return Run(whole.seconds - start_up.seconds, whole.megabytes)


def distinct_lines(sentences, characters):
    """Unspaced lines, each the start of one sentence and the end of another."""
    choose, lines = random.Random(0).choice, {}
    while characters > 0:
        first, second = choose(sentences).split(), choose(sentences).split()
        line = "".join(first[: len(first) // 2 + 1] + second[len(second) // 2 :])
        characters -= len(line) * (line not in lines)
        lines[line] = None
    return list(lines)


def word_counts(data):
    """The counts of the text that our model is trained on."""
    corpus, held_out = read_corpus((path, 1.0) for path in sorted(data.glob("train/*")))
    counts = np.bincount((corpus + held_out).tokens)
    return [f"{form} {count}" for form, count in zip(corpus.forms, counts, strict=True) if form]


def throughput(bench, data, dev):
    counts = bench.file(word_counts(data))
    peer = {
        name: [sys.executable, Path(__file__).with_name("peers.py"), name, counts] for name in PEERS
    }
    jobs = {  # the command, its input, how much of it, and the peer that its rate is held against
        "SentencePiece unigram": (peer["sentencepiece"], "reference", 1.5e7, None),
        "symspellpy": (peer["symspellpy"], "reference", 6e4, None),
        "`segment --method fast`": (
            [*OURS, "segment", "--method", "fast"],
            "reference",
            1.5e7,
            "SentencePiece unigram",
        ),
        "`segment`": ([*OURS, "segment"], "reference", 3e6, "symspellpy"),
        "`segment`, IPA": ([*OURS, "segment"], "ipa00", 3e6, None),
        "`correct`, IPA with 25% errors": ([*OURS, "correct"], "ipa25", 3e5, "symspellpy"),
    }
    rates, rows = {}, []
    for name, (command, column, characters, rival) in jobs.items():
        lines = distinct_lines(dev[column], characters)
        cost = bench.less_start_up(command, lines)
        rates[name] = sum(map(len, lines)) / cost.seconds
        found = subprocess.check_output([*command, bench.file(unspaced(dev[column]))], text=True)
        if "correct" in command:
            score = f"WER {evaluate(dev['reference'], found.splitlines()).wer:.1f}"
        else:
            score = f"F1 {evaluate(dev[column], found.splitlines()).f1:.2f}"
        ratio = f"{rates[name] / rates[rival]:.1f}× {rival.split()[0]}" if rival else ""
        rows.append([name, score, f"{rates[name] / 1e3:,.0f}", ratio, f"{cost.megabytes:.0f}"])
    return markdown(["", "accuracy", "k characters/s", "against", "peak MB"], rows)


def scaling(bench, dev):
    rows = []
    for shape, arrange in (("many lines", list), ("one line", lambda lines: ["".join(lines)])):
        small, large = (arrange(distinct_lines(dev["reference"], size)) for size in (9.9e5, 9.9e6))
        one, ten = (bench.less_start_up([*OURS, "segment"], lines) for lines in (small, large))
        two = [
            bench.less_start_up([*OURS, "segment", "--jobs", "2"], each) for each in (small, large)
        ]
        speed_ups = (
            f"{alone.seconds / both.seconds:.2f}×"
            for alone, both in zip((one, ten), two, strict=True)
        )
        memory = f"{one.megabytes:.0f}, {ten.megabytes:.0f}"
        rows.append([shape, *speed_ups, f"{ten.seconds / one.seconds:.1f}×", memory])
    header = [
        "`segment`",
        "`--jobs 2`, 1 M characters",
        "10 M",
        "time, 10 M against 1 M",
        "peak MB at each",
    ]
    return markdown(header, rows)


def latency(bench, dev):
    rows = []
    for verb, line in (("segment", SENTENCE), ("correct", unspaced(dev["ipa25"])[0])):
        command = [*OURS, verb, bench.file([line])]
        cold = run_once(command, os.environ | {"NUMBA_CACHE_DIR": str(bench.folder / verb)})
        warm = run(command)
        call, times = getattr(shabdseema, verb), []
        for sentence in unspaced(dev["reference" if verb == "segment" else "ipa25"]):
            began = time.perf_counter()
            call(sentence)
            times.append(time.perf_counter() - began)
        shell = f"{warm.seconds:.2f} s, {warm.megabytes:.0f} MB"
        rows.append(
            [
                f"`{verb}`",
                f"{cold.seconds:.0f} s",
                shell,
                f"{1e3 * statistics.median(times):.2f} ms",
            ]
        )
    return markdown(
        ["one sentence", "first run", "from the shell, warm", "from Python, median"], rows
    )
