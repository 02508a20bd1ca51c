"""Fit the weights that turn the evidence for a word into the probability that it is right."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from shabdseema.arrays import Bools, Floats
from shabdseema.hindi.alphabets import FIRST_NATIVE, NUMBER
from shabdseema.hindi.variants import variant_key
from shabdseema.models.store import Part
from shabdseema.pipeline.acoustics import Acoustics
from shabdseema.pipeline.blocks import Block
from shabdseema.pipeline.conditions import Task, split_by_condition
from shabdseema.pipeline.confidence import task_name, word_features
from shabdseema.pipeline.decode import decide_each_gap, decode
from shabdseema.pipeline.edits import price_edits
from shabdseema.pipeline.evidence import score_gaps
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.output import DecodedBlock
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.search import best_words, search_lexicon
from shabdseema.segmentation import Word
from shabdseema.simulation import Simulator
from shabdseema.text.notations import alphabet_of
from shabdseema.training.logistic import fit_logistic
from shabdseema.utterance import Utterance

_LINES_AT_LEVEL = {0.0: 4000, 0.1: 500, 0.25: 400, 0.45: 300}
_TASKS = (("fast", False), ("lexical", False), ("lexical", True))


def train_confidence(lines: Sequence[str], model: Path) -> Part:
    """`model` must never have seen the lines."""
    weights = {}
    for notation in ("devanagari", "ipa"):
        heard_at = {
            level: Simulator(level=level, to=notation, keep_spaces=True).simulate_lines(
                lines[:count]
            )
            for level, count in _LINES_AT_LEVEL.items()
        }
        for method, repair in _TASKS:
            task = Task(Resources(Options(model=model, method=method)), repair, True)
            # Without a gauge, the fast method cannot tell noisy letters from clean ones.
            levels = [0.0] if (notation, method) == ("devanagari", "fast") else list(heard_at)
            examples = [_examples(task, lines, heard_at[level], notation) for level in levels]
            features, truth = (np.concatenate(part) for part in zip(*examples, strict=True))
            weights[task_name(alphabet_of(notation), method, repair)] = fit_logistic(
                features, truth
            )
    # Told that letters are noisy, the fast method has only what it learned from clean ones.
    fast = weights["letters-fast"]
    weights["letters-fast"] = fast[: len(fast) // 2] * 2
    return Part(weights, {})


def _examples(
    task: Task, said: Sequence[str], heard: Sequence[str], notation: str
) -> tuple[Floats, Bools]:
    """The features of each Hindi word found in the unspaced lines, and whether it is right."""
    block = Block.read([line.replace(" ", "") for line in heard], notation)
    acoustics, size = Acoustics.none(block.symbols), len(block.symbols)
    found = decode(block.symbols, acoustics, task)
    rows = np.cumsum(found.boundaries) - 1
    features = np.empty((rows[-1] + 1, 20), np.float32)
    for chosen, batch in split_by_condition(block.symbols, acoustics, task):
        gaps = score_gaps(batch, task)
        if task.method == "lexical":
            words = best_words(search_lexicon(batch, gaps, price_edits(batch, task), task), task)
        else:
            words = decide_each_gap(batch, gaps, task)
        features[rows[np.arange(size)[chosen][words.boundaries]]] = word_features(
            words, batch, gaps
        )
    results = DecodedBlock(task, block, found).segmentations(list(map(Utterance, block.lines)))
    judge = right_words if task.repair else right_spans
    truth = [
        right
        for line, result in zip(said if task.repair else heard, results, strict=False)
        for right in judge(line.split(), result.words)
    ]
    codes = block.symbols.codes[found.boundaries]
    is_native = codes >= FIRST_NATIVE
    return features[is_native], np.array(truth, np.bool_)[is_native[codes >= NUMBER]]


def right_words(said: list[str], found: Sequence[Word]) -> list[bool]:
    """Whether each found word aligns with the same word in what was said."""
    keys = [variant_key(word.text) for word in found]
    steps = Levenshtein.opcodes(list(map(variant_key, said)), keys)
    return [step.tag == "equal" for step in steps for _ in range(step.dest_start, step.dest_end)]


def right_spans(true: list[str], found: Sequence[Word]) -> list[bool]:
    """Whether each word that was found in the unspaced line has both its edges right."""
    spans = set(pairwise(accumulate(map(len, true), initial=0)))
    return [(word.start, word.end) in spans for word in found]
