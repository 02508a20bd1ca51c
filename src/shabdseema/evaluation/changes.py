"""What a correction mended in a recogniser's output, and what it broke."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from shabdseema.evaluation.differences import Pair, aligned_words
from shabdseema.evaluation.scores import comparable_lines, lines_of


class Versions(NamedTuple):
    """A line as it was said, as the recogniser wrote it, and after correction."""

    reference: str
    original: str
    output: str


@dataclass(frozen=True, slots=True)
class Changes:
    """Counts over a set of lines. The output has `original_errors - mended + broken` word errors.

    A word is mended if it was wrong and is now right, and broken if it was right and is now wrong.
    An inserted word counts as mended when it goes, and as broken when it comes. The `right_`
    counts are of the lines that the recogniser had right.
    """

    words: int = 0
    original_errors: int = 0
    mended: int = 0
    broken: int = 0
    better_lines: int = 0
    worse_lines: int = 0
    right_words: int = 0
    right_broken: int = 0

    @property
    def original_wer(self) -> float:
        return 100 * self.original_errors / max(self.words, 1)

    @property
    def harm(self) -> float:
        """The WER after correction, on the lines that were right before it."""
        return 100 * self.right_broken / max(self.right_words, 1)

    def __add__(self, other: "Changes") -> "Changes":
        return Changes(*(getattr(self, name) + getattr(other, name) for name in self.__slots__))


CHANGE_MEASURES = {
    "original_wer": ("original", "{:.2f}", "the WER before correction"),
    "mended": ("mended", "{:,}", "words; lines that got better: {0.better_lines:,}"),
    "broken": ("broken", "{:,}", "words; lines that got worse: {0.worse_lines:,}"),
    "harm": ("harm", "{:.2f}", "the WER of the lines that were right; words: {0.right_words:,}"),
}
"""Each measure of `Changes`, with its label, its format and a template that explains it."""


def compare(
    references: Iterable[str] | str,
    originals: Iterable[str] | str,
    outputs: Iterable[str] | str,
    *,
    lenient: bool = False,
) -> Changes:
    """Count what changed between a recogniser's lines and the corrected ones, by the reference."""
    lines = comparable_versions(references, originals, outputs, lenient)
    return sum(map(line_changes, lines), Changes())


def comparable_versions(
    references: Iterable[str] | str,
    originals: Iterable[str] | str,
    outputs: Iterable[str] | str,
    lenient: bool,
) -> Iterator[Versions]:
    said = list(lines_of(references))
    before, after = (list(comparable_lines(said, side, lenient)) for side in (originals, outputs))
    for (reference, original), (_, output) in zip(before, after, strict=False):
        yield Versions(reference, original, output)


def line_changes(line: Versions) -> Changes:
    (was_wrong, was_added), (wrong, added) = (_errors(line.reference, text) for text in line[1:])
    words, errors = len(line.reference.split()), len(was_wrong) + was_added
    mended = len(was_wrong - wrong) + max(was_added - added, 0)
    broken = len(wrong - was_wrong) + max(added - was_added, 0)
    return Changes(
        words=words,
        original_errors=errors,
        mended=mended,
        broken=broken,
        better_lines=int(mended > broken),
        worse_lines=int(broken > mended),
        right_words=0 if errors else words,
        right_broken=0 if errors else broken,
    )


def mended_and_broken(lines: Iterable[Versions]) -> tuple[Counter[Pair], Counter[Pair]]:
    """The changes that made words right, and those that made them wrong, as (before, after)."""
    mended: Counter[Pair] = Counter()
    broken: Counter[Pair] = Counter()
    for reference, original, output in lines:
        mended.update((wrong, said) for said, wrong in _only_in(reference, original, output))
        broken.update(_only_in(reference, output, original))
    return mended, broken


def _only_in(reference: str, text: str, other: str) -> Iterator[Pair]:
    """The errors of `text` in words that `other` has right."""
    wrong_in_other, _ = _errors(reference, other)
    shared = Counter(aligned_words(reference, other))
    start = 0
    for pair in aligned_words(reference, text):
        end = start + len(pair[0].split())
        if pair[0] != pair[1] and not shared[pair] and wrong_in_other.isdisjoint(range(start, end)):
            yield pair
        start = end


def _errors(reference: str, text: str) -> tuple[set[int], int]:
    """The indices of the reference's words that are wrong, and the number of inserted words."""
    edits = Levenshtein.editops(reference.split(), text.split(), score_hint=1)
    wrong = {edit.src_pos for edit in edits if edit.tag != "insert"}
    return wrong, len(edits) - len(wrong)
