"""Clean lines up, have them decoded, and point the results back into the caller's text.

The steps that few lines need are imported on first use, which keeps start-up short.
"""

import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import TypeVar

import numpy as np

from shabdseema.cleanup import loops, signs
from shabdseema.cleanup.edits import EditedLine, merged_readings
from shabdseema.cleanup.word_costs import WordCosts
from shabdseema.errors import LanguageWarning
from shabdseema.files.lines import MAX_LINE_LENGTH
from shabdseema.hindi.languages import other_languages
from shabdseema.hindi.letters import ANY_LETTER, LOST_LETTER
from shabdseema.pipeline.blocks import block_ranges
from shabdseema.pipeline.output import with_times
from shabdseema.pipeline.resources import Resources
from shabdseema.segmentation import Alternative, Segmentation, Word
from shabdseema.text.characters import code_points
from shabdseema.text.rewriting import ANY, CueFinder
from shabdseema.utterance import Token, Utterance, certain_word_starts
from shabdseema.writing.lines import Line

_Line = TypeVar("_Line", str, Utterance)
_Result = TypeVar("_Result", str, Segmentation)
_MARKS = "<[|⁇\ufffd"
"""Every blank token, word bar and lost letter has one of these."""
_LOST_LETTER = re.compile(LOST_LETTER)
_WORD = re.compile(rf"[\w{ANY_LETTER}\u200c\u200d]+")


class Cleanup:
    """The steps of `correct` that come before and after the decoder."""

    def __init__(self, resources: Resources) -> None:
        self._options = resources.options
        self._costs = WordCosts(resources)
        self._repairs = self._options.caution < 1

    def texts(self, lines: Sequence[str], decode: Callable[[list[str]], list[str]]) -> list[str]:
        not_hindi, edited = self._warn_of_languages(lines), self.edited_lines(lines)
        cleaned = list(lines)
        for index, line in edited.items():
            cleaned[index] = line.text
        texts = _interleaved(decode(_without(cleaned, not_hindi)), dict.fromkeys(not_hindi, ""))
        for index in edited if self._repairs else ():
            texts[index] = signs.with_signs_mended(texts[index])
        if self._options.digits:
            texts = list(map(_text_with_digits, texts))
        for index in not_hindi:
            texts[index] = lines[index]
        return texts

    def segmentations(
        self,
        utterances: Sequence[Utterance],
        decode: Callable[[list[Utterance]], list[Segmentation]],
    ) -> list[Segmentation]:
        lines = [utterance.text for utterance in utterances]
        not_hindi = self._warn_of_languages(lines)
        edited = {
            index: line
            for index, line in self.edited_lines(lines, utterances).items()
            # A text that spells out posteriors must stay in step with their frames.
            if index not in not_hindi and utterances[index].posteriors is None
        }
        cleaned = list(utterances)
        for index, line in edited.items():
            cleaned[index] = line.utterance(utterances[index])
        unchanged = {index: self._unchanged(utterances[index]) for index in not_hindi}
        results = _interleaved(decode(_without(cleaned, not_hindi)), unchanged)
        for index, line in edited.items():
            result = _with_lost_letters_unknown(line.restored(results[index]))
            results[index] = _with_signs_mended(result) if self._repairs else result
        if self._options.digits:
            for index in set(range(len(results))).difference(not_hindi):
                results[index] = _with_digits(results[index], utterances[index])
        return results

    def other_languages(self, lines: Sequence[str]) -> dict[int, str]:
        return other_languages(lines, self._costs.is_common)

    def edited_lines(
        self, lines: Sequence[str], utterances: Sequence[Utterance] = ()
    ) -> dict[int, EditedLine]:
        """The lines that may need cleaning, after it, by their index."""
        suspects = (
            block.start + index
            for block in block_ranges(list(map(len, lines)))
            if len(lines[block.start]) <= MAX_LINE_LENGTH  # The decoder refuses a longer one.
            for index in self._suspects(lines[block])
        )
        return {
            index: self._cleaned(lines[index], utterances[index].tokens if utterances else ())
            for index in suspects
        }

    def _suspects(self, lines: Sequence[str]) -> set[int]:
        """Each search runs once over the whole block."""
        text = "\n".join([*lines, ""])
        if text.count("\n") > len(lines):
            text = "".join(line.replace("\n", " ") + "\n" for line in lines)
        points = code_points(text)
        found: set[int] = set(_cue_finder().find(points).nonzero()[0].tolist())
        if not self._options.keep_loops and len(starts := loops.repetitions(text)[:, 0]):
            found.update(np.flatnonzero(points == ord("\n")).searchsorted(starts).tolist())
        return found

    def _cleaned(self, source: str, tokens: Sequence[Token]) -> EditedLine:
        from shabdseema.cleanup import blanks
        from shabdseema.cleanup.lost_letters import lost_letters

        line = EditedLine.of(source)
        line = line.edited(blanks.repeated_frames(line.text))
        line = line.edited(blanks.blank_tokens(line.text))
        line = line.edited(blanks.word_bars(line.text))
        breaks = list(certain_word_starts(tokens))
        while not self._options.keep_loops and (
            edits := list(loops.loops(line.text, line.offsets(breaks)))
        ):
            line = line.edited(edits)  # The copy that is left may hold a loop of its own.
        if not self._repairs:
            return line
        line = line.edited(signs.ill_formed_signs(line.text, self._costs))
        line = line.edited(lost_letters(line.text, self._costs))
        return line.edited(signs.early_i_signs(line.text, self._costs))

    def _warn_of_languages(self, lines: Sequence[str]) -> dict[int, str]:
        not_hindi = self.other_languages(lines)
        for index, language in not_hindi.items():
            problem = f"left {lines[index][:40]!r} as it is, since it looks like {language}"
            warnings.warn(problem, LanguageWarning, stacklevel=1)
        return not_hindi

    def _unchanged(self, utterance: Utterance) -> Segmentation:
        """The result for a line that was not decoded. Its words are unknown, and taken on trust."""
        text = utterance.text
        words = [Word(word[0], *word.span(), 1.0, known=False) for word in _WORD.finditer(text)]
        return Segmentation(
            text,
            text,
            tuple(with_times(words, utterance)),
            ((0, len(text)),),
            utterance.id,
            alternatives=(Alternative(text, 1.0),) if self._options.n_best > 1 else (),
        )


