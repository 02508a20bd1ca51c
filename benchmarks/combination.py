"""The table on combining recognisers: python benchmarks/combination.py DATA [--model FOLDER]"""

import argparse
from pathlib import Path

import numpy as np
from pages import DOCS, column, fill, markdown
from rapidfuzz.distance import Levenshtein

from shabdseema import Segmenter, formats
from shabdseema.evaluation import evaluate, normalise

TEAMS = (
    ("hindi-letters.npz", "hindi-phones.npz"),
    ("hindi-letters.npz", "hindi-phones.npz", "hindi-subwords.npz"),
    ("hindi-letters.npz", "weak-phones.txt"),
    ("hindi-letters.npz", "foreign-phones.txt"),
)


def calibration_error(references, results):
    """The mean gap, in points, between confidence and accuracy in ten bands of confidence."""
    gaps, count = np.zeros(10), 0
    for reference, result in zip(references, results, strict=True):
        words = [
            (it, word.confidence) for word in result.words for it in normalise(word.text).split()
        ]
        right = np.ones(len(words))
        for kind, _, at in Levenshtein.editops(
            normalise(reference).split(), [it for it, _ in words]
        ):
            right[at : at + (kind != "delete")] = 0
        for (_, confidence), is_right in zip(words, right, strict=True):
            gaps[min(int(10 * confidence), 9)] += confidence - is_right
        count += len(words)
    return 100 * np.abs(gaps).sum() / count


def row(name, references, outputs, segmenter):
    alone = (evaluate(references, segmenter.correct_lines(each)).wer for each in outputs)
    results = segmenter.combine_many(zip(*outputs, strict=True))
    together = evaluate(references, [result.text for result in results]).wer
    error = calibration_error(references, results)
    return [name, ", ".join(f"{wer:.1f}" for wer in alone), f"{together:.1f}", f"{error:.1f}"]


def combination(data, segmenter):
    telephone, engines = [data / "recordings/telephone.tsv"], data / "engines/dev"
    outputs = [column(telephone, name) for name in ("whisper", "google")]
    rows = [row("telephone: Whisper, Google", column(telephone, "reference"), outputs, segmenter)]
    said = {it.id: it.text for it in formats.read(engines / "text.tsv", column="reference")}
    for team in TEAMS:
        by_id = [{each.id: each for each in formats.read(engines / name)} for name in team]
        outputs = [[own.get(each, "") for each in said] for own in by_id]
        rows.append(
            row(", ".join(f"`{it}`" for it in team), list(said.values()), outputs, segmenter)
        )
    return markdown(
        ["recognisers", "WER of each, corrected", "combined", "calibration error"], rows
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--model", type=Path)
    given = parser.parse_args()
    table = combination(given.data, Segmenter(model=given.model))
    print(table)
    fill(DOCS / "measurements.md", {"combination": table})
