"""Take lines through the pipeline in blocks, on as many threads as were asked for."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from shabdseema.errors import InputError
from shabdseema.files.lines import MAX_LINE_LENGTH
from shabdseema.pipeline.blocks import BLOCK_CHARACTERS, block_ranges
from shabdseema.pipeline.stages import find_words, transcribe, transcribe_texts
from shabdseema.pipeline.task import Task
from shabdseema.pipeline.windows import WINDOW
from shabdseema.pipeline.words import Transcribed
from shabdseema.pipeline.writers import has_word_writers
from shabdseema.segmentation import Segmentation
from shabdseema.text.notations import ROMAN
from shabdseema.threads import threaded_map
from shabdseema.utterance import Utterance

_SHORTEST_RECORDING = 600
"""In characters. A line this long is a recording by itself, and a shorter one says too little."""
_ROMAN_BLOCK = 4 * BLOCK_CHARACTERS

_Result = TypeVar("_Result")


def results_of(
    utterances: Sequence[Utterance], task: Task, *, is_recording: bool = False
) -> list[Segmentation]:
    def run(block: slice, is_recording: bool, jobs: int) -> list[Segmentation]:
        lines = transcribe(utterances[block], task, is_recording=is_recording, jobs=jobs)
        return [line.result() for line in lines]

    return _in_blocks(run, [each.text for each in utterances], task, is_recording)


def words_of(
    utterances: Sequence[Utterance], task: Task, is_recording: bool = False
) -> list[Transcribed]:
    """Before any writer."""

    def run(block: slice, is_recording: bool, jobs: int) -> list[Transcribed]:
        return find_words(utterances[block], task, is_recording, jobs)

    return _in_blocks(run, [each.text for each in utterances], task, is_recording)


def texts_of(lines: Sequence[str], task: Task) -> list[str]:
    def run(block: slice, is_recording: bool, jobs: int) -> list[str]:
        if not (is_recording or has_word_writers(task) or task.options.notation == ROMAN):
            return transcribe_texts(lines[block], task, jobs=jobs)
        utterances, detailed = list(map(Utterance, lines[block])), replace(task, detailed=True)
        found = transcribe(utterances, detailed, is_recording=is_recording, jobs=jobs)
        return [each.line.text for each in found]

    return _in_blocks(run, lines, task, False)


def _in_blocks(
    run: Callable[[slice, bool, int], list[_Result]],
    lines: Sequence[str],
    task: Task,
    is_recording: bool,
) -> list[_Result]:
    """`run` is given some of the lines, whether they are a recording, and a number of threads."""
    lengths, jobs = np.fromiter(map(len, lines), np.int64, len(lines)), task.options.jobs
    if (longest := lengths.max(initial=0)) > MAX_LINE_LENGTH:
        raise InputError(
            f"a line has {longest:,} characters, and the most is {MAX_LINE_LENGTH:,}; "
            "break it at its sentence ends"
        )
    if is_recording and lines:
        return run(slice(0, None), True, jobs)
    # Each typed word of Roman Hindi is looked up once in a block.
    size = _ROMAN_BLOCK if task.options.notation == ROMAN else task.batch_size
    are_recordings, are_long = (lengths >= _SHORTEST_RECORDING) & task.repair, lengths > WINDOW
    blocks = list(block_ranges(np.where(are_recordings | are_long, size, lengths), size))

    def run_block(block: slice, jobs: int = 1) -> list[_Result]:
        return run(block, bool(are_recordings[block.start]), jobs)

    with threaded_map(jobs if len(blocks) > 1 else 1) as map_:
        # A very long line takes all the threads for its own windows.
        done = map_(run_block, [block for block in blocks if not are_long[block.start]])
        results: list[_Result] = []
        for block in blocks:
            results += run_block(block, jobs) if are_long[block.start] else next(done)
    return results
