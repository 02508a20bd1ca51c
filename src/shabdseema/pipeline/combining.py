"""Take each recogniser's output through the pipeline, and let them vote on one lattice."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from math import prod
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Doubles, logistic
from shabdseema.cleanup.word_costs import WordCosts
from shabdseema.combination.alignment import recut
from shabdseema.combination.ballot import Ballot
from shabdseema.combination.placing import place
from shabdseema.combination.trust import learn_trust
from shabdseema.combination.voices import Voice
from shabdseema.decoder.lattice import Lattice
from shabdseema.decoder.nbest import paths_of_lines
from shabdseema.decoder.second_pass import Graph, best_path, edge_posteriors, rescore
from shabdseema.errors import InputError
from shabdseema.pipeline.batching import words_of
from shabdseema.pipeline.task import Task
from shabdseema.pipeline.words import Transcribed
from shabdseema.pipeline.writers import write
from shabdseema.segmentation import Segmentation, Word
from shabdseema.utterance import Utterance
from shabdseema.writing.lines import Line

Item = Utterance | list[Utterance]
"""One recogniser's line, or its segments of a recording."""

# tools/combination_weights.py fits these. The language model's own weight is 1.
WEIGHTS = {
    "word": -13.44,
    "form": 3.59,
    "support": -13.08,
    "pooled_doubt": 6.07,
    "doubt": 1.79,
    "silence": -11.66,
    "skip": 20.01,
}
CONFIDENCE = {
    "bias": 0.465,
    "lattice_odds": 0.0732,
    "pooled_odds": 0.6304,
    "most_odds": 0.2241,
    "line_support": -0.6091,
}
FLATTENING = 0.15
"""Scales the lattice's costs to log-probabilities."""
_BEAM = 100.0
_PATHS_FOR_EACH_READING = 30


class Poll(NamedTuple):
    """The first recogniser's line, with every recogniser's voice for it."""

    host: Transcribed
    voices: Sequence[Voice]


def combine(rows: Sequence[Sequence[Item]], task: Task, is_ranked: bool) -> list[Segmentation]:
    """A result for each line or segment of each row's first item."""
    if not all(rows):
        raise InputError("there is nothing to combine; give each recogniser's output")
    polls = take_polls(rows, task)
    if not (lines := [poll.voices for row in polls for poll in row]):
        return []
    trust = 1 / np.arange(1, len(lines[0]) + 1) if is_ranked else learn_trust(lines)
    entry = cache(WordCosts(task.resources).entry)

    def decided(poll: Poll) -> Transcribed:
        numbers = voters(poll.voices, trust)
        if not poll.host.is_hindi or numbers in ([], [0]):
            return poll.host
        voices = [poll.voices[number] for number in numbers]
        if len(voices) == 1:
            return replace(poll.host, line=_line(voices[0].words, poll), others=())
        return _voted(Ballot.of(voices, trust[numbers], entry), poll, task, is_ranked)

    written = (
        write(list(map(decided, own)), task, isinstance(row[0], list))
        for row, own in zip(rows, polls, strict=True)
    )
    return [each.result() for row in written for each in row]


def take_polls(rows: Sequence[Sequence[Item]], task: Task) -> list[list[Poll]]:
    """For each row. An item that a row lacks is an empty voice."""
    task = replace(task, keeps_runners_up=True)
    alone = [item for row in rows for item in row if not isinstance(item, list)]
    lines = iter(words_of(alone, task))

    def read(item: Item) -> list[Transcribed]:
        return words_of(item, task, True) if isinstance(item, list) else [next(lines)]

    polls, width = [], max(map(len, rows), default=0)
    for row in rows:
        found = [*map(read, row), *[[]] * (width - len(row))]
        own, *others = ([_voice(each) for each in item] for item in found)
        voices = zip(own, *(recut(other, own) for other in others if own), strict=True)
        polls.append(list(map(Poll, found[0], voices)))
    return polls


def voters(voices: Sequence[Voice], trust: Doubles) -> list[int]:
    """Those who are trusted and heard something, the most trusted first."""
    order = np.argsort(-trust, kind="stable").tolist()
    return [number for number in order if trust[number] and voices[number].best]


def search_ballot(ballot: Ballot, task: Task) -> Graph:
    lattice = Lattice.weighed(ballot.edges.copy(), ballot.scores(), WEIGHTS)
    return rescore(lattice.edges, task.resources.language().word_model, _BEAM)


def flat_posteriors(graph: Graph) -> Doubles:
    arcs = graph.arcs.copy()
    arcs["cost"] *= FLATTENING
    return edge_posteriors(graph._replace(arcs=arcs))


def _voice(found: Transcribed) -> Voice:
    return Voice.of(found.line.words, found.runners_up) if found.is_hindi else Voice()


def _line(words: Sequence[Word], poll: Poll) -> Line:
    return place(words, poll.host.line, poll.voices)


def _voted(ballot: Ballot, poll: Poll, task: Task, is_ranked: bool) -> Transcribed:
    graph = search_ballot(ballot, task)
    best = best_path(graph).tolist()
    posteriors = flat_posteriors(graph)

    def line_of(path: Sequence[int]) -> Line:
        chosen = {at: word.vote for at in path if (word := ballot.words[at])}
        terms = ballot.confidence_terms(list(chosen), posteriors)
        chances = logistic(np.array(list(CONFIDENCE.values())) @ [terms[it] for it in CONFIDENCE])
        if is_ranked:  # A recogniser that agrees with itself is no surer for it.
            chances = np.minimum(chances, ballot.support[list(chosen)].max(axis=1))
        votes = zip(chosen.values(), chances.round(4).tolist(), strict=True)
        return _line([replace(it, confidence=p) for vote, p in votes for it in vote.words], poll)

    line = line_of(best)
    if task.options.n_best == 1:
        return replace(poll.host, line=line)
    probability = prod(word.confidence for word in line.words)
    others = _other_readings(graph, line_of, line, probability, task.options.n_best)
    return replace(poll.host, line=line, probability=probability, others=tuple(others))


def _other_readings(
    graph: Graph, line_of: Callable[[list[int]], Line], best: Line, probability: float, wanted: int
) -> Iterator[tuple[Line, float]]:
    seen, left = {best.text}, 1 - probability
    first, *paths = next(paths_of_lines(graph, _PATHS_FOR_EACH_READING * wanted))
    for path in paths:
        if len(seen) < wanted and (line := line_of(path.edges.tolist())).text not in seen:
            seen.add(line.text)
            share = min(probability * float(np.exp(FLATTENING * (first.cost - path.cost))), left)
            left -= share
            yield line, share
