"""Write digits and Latin acronyms as the Hindi words that a reader says for them."""

import re
from functools import cache

from shabdseema.files.lexicons import lexicon_rows
from shabdseema.hindi.numbers import number_words

_NUMBER = re.compile(r"(?!0\d)(\d{1,9}|\d{1,2}(?:,\d\d){0,2},\d{3})(?:\.(\d{1,2}))?")
_ACRONYM = re.compile("[A-Z]{2,4}")
_SCALES = (10**7, 10**5, 1000, 100)
_YEARS_IN_HUNDREDS = range(1100, 2000)


def verbalise(written: str) -> list[str]:
    """The words for a plain number or a short acronym, and none for anything else."""
    if _ACRONYM.fullmatch(written):
        return ["".join(latin_letter_names()[letter] for letter in written)]
    if not (number := _NUMBER.fullmatch(written)):
        return []
    whole, decimals = number.groups()
    value = int(whole.replace(",", ""))
    is_year = written.isdecimal() and value in _YEARS_IN_HUNDREDS
    words = _cardinal(value, _SCALES[-1:] if is_year else _SCALES)
    if decimals:
        words += ["दशमलव", *(_names()[int(digit)] for digit in decimals)]
    return words


def ways_of_saying(written: str) -> list[str]:
    """For digits or capitals inside a name: as Hindi, as English, and one by one."""
    if not written.isdecimal():
        return [" ".join(latin_letter_names()[letter] for letter in written)]
    english = _names("english")
    ways = [" ".join(verbalise(written)), english.get(int(written[:9]), "")]
    ways += (" ".join(names[int(digit)] for digit in written) for names in (_names(), english))
    return list(dict.fromkeys(filter(None, ways)))


@cache
def latin_letter_names() -> dict[str, str]:
    return {row.cells[0]: row.cells[1] for row in lexicon_rows("latin-letters.tsv", columns=2)}


def _cardinal(value: int, scales: tuple[int, ...]) -> list[str]:
    words = []
    for scale in scales:
        times, value = divmod(value, scale)
        if times:
            words += [_names()[times], _names()[scale]]
    return [*words, _names()[value]] if value or not words else words


@cache
def _names(kind: str = "cardinal") -> dict[int, str]:
    """The standard spelling of each cardinal and scale, which is the first one listed."""
    names: dict[int, str] = {}
    for word, number in number_words().items():
        if number.kind in (kind, "scale"):
            names.setdefault(int(number.value), word)
    return names
