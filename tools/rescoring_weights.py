"""Print the weights for `pipeline/last_pass.py`, fitted on which rivals are the better readings.

python tools/rescoring_weights.py DATA --model FOLDER [--rescore MODEL]

It uses the training pairs that the reranker was not fitted on, and some references as right text.
The model's language model should not have seen those sentences.
"""

import argparse
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from shabdseema.arrays import Doubles
from shabdseema.decoder.lattice import line_numbers
from shabdseema.decoder.second_pass import best_path
from shabdseema.formats.records import ReadOptions
from shabdseema.pipeline.last_pass import BY_LATTICE, BY_RISK, compare_rivals, edge_texts
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.stages import rerank
from shabdseema.pipeline.task import Task
from shabdseema.training.batches import scored_batches
from shabdseema.training.engines.pairs import (
    Recogniser,
    hindi_words,
    read_pairs,
    read_references,
    spelling_key,
)
from shabdseema.training.logistic import fit_logistic
from shabdseema.training.search.recipe import calibrating


def word_errors(said: str, words: Sequence[str]) -> int:
    keys = (list(map(spelling_key, hindi_words(text))) for text in (said, " ".join(words)))
    return Levenshtein.distance(*keys)


def examples(recogniser: Recogniser, task: Task) -> Iterator[tuple[Doubles, bool]]:
    """For each error that a rival adds or mends: its extra cost and terms, and whether it adds."""
    for scored in scored_batches(recogniser, task):
        batch = scored.batch
        graph = rerank(scored.search(), batch, scored.gaps, task).graph
        best, trust = best_path(graph), BY_RISK if batch.profile.reranker else BY_LATTICE
        words, lines = [*map(edge_texts(graph, batch), best)], line_numbers(graph.edges[best])
        compared = compare_rivals(graph, batch, task, trust.most_extra_cost)
        for rival, (first, stop, text), terms in {it[1]: it for it in compared[::-1]}.values():
            said = scored.recogniser.references[lines[first]]
            start, end = lines.searchsorted([lines[first], lines[first] + 1])
            changed = [*words[start:first], text, *words[stop:end]]
            added = word_errors(said, changed) - word_errors(said, words[start:end])
            yield from [(np.r_[rival.extra_cost, terms], added > 0)] * abs(added)


def fitted(recognisers: Sequence[Recogniser], task: Task) -> tuple[float, ...]:
    rows, are_worse = zip(*(it for each in recognisers for it in examples(each, task)), strict=True)
    of_cost, *weights = fit_logistic(np.array(rows), np.array(are_worse))
    return tuple(round(weight / of_cost, 2) for weight in weights)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--rescore", default="FacebookAI/xlm-roberta-base")
    parser.add_argument("--model", type=Path)
    given = parser.parse_args()
    resources = Resources(Options(model=given.model, rescore=given.rescore))
    references = read_references(given.data / "engines/train/text.tsv", None)
    whisper, vakyansh, phones = (
        next(read_pairs(given.data / name, references, "auto", ReadOptions()))
        for name in ("asr/whisper-train.tsv", "asr/train.tsv", "engines/train/hindi-phones.txt")
    )
    task, spaced = (
        Task(resources, True, False),
        [calibrating(it, True) for it in (whisper, vakyansh)],
    )
    said = [line for each in spaced for line in each.references[::3]]
    print(
        "BY_RISK", fitted([*spaced, Recogniser.of_texts("right", said, said, "devanagari")], task)
    )
    print("BY_LATTICE", fitted([phones.where(range(0, len(phones), 2))], task))


if __name__ == "__main__":
    main()
