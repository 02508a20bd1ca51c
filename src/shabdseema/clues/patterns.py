"""Pattern clues: the clue file, its paradigms, and each clue's patterns in either alphabet."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from shabdseema.errors import InputError
from shabdseema.files.lines import FilePath, display_name
from shabdseema.files.tables import Row, read_rows
from shabdseema.hindi.alphabets import LETTERS, LINE_END, Alphabet
from shabdseema.hindi.pronunciation import pronounce, pronunciations
from shabdseema.lexicon_files import lexicon_path
from shabdseema.text.reading import read_literally

CLASSES = ("case", "verb", "conjunction", "pronoun", "other")
SIDES = ("both", "before", "after")

# A rarer variant is more often a piece of some other word than it is the clue.
_LEAST_VARIANT_WEIGHT = 0.6
_DEVANAGARI = re.compile("[\u0901-\u0963\u200c\u200d]+")
_STARTS_WITH_SIGN = re.compile("[\u0901-\u0903\u093a-\u094f]")


@dataclass(frozen=True, slots=True)
class Clue:
    """A Devanagari form, its class, and the sides on which it gives a boundary."""

    form: str
    word_class: str
    sides: str


def read_clues(path: FilePath | None = None) -> tuple[Clue, ...]:
    """The clues of a file, or the shipped ones, with their paradigms spelt out."""
    if path is None:
        return _shipped_clues()
    clues: dict[str, Clue] = {}
    for row in read_rows(path, ("form", "class", "sides", "paradigm")):
        for clue in _clues_of(row):
            if clues.setdefault(clue.form, clue) != clue:
                raise row.error(f"{clue.form} is listed above with another class or side; keep one")
    if not clues:
        raise InputError("no clues; give a Devanagari form on each line", display_name(path))
    return tuple(clues.values())


def of_classes(clues: Iterable[Clue], classes: Iterable[str]) -> tuple[Clue, ...]:
    chosen = [classes] if isinstance(classes, str) else list(classes)
    for name in chosen:
        if name not in CLASSES:
            raise InputError(f"unknown clue class '{name}'; choose from {', '.join(CLASSES)}")
    return tuple(clue for clue in clues if clue.word_class in chosen)


def patterns_of(clues: Sequence[Clue], alphabet: Alphabet) -> dict[bytes, int]:
    """Each pattern's folded codes, and the index of its clue.

    Where two clues sound alike, a main pronunciation wins, and then the earlier clue.
    """
    forms = [clue.form for clue in clues]
    if alphabet is LETTERS:
        found = list(enumerate(encode_each(forms, "devanagari")))
    else:
        found = list(enumerate(map(pronounce, forms)))
        found += [
            (index, phonemes)
            for index, form in enumerate(forms)
            for phonemes, weight in pronunciations(form)
            if weight >= _LEAST_VARIANT_WEIGHT
        ]
    patterns: dict[bytes, int] = {}
    for index, codes in found:
        patterns.setdefault(alphabet.fold[list(codes)].tobytes(), index)
    return patterns


def encode_each(words: Sequence[str], notation: str) -> list[bytes]:
    codes = read_literally("\n".join(words), notation).codes
    return codes.tobytes().split(bytes([LINE_END]))[: len(words)]


def _clues_of(row: Row) -> Iterator[Clue]:
    stem, word_class, sides, paradigm = row.cells
    if not _DEVANAGARI.fullmatch(stem) or not pronounce(stem):
        raise row.error(f"{stem!r} cannot be a clue; write one word or ending, in Devanagari")
    word_class = _one_of(CLASSES, word_class or "other", "class", row)
    sides = _one_of(SIDES, sides or "both", "side", row)
    if sides != "after" and _STARTS_WITH_SIGN.match(stem):
        raise row.error(f"no word can begin with '{stem}'; set its sides to 'after'")
    endings = _paradigms()[_one_of(_paradigms(), paradigm, "paradigm", row)] if paradigm else [""]
    return (Clue(stem + ending, word_class, sides) for ending in endings)


def _one_of(choices: Iterable[str], cell: str, what: str, row: Row) -> str:
    if cell.casefold() not in choices:
        raise row.error(f"unknown {what} {cell!r}; choose from {', '.join(choices)}")
    return cell.casefold()


@cache
def _shipped_clues() -> tuple[Clue, ...]:
    return read_clues(lexicon_path("clues.tsv"))


@cache
def _paradigms() -> dict[str, list[str]]:
    rows = read_rows(lexicon_path("paradigms.tsv"), ("paradigm", "endings"))
    return {
        name.casefold(): [ending.strip("-") for ending in endings.split()]
        for name, endings in (row.cells for row in rows)
    }
