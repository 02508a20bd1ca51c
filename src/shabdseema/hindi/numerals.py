"""Read a row of number words, whatever stands around it: दो लाख पचास हज़ार is 250000."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import takewhile

from shabdseema.files.lexicons import lexicon_rows
from shabdseema.hindi.numbers import Number, number_named
from shabdseema.hindi.variants import spelling_variants

AMOUNTS = ("cardinal", "scale", "fraction", "offset", "english", "digits")
ONE, TWO = Number("cardinal", Fraction(1)), Number("cardinal", Fraction(2))

_JOINING_ROLES = ("and", "over", "whole", "zero")
_DIGITS = re.compile(r"(?:0|[1-9]\d{0,13}|[1-9]\d{0,2}(?:,\d{2,3}){0,4},\d{3})(?:\.\d{1,14})?")
_ORDINAL_ENDING = re.compile("व(?:ा[ँं]?|[ीे]ं?)$")
_YEARS = range(1800, 2100)

Numbers = Sequence[Number]


@cache
def contexts() -> Mapping[str, set[str]]:
    """The words of each role in `lexicons/number-contexts.tsv`."""
    roles = defaultdict(set)
    for listed_roles, listed in lexicon_rows("number-contexts.tsv", columns=2):
        for role in listed_roles.split():
            roles[role].update(spelling_variants(listed))
    return roles


def read_word(word: str) -> Number | None:
    """A number word, a number in digits, or a word that joins two numbers, such as बटा."""
    if word[:1].isdecimal():
        digits = "".join(str(unicodedata.decimal(letter, letter)) for letter in word)
        is_amount = _DIGITS.fullmatch(digits)
        return Number("digits", Fraction(digits.replace(",", ""))) if is_amount else None
    if number := number_named(word):
        return number
    tens, _, units = map(number_named, word.partition("-")) if "-" in word else [None] * 3
    if tens and units and _are_tens_and_units(tens, units):
        return Number(units.kind, tens.value + units.value)
    role = next((role for role in _JOINING_ROLES if word in contexts()[role]), None)
    return Number(role, Fraction()) if role else None


def quantity(numbers: Numbers) -> Fraction | None:
    """The value of the whole row, or None if it is not one number, as दो चार and सौ सौ are not."""
    row = as_in_hindi(numbers)
    if "point" not in (kinds := [number.kind for number in row]):
        return _sum_of_terms(row)
    whole, rest = row[: kinds.index("point")], row[kinds.index("point") + 1 :]
    decimals = _decimals(list(takewhile(lambda number: not is_scale(number), rest)))
    value, scales = _sum_of_terms(whole), rest[len(rest) - sum(map(is_scale, rest)) :]
    if value is None or value % 1 or not decimals or not all(map(is_scale, scales)):
        return None
    if scales and any(is_scale(number) and number.value >= scales[0].value for number in whole):
        return None
    return _sum_of_terms([Number("cardinal", value + Fraction(f"0.{decimals}")), *scales])


def in_digits(numbers: Numbers) -> str | None:
    """The quantity without separators. Decimal places that were said are all kept."""
    if (value := quantity(numbers)) is None:
        return None
    row = as_in_hindi(numbers)
    if "point" in (kinds := [number.kind for number in row]) and not is_scale(row[-1]):
        return f"{int(value)}.{_decimals(row[kinds.index('point') + 1 :])}"
    return f"{Decimal(value.numerator) / value.denominator:f}"


def digit_string(numbers: Numbers) -> str | None:
    """Digits said one by one, in Hindi or English: नौ आठ डबल ज़ीरो is 9800."""
    return digit_groups(numbers) if all(number.value < 10 for number in numbers) else None


def digit_groups(numbers: Numbers) -> str | None:
    """The same, or in pairs: अट्ठानवे बारह is 9812, and so is ninety eight twelve."""
    digits, copies = "", 1
    for kind, value in as_in_hindi(numbers):
        if kind == "multiple" and copies == 1:
            copies = int(value)
        elif kind in ("cardinal", "zero") and value in range(100 if copies == 1 else 10):
            digits, copies = digits + str(value) * copies, 1
        else:
            return None
    return digits if copies == 1 else None


def clock_time(numbers: Numbers) -> str | None:
    """पौने सात is 6:45, and so is six forty five."""
    if all(number.kind == "english" for number in numbers):
        values = [number.value for number in as_in_hindi(numbers)]
        is_time = len(values) == 2 and 1 <= values[0] <= 12 and 10 <= values[1] < 60
        is_range = is_time and abs(values[1] - values[0]) < 3  # ten eleven
        return f"{values[0]}:{values[1]}" if is_time and not is_range else None
    value = quantity(numbers) if numbers[0].kind in ("fraction", "offset") else None
    if value is None or value.denominator not in (2, 4) or value > 24:
        return None
    return f"{int(value) or 12}:{int(value % 1 * 60)}"


def ordinal(numbers: Numbers, last_word: str) -> str | None:
    """एक सौ पचासवीं is 150वीं. None for an irregular one, such as दूसरा."""
    if numbers[-1].kind != "ordinal" or not (ending := ordinal_ending(last_word)):
        return None
    value = numbers[-1].value
    digits = in_digits([*numbers[:-1], Number("scale" if value >= 100 else "cardinal", value)])
    return digits + ending if digits and digits.isdecimal() else None


def ordinal_ending(word: str) -> str:
    return ending[0] if (ending := _ORDINAL_ENDING.search(word)) else ""


def fraction(numbers: Numbers) -> str | None:
    """तीन बटा चार is 3/4, and दो सही एक बटा तीन is 2 1/3."""
    marks = {"whole": " ", "over": "/"}
    cuts = [at for at, number in enumerate(numbers) if number.kind in marks]
    if [numbers[at].kind for at in cuts] not in (["over"], ["whole", "over"]):
        return None
    written = ""
    for before, at in zip([-1, *cuts], [*cuts, len(numbers)], strict=True):
        if not (digits := in_digits(numbers[before + 1 : at])) or not digits.isdecimal():
            return None
        written += digits + (marks[numbers[at].kind] if at < len(numbers) else "")
    return written


def year(numbers: Numbers) -> str | None:
    """उन्नीस सौ नब्बे, two thousand five, or nineteen ninety."""
    is_pair = numbers[0].kind == "english" and len(as_in_hindi(numbers)) == 2
    digits = in_digits(numbers) or (digit_groups(numbers) if is_pair else None)
    return digits if digits and digits.isdecimal() and int(digits) in _YEARS else None


def date(numbers: Numbers) -> str | None:
    """A day, a month and a year, all as numbers: पंद्रह आठ उन्नीस सौ सैंतालीस is 15/8/1947."""
    readings = {
        f"{day}/{month}/{its_year}"
        for at in range(1, min(len(numbers) - 2, 3))
        if (day := quantity(numbers[:at])) in range(1, 32)
        and (month := quantity(numbers[at : at + 1])) in range(1, 13)
        and (its_year := year(numbers[at + 1 :]))
    }
    return readings.pop() if len(readings) == 1 else None


def is_scale(number: Number) -> bool:
    return number.kind == "scale" or (number.kind == "english" and number.value >= 100)


def as_in_hindi(numbers: Numbers) -> list[Number]:
    """The row with a cardinal for twenty five or 25, a scale for hundred, and no "and"."""
    row: list[Number] = []
    for at, number in enumerate(numbers):
        if at and _are_tens_and_units(numbers[at - 1], number):
            row[-1] = Number("cardinal", row[-1].value + number.value)
        elif number.kind == "english" and is_scale(number):
            leads = not at and not all(map(is_scale, numbers))  # hundred and ten
            row += [*[ONE] * leads, Number("scale", number.value)]
        elif number.kind in ("english", "digits"):
            row.append(Number("cardinal", number.value))
        elif number.kind != "and" or not 0 < at < len(numbers) - 1:
            row.append(number)
    return row


def _are_tens_and_units(tens: Number, units: Number) -> bool:
    are_english = tens.kind == "english" and units.kind == "english"
    return are_english and tens.value in range(20, 100, 10) and 0 < units.value < 10


def _decimals(places: Numbers) -> str | None:
    """दशमलव दो पाँच, or दशमलव पच्चीस."""
    return digit_groups(places) if len(places) == 1 else digit_string(places)


def _sum_of_terms(numbers: Numbers) -> Fraction | None:
    terms: list[tuple[Fraction, Fraction]] = []  # (value, scale), with the scales falling
    rest = list(numbers)
    while rest:
        amount, length = _amount(rest)
        if amount is None or (terms and not length):
            return None
        scales = [number.value for number in takewhile(is_scale, rest[length:])]
        rest = rest[length + len(scales) :]
        scale = Fraction(1)
        for factor in scales:
            # पाँच सौ हज़ार is a range, but पाँच सौ करोड़ is a number.
            if factor <= scale or (scale == 100 and factor == 1000):
                return None
            while terms and terms[-1][1] < factor:
                if amount >= terms[-1][1]:
                    return None
                amount += terms.pop()[0]
            amount, scale = amount * factor, scale * factor
        if (terms and not 0 < amount < terms[-1][1]) or (rest and not (scales and length)):
            return None
        terms.append((amount, scale))
    return sum((value for value, _ in terms), Fraction()) if terms else None


def _amount(numbers: Numbers) -> tuple[Fraction | None, int]:
    """The amount that opens the row, up to its scale if it has one, and the words that it takes."""
    (kind, value), following = numbers[0], numbers[1:]
    if kind == "scale":
        return Fraction(1), 0
    if kind == "fraction" and value > 1:
        return value, 1
    if kind == "offset" and following and following[0].kind == "cardinal":
        return (following[0].value + value if following[0].value else None), 2
    if kind == "offset" and value != Fraction(1, 2):  # सवा लाख, but never साढ़े लाख
        return 1 + value, 1
    return (value if kind == "cardinal" else None), 1
