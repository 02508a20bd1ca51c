"""Read lines as symbols, with what their times, scores and audio add."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Floats
from shabdseema.hindi.alphabets import LETTERS
from shabdseema.pipeline.acoustics import Acoustics, gather_acoustics
from shabdseema.pipeline.blocks import Block, read_by_notation
from shabdseema.pipeline.resources import Resources
from shabdseema.text.notations import ROMAN, TRANSLITERATIONS
from shabdseema.utterance import Utterance

_LETTERS_HANDICAP, _LEAST_ERRORS = 2.0, 0.05
"""Sounds read as letters look less garbled than letters read as sounds, by about this factor."""


@dataclass(frozen=True, slots=True)
class Heard:
    """The lines of one notation and alphabet. `utterances` has one for each, or none at all."""

    numbers: Sequence[int]
    block: Block
    utterances: Sequence[Utterance]
    acoustics: Acoustics


def observe(
    lines: Sequence[str], utterances: Sequence[Utterance], resources: Resources
) -> list[Heard]:
    heard = []
    for numbers, block in _read(lines, resources):
        own = [utterances[number] for number in numbers] if utterances else []
        block = block.by_tokens(own) if own else block
        heard.append(Heard(numbers, block, own, gather_acoustics(block, own, resources.folder)))
    return heard


def _read(lines: Sequence[str], resources: Resources) -> Iterator[tuple[Sequence[int], Block]]:
    """A transliterated line is read as letters or as phonemes, whichever looks less garbled."""
    named = resources.options.notation
    for numbers, block in read_by_notation(lines, "devanagari" if named == ROMAN else named):
        if block.notation not in TRANSLITERATIONS:
            yield numbers, block
            continue
        as_letters = _expected_errors(Block.read(block.lines, block.notation, LETTERS), resources)
        handicapped = _LETTERS_HANDICAP * (as_letters + _LEAST_ERRORS)
        are_letters = handicapped < _expected_errors(block, resources)
        for alphabet, chosen in ((LETTERS, are_letters), (block.symbols.alphabet, ~are_letters)):
            if its_numbers := np.array(numbers)[chosen].tolist():
                its_lines = [lines[number] for number in its_numbers]
                yield its_numbers, Block.read(its_lines, block.notation, alphabet)


def _expected_errors(block: Block, resources: Resources) -> Floats:
    alphabet = block.symbols.alphabet
    estimator = resources.error_rate_estimator(alphabet)
    wrong = estimator.error_posteriors(alphabet.fold[block.symbols.codes])
    return np.add.reduceat(wrong, [span.start for span in block.spans()])
