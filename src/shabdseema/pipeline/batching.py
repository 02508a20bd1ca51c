"""Run lines through the pipeline in blocks, on as many threads as were asked for.

A very long line is decoded as overlapping windows. Neighbouring windows meet at the surest gap near
their nominal edge, so no word is broken there, and each sees a margin beyond its seams, so the
language model has its context.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

import numpy as np

from shabdseema.arrays import Floats
from shabdseema.boundaries.gaps import fixed_gaps
from shabdseema.errors import InputError
from shabdseema.files.lines import MAX_LINE_LENGTH
from shabdseema.hindi.alphabets import LETTERS, LINE_END
from shabdseema.pipeline.acoustics import Acoustics, gather_acoustics
from shabdseema.pipeline.blocks import BLOCK_CHARACTERS, Block, block_ranges, read_by_notation
from shabdseema.pipeline.conditions import Task
from shabdseema.pipeline.decode import Decoding, decode, merge
from shabdseema.pipeline.output import DecodedBlock
from shabdseema.text.notations import TRANSLITERATIONS
from shabdseema.text.symbols import Symbols
from shabdseema.threads import Map, threaded_map
from shabdseema.utterance import Utterance

_WINDOW = 16_384
_QUICK_BLOCKS = 4
_MARGIN = 96
_SEAM_REACH = 128
_LETTERS_HANDICAP, _LEAST_ERRORS = 2.0, 0.05
"""Sounds read as letters look less garbled than letters read as sounds, by about this factor."""

_Result = TypeVar("_Result")
Finish = Callable[[DecodedBlock, Sequence[Utterance]], Iterable[_Result]]


def run(
    task: Task, lines: Sequence[str], utterances: Sequence[Utterance], finish: Finish[_Result]
) -> list[_Result]:
    """A result for each line. `utterances` has one for each line, or none at all."""
    lengths = list(map(len, lines))
    longest = max(lengths, default=0)
    if longest > MAX_LINE_LENGTH:
        raise InputError(
            f"a line has {longest:,} characters, and the most is {MAX_LINE_LENGTH:,}; "
            "break it at its sentence ends"
        )

    def run_block(block: slice, map_: Map) -> list[_Result]:
        return _run_block(task, lines[block], utterances[block], finish, map_)

    # Without a search, a block is done so soon that threads would mostly wait for the GIL.
    is_quick = task.method != "lexical" and not task.detailed and longest <= _WINDOW
    ranges = list(block_ranges(lengths, BLOCK_CHARACTERS * (_QUICK_BLOCKS if is_quick else 1)))
    jobs = task.resources.options.jobs if sum(lengths) > BLOCK_CHARACTERS else 1
    with threaded_map(jobs) as map_:
        # A long line's windows go to the threads, so it must not wait for them on one of them.
        short = [block for block in ranges if lengths[block.start] <= _WINDOW]
        done = map_(lambda block: run_block(block, map), short)
        results: list[_Result] = []
        for block in ranges:
            results += next(done) if lengths[block.start] <= _WINDOW else run_block(block, map_)
    return results


def _run_block(
    task: Task,
    lines: Sequence[str],
    utterances: Sequence[Utterance],
    finish: Finish[_Result],
    map_: Map,
) -> list[_Result]:
    results: dict[int, _Result] = {}
    for numbers, block in _read(task, lines):
        own = [utterances[number] for number in numbers] if utterances else []
        block = block.by_tokens(own) if own else block
        acoustics = gather_acoustics(block, own, task.resources.folder)
        if len(block.lines[0]) > _WINDOW:
            decoding = _decode_in_windows(block.symbols, acoustics, task, map_)
        else:
            decoding = decode(block.symbols, acoustics, task)
        finished = finish(DecodedBlock(task, block, decoding), own)
        if len(numbers) == len(lines):
            return list(finished)
        results.update(zip(numbers, finished, strict=True))
    return [results[number] for number in range(len(lines))]


def _read(task: Task, lines: Sequence[str]) -> Iterator[tuple[Sequence[int], Block]]:
    """A transliterated line is read as letters or as phonemes, whichever looks less garbled."""
    for numbers, block in read_by_notation(lines, task.resources.options.notation):
        if block.notation not in TRANSLITERATIONS:
            yield numbers, block
            continue
        errors_as_letters = _expected_errors(task, Block.read(block.lines, block.notation, LETTERS))
        handicapped = _LETTERS_HANDICAP * (errors_as_letters + _LEAST_ERRORS)
        as_letters = handicapped < _expected_errors(task, block)
        for alphabet, chosen in ((LETTERS, as_letters), (block.symbols.alphabet, ~as_letters)):
            if its_numbers := np.array(numbers)[chosen].tolist():
                its_lines = [lines[number] for number in its_numbers]
                yield its_numbers, Block.read(its_lines, block.notation, alphabet)


def _expected_errors(task: Task, block: Block) -> Floats:
    alphabet = block.symbols.alphabet
    estimator = task.resources.error_rate_estimator(alphabet)
    wrong = estimator.error_posteriors(alphabet.fold[block.symbols.codes])
    return np.add.reduceat(wrong, [span.start for span in block.spans()])


def _decode_in_windows(symbols: Symbols, acoustics: Acoustics, task: Task, map_: Map) -> Decoding:
    nominal = range(_WINDOW, len(symbols) - _WINDOW // 2, _WINDOW)
    seams = [seam for at in nominal if (seam := _seam_near(at, symbols, acoustics, task))]
    forced = acoustics.forced.copy()
    forced[seams] = True
    acoustics = replace(acoustics, forced=forced)

    def decode_window(window: tuple[int, int]) -> tuple[slice, Decoding, slice]:
        start, end = window
        margin = min(start, _MARGIN)
        seen = slice(start - margin, end + _MARGIN)
        decoding = decode(_as_line(symbols[seen]), acoustics[seen], task)
        return slice(start, end), decoding, slice(margin, margin + end - start)

    return merge(len(symbols), map_(decode_window, list(pairwise([0, *seams, len(symbols)]))))


def _seam_near(at: int, symbols: Symbols, acoustics: Acoustics, task: Task) -> int | None:
    """The boundary with the most evidence, if the stretch has any."""
    first = at - _SEAM_REACH - _MARGIN
    seen = slice(first, at + _SEAM_REACH + _MARGIN)
    found = decode(_as_line(symbols[seen]), acoustics[seen], replace(task, detailed=False))
    odds = np.where(fixed_gaps(symbols.codes[seen]), np.inf, found.gap_odds)
    boundaries = np.flatnonzero(found.boundaries[_MARGIN:-_MARGIN]) + _MARGIN
    return first + int(boundaries[odds[boundaries].argmax()]) if len(boundaries) else None


def _as_line(symbols: Symbols) -> Symbols:
    codes = symbols.codes.copy()
    codes[-1] = LINE_END
    return replace(symbols, codes=codes)
