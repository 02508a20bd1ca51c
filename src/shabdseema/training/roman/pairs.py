"""Read the tables of Devanagari words with their Roman forms, and count the votes for each."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from shabdseema.decoder.forms import letters_of
from shabdseema.errors import InputError
from shabdseema.files.lines import read_lines
from shabdseema.hindi.alphabets import LETTERS
from shabdseema.hindi.letters import ANY_LETTER, CHANDRABINDU
from shabdseema.roman.model import listed_spellings
from shabdseema.roman.spelling import standard_letters

Pair = tuple[bytes, str]
"""A word's letters, and how it was typed, in lower case."""
Rows = list[list[str]]
"""Each has the Devanagari, the Roman, and perhaps by how many it was typed."""

_DEVANAGARI = re.compile(rf"[{ANY_LETTER}\u200c\u200d]{{1,30}}")
_TYPED = re.compile("[a-z]{1,30}")
_WORD = re.compile(rf"[{ANY_LETTER}\u200c\u200d]+|[A-Za-z]+(?:'[a-z]+)*|\d+")
_HEADER = ["roman", "devanagari"]


@dataclass(frozen=True, slots=True)
class Sources:
    sentences: Rows = field(default_factory=list)
    words: Rows = field(default_factory=list)
    english: Rows = field(default_factory=list)  # loans, and names with their capitals
    unpaired: list[str] = field(default_factory=list)  # Roman Hindi alone


def read_sources(paths: Iterable[Path]) -> Sources:
    """A file's kind is told by its first line. One of English spellings is told by its name."""
    sources = Sources()
    for path in paths:
        lines = list(read_lines(path))
        if not lines or "\t" not in lines[0]:
            sources.unpaired.extend(line for at, line in enumerate(lines) if not is_held_out(at))
            continue
        rows = [line.split("\t") for line in lines]
        for number, row in enumerate(rows, 1):
            if row != [""] and (len(row) < 2 or (len(row) > 2 and not row[2].isdecimal())):
                problem = "give two columns with a tab between, and perhaps a count in a third"
                raise InputError(problem, path, number)
        rows = [row for row in rows if len(row) > 1]
        if rows[0] == _HEADER:
            sources.sentences.extend([row[1], row[0]] for row in rows[1:])
        else:
            (sources.english if re.search("loans|names", path.name) else sources.words).extend(rows)
    return sources


def is_held_out(index: int) -> bool:
    """Every fifth unpaired line is kept out of training, to measure recognition on."""
    return index % 5 == 4


def paired_words(sentence: Sequence[str]) -> list[tuple[str, str]]:
    """None where the two sides differ in length."""
    words, typed = (_WORD.findall(unicodedata.normalize("NFC", side)) for side in sentence)
    return list(zip(words, typed, strict=True)) if len(words) == len(typed) else []


def votes_of(rows: Iterable[Sequence[str]]) -> Counter[Pair]:
    usable = [row for row in rows if _DEVANAGARI.fullmatch(row[0])]
    words = letters_of([row[0].replace(CHANDRABINDU, "ं") for row in usable])
    votes: Counter[Pair] = Counter()
    for letters, row in zip(words, usable, strict=True):
        if letters and _TYPED.fullmatch(typed := row[1].lower().replace("'", "")):
            votes[letters, typed] += int(row[2]) if len(row) > 2 else 1
    return votes


def everyday_pairs() -> list[Pair]:
    """Those of `lexicons/roman.tsv`."""
    listed = listed_spellings().items()
    return list(votes_of((word, form) for word, forms in listed for form in forms))


def standardised(votes: Mapping[Pair, int]) -> Counter[Pair]:
    """With one spelling for each word, as the writer looks them up."""
    words = standard_letters(["".join(LETTERS.decode(letters)) for letters, _ in votes])
    standard: Counter[Pair] = Counter()
    for word, ((_, typed), count) in zip(words, votes.items(), strict=True):
        standard[word, typed] += count
    return standard


def by_word(votes: Mapping[Pair, float]) -> defaultdict[bytes, dict[str, float]]:
    """The votes for the typed forms of each folded word."""
    words: defaultdict[bytes, dict[str, float]] = defaultdict(dict)
    for (letters, typed), count in votes.items():
        forms = words[LETTERS.folded(letters)]
        forms[typed] = forms.get(typed, 0) + count
    return words
