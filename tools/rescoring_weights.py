"""Print the WER at each weight of a pretrained model's score, for `pipeline/last_pass.py`.

python tools/rescoring_weights.py DATA [--rescore MODEL] [--model FOLDER]

It uses the training pairs that the reranker was not fitted on.
"""

import argparse
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from shabdseema.evaluation import normalise
from shabdseema.formats.records import ReadOptions
from shabdseema.pipeline.last_pass import BY_LATTICE, BY_RISK, neural_costs, weighed
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.search import best_words
from shabdseema.pipeline.stages import rerank
from shabdseema.pipeline.task import Task
from shabdseema.training.batches import scored_batches
from shabdseema.training.engines.pairs import Recogniser, read_pairs, read_references
from shabdseema.training.search.recipe import calibrating

SCALES = (0, 0.5, 0.75, 1, 1.33, 2)
PAIRS = ("asr/whisper-train.tsv", "asr/train.tsv", "engines/train/hindi-phones.txt")


def error_rates(recogniser: Recogniser, task: Task) -> list[float]:
    """For each of SCALES times the weight that is in the source."""
    errors = np.zeros(len(SCALES))
    for scored in scored_batches(recogniser, task):
        batch, trust = scored.batch, BY_RISK if scored.batch.profile.reranker else BY_LATTICE
        searched = rerank(scored.search(), batch, scored.gaps, task)
        column = neural_costs(searched.graph, batch, task, trust.most_extra_cost)
        for at, scale in enumerate(SCALES):
            path, _ = best_words(weighed(searched, column, scale * trust.weight, batch), task)
            for pair in zip(scored.recogniser.references, scored.texts(path), strict=True):
                errors[at] += Levenshtein.distance(*(normalise(text).split() for text in pair))
    return list(100 * errors / sum(len(line.split()) for line in recogniser.references))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--rescore", default="FacebookAI/xlm-roberta-base")
    parser.add_argument("--model", type=Path)
    given = parser.parse_args()
    resources = Resources(Options(model=given.model, rescore=given.rescore))
    references = read_references(given.data / "engines/train/text.tsv", None)
    print("times the weight:", *SCALES)
    for name in PAIRS:
        recogniser = next(read_pairs(given.data / name, references, "auto", ReadOptions()))
        rates = error_rates(calibrating(recogniser, True), Task(resources, True, False))
        print(name, *(f"{rate:.2f}" for rate in rates), flush=True)


if __name__ == "__main__":
    main()
