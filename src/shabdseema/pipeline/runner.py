"""Run blocks of lines through the stages, on as many threads as were asked for."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

import numpy as np

from shabdseema.arrays import Floats
from shabdseema.errors import InputError
from shabdseema.files.lines import MAX_LINE_LENGTH
from shabdseema.hindi.alphabets import LETTERS
from shabdseema.pipeline.analysis import Analyser
from shabdseema.pipeline.blocks import BLOCK_CHARACTERS, Block, block_ranges, read_by_notation
from shabdseema.pipeline.hints import gather_hints
from shabdseema.pipeline.results import Analysed
from shabdseema.pipeline.windows import WINDOW, Map, analyse_in_windows
from shabdseema.text.notations import TRANSLITERATIONS
from shabdseema.utterance import Utterance

_LETTERS_HANDICAP = 1.0
"""In wrong symbols. Sounds read as letters look less garbled than letters read as sounds."""

_Result = TypeVar("_Result")
Finish = Callable[[Analysed, Sequence[Utterance]], Iterable[_Result]]


def run(
    analyser: Analyser,
    lines: Sequence[str],
    utterances: Sequence[Utterance],
    finish: Finish[_Result],
) -> list[_Result]:
    """A result for each line. `utterances` has one for each line, or none at all."""
    lengths = list(map(len, lines))
    if max(lengths, default=0) > MAX_LINE_LENGTH:
        raise InputError(
            f"a line has {max(lengths):,} characters, and the most is {MAX_LINE_LENGTH:,}; "
            "break it at its sentence ends"
        )

    def run_block(block: slice, map_: Map) -> list[_Result]:
        return _run_block(analyser, lines[block], utterances[block], finish, map_)

    ranges = list(block_ranges(lengths))
    jobs = analyser.knowledge.options.jobs if sum(lengths) > BLOCK_CHARACTERS else 1
    with _threads(jobs) as map_:
        # A long line's windows go to the threads, so it must not wait for them on one of them.
        short = [block for block in ranges if lengths[block.start] <= WINDOW]
        done = map_(lambda block: run_block(block, map), short)
        results: list[_Result] = []
        for block in ranges:
            if lengths[block.start] <= WINDOW:
                results += next(done)
            else:
                results += run_block(block, map_)
    return results


@contextmanager
def _threads(jobs: int) -> Iterator[Map]:
    if jobs == 1:
        yield map
        return
    pool = ThreadPoolExecutor(jobs)
    try:
        yield pool.map
    finally:
        pool.shutdown(cancel_futures=True)


def _run_block(
    analyser: Analyser,
    lines: Sequence[str],
    utterances: Sequence[Utterance],
    finish: Finish[_Result],
    map_: Map,
) -> list[_Result]:
    results: dict[int, _Result] = {}
    for numbers, block in _read(analyser, lines):
        own = [utterances[number] for number in numbers] if utterances else []
        results.update(zip(numbers, finish(_analyse(analyser, block, own, map_), own), strict=True))
    return [results[number] for number in range(len(lines))]


def _read(analyser: Analyser, lines: Sequence[str]) -> Iterator[tuple[Sequence[int], Block]]:
    """A transliterated line is read as letters or as phonemes, whichever looks less garbled."""
    for numbers, block in read_by_notation(lines, analyser.knowledge.options.notation):
        if block.notation not in TRANSLITERATIONS:
            yield numbers, block
            continue
        rival = Block.read(block.lines, block.notation, LETTERS)
        as_letters = _doubts(analyser, rival) + _LETTERS_HANDICAP < _doubts(analyser, block)
        for alphabet, chosen in ((LETTERS, as_letters), (block.symbols.alphabet, ~as_letters)):
            if its_numbers := np.array(numbers)[chosen].tolist():
                its_lines = [lines[number] for number in its_numbers]
                yield its_numbers, Block.read(its_lines, block.notation, alphabet)


def _doubts(analyser: Analyser, block: Block) -> Floats:
    alphabet = block.symbols.alphabet
    doubts = analyser.knowledge.model.gauge(alphabet).doubts_of(alphabet.fold[block.symbols.codes])
    return np.add.reduceat(doubts, [span.start for span in block.spans()])


def _analyse(
    analyser: Analyser, block: Block, utterances: Sequence[Utterance], map_: Map
) -> Analysed:
    symbols, options = block.symbols, analyser.knowledge.options
    spans = block.spans() if utterances else []
    placed = zip(utterances, block.edges.tolist(), spans, strict=False)
    hints = gather_hints(symbols, block.notation, placed, analyser.knowledge.model.folder)
    if len(block.lines[0]) > WINDOW and options.n_best == 1:
        findings = analyse_in_windows(analyser, symbols, hints, map_)
    else:
        findings = analyser.analyse(symbols, hints)
    return Analysed(analyser, block, hints, findings)
