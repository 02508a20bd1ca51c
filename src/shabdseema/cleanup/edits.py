"""Edit a line while remembering where each character came from."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from shabdseema.segmentation import Word
from shabdseema.utterance import Token, Utterance


class Edit(NamedTuple):
    """Put `text` in place of `line[start:end]`, which is not empty.

    An edit that repairs a word has a `probability` of being right.
    """

    start: int
    end: int
    text: str = ""
    probability: float | None = None


@dataclass(frozen=True, slots=True)
class EditedLine:
    """`text[i]` stands for `source[starts[i]:ends[i]]`.

    `repairs` has the source offset and the probability of each repair, in order.
    """

    source: str
    text: str
    starts: Sequence[int]
    ends: Sequence[int]
    repairs: Sequence[tuple[int, float]] = ()

    @classmethod
    def of(cls, source: str) -> "EditedLine":
        return cls(source, source, range(len(source)), range(1, len(source) + 1))

    def edited(self, edits: Iterable[Edit]) -> "EditedLine":
        """`edits` are of `text`, in order, and do not overlap."""
        pieces: list[str] = []
        starts: list[int] = []
        ends: list[int] = []
        repairs, done = list(self.repairs), 0
        for start, end, text, probability in edits:
            pieces += [self.text[done:start], text]
            starts += self.starts[done:start]
            ends += self.ends[done:start]
            starts += [self.starts[start]] * len(text)
            ends += [self.ends[end - 1]] * len(text)
            if probability is not None:
                repairs.append((self.starts[start], probability))
            done = end
        if not pieces:
            return self
        starts += self.starts[done:]
        ends += self.ends[done:]
        text = "".join([*pieces, self.text[done:]])
        return EditedLine(self.source, text, starts, ends, sorted(repairs))

    def utterance(self, original: Utterance) -> Utterance:
        """The utterance with the edited text, and with the tokens that remain in it."""
        return replace(original, text=self.text, tokens=tuple(self._tokens(original.tokens)))

    def offsets(self, in_source: Iterable[int]) -> list[int]:
        """Where offsets in the source have come to lie in the text."""
        return [bisect_left(self.starts, offset) for offset in in_source]

    def _tokens(self, tokens: Iterable[Token]) -> Iterator[Token]:
        for token in tokens:
            start, end = self.offsets((token.start, token.end))
            if start < end and (text := self.text[start:end]).strip():
                is_same = text == self.source[token.start : token.end]
                candidates = token.candidates if is_same else ()
                yield replace(token, start=start, end=end, candidates=candidates)

    def _start(self, offset: int) -> int:
        """Where a word boundary falls inside one edit, the first word takes all of its source."""
        if offset == len(self.text):
            return self.ends[-1]
        return max(self.starts[offset], self.ends[offset - 1] if offset else 0)

    def restored_word(self, word: Word) -> Word:
        """A word of the edited text, with its offsets pointing into the source."""
        start = self._start(word.start)
        end = max(self.ends[word.end - 1], start)
        first, after = (bisect_left(self.repairs, (offset,)) for offset in (start, end))
        chances = [probability for _, probability in self.repairs[first:after]]
        return replace(
            word,
            start=start,
            end=end,
            confidence=round(word.confidence * min(chances, default=1.0), 4),
            repaired=word.repaired or bool(chances),
        )
