"""Measure accuracy, speed and memory, and rewrite docs/measurements.md and the README's table.

Needs the `bench` extra and Linux. `rescoring` also needs the `neural` extra, and `threads` a
machine with nothing else to do.
"""

import argparse
import tempfile
from functools import partial
from pathlib import Path

import accuracy
import cleanup
import combination
import learning
import live
import punctuation
import real_output
import roman
import simulation
import speed
import written_numbers
from pages import DOCS, fill


def tables(bench):
    return {
        "headline": real_output.headline,
        "transcripts": real_output.transcripts,
        "caution": real_output.caution,
        "engines": real_output.engines,
        "reliability": real_output.reliability,
        "combination": combination.table,
        "punctuation": punctuation.table,
        "glossary": live.glossary,
        "glossary-time": live.glossary_time,
        "streaming": live.streaming,
        "long-stream": live.long_stream,
        "numbers": written_numbers.table,
        "roman": roman.table,
        "lost-letters": cleanup.lost_letters,
        "languages": cleanup.languages,
        "clean": accuracy.clean,
        "noisy": accuracy.noisy,
        "shortcuts": accuracy.shortcuts,
        "phones-imitation": simulation.phones,
        "ctc-imitation": simulation.ctc,
        "simulator-speed": simulation.speed,
        "learning": partial(learning.table, bench),
        "throughput": partial(speed.throughput, bench),
        "threads": partial(speed.threads, bench),
        "long-line": partial(speed.long_line, bench),
        "latency": partial(speed.latency, bench),
        "rescoring": real_output.rescoring,
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds train, dev and asr")
    parser.add_argument("tables", nargs="*", help="the tables to measure; all by default")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        known = tables(speed.Bench(Path(folder)))
        if not known.keys() >= set(given.tables):
            parser.error(f"the tables are {', '.join(known)}")
        for name in given.tables or known:
            table = known[name](given.data)
            print(f"{name}\n\n{table}\n", flush=True)
            page = DOCS.parent / "README.md" if name == "headline" else DOCS / "measurements.md"
            fill(page, {name: table})


if __name__ == "__main__":
    main()
