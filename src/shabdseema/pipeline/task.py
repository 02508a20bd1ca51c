"""What a call asks of the pipeline."""

from dataclasses import dataclass

from shabdseema.pipeline.blocks import BLOCK_CHARACTERS
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources

_QUICK_BLOCKS = 4


@dataclass(frozen=True, slots=True)
class Task:
    """`repair` is for `correct`. `detailed` asks for all that a Word holds, not the text alone."""

    resources: Resources
    repair: bool
    detailed: bool
    keeps_runners_up: bool = False

    @property
    def options(self) -> Options:
        return self.resources.options

    @property
    def method(self) -> str:
        return "lexical" if self.repair else self.options.method

    @property
    def batch_size(self) -> int:
        """In characters or symbols. `segment` does so little for each that it needs more."""
        return BLOCK_CHARACTERS * (1 if self.repair or self.detailed else _QUICK_BLOCKS)

    @property
    def name(self) -> str:
        """Which of a profile's confidence weights apply."""
        return "correct" if self.repair else "lexical" if self.method == "lexical" else "fast"