@cache
def _cue_finder() -> CueFinder:
    return CueFinder([(ANY, _MARKS), *signs.CUES])


def _without(lines: list[_Line], indices: dict[int, str]) -> list[_Line]:
    return [line for index, line in enumerate(lines) if index not in indices] if indices else lines


def _interleaved(results: list[_Result], missing: dict[int, _Result]) -> list[_Result]:
    """`results`, with the others put in at their indices."""
    if not missing:
        return results
    present, count = iter(results), len(results) + len(missing)
    return [missing[index] if index in missing else next(present) for index in range(count)]


def _with_signs_mended(result: Segmentation) -> Segmentation:
    mend = signs.with_signs_mended
    words = (
        word if mend(word.text) == word.text else replace(word, text=mend(word.text), repaired=True)
        for word in result.words
    )
    readings = merged_readings(result.alternatives, mend(result.text), mend)
    return replace(result, text=mend(result.text), words=tuple(words), alternatives=readings)


def _with_lost_letters_unknown(result: Segmentation) -> Segmentation:
    """The decoder passes such a word through like a Latin one, which counts as known."""
    words = (
        replace(word, known=False, confidence=0.0)
        if _LOST_LETTER.search(word.text) and not _LOST_LETTER.fullmatch(word.text)
        else word
        for word in result.words
    )
    return replace(result, words=tuple(words))


def _text_with_digits(text: str) -> str:
    words = tuple(Word(word[0], *word.span(), 1.0, known=True) for word in _WORD.finditer(text))
    return _with_digits(Segmentation(text, text, words, ()), Utterance(text)).text


def _with_digits(result: Segmentation, utterance: Utterance) -> Segmentation:
    from shabdseema.writing.digits import write_digits

    (line,) = write_digits([Line.of(result, utterance)])
    inner = {word.start for word in result.words} - {word.start for word in line.words}
    ends = [end for _, end in result.subsentences if end not in inner]
    return replace(
        result,
        text=line.text,
        words=line.words,
        subsentences=tuple(pairwise([0, *ends])),
        alternatives=merged_readings(result.alternatives, line.text, _text_with_digits),
    )
