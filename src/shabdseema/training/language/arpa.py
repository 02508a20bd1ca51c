"""Read a language model in the ARPA text format, as KenLM, SRILM and IRSTLM write it."""

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from math import log
from pathlib import Path

import numpy as np

from shabdseema.arrays import Floats, Ints, Longs
from shabdseema.errors import InputError
from shabdseema.files.lines import read_lines

HIGHEST_ORDER = 6
_COUNT = re.compile(r"ngram\s+(\d{1,3})\s*=\s*(\d{1,12})")
_KENLM_BINARY = b"mmap lm "
_IRSTLM_FORMATS = {"iARPA": "intermediate", "qARPA": "quantised"}
_LONGEST_PREAMBLE = 1000
_LEAST_LOG, _MOST_LOG_BACKOFF = -30.0, 10.0
_REMEDY = "copy the file again, or write it again with the toolkit that made it"

_Lines = Iterator[tuple[int, str]]


@dataclass(slots=True)
class Section:
    """The n-grams of one length. A probability is NaN if the n-gram is only implied by others."""

    rows: Ints  # [n-gram, place]: the numbers of its words
    probabilities: Floats
    backoffs: Floats

    def where(self, kept: Longs) -> "Section":
        return Section(self.rows[kept], self.probabilities[kept], self.backoffs[kept])


def read_arpa(path: Path, *, encoding: str | None = None) -> tuple[list[str], list[Section]]:
    """The words, and the n-grams from the unigrams up. Word `w` is unigram `w`."""
    if path.is_file():
        with path.open("rb") as file:
            if file.read(len(_KENLM_BINARY)) == _KENLM_BINARY:
                raise InputError(
                    "this is a KenLM binary; give the ARPA file it was built from", path
                )
    stripped = (line.strip(" \t") for line in read_lines(path, encoding=encoding))
    lines = ((number, line) for number, line in enumerate(stripped, 1) if line)
    counts, heading = _header(lines, path)
    words: dict[str, int] = {}
    sections = []
    for length, count in enumerate(counts, 1):
        if heading[1] != f"\\{length}-grams:":
            raise InputError(f"\\{length}-grams: should begin here; {_REMEDY}", path, heading[0])
        section, heading = _section(lines, length, words, path)
        if len(section.rows) < count:
            found = f"there are {len(section.rows):,} {length}-grams of {count:,}"
            raise InputError(f"{found}; {_REMEDY}", path, heading[0])
        sections.append(section)
    if heading[1] != "\\end\\":
        raise InputError(f"\\end\\ should stand here; {_REMEDY}", path, heading[0])
    sections[0] = sections[0].where(np.unique(sections[0].rows, return_index=True)[1])
    return list(words), sections


def _header(lines: _Lines, path: Path) -> tuple[list[int], tuple[int, str]]:
    """The number of n-grams of each length, and the line that follows."""
    for number, line in islice(lines, _LONGEST_PREAMBLE):
        if line == "\\data\\":
            break
        if kind := _IRSTLM_FORMATS.get(line.partition(" ")[0]):
            problem = f"this is IRSTLM's {kind} format, whose numbers are not ARPA's"
            raise InputError(f"{problem}; convert it with compile-lm --text=yes", path, number)
    else:
        raise InputError(
            "there is no \\data\\ line; give an ARPA file, or text without --arpa", path
        )
    counts, following = [], (1, "")
    for following in lines:
        if not (count := _COUNT.fullmatch(following[1])):
            break
        counts.append(int(count[2]))
    if not 0 < len(counts) <= HIGHEST_ORDER:
        problem = f"the model's order is {len(counts)}; give one of order 1 to {HIGHEST_ORDER}"
        raise InputError(problem, path, following[0])
    return counts, following


def _section(
    lines: _Lines, length: int, words: dict[str, int], path: Path
) -> tuple[Section, tuple[int, str]]:
    """Read n-grams up to the next heading, and return that too. Unigrams are added to `words`."""
    rows, logs = array("i"), array("f")
    number_of = words.__getitem__ if length > 1 else lambda w: words.setdefault(w, len(words))
    for number, line in chain(lines, [(0, "")]):
        if not line:
            raise InputError(f"the file is cut short in the {length}-grams; {_REMEDY}", path)
        if line[0] == "\\":
            break
        # Only spaces and tabs part the fields. A word may hold any other white space.
        fields = line.replace("\t", " ").split(" ")
        if "" in fields:
            fields = [*filter(None, fields)]
        try:
            probability, backoff = _logs(fields, length)
            rows.extend(map(number_of, fields[1 : length + 1]))
        except ValueError:
            problem = f"give a log10 probability, {length} words and perhaps a back-off weight"
            raise InputError(problem, path, number) from None
        except KeyError as word:
            problem = f"the word {word!s:.40} is not among the unigrams; {_REMEDY}"
            raise InputError(problem, path, number) from None
        logs.append(probability)
        logs.append(backoff)
    values = np.exp(np.frombuffer(logs, np.float32).clip(_LEAST_LOG) * np.float32(log(10)))
    ngrams = np.frombuffer(rows, np.int32).reshape(-1, length)
    return Section(ngrams, values[::2].clip(max=1), values[1::2].copy()), (number, line)


def _logs(fields: list[str], length: int) -> tuple[float, float]:
    probability = float(fields[0])
    backoff = float(fields[-1]) if len(fields) == length + 2 else 0.0
    # IRSTLM's rounding can leave a log-probability a little above 0. NaN fails both comparisons.
    if not (
        length < len(fields) <= length + 2 and probability < 0.1 and backoff < _MOST_LOG_BACKOFF
    ):
        raise ValueError
    return probability, backoff
