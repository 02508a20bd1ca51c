"""Clean lines up for `correct`, and point its words back into the caller's text."""

import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from shabdseema.cleanup.edits import EditedLine
from shabdseema.cleanup.signs import with_signs_mended
from shabdseema.errors import LanguageWarning
from shabdseema.hindi.letters import ANY_LETTER, LOST_LETTER
from shabdseema.pipeline.task import Task
from shabdseema.pipeline.words import Transcribed, as_given, with_times
from shabdseema.segmentation import Word
from shabdseema.utterance import Utterance
from shabdseema.writing.lines import Line

_LOST_LETTER = re.compile(LOST_LETTER)
_WORD = re.compile(rf"[\w{ANY_LETTER}\u200c\u200d]+")
_LONGEST_SCRAP = 5  # words


@dataclass(frozen=True, slots=True)
class Cleaned:
    """What the search is given. `utterances` has one for each text, or none at all.

    A line of another language is given as an empty one.
    """

    texts: Sequence[str]
    utterances: Sequence[Utterance]
    originals: Mapping[int, Utterance] = field(default_factory=dict)  # of the lines that changed
    edited: Mapping[int, EditedLine] = field(default_factory=dict)
    mends_signs: bool = False

    def restored(self, found: list[Transcribed]) -> list[Transcribed]:
        for index, original in self.originals.items():
            if index in self.edited:
                found[index] = self._restored(found[index], original, self.edited[index])
            else:
                found[index] = _unread(found[index], original)
        return found

    def restored_texts(self, texts: list[str]) -> list[str]:
        for index, original in self.originals.items():
            if index not in self.edited:
                texts[index] = original.text
            elif self.mends_signs:
                texts[index] = with_signs_mended(texts[index])
        return texts

    def _restored(self, found: Transcribed, original: Utterance, edited: EditedLine) -> Transcribed:
        def restored(line: Line) -> Line:
            words = (self._mended(edited.restored_word(word)) for word in line.words)
            return Line(original, tuple(words), line.opening)

        line = restored(found.line)
        pairs = zip(found.line.words, line.words, strict=True)
        cuts = frozenset(word.start for before, word in pairs if before.start in found.cuts)
        others = tuple((restored(other), share) for other, share in found.others)
        runners_up = tuple(map(edited.restored_word, found.runners_up))
        return replace(found, line=line, cuts=cuts, others=others, runners_up=runners_up)

    def _mended(self, word: Word) -> Word:
        if _LOST_LETTER.search(word.text) and not _LOST_LETTER.fullmatch(word.text):
            # The search passed it through like a Latin word, which counts as known.
            word = replace(word, known=False, confidence=0.0)
        text = with_signs_mended(word.text) if self.mends_signs else word.text
        return word if text == word.text else replace(word, text=text, repaired=True)


def clean(
    lines: Sequence[str], utterances: Sequence[Utterance], task: Task, is_recording: bool
) -> Cleaned:
    if not task.repair:
        return Cleaned(lines, utterances)
    cleaner = task.resources.cleaner()
    not_hindi = {
        index: language
        for index, language in cleaner.other_languages(lines, is_recording).items()
        if not (utterances and _is_scrap_of_posteriors(utterances[index]))
    }
    for index, language in not_hindi.items():
        problem = f"left {lines[index][:40]!r} as it is, since it looks like {language}"
        warnings.warn(problem, LanguageWarning, stacklevel=1)
    hindi = (Utterance("") if at in not_hindi else it for at, it in enumerate(utterances))
    notices = cleaner.notices(list(hindi)) if is_recording else []
    for notice in notices:
        warnings.warn(notice.warning(), stacklevel=1)
    edited = {
        index: line
        for index, line in cleaner.edited_lines(lines, utterances, notices).items()
        # A text that spells out posteriors must stay in step with their frames.
        if index not in not_hindi and not (utterances and utterances[index].posteriors is not None)
    }
    texts, cleaned, originals = list(lines), list(utterances), {}
    for index in (*not_hindi, *edited):
        original = originals[index] = utterances[index] if utterances else Utterance(lines[index])
        utterance = edited[index].utterance(original) if index in edited else Utterance("")
        texts[index] = utterance.text
        cleaned[index : index + 1] = [utterance] if utterances else []
    return Cleaned(texts, cleaned, originals, edited, task.options.caution < 1)


def _is_scrap_of_posteriors(utterance: Utterance) -> bool:
    """A Hindi engine's few greedy words, misspelt or cut off, can look like another language."""
    return utterance.posteriors is not None and len(utterance.text.split()) <= _LONGEST_SCRAP


def _unread(found: Transcribed, original: Utterance) -> Transcribed:
    """The words of another language are unknown, and taken on trust."""
    words = [Word(it[0], *it.span(), 1.0, known=False) for it in _WORD.finditer(original.text)]
    line = as_given(original, with_times(words, original))
    return Transcribed(line, frozenset(), probability=found.probability, is_hindi=False)
