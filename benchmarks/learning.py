"""What `train` gains on the shipped model, and what it costs."""

import shutil

import sets
import speed
from pages import column, markdown
from sets import label, pairs, texts, wer_after

from shabdseema.evaluation import normalise

WEAK = "weak-phones.txt"


def table(bench, data):
    vakyansh, (said, heard) = pairs(data, sets.VAKYANSH), pairs(data, WEAK)
    tested = set(map(normalise, vakyansh.said))
    text = [
        it for it in column([data / "asr/train.tsv"], "reference") if normalise(it) not in tested
    ]
    known = map("\t".join, zip(said[::2], texts(heard[::2]), strict=True))
    tsv = bench.file(["reference\thypothesis", *known], ".tsv")
    unlabelled, others = bench.file(texts(heard[::2])), (said[1::2], heard[1::2])
    runs = [
        (
            f"`--adapt`, {len(text):,} sentences",
            [bench.file(text), "--adapt"],
            sets.VAKYANSH,
            vakyansh,
        ),
        (f"`--unlabelled`, {len(said[::2])} lines", ["--unlabelled", unlabelled], WEAK, others),
        (f"`--pairs`, {len(said[::2])} lines", ["--pairs", tsv], WEAK, others),
    ]
    rows = []
    for number, (how, arguments, name, trial) in enumerate(runs):
        model = bench.folder / f"model-{number}"
        cost = speed.run_once([*speed.OURS, "train", *arguments, "-o", model])
        wers = (f"{wer_after(*trial, model=each):.1f}" for each in (None, model))
        size = sum(path.stat().st_size for path in model.iterdir()) / 1e6
        rows.append([how, label(name), *wers, f"{cost.cpu_seconds:.0f}", f"{size:.0f}"])
        shutil.rmtree(model)
    header = ["training", "recogniser", "WER, shipped", "trained", "CPU seconds", "MB on disk"]
    return markdown(header, rows)
