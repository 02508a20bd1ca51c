"""Read what a recogniser wrote, with what was said where that is known."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from zlib import crc32

import regex

from shabdseema.errors import InputError
from shabdseema.formats.field_names import ChoiceError, plain_name
from shabdseema.formats.reading import open_source, read_records
from shabdseema.formats.records import Entry, ReadOptions
from shabdseema.hindi.alphabets import LETTERS, Alphabet
from shabdseema.hindi.variants import variant_key
from shabdseema.text.detection import detect_notation
from shabdseema.text.notations import Notation, alphabet_of
from shabdseema.utterance import Utterance

hindi_words = regex.compile(r"[\u0900-\u0963\u200c\u200d]+").findall
spelling_key = lru_cache(1 << 18)(variant_key)
"""Two words are the same if their keys are."""
FOLDS = 3
_TABLE_REMEDY = "in the header, name one 'reference' and one 'hypothesis'"


@dataclass(frozen=True, slots=True)
class Recogniser:
    """Its lines, in `notation`. `references` has a Devanagari line for each, or none at all."""

    name: str
    lines: Sequence[Utterance]
    references: Sequence[str]
    notation: Notation
    is_garbled: bool = False

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def alphabet(self) -> Alphabet:
        return alphabet_of(self.notation)

    @property
    def texts(self) -> list[str]:
        return [line.text for line in self.lines]

    @property
    def has_posteriors(self) -> bool:
        return any(line.posteriors is not None for line in self.lines)

    @property
    def kind(self) -> str:
        """The kind of engine profile that the detector finds for lines like these."""
        if self.has_posteriors:
            has_subwords = any(it.posteriors and it.posteriors.has_subwords for it in self.lines)
            return "subwords" if has_subwords and self.alphabet is LETTERS else "scored"
        if self.alphabet is not LETTERS:
            return "engine"
        writes_spaces = 12 * sum(text.count(" ") + 1 for text in self.texts) > sum(
            map(len, self.texts)
        )
        return ("garbled" if self.is_garbled else "spaced") if writes_spaces else "noisy"

    @property
    def is_reranked(self) -> bool:
        return self.kind in ("spaced", "garbled")

    @property
    def profile(self) -> str:
        return f"{self.alphabet.name}-{self.kind}"

    def where(self, numbers: Sequence[int]) -> "Recogniser":
        references = [self.references[number] for number in numbers] if self.references else []
        return replace(
            self, lines=[self.lines[number] for number in numbers], references=references
        )

    def fold(self, fold: int) -> "Recogniser":
        return self.where([number for number, own in enumerate(self.folds()) if own == fold])

    def folds(self) -> list[int]:
        """The fold of each line. A sentence is in the same one, whichever recogniser heard it."""
        return [crc32(said.encode()) % FOLDS for said in self.references]

    def first(self, count: int) -> "Recogniser":
        return self.where(range(min(len(self), count)))

    def plain(self) -> "Recogniser":
        """The text alone, without times or scores."""
        return replace(self, lines=[Utterance(text) for text in self.texts])

    @classmethod
    def of_texts(
        cls, name: str, said: Sequence[str], heard: Sequence[str], notation: Notation
    ) -> "Recogniser":
        return cls(name, [Utterance(text) for text in heard], said, notation)


def read_pairs(
    path: Path, references: Mapping[str, str] | None, notation: Notation, options: ReadOptions
) -> Iterator[Recogniser]:
    """From any output whose ids have `references`, or from a table with a column `reference`.

    Each of a table's columns whose name begins with `hypothesis` is a recogniser.
    """
    if references is not None and not _has_references(path, options):
        lines = [entry.utterance for entry in _entries(path, options)]
        lines = [line for line in lines if _stem(line.id) in references]
        if not lines:
            raise InputError("none of its ids has a reference; check --references", path)
        yield _paired(
            path, path.name, lines, [references[_stem(line.id)] for line in lines], notation
        )
        return
    rows = _column(path, "reference", options)
    said = [row.utterance.text for row in rows]
    names = [
        name for row in rows[:1] for name in row.fields if name.lower().startswith("hypothesis")
    ]
    for name in names or ["hypothesis"]:
        lines = [Utterance(row.utterance.text) for row in _column(path, name, options)]
        yield _paired(
            path, path.name if len(names) < 2 else f"{path.name} ({name})", lines, said, notation
        )


def read_references(path: Path, encoding: str | None) -> dict[str, str]:
    """What was said, by id: a table's column `reference`, or the text of any other format."""
    options = ReadOptions(encoding=encoding)
    is_table = _has_references(path, options)
    entries = _column(path, "reference", options) if is_table else _entries(path, options)
    return {_stem(entry.utterance.id): entry.utterance.text for entry in entries}


def read_unlabelled(paths: Sequence[Path], notation: Notation, options: ReadOptions) -> Recogniser:
    lines = [entry.utterance for path in paths for entry in _entries(path, options)]
    notation = _usual_notation(lines, paths[0]) if notation == "auto" else notation
    return Recogniser(paths[0].name, [_one_line(line) for line in lines], [], notation)


def _paired(
    path: Path, name: str, lines: list[Utterance], said: list[str], notation: Notation
) -> Recogniser:
    usable = [number for number, text in enumerate(said) if detect_notation(text) == "devanagari"]
    if not usable:
        raise InputError("no reference is in Devanagari; write them as they are spelt", path)
    notation = _usual_notation(lines, path) if notation == "auto" else notation
    said = [" ".join(text.split()) for text in said]
    return Recogniser(name, list(map(_one_line, lines)), said, notation).where(usable)


def _usual_notation(lines: Sequence[Utterance], path: Path) -> str:
    found = Counter(filter(None, (detect_notation(line.text) for line in lines)))
    if not found:
        raise InputError("no Hindi was found in the recogniser's output; give --notation", path)
    return found.most_common(1)[0][0]


def _one_line(line: Utterance) -> Utterance:
    return replace(line, text=line.text.replace("\n", " "))


def _stem(identifier: str | None) -> str:
    return (identifier or "").removesuffix(".wav")


def _entries(path: Path, options: ReadOptions) -> list[Entry]:
    return [
        entry for record in read_records(open_source(path, options)) for entry in record.entries
    ]


def _has_references(path: Path, options: ReadOptions) -> bool:
    if path.suffix.lower() not in (".csv", ".tsv"):
        return False
    header = open_source(path, replace(options, format="csv")).head[:1]
    return any("reference" in plain_name(line) for line in header)


def _column(path: Path, name: str, options: ReadOptions) -> list[Entry]:
    try:
        return _entries(path, replace(options, format="csv", column=name))
    except ChoiceError as error:
        raise error.with_remedy(_TABLE_REMEDY) from None
