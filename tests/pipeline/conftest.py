import numpy as np
import pytest

from shabdseema import Posteriors, Segmenter

LETTERS = ["<pad>", "|", *map(chr, range(0x901, 0x94E))]


@pytest.fixture(scope="session")
def segmenter():
    return Segmenter()


@pytest.fixture(scope="session")
def posteriors_of():
    """A sure letter engine, which takes four frames for each letter. A tab is a long silence."""

    def make(text):
        columns = []
        for letter in text:
            spike = [] if letter == "\t" else [LETTERS.index("|" if letter == " " else letter)]
            columns += [*spike, *[0] * (100 if letter == "\t" else 3)]
        matrix = np.full((len(columns), len(LETTERS)), 0.002 / len(LETTERS))
        matrix[range(len(columns)), columns] += 0.998
        return Posteriors(matrix, LETTERS)

    return make
