"""The similarity matrix: what each phoneme is mistaken for."""

from os import PathLike
from pathlib import Path

import numpy as np

from shabdseema.arrays import Doubles
from shabdseema.resources import lexicon_path
from shabdseema.script.alphabets import PHONEMES

_WEIGHTS = {"high": 6, "medium": 3, "low": 1}


def read_similarity(path: str | PathLike[str] | None = None) -> Doubles:
    """The weight of hearing phoneme `column` for phoneme `row`."""
    weights = np.zeros((len(PHONEMES), len(PHONEMES)))
    lines = Path(path or lexicon_path("similarity.tsv")).read_text("utf-8").splitlines()
    for line in [line for line in lines if not line.startswith("#")][1:]:
        phoneme, *cells = line.split("\t")
        for cell, weight in zip(cells, _WEIGHTS.values(), strict=False):
            weights[PHONEMES.code[phoneme], list(PHONEMES.encode(cell.split()))] = weight
    return weights
