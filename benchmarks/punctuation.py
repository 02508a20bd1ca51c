"""Punctuation's F1 on the development text."""

import re
from collections import Counter

from pages import markdown
from speed import timed

from shabdseema import Segmenter

LINES = 8
WORD = re.compile(r"(\d+(?:[.,:/]\d+)*|[\w\u0900-\u0963\u200c\u200d]+)")
KINDS = {"sentence ends": "।?!", "commas": ",", "questions": "?"}


def f1_scores(path, model=None):
    """On eight lines joined and stripped of their marks. The last word is left out."""
    lines = path.read_text("utf-8").splitlines()
    passages = [WORD.split(" ".join(lines[at : at + LINES])) for at in range(0, len(lines), LINES)]
    segmenter, counts = (
        Segmenter(model=model, punctuate=True, caution=1, keep_loops=True),
        Counter(),
    )
    results = segmenter.correct_many(" ".join(pieces[1::2]) for pieces in passages)
    for pieces, result in zip(passages, results, strict=True):
        found, end = {word.end: word.after for word in result.words}, -1
        for word, gap in zip(pieces[1:-2:2], pieces[2:-1:2], strict=True):
            end += len(word) + 1
            for kind, marks in KINDS.items():
                counts[
                    kind, *(any(it in own for it in marks) for own in (gap, found.get(end, "")))
                ] += 1
    return {
        kind: 200
        * counts[kind, True, True]
        / (2 * counts[kind, True, True] + counts[kind, True, False] + counts[kind, False, True])
        for kind in KINDS
    }


def table(data):
    rows = []
    for path in sorted(data.glob("dev/*.txt")):
        lines = [" ".join(WORD.findall(it)) for it in path.read_text("utf-8").splitlines()]
        plain, marked = (
            timed(Segmenter(punctuate=it).correct_lines, lines)[1] for it in (False, True)
        )
        scores = (f"{score:.1f}" for score in f1_scores(path).values())
        rows.append([path.stem, *scores, f"{marked / plain:.1f}×"])
    return markdown(["F1", *KINDS, "time against `correct`"], rows)
