"""Label sets that a table maps to IPA: ARPAbet, and the user's own."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

from shabdseema.errors import InputError
from shabdseema.files.lexicons import lexicon_path
from shabdseema.files.lines import FilePath, display_name
from shabdseema.files.tables import read_rows

_VOWEL = "A[AEHOWXY]|E[HRY]|I[HXY]|O[WY]|U[HWX]"
_PHONE = f"(?:{_VOWEL})[012]?|[CDJSTZ]H(?!H(?!H))|HH|DX|[BDFGKLMNPRSTVWYZ]"
_SILENCE = r"SIL|SPN?|NSN|sil|spn?|\+\S+\+|<\S+>|\[\S+\]|\|"
_TRAILING_ID = r"\([^()]*+\)\s*$"  # as PocketSphinx writes it
_SPACED_ARPABET = rf"\s*+(?:(?:{_SILENCE}|NG|{_PHONE})(?:_[BIES])?(?:[\s.,?!]++|$))++"
_JOINED_ARPABET = rf"(?:{_PHONE}|\+\w+\+|[\s.,?!])++"
# English words in capitals, such as SLOW DOWN, can be spelt in ARPAbet, but seldom with these.
_ONLY_IN_ARPABET = "AA|AE|AH|AO|EH|IH|IY|UH|UW|HH|JH"


@dataclass(frozen=True, slots=True)
class PhoneTable:
    """Each of an engine's labels with its IPA, which is empty for a silence or a noise."""

    rows: tuple[tuple[str, str], ...]
    name: str = "phone-table"
    path: str | None = field(default=None, compare=False)

    def __str__(self) -> str:
        return self.name


def load_phone_table(source: Mapping[str, str] | FilePath) -> PhoneTable:
    """From a mapping, or from a file with a label and its IPA on each line."""
    if not isinstance(source, Mapping):
        return PhoneTable(tuple(_read_labels(source).items()), path=display_name(source))
    for label, ipa in source.items():
        if not isinstance(label, str) or not isinstance(ipa, str) or label.split() != [label]:
            raise InputError(f"the phone table maps {label!r} to {ipa!r}; map a label to its IPA")
    return PhoneTable(tuple(source.items()))


@cache
def arpabet() -> PhoneTable:
    """With each vowel's stress digits, and in lower case too."""
    rows = _read_labels(lexicon_path("arpabet.tsv"))
    vowels = [label for label in rows if label[0] in "AEIOU"]
    rows |= {vowel + stress: rows[vowel] for vowel in vowels for stress in "012"}
    rows |= {label.lower(): ipa for label, ipa in rows.items()}
    return PhoneTable(tuple(rows.items()), "arpabet")


def is_arpabet(line: str) -> bool:
    line = re.sub(_TRAILING_ID, "", line)
    if re.fullmatch(_SPACED_ARPABET, line):
        return "SIL" in line or (len(line.split()) > 1 and bool(re.search(_VOWEL, line)))
    return len(re.findall(_ONLY_IN_ARPABET, line)) > 1 and bool(re.fullmatch(_JOINED_ARPABET, line))


def _read_labels(path: FilePath) -> dict[str, str]:
    labels: dict[str, str] = {}
    for row in read_rows(path, ("label", "ipa"), nfc=False):
        label, ipa = row.cells
        if not ipa:  # Kaldi's tables have a single space between their columns.
            label, _, ipa = label.partition(" ")
        if label.split() != [label]:
            raise row.error("give a label with no space in it, then a tab, then its IPA")
        if labels.setdefault(label, ipa) != ipa:
            raise row.error(f"{label!r} has a row already; keep one")
    if not any(labels.values()):
        raise InputError("no phones here; give a label, a tab and its IPA on each line", path)
    return labels
