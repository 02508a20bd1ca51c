"""Read a row of number words as one number: दो लाख पचास हज़ार is 250000."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import takewhile

from shabdseema.hindi.numbers import Number


def quantity(numbers: Sequence[Number]) -> Fraction | None:
    """The value of the whole row, or None if it is not one number, as दो चार and सौ सौ are not."""
    terms: list[tuple[Fraction, Fraction]] = []  # (value, scale), with the scales falling
    rest = list(numbers)
    while rest:
        amount, length = _amount(rest)
        if amount is None or (terms and not length):
            return None
        scales = [number.value for number in takewhile(_is_scale, rest[length:])]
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


def digit_string(numbers: Sequence[Number]) -> str | None:
    """Digits said one by one, in Hindi or English: नौ आठ डबल ज़ीरो is 9800."""
    digits, copies = "", 1
    for kind, value in numbers:
        if kind == "multiple" and copies == 1:
            copies = int(value)
        elif kind in ("cardinal", "english") and value in range(10):
            digits, copies = digits + str(value) * copies, 1
        else:
            return None
    return digits if copies == 1 else None


def in_digits(value: Fraction) -> str:
    """Without separators, and with a decimal point only where it is needed."""
    return f"{Decimal(value.numerator) / value.denominator:f}"


def _is_scale(number: Number) -> bool:
    return number.kind == "scale"


def _amount(numbers: Sequence[Number]) -> tuple[Fraction | None, int]:
    """The amount that opens the row, up to its scale if it has one, and the words that it takes."""
    (kind, value), following = numbers[0], numbers[1:]
    next_kind = following[0].kind if following else None
    if kind == "scale":
        return Fraction(1), 0
    if kind == "fraction" and value > 1:
        return value, 1
    if kind == "offset" and next_kind == "cardinal":
        return (following[0].value + value if following[0].value else None), 2
    if kind == "offset" and value != Fraction(1, 2):  # सवा लाख, but never साढ़े लाख
        return 1 + value, 1
    if kind == "cardinal" and next_kind == "point":
        places = list(takewhile(lambda number: not _is_scale(number), following[1:]))
        # दशमलव पच्चीस
        is_pair = len(places) == 1 and places[0].kind == "cardinal" and places[0].value % 1 == 0
        decimals = str(places[0].value) if is_pair else digit_string(places)
        return (value + Fraction(f"0.{decimals}") if decimals else None), 2 + len(places)
    return (value if kind == "cardinal" else None), 1
