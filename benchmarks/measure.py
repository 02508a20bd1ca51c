"""Measure accuracy, speed and memory, beside the peers, and rewrite docs/measurements.md.

Needs the `bench` extra, Linux, and a machine with nothing else to do.
"""

import argparse
import tempfile
from pathlib import Path

import accuracy
import cleanup
import roman
import simulation
import speed
import written_numbers
from pages import DOCS, column, fill


def main(data, only):
    names = ["reference", *(f"ipa{level:02}" for level in (0, 10, 25, 40, 50))]
    dev = {name: column(sorted(data.glob("dev/*.tsv")), name) for name in names}
    names = ("reference", "hypothesis", "hypothesis_with_lm")
    asr = {name: column([data / "asr/dev.tsv"], name) for name in names}
    with tempfile.TemporaryDirectory() as folder:
        bench = speed.Bench(Path(folder))
        tables = {
            "clean": lambda: accuracy.clean(dev),
            "noisy": lambda: accuracy.noisy(dev),
            "recogniser": lambda: accuracy.recogniser(data, dev, asr),
            "engines": lambda: accuracy.engines(data),
            "learning": lambda: accuracy.learning(data, Path(folder) / "learning"),
            "reliability": lambda: accuracy.reliability(data, dev, asr),
            "shortcuts": lambda: accuracy.shortcuts(dev),
            "lost-letters": lambda: cleanup.lost_letters(data),
            "languages": lambda: cleanup.languages(data),
            "numbers": lambda: written_numbers.table(data),
            "roman": lambda: roman.table(data),
            "phones-imitation": lambda: simulation.phones(data),
            "ctc-imitation": lambda: simulation.ctc_tables(data)["ctc-imitation"],
            "ctc-confusions": lambda: simulation.ctc_tables(data)["ctc-confusions"],
            "simulator-speed": lambda: simulation.speed(data),
            "throughput": lambda: speed.throughput(bench, data),
            "threads": lambda: speed.threads(bench, data),
            "long-line": lambda: speed.long_line(bench, data),
            "latency": lambda: speed.latency(bench, data),
        }
        for name in only or tables:
            table = tables[name]()
            print(f"{name}\n\n{table}\n", flush=True)
            fill(DOCS / "measurements.md", {name: table})


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds train, dev and asr")
    parser.add_argument("tables", nargs="*", help="the tables to measure; all by default")
    arguments = parser.parse_args()
    main(arguments.data, arguments.tables)
