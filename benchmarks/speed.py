"""Throughput, threads, start-up and memory, through the command line and beside the peers."""

import os
import random
import statistics
import subprocess
import sys
import time
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from pages import column, markdown, unspaced

import shabdseema
from shabdseema.evaluation import evaluate
from shabdseema.training.language.corpus import read_corpus

OURS = [sys.executable, "-m", "shabdseema"]
SPACED = "`correct`, spaced recogniser output"
REPEATS = 3
RATE_SECONDS, RATE_ROUNDS, THREADS_SECONDS = 2, 3, 10
# A child's peak memory starts from its parent's, so a small process starts each command.
LAUNCHER = """
import os, sys
_, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss, file=sys.stderr)
sys.exit(status > 0)
"""


class Run(NamedTuple):
    cpu_seconds: float
    seconds: float
    megabytes: float


class Job(NamedTuple):
    command: tuple
    lines: tuple  # spaced, so that they can be cut and joined
    references: tuple
    keeps_spaces: bool = False
    peer: str | None = None

    def given(self, lines):
        return list(lines) if self.keeps_spaces else unspaced(lines)


def run_once(command, environment=None):
    began = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-S", "-c", LAUNCHER, *map(str, command)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        env=environment,
        check=True,
    )
    cpu_seconds, kilobytes = map(float, done.stderr.split()[-2:])
    return Run(cpu_seconds, time.perf_counter() - began, kilobytes / 1024)


def timed(convert, lines):
    """The result and its CPU seconds, with the model loaded."""
    convert(lines[:10])
    start = time.process_time()
    return convert(lines), time.process_time() - start


class Bench:
    """Writes inputs into `folder`, and times commands on them."""

    def __init__(self, folder):
        self.folder = folder
        self.files = 0
        self.start_up = cache(self._start_up)
        self.rough_rate = cache(self._rough_rate)

    def file(self, lines, suffix=".txt"):
        self.files += 1
        path = self.folder / f"{self.files}{suffix}"
        path.write_text("\n".join(lines) + "\n", "utf-8")
        return path

    def _start_up(self, job):
        command = [*job.command, self.file(job.given(job.lines[:1]))]
        return min(run_once(command) for _ in range(REPEATS))

    def less_start_up(self, job, path, *options):
        whole, start = run_once([*job.command, *options, path]), self.start_up(job)
        cpu_seconds, seconds = whole.cpu_seconds - start.cpu_seconds, whole.seconds - start.seconds
        return Run(cpu_seconds, seconds, whole.megabytes)

    def _rough_rate(self, job):
        """Characters a second, on an input grown until it takes long enough."""
        characters = 3e4
        while True:
            seconds = self.less_start_up(
                job, self.file(distinct_lines(job, characters))
            ).cpu_seconds
            if seconds >= 0.8:
                return characters / seconds
            characters *= 1.2 / max(seconds, 0.1)

    def work(self, job, seconds):
        """An input that takes about so long, and the number of its characters."""
        characters = seconds * self.rough_rate(job)
        return self.file(distinct_lines(job, characters)), characters

    def in_turns(self, runs, rounds):
        """The best time of each job, path and options. The machine drifts, so they take turns."""
        turns = [[self.less_start_up(*run) for run in runs] for _ in range(rounds)]
        return list(map(min, zip(*turns, strict=True)))


