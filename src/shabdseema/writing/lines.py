"""The words of one utterance, from which its text and every format are rendered."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import prod

from shabdseema.segmentation import Segmentation, Word
from shabdseema.utterance import Utterance


@dataclass(frozen=True, slots=True)
class Line:
    """The words point into `utterance.text`. `opening` is the marks before the first of them."""

    utterance: Utterance
    words: tuple[Word, ...]
    opening: str = ""

    @classmethod
    def of(cls, result: Segmentation, utterance: Utterance | None = None) -> "Line":
        """The line that a result was rendered from."""
        text, reached, edges = result.text, 0, [0]
        for word in result.words:
            start = max(text.find(word.text, reached), reached)
            reached = start + len(word.text)
            edges += [start, reached]
        opening, *gaps = map(text.__getitem__, map(slice, edges[::2], [*edges[1::2], len(text)]))
        words = (replace(word, after=gap) for word, gap in zip(result.words, gaps, strict=True))
        return cls(utterance or Utterance(result.source, id=result.id), tuple(words), opening)

    @property
    def text(self) -> str:
        return self.opening + "".join([word.text + word.after for word in self.words])

    def with_words(self, words: Iterable[Word]) -> "Line":
        return Line(self.utterance, tuple(words), self.opening)


def merged(parts: Sequence[Word], text: str, reason: str) -> Word:
    """One word in place of several. It is right only if all of them are."""
    return replace(
        parts[0],
        text=text,
        end=parts[-1].end,
        confidence=round(prod(part.confidence for part in parts), 4),
        known=True,
        repaired=any(part.repaired for part in parts),
        end_time=parts[-1].end_time,
        times_estimated=parts[0].times_estimated or parts[-1].times_estimated,
        after=parts[-1].after,
        reason=reason,
    )
