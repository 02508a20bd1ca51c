"""Pattern clues: the clue file, its paradigms, and each clue's patterns in either alphabet."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from os import PathLike

from shabdseema.errors import InputError
from shabdseema.files.lexicons import lexicon_path
from shabdseema.files.lines import FilePath, display_name
from shabdseema.files.tables import Row, read_rows
from shabdseema.hindi.alphabets import LETTERS, LINE_END, Alphabet
from shabdseema.hindi.pronunciation import pronounce, pronunciations
from shabdseema.text.reading import read_literally

CLASSES = ("case", "verb", "conjunction", "pronoun", "other")
SIDES = ("both", "before", "after")

# A rarer pronunciation would more often match inside another word than match the clue.
_LEAST_VARIANT_WEIGHT = 0.6
_DEVANAGARI = re.compile("[\u0901-\u0963\u200c\u200d]+")
_STARTS_WITH_SIGN = re.compile("[\u0901-\u0903\u093a-\u094f]")


@dataclass(frozen=True, slots=True)
class Clue:
    """A Devanagari form, its class, and the sides on which it gives a boundary."""

    form: str
    word_class: str = "other"
    sides: str = "both"


ClueSource = FilePath | Iterable[Clue | str] | Mapping[str, Iterable[str]]
"""A clue file; clues or their forms; or the forms of each class."""


def clues_from(source: ClueSource | None) -> tuple[Clue, ...]:
    """The caller's clues, checked, or the shipped ones. Outside a file, any class is allowed."""
    if source is None or isinstance(source, str | PathLike):
        return read_clues(source)
    if isinstance(source, Mapping):
        source = [
            Clue(form, name)
            for name, forms in source.items()
            for form in (forms.split() if isinstance(forms, str) else forms)
        ]
    clues: dict[str, Clue] = {}
    for given in source:
        clue = given if isinstance(given, Clue) else Clue(given)
        if problem := _problem_of(clue) or _add(clues, clue):
            raise InputError(problem)
    return tuple(clues.values())


def read_clues(path: FilePath | None = None) -> tuple[Clue, ...]:
    """The clues of a file, or the shipped ones, with their paradigms spelt out."""
    if path is None:
        return _shipped_clues()
    clues: dict[str, Clue] = {}
    for row in read_rows(path, ("form", "class", "sides", "paradigm")):
        for clue in _clues_of(row):
            if problem := _add(clues, clue):
                raise row.error(problem)
    if not clues:
        raise InputError("no clues; give a Devanagari form on each line", display_name(path))
    return tuple(clues.values())


def of_classes(clues: Sequence[Clue], classes: Iterable[str]) -> tuple[Clue, ...]:
    chosen = [classes] if isinstance(classes, str) else list(classes)
    known = dict.fromkeys([*CLASSES, *(clue.word_class for clue in clues)])
    for name in chosen:
        if name not in known:
            raise InputError(f"unknown clue class '{name}'; choose from {', '.join(known)}")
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
    if problem := _problem_of(Clue(stem, word_class, sides.casefold() or "both")):
        raise row.error(problem)
    word_class = _one_of(CLASSES, word_class or "other", "class", row)
    sides = sides.casefold() or "both"
    endings = _paradigms()[_one_of(_paradigms(), paradigm, "paradigm", row)] if paradigm else [""]
    return (Clue(stem + ending, word_class, sides) for ending in endings)


def _problem_of(clue: Clue) -> str | None:
    form = clue.form
    if not isinstance(form, str) or not _DEVANAGARI.fullmatch(form) or not pronounce(form):
        return f"{form!r} cannot be a clue; write one word or ending, in Devanagari"
    if clue.sides not in SIDES:
        return f"unknown side {clue.sides!r}; choose from {', '.join(SIDES)}"
    if clue.sides != "after" and _STARTS_WITH_SIGN.match(form):
        return f"no word can begin with '{form}'; set its sides to 'after'"
    return None


def _add(clues: dict[str, Clue], clue: Clue) -> str | None:
    """Returns the problem, if the clue's form is already there with another class or side."""
    if clues.setdefault(clue.form, clue) != clue:
        return f"{clue.form} is listed above with another class or side; keep one"
    return None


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
