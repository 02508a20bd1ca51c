"""Train the reranker on the candidates that the decoder proposes for lines whose truth is known."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from shabdseema.arrays import Bools
from shabdseema.hindi.alphabets import FIRST_NATIVE
from shabdseema.hindi.variants import variant_key
from shabdseema.models.store import write_part
from shabdseema.pipeline.acoustics import Acoustics
from shabdseema.pipeline.blocks import Block, block_ranges
from shabdseema.pipeline.conditions import Task, as_one_batch
from shabdseema.pipeline.edits import price_edits
from shabdseema.pipeline.evidence import score_gaps
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.search import list_candidates, search_lexicon
from shabdseema.rerank.confusions import ConfusionCounts
from shabdseema.rerank.features import Candidates
from shabdseema.rerank.reranker import Reranker, network_inputs
from shabdseema.simulation import Profile, Simulator
from shabdseema.training.network import NetworkConfig, fit_ensemble
from shabdseema.training.pairs import Pair, Recogniser

FEWEST_PAIRS = 1000
"""With fewer, a network of its own would be worse than the one that the model already has."""
_FOLDS = 4
_RECIPE = NetworkConfig(hidden=(64, 32), epochs=12, input_dropout=0, dropout=0.05, batch=512)
_NETWORKS = 4
_CLEAN_LINES, _IMITATED_LINES, _MISSPACED_LINES = 2500, 1200, 600
_LONG_LINE = 12


@dataclass(frozen=True, slots=True)
class _Judged:
    candidates: Candidates
    truth: Bools


def train_reranker(recogniser: Recogniser, clean_lines: Sequence[str], model: Path) -> Reranker:
    """`model` is left with the recogniser's channel. It must never have seen `clean_lines`.

    Each pair is decoded with costs and habits counted from the other pairs, as a new line will be.
    """
    folds = []
    for offset in range(_FOLDS):
        others = [pair for number, pair in enumerate(recogniser.pairs) if number % _FOLDS != offset]
        write_part(model, "letters-errors", replace(recogniser, pairs=others).channel().to_part())
        folds.append(list(_judged(recogniser.pairs[offset::_FOLDS], model)))
    write_part(model, "letters-errors", recogniser.channel().to_part())

    habits = _habits([block for fold in folds for block in fold])
    examples = [(block, habits) for block in _judged(_made_up(clean_lines, model), model)]
    for fold in folds:
        of_others = _habits([block for other in folds if other is not fold for block in other])
        examples += [(block, of_others) for block in fold]
    inputs = np.concatenate([network_inputs(block.candidates, its) for block, its in examples])
    truth = np.concatenate([block.truth for block, _ in examples])
    words = np.concatenate([block.candidates.edges["word"] for block, _ in examples])
    native = (words < 0) | (words >= FIRST_NATIVE)
    inputs, targets = inputs[native], truth[native, None].astype(np.float32)
    return Reranker(fit_ensemble(inputs, targets, _RECIPE, _NETWORKS), habits)


def _made_up(clean_lines: Sequence[str], model: Path) -> list[Pair]:
    """Lines to leave alone; and some with errors, so that a long line is not taken for clean."""
    # Short lines without an error are plenty among the real pairs.
    mostly_long = [
        line for n, line in enumerate(clean_lines) if len(line.split()) >= _LONG_LINE or n % 4 == 0
    ]
    said = clean_lines[-_IMITATED_LINES:]
    imitated = Simulator(profile=Profile.load(model, "ctc")).simulate_lines(said)
    rng = np.random.default_rng(0)
    return [
        *((line, line) for line in mostly_long[:_CLEAN_LINES]),
        *zip(said, imitated, strict=True),
        *((line, misspaced(line, rng)) for line in clean_lines[:_MISSPACED_LINES]),
    ]


def misspaced(line: str, rng: np.random.Generator) -> str:
    """The line with some of its spaces lost, and some stray ones."""
    lost, stray = rng.uniform(0, 0.4), rng.uniform(0, 0.04)
    return "".join(
        character * (luck > lost) if character == " " else " " * (luck < stray) + character
        for character, luck in zip(line, rng.random(len(line)).tolist(), strict=True)
    )


def _habits(blocks: Sequence[_Judged]) -> ConfusionCounts:
    return ConfusionCounts.count(
        np.concatenate([block.candidates.keys for block in blocks]),
        np.concatenate([block.candidates.posteriors for block in blocks]),
        np.concatenate([block.truth for block in blocks]),
    )


def _judged(pairs: Sequence[Pair], model: Path) -> Iterator[_Judged]:
    task = Task(Resources(Options(model=model)), repair=True, detailed=False)
    for chosen in block_ranges([len(heard) for _, heard in pairs]):
        block = Block.read([heard for _, heard in pairs[chosen]], "devanagari")
        batch, _ = as_one_batch(
            block.symbols, Acoustics.none(block.symbols), task, "letters-spaced"
        )
        gaps = score_gaps(batch, task)
        candidates = list_candidates(
            search_lexicon(batch, gaps, price_edits(batch, task), task), batch, gaps, task
        )
        spellings = task.resources.spellings()
        yield _Judged(candidates, _truth(candidates, block, pairs[chosen], spellings))


def _truth(
    candidates: Candidates, block: Block, pairs: Sequence[Pair], spellings: list[str]
) -> Bools:
    """A candidate is right if it is the word that was said at its middle."""
    key = cache(variant_key)
    text, symbols = "\n".join(block.lines), block.symbols
    said_at = [key(word) for pair in pairs for word in _word_at_each_character(*pair)]
    truth = []
    for start, end, word in candidates.edges[["start", "end", "word"]].tolist():
        heard = text[symbols.starts[start] : symbols.ends[end - 1]].replace(" ", "")
        middles = symbols.starts[[(start + end - 1) // 2, min((start + end) // 2, end - 1)]]
        truth.append(
            key(spellings[word] if word >= 0 else heard) in [said_at[at] for at in middles]
        )
    return np.array(truth)


def _word_at_each_character(said: str, heard: str) -> list[str]:
    """For each character of `heard` and its newline, the word of `said` that it aligns with."""
    owners = [word for word in said.split(" ") for _ in range(len(word) + 1)]
    words = [""] * (len(heard) + 1)
    for step in Levenshtein.opcodes(said, heard):
        for offset in range(step.dest_end - step.dest_start):
            words[step.dest_start + offset] = owners[
                step.src_start + offset * (step.tag != "insert")
            ]
    return words
