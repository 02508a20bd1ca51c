"""Run a recogniser's lines through the pipeline's own stages, for training to look inside."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from shabdseema.decoder.lattice import Weights
from shabdseema.pipeline.acoustics import Acoustics, gather_acoustics
from shabdseema.pipeline.blocks import Block, block_ranges
from shabdseema.pipeline.context import Context
from shabdseema.pipeline.detection import Batch, split_by_profile
from shabdseema.pipeline.gaps import GapScores, score_gaps
from shabdseema.pipeline.search import Searched, WordPath
from shabdseema.pipeline.spelling import spell_path
from shabdseema.pipeline.stages import search_lattice
from shabdseema.pipeline.task import Task
from shabdseema.training.engines.pairs import Recogniser


@dataclass(frozen=True, slots=True)
class ScoredBatch:
    """Some of a recogniser's lines, of one engine profile, with their gaps scored."""

    recogniser: Recogniser
    task: Task
    block: Block
    batch: Batch
    gaps: GapScores

    def search(self) -> Searched:
        return search_lattice(self.batch, self.gaps, self.task)

    def with_weights(self, weights: Weights) -> "ScoredBatch":
        batch = self.batch.with_settings(**weights)
        return replace(self, batch=batch, gaps=score_gaps(batch, self.task))

    def written(self, path: WordPath) -> list[str]:
        """The text of each word, number and foreign word."""
        spellings = self.task.resources.spellings() if self.task.repair else None
        spelt = spell_path(self.block, slice(None), path, spellings)
        return spelt.words(*spelt.word_spans())

    def texts(self, path: WordPath) -> list[str]:
        """The corrected text of each line."""
        spelt = spell_path(self.block, slice(None), path, self.task.resources.spellings())
        return spelt.text().split("\n")[:-1]


def scored_batches(
    recogniser: Recogniser, task: Task, profile: str | None = None
) -> Iterator[ScoredBatch]:
    """A block at a time. Without a `profile`, each line has the one that the detector finds.

    Times are not weighed: their model is trained afterwards, on what the decoder then does.
    """
    for chosen in block_ranges(np.array(list(map(len, recogniser.texts)), np.int64)):
        own = recogniser.where(range(len(recogniser))[chosen])
        block = Block.read(own.texts, own.notation)
        yield from batches_of_block(
            own, block, gather_acoustics(block, own.lines, None), task, profile
        )


def batches_of_block(
    own: Recogniser,
    block: Block,
    acoustics: Acoustics,
    task: Task,
    profile: str | None,
    context: Context | None = None,
) -> Iterator[ScoredBatch]:
    for symbols, batch in split_by_profile(block.symbols, acoustics, task, context, profile):
        if isinstance(symbols, slice):
            yield ScoredBatch(own, task, block, batch, score_gaps(batch, task))
        else:
            numbers = symbols[block.symbols.lines().firsts].nonzero()[0].tolist()
            some = own.where(numbers)
            its = Block.read(some.texts, some.notation)
            yield ScoredBatch(some, task, its, batch, score_gaps(batch, task))
