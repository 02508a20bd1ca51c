"""What a call asks of the pipeline."""

from dataclasses import dataclass

from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources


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
    def is_quick(self) -> bool:
        return self.method != "lexical" and not self.detailed

    @property
    def name(self) -> str:
        """Which of a profile's confidence weights apply."""
        return "correct" if self.repair else "lexical" if self.method == "lexical" else "fast"
