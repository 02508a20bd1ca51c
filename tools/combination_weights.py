"""Print the weights for `pipeline/combining.py`, fitted on the engines' training clips.

python tools/combination_weights.py DATA --model FOLDER

The model's language model should not have seen the training sentences.
"""

import argparse
import random
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from shabdseema import Utterance, Word, formats
from shabdseema.arrays import Doubles
from shabdseema.cleanup.word_costs import WordCosts
from shabdseema.combination.alignment import align
from shabdseema.combination.ballot import Ballot, Placed
from shabdseema.combination.trust import learn_trust
from shabdseema.combination.voices import Voice
from shabdseema.decoder.second_pass import Graph, best_path, edge_posteriors, rescore
from shabdseema.evaluation import normalise
from shabdseema.pipeline import combining
from shabdseema.pipeline.batching import words_of
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.task import Task
from shabdseema.training.logistic import fit_logistic

TEAMS = (
    ("letters.npz", "phones.npz"),
    ("phones.npz", "subwords.npz"),
    ("letters.npz", "phones.npz", "subwords.npz"),
    ("phones.txt", "subwords.txt"),
    ("letters.npz", "subwords.txt"),
    ("subwords.npz", "phones.txt"),
    ("subwords.txt", "fluent with gaps"),
    ("letters.txt", "fluent"),
)
STEPS, STEP_SIZE, ERROR_COST = 80, 0.2, 3.0
SURPLUS = 0.2
"""How often a wrong word is one too many. More would favour dropping the doubtful ones."""


@dataclass(frozen=True)
class Example:
    ballot: Ballot
    is_right: Doubles
    graph: Graph  # priced by the language model alone

    def posteriors(self, costs: Doubles) -> Doubles:
        arcs = self.graph.arcs.copy()
        arcs["cost"] = combining.FLATTENING * arcs["cost"] + costs[arcs["edge"]]
        return edge_posteriors(self.graph._replace(arcs=arcs))


def read_voices(folder: Path, task: Task) -> tuple[dict[str, list[Voice]], list[Voice]]:
    """A cloud recogniser is imitated by corrected text, from which stretches may be missing."""

    def voices(utterances: list[Utterance]) -> list[Voice]:
        return [Voice.of(each.line.words, each.runners_up) for each in words_of(utterances, task)]

    def with_gaps(voice: Voice) -> Utterance:
        kept, is_lost = [], False
        for word in voice.words:
            is_lost = generator.random() < (0.75 if is_lost else 0.05) + (1 - word.confidence) / 5
            kept += [] if is_lost else [word.text]
        return Utterance(" ".join(kept))

    ids = [each.id for each in formats.read(folder / "hindi-subwords.txt")]
    outputs, generator = {}, random.Random(1)
    for name in {name for team in TEAMS for name in team if "." in name}:
        by_id = {each.id: each for each in formats.read(folder / f"hindi-{name}")}
        outputs[name] = voices([by_id[each] for each in ids])
    outputs["fluent with gaps"] = voices(list(map(with_gaps, outputs["phones.npz"])))
    texts = (" ".join(word.text for word in each.words) for each in outputs["subwords.npz"])
    outputs["fluent"] = voices(list(map(Utterance, texts)))
    said = {it.id: it.text for it in formats.read(folder / "text.tsv", column="reference")}
    words = ([Word(it, 0, 0, 1, True) for it in normalise(said[each]).split()] for each in ids)
    return outputs, list(map(Voice.of, words))


def right_edges(ballot: Ballot, voices: list[Voice], reference: Voice) -> Doubles:
    (*columns, own), size = align([*voices, reference])
    before = np.zeros(size, int)
    for new, old in zip(columns, ballot.columns, strict=True):
        before[new] = old
    own = np.maximum.accumulate(before)[own]
    said = [Placed(own[it.start], own[it.end - 1] + 1, it, 0, True) for it in reference.best]
    right = (
        w and any(it.vote.key == w.vote.key and w.meets(it) for it in said) for w in ballot.words
    )
    return np.array(list(map(bool, right)), np.float64)


def read_examples(folder: Path, task: Task) -> list[Example]:
    outputs, references = read_voices(folder, task)
    entry, examples = cache(WordCosts(task.resources).entry), []
    for team in TEAMS:
        lines = list(zip(*(outputs[name] for name in team), strict=True))
        trust = learn_trust(lines)
        for line, reference in zip(lines, references, strict=True):
            if len(numbers := combining.voters(line, trust)) > 1:
                voices = [line[number] for number in numbers]
                ballot = Ballot.of(voices, trust[numbers], entry)
                graph = rescore(ballot.edges, task.resources.language().word_model, np.inf)
                examples.append(Example(ballot, right_edges(ballot, voices, reference), graph))
    return examples


def fit_scores(examples: list[Example]) -> dict[str, float]:
    """Adam, towards the paths that would win if each error had a price."""
    scores = [each.ballot.scores() for each in examples]
    tables = [np.transpose(list(each.values())) for each in scores]
    errors = [
        SURPLUS * own["word"] - (1 + SURPLUS) * it.is_right
        for own, it in zip(scores, examples, strict=True)
    ]
    scale = np.concatenate(tables).std(axis=0)
    weights, mean, square = np.zeros((3, len(scale)))
    for step in range(STEPS):
        gradient = np.zeros(len(scale))
        for at in range(step % 3, len(examples), 3):
            costs, posteriors = tables[at] @ (weights / scale), examples[at].posteriors
            gradient += (posteriors(costs + ERROR_COST * errors[at]) - posteriors(costs)) @ tables[
                at
            ]
        mean, square = 0.8 * mean + 0.2 * gradient, 0.95 * square + 0.05 * gradient**2
        weights -= (
            STEP_SIZE * (1 - step / STEPS) * mean / np.sqrt(square / (1 - 0.95 ** (step + 1)))
        )
    return dict(
        zip(scores[0], (weights / scale / combining.FLATTENING).round(2).tolist(), strict=True)
    )


def fit_confidence(examples: list[Example], task: Task) -> dict[str, float]:
    terms, truth = [], []
    for each in examples:
        graph = combining.search_ballot(each.ballot, task)
        chosen = [at for at in best_path(graph).tolist() if each.ballot.words[at]]
        terms.append(each.ballot.confidence_terms(chosen, combining.flat_posteriors(graph)))
        truth += each.is_right[chosen].tolist()
    table = np.concatenate([np.transpose(list(each.values())) for each in terms])
    return dict(zip(terms[0], fit_logistic(table, np.array(truth, np.bool_)), strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--model", type=Path)
    given = parser.parse_args()
    task = Task(Resources(Options(model=given.model)), True, True, keeps_runners_up=True)
    examples = read_examples(given.data / "engines/train", task)
    combining.WEIGHTS |= fit_scores(examples)
    print("WEIGHTS =", combining.WEIGHTS)
    print("CONFIDENCE =", fit_confidence(examples, task))


if __name__ == "__main__":
    main()
