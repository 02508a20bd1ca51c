"""Measure again for docs/paper-results.md.

    python benchmarks/paper_results.py DATA

DATA holds dev/*.tsv. The plots go to docs/images, and each table replaces what
stands between its `<!-- name -->` and the next `<!-- end -->`. Needs the `plot` extra.
"""

import os
import sys
from pathlib import Path

import numpy as np
from pages import DOCS, column, fill, markdown, unspaced

from shabdseema import Segmenter
from shabdseema.clues import LEXICAL_CLUES, Verifier
from shabdseema.evaluation import evaluate, experiment
from shabdseema.evaluation.experiments.paper import PAPER_CLASSES, PAPER_LEXICAL_CLUES
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS
from shabdseema.text.reading import read


def by_level(heading, table, rows):
    """`rows` maps each label to its cells, one for each level."""
    levels = [f"{level:.0%}" for level in table["level"].unique()]
    return markdown([heading, *levels], ([label, *cells] for label, cells in rows.items()))


def grouped(heading, table, key, template):
    groups = table.groupby(key, sort=False)
    cells = {name: map(template.format, rows.itertuples()) for name, rows in groups}
    return by_level(heading, table, cells)


def class_rows(classes):
    for name, (label, *paper) in PAPER_CLASSES.items():
        rows = classes[classes["class"] == name]
        ours = rows[["located", "correct"]].to_numpy().ravel()
        cells = [f"{own:.1f} ({theirs})" for own, theirs in zip(ours, paper, strict=True)]
        yield [label, rows["clues"].iloc[0], *cells]


def clue_error_table(results, dev):
    errors = results.clue_errors
    clues = results.error_levels.query("method == 'clues'")
    other = [clue_correctness(dev, level) for level in errors["level"]]
    rows = {
        "predicted, Σf(1−p)^L": errors["predicted"],
        "true, pattern as said": errors["true_intact"],
        "true, pattern made by errors": errors["true_new"],
        "false, pattern as said": errors["false_intact"],
        "false, pattern made by errors": errors["false_new"],
        "precision (%)": clues["correct"],
        "precision (%), with another simulator's errors": other,
    }
    cells = {label: [f"{value:.1f}" for value in values] for label, values in rows.items()}
    return by_level("hypotheses for 100 true boundaries", errors, cells)


def clue_correctness(dev, level):
    spaced = column(dev, f"ipa{100 * level:02.0f}")
    segmenter = Segmenter(method="clues", notation="ipa")
    return evaluate(spaced, segmenter.segment_lines(s.replace(" ", "") for s in spaced)).correct


def letters_table(dev):
    """The clues and LC1 to LC4 on Devanagari, which the paper did not try."""
    references = column(dev, "reference")
    row = []
    for verify in (False, True):
        segmenter = Segmenter(method="clues", notation="devanagari", verify=verify)
        scores = evaluate(references, segmenter.segment_lines(unspaced(references)))
        row += [f"{scores.located:.1f}", f"{scores.correct:.1f}"]
    symbols, verifier = read("\n".join(references), "devanagari"), Verifier.shipped(LETTERS)
    is_letter = symbols.codes >= FIRST_NATIVE
    gaps = np.flatnonzero(symbols.spaced & is_letter & np.roll(is_letter, 1)).astype(np.int32)
    row += [f"{100 * verifier.passes(symbols.codes, gaps, n).mean():.1f}" for n in LEXICAL_CLUES]
    header = ["recall", "precision", "recall, verified", "precision, verified"]
    return markdown(header + [f"pass LC{number}" for number in LEXICAL_CLUES], [row])


def paper_tables(results, dev):
    lexical = zip(results.lexical_clues.itertuples(), PAPER_LEXICAL_CLUES, strict=True)
    commonest = results.pattern_clues.head(10).itertuples()
    levels = results.error_levels
    return {
        "lexical-clues": markdown(
            ["clue", "rule", "ours", "paper"],
            ([row.clue, row.rule, f"{row.correctness:.3f}", f"{own:.2f}"] for row, own in lexical),
        ),
        "pattern-clues": markdown(
            ["clue", "frequency", "correctness"],
            ([row.clue, f"{row.frequency:.3f}", f"{row.correctness:.2f}"] for row in commonest),
        ),
        "classes": markdown(
            ["class", "clues", "located", "correct", "located, verified", "correct, verified"],
            class_rows(results.classes),
        ),
        "letters": letters_table(dev),
        "levels": grouped(
            "recall / precision", levels, "method", "{0.located:.1f} / {0.correct:.1f}"
        ),
        "clue-errors": clue_error_table(results, dev),
        "lengths": grouped("words in a subsentence", levels, "method", "{0.mean_words:.1f}"),
        "evidence": grouped("F1", results.evidence, "sources", "{0.f1:.2f}"),
        "search": grouped("cut at", results.search, "cut_at", "{0.steps:.1f} ({0.saved:.0f}%)"),
        "search-scorer": grouped(
            "steps", results.evidence.query("sources == 'lexicon'"), "sources", "{0.steps:.1f}"
        ).replace("lexicon", "nowhere, and no gap closed"),
        "search-f1": grouped("F1, cut at", results.search, "cut_at", "{0.f1:.2f}"),
    }


def main(data):
    dev = sorted(data.glob("dev/*.tsv"))
    results = experiment(column(dev, "reference"), jobs=os.cpu_count() or 1)
    fill(DOCS / "paper-results.md", paper_tables(results, dev))
    (DOCS / "images").mkdir(exist_ok=True)
    for name, figure in results.figures().items():
        figure.savefig(DOCS / "images" / f"paper-{name}.png", dpi=100)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
