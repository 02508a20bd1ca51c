"""The steps that write the chosen words as the user asked. Each is imported on first use."""

from collections.abc import Container, Sequence
from dataclasses import replace

from shabdseema.pipeline.task import Task
from shabdseema.pipeline.words import Transcribed
from shabdseema.segmentation import Word
from shabdseema.text.notations import ROMAN
from shabdseema.writing.lines import Line


def has_writers(task: Task) -> bool:
    return has_word_writers(task) or _writes_roman(task)


def has_word_writers(task: Task) -> bool:
    """Roman letters alone can be written without the cost of making `Word`s."""
    options = task.options
    return task.repair and (options.writes_digits or options.punctuates or bool(options.rewrites))


def write(found: list[Transcribed], task: Task, is_recording: bool) -> list[Transcribed]:
    """Each other hypothesis of a line is written as a line by itself."""
    if not has_writers(task):
        return found
    hindi = [each for each in found if each.is_hindi]
    lines = iter(_written([each.line for each in hindi], task, is_recording))
    others = iter(_written([line for each in hindi for line, _ in each.others], task, False))
    return [
        replace(each, line=next(lines), others=tuple((next(others), p) for _, p in each.others))
        if each.is_hindi
        else each
        for each in found
    ]


def words_to_hold(words: Sequence[Word], task: Task) -> int:
    """How many of a stream's last words may still be written otherwise, by what follows them."""
    from shabdseema.writing import digits, glossary, punctuation, readable

    held = glossary.words_to_hold(words, task.options.rewrites)
    if task.options.readable:
        held += readable.words_to_hold(words[: len(words) - held])
    if task.options.writes_digits:
        held += digits.words_to_hold(words[: len(words) - held])
    if task.options.punctuates:
        held = max(held, punctuation.WORDS_TO_HOLD)
    return min(held, len(words))


def write_texts(texts: list[str], task: Task, not_hindi: Container[int]) -> list[str]:
    if not _writes_roman(task):
        return texts
    from shabdseema.writing.roman import roman_texts

    written = roman_texts(texts, task.resources.roman())
    return [texts[index] if index in not_hindi else text for index, text in enumerate(written)]


def _writes_roman(task: Task) -> bool:
    return task.repair and task.options.to == ROMAN


def _written(lines: Sequence[Line], task: Task, is_recording: bool) -> Sequence[Line]:
    if task.options.rewrites:
        from shabdseema.writing.glossary import write_glossary

        lines = write_glossary(lines, task.options.rewrites)
    if task.options.readable:
        lines = _readable(lines, task, is_recording)
    if task.options.writes_digits:
        from shabdseema.writing.digits import write_digits

        recordings = [lines] if is_recording else ([line] for line in lines)
        as_in_print = task.options.readable and not task.options.digits
        lines = [it for own in recordings for it in write_digits(own, as_in_print=as_in_print)]
    if task.options.punctuates:
        from shabdseema.writing.punctuation import punctuate

        lines = punctuate(lines, task.resources.punctuation(), is_recording=is_recording)
    if _writes_roman(task):
        from shabdseema.writing.roman import write_roman

        lines = write_roman(lines, task.resources.roman(), is_recording=is_recording)
    return lines


def _readable(lines: Sequence[Line], task: Task, is_recording: bool) -> list[Line]:
    from shabdseema.writing.one_spelling import write_one_spelling
    from shabdseema.writing.readable import drop_disfluencies

    lines, spellings = drop_disfluencies(lines), task.resources.written_spellings()
    recordings = [lines] if is_recording else ([line] for line in lines)
    return [it for own in recordings for it in write_one_spelling(own, *spellings)]
