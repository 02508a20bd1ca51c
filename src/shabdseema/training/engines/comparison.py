"""What a newly trained model gains over its base, and what it harms, on lines it has not seen."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import hypot

from shabdseema.evaluation.changes import Changes, comparable_versions, line_changes
from shabdseema.pipeline.batching import results_of
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.task import Task
from shabdseema.training.engines.pairs import Recogniser
from shabdseema.utterance import Utterance

Say = Callable[[str], None]


@dataclass(frozen=True, slots=True)
class _Outcome:
    """Of one line with one model.

    A word that the recogniser had right and the model breaks is worse than an error left in, so
    `broken` adds to the cost. So does `broken_in_reference`: pairs may show only the worst lines.
    """

    errors: int
    broken: int
    broken_in_reference: int

    @property
    def cost(self) -> int:
        return self.errors + self.broken + self.broken_in_reference


@dataclass(frozen=True, slots=True)
class Comparison:
    before: list[_Outcome]
    after: list[_Outcome]
    changes: Changes
    """From the base's results to the new model's."""
    has_words: bool
    """Whether the recogniser wrote words of its own, which a model can break."""

    @classmethod
    def of(cls, base: Resources, trials: Iterable[tuple[Recogniser, Resources]]) -> "Comparison":
        """Each set of lines comes with a new model that has not seen it."""
        before, after, changes, has_words = [], [], Changes(), False
        for lines, model in trials:
            old, new = (_corrected(lines.lines, lines, each) for each in (base, model))
            before += _outcomes(lines, old, base)
            after += _outcomes(lines, new, model)
            changes = sum(_changes(lines.references, old, new), changes)
            has_words |= lines.is_reranked
        return cls(before, after, changes, has_words)

    @property
    def gains(self) -> list[int]:
        return [old.cost - new.cost for old, new in zip(self.before, self.after, strict=True)]

    @property
    def chance(self) -> float:
        """The standard deviation of the summed gains, if the models are as good as each other."""
        return hypot(*self.gains)

    def report(self, what: str, say: Say) -> None:
        def both(name: str, scale: float = 1, form: str = ",.0f") -> str:
            sides = (self.before, self.after)
            old, new = (scale * sum(getattr(line, name) for line in side) for side in sides)
            return f"{old:{form}} before, {new:{form}} after"

        changes = self.changes
        say(f"WER on held-out {what}: {both('errors', 100 / max(changes.words, 1), '.1f')}")
        say(
            f"  Of {changes.words:,} words, {changes.mended:,} became right "
            f"and {changes.broken:,} became wrong"
        )
        if self.has_words:
            say(f"  Broken words that the recogniser had right: {both('broken')}")
            say(f"  Broken words in the same lines with no errors: {both('broken_in_reference')}")


def _outcomes(recogniser: Recogniser, found: list[str], model: Resources) -> list[_Outcome]:
    said = recogniser.references
    has_words = recogniser.is_reranked
    right = _corrected(list(map(Utterance, said)), recogniser, model) if has_words else said
    heard = _changes(said, recogniser.texts if has_words else found, found)
    return [
        _Outcome(it.original_errors - it.mended + it.broken, it.broken, alone.broken)
        for it, alone in zip(heard, _changes(said, said, right), strict=True)
    ]


def _changes(said: Sequence[str], old: Sequence[str], new: Sequence[str]) -> list[Changes]:
    return list(map(line_changes, comparable_versions(said, old, new, lenient=False)))


def _corrected(lines: Sequence[Utterance], recogniser: Recogniser, model: Resources) -> list[str]:
    task = Task(model.with_options(notation=recogniser.notation), repair=True, detailed=True)
    return [result.text for result in results_of(lines, task)]
