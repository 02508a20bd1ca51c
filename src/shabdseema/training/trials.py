"""Run a recogniser's lines through the pipeline's own stages, for training to look inside."""

from collections.abc import Iterator
from dataclasses import dataclass

from shabdseema.hindi.alphabets import NUMBER
from shabdseema.pipeline.acoustics import gather_acoustics
from shabdseema.pipeline.blocks import Block, block_ranges
from shabdseema.pipeline.conditions import Batch, Task, split_by_condition
from shabdseema.pipeline.edits import price_edits
from shabdseema.pipeline.evidence import GapScores, score_gaps
from shabdseema.pipeline.search import Search, Words, search_lexicon
from shabdseema.pipeline.writing import write
from shabdseema.training.engines.pairs import Recogniser


@dataclass(frozen=True, slots=True)
class Trial:
    """Some of a recogniser's lines, of one condition, with their gaps scored."""

    recogniser: Recogniser
    task: Task
    block: Block
    batch: Batch
    gaps: GapScores

    def search(self) -> Search:
        return search_lexicon(self.batch, self.gaps, price_edits(self.batch, self.task), self.task)

    def written(self, words: Words) -> list[str]:
        """The text of each word, number and foreign word."""
        spellings = self.task.resources.spellings() if self.task.repair else None
        starts = words.boundaries.nonzero()[0].astype("int32")
        is_word = self.batch.codes[starts[:-1]] >= NUMBER
        return write(self.block, slice(None), words, spellings).words(
            starts[:-1][is_word], starts[1:][is_word]
        )


def trials(recogniser: Recogniser, task: Task, kind: str | None = None) -> Iterator[Trial]:
    """A block at a time. Without a `kind`, each line is of the condition that the decoder finds."""
    for chosen in block_ranges(list(map(len, recogniser.texts))):
        own = recogniser.where(range(len(recogniser))[chosen])
        block = Block.read(own.texts, own.notation)
        acoustics = gather_acoustics(block, own.lines, task.resources.folder)
        for symbols, batch in split_by_condition(block.symbols, acoustics, task, kind):
            if isinstance(symbols, slice):
                yield Trial(own, task, block, batch, score_gaps(batch, task))
            else:
                numbers = symbols[block.symbols.lines().firsts].nonzero()[0].tolist()
                yield from trials(own.where(numbers), task, batch.condition.name.partition("-")[2])
