"""Take lines through the pipeline in blocks, on as many threads as were asked for."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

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
_QUICK_BLOCKS = 4

_Result = TypeVar("_Result")


def results_of(
    utterances: Sequence[Utterance], task: Task, *, is_recording: bool = False
) -> list[Segmentation]:
    lengths = _checked([len(each.text) for each in utterances])

    def run(block: slice, jobs: int) -> list[Segmentation]:
        whole = is_recording or _is_recording(lengths[block.start], task)
        lines = transcribe(utterances[block], task, is_recording=whole, jobs=jobs)
        return [line.result() for line in lines]

    if is_recording and utterances:
        return run(slice(0, None), task.options.jobs)
    return _in_blocks(run, lengths, task)


def words_of(utterances: Sequence[Utterance], task: Task) -> list[Transcribed]:
    """The words of independent lines, before any writer."""
    lengths = _checked([len(each.text) for each in utterances])

    def run(block: slice, jobs: int) -> list[Transcribed]:
        return find_words(utterances[block], task, _is_recording(lengths[block.start], task), jobs)

    return _in_blocks(run, lengths, task)


def texts_of(lines: Sequence[str], task: Task) -> list[str]:
    lengths = _checked(list(map(len, lines)))

    def run(block: slice, jobs: int) -> list[str]:
        whole = _is_recording(lengths[block.start], task)
        if not (whole or has_word_writers(task) or task.options.notation == ROMAN):
            return transcribe_texts(lines[block], task, jobs=jobs)
        utterances, detailed = list(map(Utterance, lines[block])), replace(task, detailed=True)
        return [
            it.line.text for it in transcribe(utterances, detailed, is_recording=whole, jobs=jobs)
        ]

    return _in_blocks(run, lengths, task)


def _checked(lengths: list[int]) -> list[int]:
    if (longest := max(lengths, default=0)) > MAX_LINE_LENGTH:
        raise InputError(
            f"a line has {longest:,} characters, and the most is {MAX_LINE_LENGTH:,}; "
            "break it at its sentence ends"
        )
    return lengths


def _is_recording(length: int, task: Task) -> bool:
    return task.repair and length >= _SHORTEST_RECORDING


def _in_blocks(
    run: Callable[[slice, int], list[_Result]], lengths: Sequence[int], task: Task
) -> list[_Result]:
    # Without a search, a block is done so soon that threads would mostly wait for the GIL.
    is_quick = task.is_quick and max(lengths, default=0) <= WINDOW
    # Each typed word of Roman Hindi is looked up once in a block.
    size = BLOCK_CHARACTERS * (_QUICK_BLOCKS if is_quick or task.options.notation == ROMAN else 1)
    shares = [size if _is_recording(it, task) else it for it in lengths] if task.repair else lengths
    blocks = list(block_ranges(shares, size))
    with threaded_map(task.options.jobs if len(blocks) > 1 else 1) as map_:
        # A very long line takes all the threads for its own windows.
        done = map_(lambda it: run(it, 1), [it for it in blocks if lengths[it.start] <= WINDOW])
        results: list[_Result] = []
        for block in blocks:
            results += (
                next(done) if lengths[block.start] <= WINDOW else run(block, task.options.jobs)
            )
    return results