def distinct_lines(job, characters):
    """Lines that each join the start of one of the job's lines to the end of another."""
    rows = [line.split() for line in job.lines]
    heads = job.given(" ".join(row[: len(row) // 2 + 1]) + " " for row in rows)
    tails = job.given(" ".join(row[len(row) // 2 :]) for row in rows)
    lines, pairs = [], len(rows) ** 2
    for pair in random.Random(0).sample(range(pairs), min(int(characters) // 15, pairs)):
        lines.append(heads[pair // len(rows)] + tails[pair % len(rows)])
        characters -= len(lines[-1]) - lines[-1].count(" ")
        if characters <= 0:
            return lines
    sys.exit("the dev lines are too few to make so many distinct ones")


@cache
def our_jobs(data):
    dev = sorted(data.glob("dev/*.tsv"))
    said = tuple(column(dev, "reference"))
    asr = [tuple(column([data / "asr/dev.tsv"], name)) for name in ("hypothesis", "reference")]
    table = [data / "engines/dev/text.tsv"]
    rows = (data / "engines/dev/hindi-phones.txt").read_text("utf-8").splitlines()
    phones = dict(row.partition(" ")[::2] for row in rows)
    engine = tuple(map(phones.get, column(table, "id"))), tuple(column(table, "reference"))
    segment, correct = (*OURS, "segment"), (*OURS, "correct")
    fast = (*segment, "--method", "fast")
    return {
        "`segment --method fast`": Job(fast, said, said, peer="SentencePiece"),
        "`segment`, Devanagari": Job(segment, said, said, peer="symspellpy"),
        SPACED: Job(correct, *asr, True, "symspellpy"),
        "`correct`, a real phone engine": Job(correct, *engine, True, "symspellpy"),
    }


def peer_jobs(bench, data):
    corpus, held_out = read_corpus((path, 1.0) for path in sorted(data.glob("train*/*")))
    counted = zip(corpus.forms, np.bincount((corpus + held_out).tokens).tolist(), strict=True)
    counts = bench.file([f"{form} {count}" for form, count in counted if form and count > 1])
    said = our_jobs(data)["`segment`, Devanagari"].lines

    def job(name):
        return Job((sys.executable, Path(__file__).with_name("peers.py"), name, counts), said, said)

    ways = [job("sentencepiece-lines"), job("sentencepiece-batches")]
    return {"SentencePiece": max(ways, key=bench.rough_rate), "symspellpy": job("symspellpy")}


def throughput(bench, data):
    jobs, rows = peer_jobs(bench, data) | our_jobs(data), []
    paths, sizes = zip(*(bench.work(job, RATE_SECONDS) for job in jobs.values()), strict=True)
    runs = bench.in_turns(list(zip(jobs.values(), paths, strict=True)), RATE_ROUNDS)
    rates = {
        name: size / run.cpu_seconds for name, size, run in zip(jobs, sizes, runs, strict=True)
    }
    for (name, job), run in zip(jobs.items(), runs, strict=True):
        found = subprocess.check_output([*job.command, bench.file(job.given(job.lines))], text=True)
        scores = evaluate(job.references, found.splitlines())
        accuracy = f"WER {scores.wer:.1f}" if "correct" in job.command else f"F1 {scores.f1:.2f}"
        ratio = f"{rates[name] / rates[job.peer]:.1f}× {job.peer}" if job.peer else ""
        rows.append([name, accuracy, f"{rates[name] / 1e3:,.0f}", ratio, f"{run.megabytes:.0f}"])
    return markdown(["job", "accuracy", "k characters/s", "against", "peak MB"], rows)


def threads(bench, data):
    rows = []
    for name, job in our_jobs(data).items():
        path, _ = bench.work(job, THREADS_SECONDS)
        one, two = (bench.less_start_up(job, path, "--jobs", count).seconds for count in (1, 2))
        rows.append([name, f"{one / two:.1f}×"])
    for engine in ("letters", "phones", "subwords"):
        path, job = data / f"engines/dev/hindi-{engine}.npz", our_jobs(data)[SPACED]
        copies = [path] * round(THREADS_SECONDS / bench.less_start_up(job, path).cpu_seconds)
        one, two = (bench.less_start_up(job, *copies, "--jobs", count).seconds for count in (1, 2))
        rows.append([f"`correct`, posteriors of {engine}", f"{one / two:.1f}×"])
    return markdown(["job", "speed-up with `--jobs 2`"], rows)


def long_line(bench, data):
    job, rows = our_jobs(data)["`segment`, Devanagari"], []
    for millions in (1, 9):
        cost = bench.less_start_up(job, bench.file(["".join(distinct_lines(job, millions * 1e6))]))
        rows.append(
            [f"{millions} M characters", f"{cost.cpu_seconds:.1f}", f"{cost.megabytes:.0f}"]
        )
    return markdown(["`segment`, one line of", "CPU seconds", "peak MB"], rows)


def latency(bench, data):
    rows = []
    for name in ("`segment`, Devanagari", SPACED):
        job = our_jobs(data)[name]
        verb, lines = job.command[-1], job.given(job.lines[:300])
        path = bench.file(lines[:1])
        first = run_once([*job.command, path], os.environ | {"NUMBA_CACHE_DIR": f"{path}.cache"})
        later, times = bench.start_up(job), []
        for line in lines:
            began = time.process_time()
            getattr(shabdseema, verb)(line)
            times.append(1e3 * (time.process_time() - began))
        shell = [
            f"{first.cpu_seconds:.0f} s",
            f"{later.cpu_seconds:.2f} s",
            f"{later.megabytes:.0f}",
        ]
        rows.append([f"`{verb}`", *shell, f"{statistics.median(times):.1f} ms"])
    header = ["one sentence", "first run", "later runs", "peak MB", "from Python, median"]
    return markdown(header, rows)
