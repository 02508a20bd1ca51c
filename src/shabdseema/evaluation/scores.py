"""Boundary scores and error rates."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import zip_longest

from rapidfuzz.distance import Levenshtein

from shabdseema.errors import InputError
from shabdseema.evaluation.boundaries import in_one_script, shared_boundaries
from shabdseema.evaluation.leniency import lenient_pair
from shabdseema.evaluation.normalisation import normalise

MEASURES = {
    "located": ("located", "{0.shared_boundaries:,} of {0.true_boundaries:,} true boundaries"),
    "correct": ("correct", "{0.shared_boundaries:,} of {0.output_boundaries:,} output boundaries"),
    "f1": ("F1", "harmonic mean of located and correct"),
    "wer": (
        "WER",
        "substitutions: {0.substitutions:,}, deletions: {0.deletions:,}, "
        "insertions: {0.insertions:,}, words: {0.words:,}",
    ),
    "cer": ("CER", "edits: {0.character_errors:,}, characters: {0.characters:,}"),
}
"""Each measure of `Scores`, with its label and a template that explains it."""


@dataclass(frozen=True, slots=True)
class Scores:
    """Counts over a set of lines, and the measures that follow from them, in per cent.

    The scores of two sets add up to the scores of both together.
    """

    lines: int = 0
    true_boundaries: int = 0
    output_boundaries: int = 0
    shared_boundaries: int = 0
    words: int = 0
    word_errors: int = 0
    characters: int = 0
    character_errors: int = 0
    # Equally cheap alignments may split the word errors differently, so equality ignores the split.
    substitutions: int = field(default=0, compare=False)
    deletions: int = field(default=0, compare=False)
    insertions: int = field(default=0, compare=False)

    @property
    def located(self) -> float:
        """Recall: the share of the true boundaries that the output has."""
        return self._share_of(self.true_boundaries)

    @property
    def correct(self) -> float:
        """Precision: the share of the output's boundaries that are true."""
        return self._share_of(self.output_boundaries)

    @property
    def f1(self) -> float:
        return self._share_of((self.true_boundaries + self.output_boundaries) / 2)

    @property
    def wer(self) -> float:
        """Word edits for each hundred reference words. An empty reference counts as one word."""
        return 100 * self.word_errors / max(self.words, 1)

    @property
    def cer(self) -> float:
        """The same for characters, spaces included."""
        return 100 * self.character_errors / max(self.characters, 1)

    def __add__(self, other: "Scores") -> "Scores":
        return Scores(*(getattr(self, name) + getattr(other, name) for name in self.__slots__))

    def _share_of(self, total: float) -> float:
        if total:
            return 100 * self.shared_boundaries / total
        return 0.0 if self.true_boundaries or self.output_boundaries else 100.0


def evaluate(
    references: Iterable[str] | str, outputs: Iterable[str] | str, *, lenient: bool = False
) -> Scores:
    """Score each output line against its reference line, after `normalise`.

    `lenient` also forgives standard spelling variants, digits against number words, and Latin case.
    """
    lines = comparable_lines(references, outputs, lenient)
    return sum((score_line(*pair) for pair in lines), Scores())


def comparable_lines(
    references: Iterable[str] | str, outputs: Iterable[str] | str, lenient: bool = False
) -> Iterator[tuple[str, str]]:
    """The lines in pairs, as they are scored. One side may end in more blank lines."""
    pairs = zip_longest(lines_of(references), lines_of(outputs))
    for count, (reference, output) in enumerate(pairs):
        if reference is not None and output is not None:
            yield (
                lenient_pair(reference, output)
                if lenient
                else (normalise(reference), normalise(output))
            )
            continue
        surplus = [left or right or "" for left, right in [(reference, output), *pairs]]
        if "".join(surplus).strip():
            counts = [count + len(surplus) * (line is not None) for line in (reference, output)]
            raise InputError(
                f"the reference has {counts[0]} lines and the output has {counts[1]}; "
                "give one output line for each reference line, blank ones included"
            )


def lines_of(text: Iterable[str] | str) -> Iterator[str]:
    for number, line in enumerate(text.split("\n") if isinstance(text, str) else text, 1):
        if not isinstance(line, str):
            raise InputError(f"{line!r} is not text; give '' for a missing value", line=number)
        yield line


def score_line(reference: str, output: str) -> Scores:
    """The scores of one pair from `comparable_lines`."""
    said, heard = reference.split(), output.split()
    edits = Counter(edit.tag for edit in Levenshtein.editops(said, heard, score_hint=1))
    return Scores(
        lines=1,
        true_boundaries=max(len(said) - 1, 0),
        output_boundaries=max(len(heard) - 1, 0),
        shared_boundaries=shared_boundaries(*in_one_script(reference, output)),
        words=len(said),
        word_errors=edits.total(),
        characters=len(reference),
        character_errors=Levenshtein.distance(reference, output, score_hint=1),
        substitutions=edits["replace"],
        deletions=edits["delete"],
        insertions=edits["insert"],
    )
