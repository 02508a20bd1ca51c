"""Correct a recogniser's output as it arrives.

Each piece takes the open end of the input through the pipeline again, behind a few final words
that give it its context. A word is final once enough has followed it, and the cut after it is sure.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from shabdseema.errors import InputError
from shabdseema.pipeline.stages import find_words
from shabdseema.pipeline.task import Task
from shabdseema.pipeline.words import Transcribed
from shabdseema.pipeline.writers import has_writers, words_to_hold, write
from shabdseema.posteriors import Posteriors
from shabdseema.posteriors.spikes import utterance_of
from shabdseema.segmentation import Word
from shabdseema.utterance import Token, Utterance
from shabdseema.writing.lines import Line

# In seconds after a word's end.
_LEAST_WAIT, _MOST_WAIT = 0.9, 1.2
_CLOSING_PAUSE = 1.2
"""After so long a silence, all that came before is final."""
_CHARACTERS_A_SECOND = 14
"""Text that has no times waits as if it were spoken at this pace."""
_CONTEXT_WORDS = 8
_WRITERS_CONTEXT_WORDS = 24
_LONGEST_OPEN_END = 400  # characters, after which even an unbroken word is let go


@dataclass(frozen=True, slots=True)
class _OpenEnd:
    """The input that is still needed. It begins at `offset` in the stream's text, and at `time`."""

    heard: Utterance
    offset: int = 0
    time: float = 0.0

    @property
    def end(self) -> int:
        return self.offset + len(self.heard.text)

    def then(self, piece: Utterance | Posteriors) -> "_OpenEnd":
        heard, earlier = self.heard, self.heard.posteriors
        if isinstance(piece, Posteriors):
            return replace(self, heard=utterance_of(piece if earlier is None else earlier + piece))
        # A recogniser's timed results are whole words, with no space between two results.
        text = heard.text + " " * bool(piece.tokens and heard.text[-1:].strip())
        tokens = (*heard.tokens, *_moved_tokens(piece.tokens, len(text)))
        return replace(self, heard=Utterance(text + piece.text, tokens=tokens))

    def since(self, offset: int) -> "_OpenEnd":
        """Without the input before a word that begins at `offset`."""
        heard, at = self.heard, offset - self.offset
        tokens = [token for token in heard.tokens if token.end > at]
        if (posteriors := heard.posteriors) is None:
            at = min(at, tokens[0].start) if tokens else at
            kept = Utterance(heard.text[at:], tokens=tuple(_moved_tokens(tokens, -at)))
            return _OpenEnd(kept, self.offset + at)
        seconds = posteriors.frame_seconds
        frame = round((tokens[0].start_time or 0) / seconds) if tokens else len(posteriors)
        kept = utterance_of(posteriors[frame:])
        return _OpenEnd(kept, self.end - len(kept.text), self.time + frame * seconds)

    def with_word_at(self, offset: int) -> Utterance:
        at, tokens = offset - self.offset, list(self.heard.tokens)
        if not 0 < at < len(self.heard.text):
            return self.heard
        index = bisect_right(tokens, at, key=lambda token: token.end)
        if index < len(tokens) and (self.heard.posteriors or tokens[index].start <= at):
            tokens[index] = replace(tokens[index], starts_word=True)
        else:
            tokens.insert(index, Token(at, at + 1, starts_word=True))
        return replace(self.heard, tokens=tuple(tokens))

    def splits_a_token(self, word: Word, following: Word) -> bool:
        end, start = word.end - self.offset, following.start - self.offset
        return any(token.start < end and token.end > start for token in self.heard.tokens)

    def seconds_after(self, word: Word) -> float:
        if (posteriors := self.heard.posteriors) is not None and word.end_time is not None:
            return self.time + len(posteriors) * posteriors.frame_seconds - word.end_time
        rest = self.heard.text[word.end - self.offset :]
        return (len(rest) - rest.count(" ")) / _CHARACTERS_A_SECOND


