"""The similarity matrix: what each phoneme is mistaken for."""

from functools import cache

import numpy as np

from shabdseema.arrays import Ints
from shabdseema.errors import InputError
from shabdseema.files.lexicons import lexicon_path
from shabdseema.files.lines import FilePath
from shabdseema.files.tables import Row, read_rows
from shabdseema.hindi.alphabets import PHONEMES
from shabdseema.text.notations import readings

MOST_ALTERNATIVES = 6
# The paper ranks the three grades and gives no figures.
_WEIGHTS = {"high": 6, "medium": 3, "low": 1}


def read_similarity(path: FilePath | None = None) -> Ints:
    """The weight of phoneme `column` as a substitute for `row`, from a file or the shipped one."""
    path = path or lexicon_path("similarity.tsv")
    rows = read_rows(path, ("phoneme", *_WEIGHTS))
    # IPA and ASCII disagree about j, so the whole file is in one or the other.
    notation = "ascii" if all("".join(row.cells).isascii() for row in rows) else "ipa"
    weights = np.zeros((len(PHONEMES), len(PHONEMES)), np.int32)
    listed = set()
    for row in rows:
        name, *grades = row.cells
        phoneme = _phoneme(name, notation, row)
        if phoneme in listed:
            raise row.error(f"'{name}' has a row already; join the two")
        listed.add(phoneme)
        for grade, weight in zip(grades, _WEIGHTS.values(), strict=True):
            for other in grade.split():
                alternative = _phoneme(other, notation, row)
                if alternative == phoneme or weights[phoneme, alternative]:
                    raise row.error(f"'{other}' is in this row twice; keep one")
                weights[phoneme, alternative] = weight
        if np.count_nonzero(weights[phoneme]) > MOST_ALTERNATIVES:
            raise row.error(f"'{name}' has more than {MOST_ALTERNATIVES} alternatives; drop some")
    if not weights.any():
        raise InputError("no alternatives here; give rows of phoneme, high, medium and low", path)
    return weights


def _phoneme(name: str, notation: str, row: Row) -> int:
    if name not in _phonemes(notation):
        raise row.error(
            f"'{name}' is not one phoneme in {notation.upper()}; separate the columns with tabs "
            "and the alternatives with spaces, and keep to IPA or to ASCII"
        )
    return _phonemes(notation)[name]


@cache
def _phonemes(notation: str) -> dict[str, int]:
    names = {
        spelling: codes[0]
        for spelling, codes in readings(notation, PHONEMES).items()
        if len(codes) == 1 and codes[0] < len(PHONEMES) and not PHONEMES.is_dependent[codes[0]]
    }
    # A name stands alone here, so kh cannot be k and h.
    return {spelling.replace("^", ""): code for spelling, code in names.items()} | names
