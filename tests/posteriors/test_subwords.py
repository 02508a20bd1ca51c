"""A subword engine with thousands of pieces, whose greedy text is right."""

from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from shabdseema import Posteriors, Segmenter
from shabdseema.evaluation import evaluate
from shabdseema.training.engines.pairs import hindi_words

LINES = (Path(__file__).parents[2] / "corpora/sentences.txt").read_text("utf-8").splitlines()
WORDS = [[f"▁{word}" for word in hindi_words(line) if word[0].isalpha()] for line in LINES]
COUNTS = Counter(
    word[start:end]
    for line in WORDS
    for word in line
    for start in range(len(word))
    for end in range(start + 1, len(word) + 1)
)
PIECES = sorted(COUNTS, key=lambda piece: (len(piece) > 1, -COUNTS[piece]))[:5000]
COLUMNS = {piece: column for column, piece in enumerate(PIECES)}


def columns_of(word):
    while word:
        piece = next(word[:end] for end in range(len(word), 0, -1) if word[:end] in COLUMNS)
        yield from (COLUMNS[piece], len(PIECES), len(PIECES))
        word = word.removeprefix(piece)


@pytest.mark.parametrize(("spread", "most_wer"), [(0, 0.3), (1, 0.3), (3, 1.5)])
def test_a_less_confident_engine_is_not_rewritten(spread, most_wer):
    """The doubt is shared out evenly, or at a greater `spread` among a few chance pieces."""
    rng, said = np.random.default_rng(0), WORDS[::6]

    def heard(line):
        columns = [column for word in line for column in columns_of(word)]
        matrix = np.exp(spread * rng.standard_normal((len(columns), len(PIECES) + 1), np.float32))
        matrix *= 0.15 / matrix.sum(axis=1, keepdims=True)
        matrix[range(len(columns)), columns] += 0.85
        return Posteriors(matrix, [*PIECES, "<blank>"], frame_seconds=0.04)

    found = Segmenter().correct_lines(map(heard, said))
    assert evaluate(["".join(line).replace("▁", " ") for line in said], found).wer <= most_wer