class Stream:
    """One speaker's live output, from `Segmenter.stream`. It belongs to one thread.

    A word's offsets and times count from the start of the stream. `pending` is the text after
    the final words, which may still change.
    """

    def __init__(self, task: Task) -> None:
        self._task = replace(task, resources=task.resources.asking(n_best=1))
        self._start()

    def _start(self) -> None:
        self.pending = ""
        self._input = _OpenEnd(Utterance(""))
        self._has_posteriors: bool | None = None
        self._decided: Sequence[Word] = ()  # the latest words that the search will not change
        self._decided_end = self._written_end = 0
        self._last_guess: frozenset[tuple[int, int, str]] = frozenset()

    def feed(self, piece: str | Utterance | Posteriors) -> list[Word]:
        """Take the next piece, and return the words that have become final.

        Pieces of text are joined as they are, and a newline makes all before it final.
        """
        if not isinstance(piece, str | Utterance | Posteriors):
            raise InputError(f"{piece!r:.40} is no piece; give a str, an Utterance or Posteriors")
        piece = Utterance(piece) if isinstance(piece, str) else piece
        if isinstance(piece, Utterance) and piece.posteriors is not None:
            piece = piece.posteriors
        if self._has_posteriors not in (None, isinstance(piece, Posteriors)):
            raise InputError("a stream takes text or posteriors; start another for the other kind")
        state = vars(self).copy()
        try:
            self._has_posteriors = isinstance(piece, Posteriors)
            self._input = self._input.then(piece)
            return self._advance(is_over=False)
        except BaseException:
            vars(self).update(state)
            raise

    def finish(self) -> list[Word]:
        """Return the words that are left. The stream then starts afresh."""
        words = self._advance(is_over=True)
        self._start()
        return words

    def _advance(self, *, is_over: bool) -> list[Word]:
        heard = self._input
        (found,) = find_words([heard.with_word_at(self._decided_end)], self._task)
        words = _moved_words(found.line.words, heard.offset, heard.time)
        words = [word for word in words if word.end > self._decided_end]
        is_closed = is_over or self._is_closed(words)
        count = len(words) if is_closed else self._sure_count(words, found)
        self._decided, guesses = [*self._decided, *words[:count]], words[count:]
        self._decided_end = max(guesses[0].start, self._decided_end) if guesses else heard.end
        self._last_guess = frozenset((word.start, word.end, word.text) for word in guesses)
        final, pending = self._written(guesses, is_closed)
        self.pending = "".join(word.text + word.after for word in pending).rstrip()
        if is_closed and final and not is_over and not final[-1].after[-1:].isspace():
            final[-1] = replace(final[-1], after=final[-1].after + " ")
        self._forget(is_closed)
        return final

    def _is_closed(self, words: Sequence[Word]) -> bool:
        heard = self._input
        if not words or heard.heard.text.endswith("\n"):
            return True
        if heard.end - words[-1].start > _LONGEST_OPEN_END:
            return True
        return bool(self._has_posteriors) and heard.seconds_after(words[-1]) >= _CLOSING_PAUSE

    def _sure_count(self, words: Sequence[Word], found: Transcribed) -> int:
        heard = self._input
        for count in range(len(words) - 1, 0, -1):
            word, following = words[count - 1 : count + 1]
            waited = heard.seconds_after(word)
            is_sure = following.start - heard.offset in found.cuts
            is_sure |= (word.start, word.end, word.text) in self._last_guess
            is_due = waited >= (_LEAST_WAIT if is_sure else _MOST_WAIT) or "\n" in word.after
            if is_due and not heard.splits_a_token(word, following):
                return count
        return 0

    def _written(self, guesses: Sequence[Word], is_closed: bool) -> tuple[list[Word], list[Word]]:
        """The words that are newly final, and those after them. Writers may hold some back."""
        words, settled = [*self._decided, *guesses], self._decided_end
        if has_writers(self._task):
            held = 0 if is_closed else words_to_hold(self._decided, self._task)
            settled = self._decided[-held].start if held else settled
            origin = self._input.offset
            line = Line(
                self._input.with_word_at(self._written_end), tuple(_moved_words(words, -origin))
            )
            (found,) = write([Transcribed(line, frozenset())], self._task, is_recording=False)
            words = _moved_words(found.line.words, origin)
        words = [word for word in words if word.end > self._written_end]
        final = [word for word in words if word.end <= settled]
        self._written_end = final[-1].end if final else self._written_end
        return final, words[len(final) :]

    def _forget(self, is_closed: bool) -> None:
        if is_closed:
            self._decided, self._input = (), self._input.since(self._input.end)
            return
        context = _WRITERS_CONTEXT_WORDS if has_writers(self._task) else _CONTEXT_WORDS
        unwritten = sum(word.end > self._written_end for word in self._decided)
        if len(self._decided) > context + unwritten:
            self._decided = self._decided[-context - unwritten :]
            self._input = self._input.since(self._decided[0].start)


def _moved_tokens(tokens: Iterable[Token], by: int) -> Iterable[Token]:
    return (replace(token, start=token.start + by, end=token.end + by) for token in tokens)


def _moved_words(words: Iterable[Word], by: int, seconds: float = 0.0) -> list[Word]:
    def later(time: float | None) -> float | None:
        return None if time is None else round(time + seconds, 6)

    return [
        replace(
            word,
            start=word.start + by,
            end=word.end + by,
            start_time=later(word.start_time),
            end_time=later(word.end_time),
        )
        for word in words
    ]
