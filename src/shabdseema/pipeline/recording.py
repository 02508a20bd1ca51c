"""Learn from a first reading of a recording what the second should know."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from shabdseema.arrays import Doubles, Records, totals
from shabdseema.decoder.lattice import UNKNOWN
from shabdseema.decoder.second_pass import NEIGHBOURS
from shabdseema.hindi.alphabets import FIRST_NATIVE, FULL_STOP, PUNCTUATION
from shabdseema.hindi.spelling_errors import is_well_formed
from shabdseema.lm.word_model import SENTENCE_BOUNDARY, UNKNOWN_TOKEN, Language
from shabdseema.pipeline.best_path import BestPath
from shabdseema.pipeline.context import Context, RecordingWords, Verdict
from shabdseema.pipeline.observation import Heard
from shabdseema.pipeline.spelling import spell_unknown
from shabdseema.pipeline.task import Task
from shabdseema.utterance import Utterance

_LEAST_NAME_WEIGHT = 0.6
"""The summed confidence at which a word that the lexicon lacks is taken for a name.

From a good recogniser, one that is spelt alike twice always is. A poor one repeats its slips.
"""
_GOOD_RATE = 0.06
_SHORTEST_NAME = 4
_MOST_NAMES = 2000
_MISHEARD_SHARE = 0.3
"""Two words that differ in no more of their letters may be one word, once misheard."""
_RARE_RANK = 10_000
_LONGEST_PAUSE = 5.0
"""In seconds. No sentence runs on over a longer one."""


def learn_recording(
    heard: Sequence[Heard], paths: Sequence[BestPath], verdict: Verdict | None, task: Task
) -> tuple[Task, list[Context]]:
    """The task with the recording's names in its lexicon, and a context for each of `heard`."""
    language, listed = task.resources.language(), len(task.resources.spellings())
    counts = np.zeros(listed)
    for path in paths:
        is_word = path.boundaries & (path.words >= FIRST_NATIVE)
        counts += totals(path.words[is_word], path.confidences[is_word], listed)
    is_good = verdict is None or verdict.error_rate < _GOOD_RATE
    names = _names(heard, paths, counts, task, _LEAST_NAME_WEIGHT / 2 * is_good)
    counts = np.r_[counts, [weight for _, weight in names]]
    words = RecordingWords(counts.astype(np.float32), language.unigrams, counts.sum(), listed)
    contexts = []
    for path, neighbours in zip(paths, _neighbours(heard, paths, language), strict=True):
        firsts = np.flatnonzero(path.boundaries)[np.cumsum(path.boundaries) - 1]
        found = path.words[firsts], path.confidences[firsts], path.edit_costs[firsts] == 0
        contexts.append(Context(neighbours, *found, words, verdict))
    return replace(task, resources=task.resources.with_names(names)), contexts


def _neighbours(
    heard: Sequence[Heard], paths: Sequence[BestPath], language: Language
) -> list[Records]:
    """A sentence may run on into the next line, unless another speaker or a long pause comes."""
    lines = {}
    for own, path in zip(heard, paths, strict=True):
        words = path.words
        tokens = np.where((words < 0) | (words >= len(language.unigrams)), UNKNOWN_TOKEN, words)
        tokens[words == FULL_STOP] = SENTENCE_BOUNDARY
        counts = path.boundaries & (words != PUNCTUATION)
        for number, span, utterance in zip(
            own.numbers, own.block.spans(), own.utterances, strict=True
        ):
            lines[number] = utterance, tokens[span][counts[span]][:-1].tolist()
    beside = np.zeros(len(lines), NEIGHBOURS)
    for number in range(1, len(lines)):
        (earlier, before), (later, after) = lines[number - 1], lines[number]
        if before and after and "\n" not in later.text and _runs_on(earlier, later):
            beside[number - 1]["next"] = after[0]
            beside[number]["earlier"], beside[number]["last"] = [SENTENCE_BOUNDARY, *before][-2:]
    listed = [np.zeros(len(own.block.symbols), NEIGHBOURS) for own in heard]
    for own, of_symbols in zip(heard, listed, strict=True):
        of_symbols[[span.stop - 1 for span in own.block.spans()]] = beside[list(own.numbers)]
    return listed


def _runs_on(earlier: Utterance, later: Utterance) -> bool:
    if not (earlier.tokens and later.tokens):
        return True
    last, first = earlier.tokens[-1], later.tokens[0]
    pause = (first.start_time or 0) - (last.end_time or 0)
    return last.speaker == first.speaker and pause < _LONGEST_PAUSE


def _names(
    heard: Sequence[Heard], paths: Sequence[BestPath], counts: Doubles, task: Task, least: float
) -> list[tuple[str, float]]:
    """The unknown words that look right, and are no mishearing of a likelier rare word."""
    unknown: defaultdict[str, float] = defaultdict(float)
    for own, path in zip(heard, paths, strict=True):
        starts = np.flatnonzero(path.boundaries)
        for at in np.flatnonzero(
            (path.words[starts[:-1]] == UNKNOWN) & (np.diff(starts) >= _SHORTEST_NAME)
        ):
            word = spell_unknown(own.block.symbols[starts[at] : starts[at + 1]])
            unknown[word] += max(float(path.confidences[starts[at]]), least)
    spellings = task.resources.spellings()
    rare = np.flatnonzero(counts[_RARE_RANK:] >= _LEAST_NAME_WEIGHT) + _RARE_RANK
    likelier, names = [spellings[word] for word in rare.tolist()], []
    for word, weight in sorted(unknown.items(), key=lambda item: -item[1])[:_MOST_NAMES]:
        if weight >= _LEAST_NAME_WEIGHT and is_well_formed(word) and not _is_near(word, likelier):
            likelier.append(word)
            names.append((word, weight))
    return names


def _is_near(word: str, others: Sequence[str]) -> bool:
    distance = Levenshtein.normalized_distance
    return bool(process.extractOne(word, others, scorer=distance, score_cutoff=_MISHEARD_SHARE))
