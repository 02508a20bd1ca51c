"""Choose the number words of a text that a writer would put in digits, and write them.

A row of number words is converted whole or not at all, and stays in words if it is in doubt.
"""

import re
from collections.abc import Container, Iterator, Sequence
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from shabdseema.hindi import numerals
from shabdseema.hindi.number_rows import Row, find_rows, plain_word
from shabdseema.hindi.numerals import AMOUNTS, ONE, TWO, contexts, is_scale, quantity

_HYPHEN = re.compile("[\u2010-\u2013/-]")
_INDIAN_GROUP = re.compile(r"(?<=\d)(?=(?:\d\d)*\d{3}$)")
_PLURAL_ENDINGS = ("ों", "याँ", "यां")
_COPULAS = ("है", "था", "is", "इज़", "इज")
_FIRST_IN_DIGITS = 10
_THOUSAND, _LAKH = 1000, 100_000
_INDIA, _PHONE_DIGITS = "91", 10


class Count(NamedTuple):
    """`text[start:end]` is a number, which is written as `digits`."""

    start: int
    end: int
    digits: str


def find_counts(text: str, breaks: Container[int] = (), as_in_print: bool = False) -> list[Count]:
    """The numbers in order. `breaks` are the offsets of words that must not join the one before."""
    ranges: list[list[Row]] = []
    for row in find_rows(text, breaks):
        if row.link is None:
            ranges.append([])
        ranges[-1].append(row)
    return [count for rows in ranges for count in _counts(rows, as_in_print)]


def are_one_amount(word: str, following: str) -> bool:
    """Whether a reader takes the two together: 12 हज़ार, 5 बजे, ₹ 500, मार्च 2020."""
    (word, number), (following, next_number) = (
        plain_word(each.strip("“‘\"'(+,;:.?!।”’)%")) for each in (word, following)
    )
    is_number = number.kind in AMOUNTS or word[-1:].isdigit()
    if next_number.kind in AMOUNTS or following[:1].isdigit():
        is_inside = number.kind in ("point", "over") or word in contexts()["repeat"]
        return is_number or is_inside or word in contexts()["month"] or word in ("₹", "$")
    return is_number and (next_number.kind in ("point", "over") or following in contexts()["unit"])


def unsettled_words(words: Sequence[str]) -> int:
    """How many of the last words may be written otherwise, once more words have come."""

    def is_numeric(word: str) -> bool:
        return bool(plain_word(word)[1].kind) or plain_word(word)[0] in contexts()["plus"]

    def may_link(word: str) -> bool:
        return any(plain_word(word)[0] in contexts()[role] for role in ("link", "clock", "daytime"))

    first = len(words)
    for at in reversed(range(len(words))):
        if is_numeric(words[at]):
            first = at
        elif at < len(words) - 1 and not may_link(words[at]):  # An idiom may need two more words.
            break
    return len(words) - first


def _counts(rows: Sequence[Row], as_in_print: bool) -> Iterator[Count]:
    """`rows` are one number, or a range or list of them, which may share a scale or a unit."""
    measures = _measures(rows)
    written: list[list[Count]] = []
    for at in reversed(range(len(rows))):
        row, partners = rows[at], [*rows[max(at - 1, 0) : at], *rows[at + 1 : at + 2]]
        leads_on = bool(written) and bool(written[0] or _is_in_digits(rows[at + 1]))
        opens_range = leads_on and row.after in contexts()["range"]
        if row.is_in_doubt or _is_part_of_more(row):
            written.insert(0, [])
        elif named := _as_name(row, measures[at]):
            written.insert(0, [named])
        elif _is_count(row, measures[at], opens_range):
            written.insert(0, _as_amount(row, partners, as_in_print))
        else:
            written.insert(0, [])
    stays = (row for row, counts in zip(rows, written, strict=True) if not counts)
    if len(rows) == 2 and rows[1].link and any(numerals.clock_time(row.numbers) for row in stays):
        return  # साढ़े नौ से दस के बीच
    if not as_in_print or not all(map(_is_small, rows)):
        yield from (count for counts in written for count in counts)


def _measures(rows: Sequence[Row]) -> list[str]:
    """What each row counts: "clock", "unit", or "" if nothing tells."""
    roles, measures = contexts(), [""] * len(rows)
    for at in reversed(range(len(rows))):
        if rows[at].after in roles["clock"]:
            measures[at] = "clock"
        elif rows[at].after in roles["unit"] or _is_counted(rows[at]):
            measures[at] = "unit"
        elif at + 1 < len(rows) and (rows[at + 1].link or measures[at + 1] == "clock"):
            measures[at] = measures[at + 1] or "unit" * _has_scale(rows[at + 1])
    for at, row in enumerate(rows):
        daytime = row.earlier[1] if row.before in roles["postposition"] else row.before
        follows_time = daytime in roles["daytime"] or bool(row.link and measures[at - 1] == "clock")
        if not measures[at] and follows_time and _ends_noun_phrase(row):
            measures[at] = "clock"
    return measures


def _is_part_of_more(row: Row) -> bool:
    """कई हज़ार, दो-तीन सौ and दे दो सौ would be wrong with only the row in digits."""
    roles, first = contexts(), row.numbers[0]
    if row.before in roles["vague"] and (is_scale(first) or row.words[0] in roles["ambiguous"]):
        return True
    if first == TWO and row.before in roles["verb"]:
        return True
    if row.words[0] in roles["noun-too"] and row.before in ("का", "के"):  # दवा का सेवन
        return True
    if row.before[-1:].isdigit() or row.after[:1].isdigit():
        return not _is_dialled(row)
    before, after = _HYPHEN.split(row.before), _HYPHEN.split(row.after)
    return (len(before) > 1 and plain_word(before[-1])[1].kind in AMOUNTS) or (
        len(after) > 1 and plain_word(after[0])[1].kind in AMOUNTS
    )


def _as_name(row: Row, measure: str) -> Count | None:
    """A number that is no amount: a time, a date, an ordinal, a fraction or a code."""
    numbers, start, end = row.numbers, row.spans[0][0], row.spans[-1][1]
    if _is_dialled(row) and (phone := _phone_number(row)):
        return Count(row.previous_start, end, phone)
    if numbers[-1].kind.endswith("ordinal"):
        digits = _ordinal(row)
    elif measure == "clock" and (time := numerals.clock_time(numbers)):
        digits = time
    elif quantity(numbers) is not None:
        digits = None
    elif any(number.kind == "digits" for number in numbers):
        digits = numerals.fraction(numbers)
    else:
        date = None if measure else numerals.date(numbers)
        digits = numerals.fraction(numbers) or date or _code(row) or _english_pair(row, measure)
    return Count(start, end, digits) if digits else None


def _is_dialled(row: Row) -> bool:
    return row.before in contexts()["plus"] and not plain_word(row.earlier[1])[1].kind


def _phone_number(row: Row) -> str | None:
    """The country code, alone or with a whole number."""
    numbers, rest = row.numbers, ""
    if numbers[-1].kind == "digits":
        numbers, rest = numbers[:-1], row.words[-1]
    digits = (numerals.digit_groups(numbers) or "") + rest
    is_whole = len(digits.removeprefix(_INDIA)) in (0, _PHONE_DIGITS) and digits.startswith(_INDIA)
    return f"+{_INDIA} {digits.removeprefix(_INDIA)}".rstrip() if is_whole else None


def _ordinal(row: Row) -> str | None:
    *amounts, last = row.numbers
    if last.kind == "english-ordinal":
        day = quantity([*amounts, last._replace(kind="english")])
        return str(day) if day in range(1, 32) and row.after in contexts()["month"] else None
    if amounts and last.value <= 12 and row.after in contexts()["postposition"]:
        return None  # दो सौ दसवीं के छात्र
    is_large = bool(amounts) or _FIRST_IN_DIGITS <= last.value <= _THOUSAND
    return numerals.ordinal(row.numbers, row.words[-1]) if is_large else None


def _code(row: Row) -> str | None:
    """Digits that are no range (दो चार, दो तीन चार, नाइन टू फ़ाइव) or rate (दो दो चार चार)."""
    is_labelled = _is_labelled(row)
    if not (digits := numerals.digit_string(row.numbers)):
        digits = numerals.digit_groups(row.numbers) or ""
        groups = len(numerals.as_in_hindi(row.numbers))
        is_mobile = len(digits) == _PHONE_DIGITS and digits[0] > "5" and not _counts_in_steps(row)
        return digits if (is_labelled and groups > 2) or is_mobile else None
    if digits.startswith("0") or len(digits) > 4:
        return digits
    if len(digits) == 2:
        return digits if row.words[0] in contexts()["repeat"] and is_labelled else None
    is_rising = digits == "".join(sorted(digits))
    is_loose = is_rising and (len(digits) == 3 or digits[::2] == digits[1::2])
    is_range = len(digits) == 3 and not contexts()["link"].isdisjoint(row.words)
    is_call = any(number.kind == "zero" for number in row.numbers)
    return digits if is_labelled or not (is_loose or is_range or is_call) else None


def _counts_in_steps(row: Row) -> bool:
    values = [number.value for number in numerals.as_in_hindi(row.numbers)]
    return values in (sorted(values), sorted(values, reverse=True))


def _english_pair(row: Row, measure: str) -> str | None:
    """Nineteen ninety, or two fifty rupees, but not twenty thirty people or five ten rupees."""
    roles, pair = contexts(), numerals.as_in_hindi(row.numbers)
    if len(pair) != 2 or any(number.kind != "english" for number in row.numbers):
        return None
    (_, first), (_, second) = pair
    if _is_labelled(row) or row.before in roles["month"]:
        return numerals.digit_groups(row.numbers)
    if row.after in roles["money"]:
        is_to = row.words[0] in roles["link"] and plain_word(row.before)[1].kind
        return f"{first}{second}" if 0 < first < 10 < 20 <= second < 100 and not is_to else None
    may_be_range = second in (first, first + 1) or (first == 20 and second % 5 == 0 and second > 20)
    is_year = not measure and (not may_be_range or row.before in roles["year"])
    return numerals.year(row.numbers) if is_year and second < 100 else None


def _is_count(row: Row, measure: str, opens_range: bool) -> bool:
    roles, numbers, value = contexts(), row.numbers, quantity(row.numbers)
    if value is None or _is_two_numbers(row, value):
        return False
    if numerals.clock_time(numbers) and value < 13:  # सवा दस की गाड़ी
        is_alone = len(numbers) == 1 and row.words[0] in roles["ambiguous"]
        return row.after in roles["unit"] or (measure == "unit" and (opens_range or not is_alone))
    if row.after in roles["unit"] and not (len(numbers) == 1 and row.words[0] in roles["noun-too"]):
        return True
    ends_clause = not row.after or row.after in roles["clause"]
    if len(numbers) > 1:
        if numbers[0] == ONE and row.words[-1] in roles["adjective"]:  # एक अरब व्यापारी
            return _is_counted(row) or _ends_noun_phrase(row)
        # मुझे पाँच सौ दो may ask for 500.
        may_be_verb = numbers[-1] == TWO and is_scale(numbers[-2]) and ends_clause
        return _is_labelled(row) or _is_year(row) or not may_be_verb
    is_english = numbers[0].kind == "english" and not 10 < value < 100
    if numbers[0] == ONE or row.words[0] in roles["ambiguous"] or is_english:
        is_label = row.before in roles["label"] and _ends_noun_phrase(row)
        is_range = opens_range and row.words[0] not in roles["noun-too"]
        return not is_scale(numbers[0]) and (is_label or is_range)
    if numbers[0] == TWO:
        opens_noun_phrase = not row.before or row.before in roles["determiner"]
        is_label = row.before in roles["label"] and row.after in roles["postposition"]
        closes_range = bool(row.link) and row.after in roles["postposition"]
        is_counted = _is_counted(row) or (opens_noun_phrase and not ends_clause)
        return is_counted or is_label or opens_range or closes_range
    return True


def _is_two_numbers(row: Row, value: Fraction) -> bool:
    """Rows that add up by chance."""
    roles, numbers = contexts(), row.numbers
    if not is_scale(numbers[-1]) and len(numbers) > 2:  # पाँच हज़ार पंद्रह अगस्त को
        is_moment = row.after in roles["month"] or row.after in roles["clock"]
        if (is_moment and value > 60) or (numbers[-1].kind == "digits" and numbers[-1].value > 999):
            return True
    for word, number, following in zip(row.words[1:], numbers[1:], numbers[2:], strict=False):
        if word in roles["link"] and following.value == 100:  # फ़िफ़्टी टू हंड्रेड
            return number.kind == "english" and len(numbers) == 3
    # सेवन सौ ग्राम. English numbers take लाख and करोड़, but not सौ or हज़ार.
    is_hindi = (
        kind in ("cardinal", "fraction", "offset") or (kind == "scale" and size < _LAKH)
        for kind, size in numbers
    )
    return any(number.kind == "english" for number in numbers) and any(is_hindi)


def _as_amount(row: Row, partners: Sequence[Row], as_in_print: bool) -> list[Count]:
    """The amount in digits, or in digits and the words of its scales: 12 हज़ार करोड़."""
    numbers, is_name = row.numbers, _is_labelled(row) or _is_year(row)
    is_shared = any(_shares_scale(row, partner) for partner in partners)
    is_kept = [number.kind == "scale" and number.value >= _THOUSAND for number in numbers]
    is_kept[-1] |= is_shared and is_scale(numbers[-1])
    amounts = sum(not kept for kept, _ in groupby(is_kept))
    if is_shared and not (is_kept[-1] and amounts == 1):
        return []
    if as_in_print and is_kept[-1] and not is_name:
        is_whole = numerals.as_in_hindi(numbers)[0].value % 1 == 0 and numbers[0].kind != "offset"
        is_round = numbers[-1].value >= _LAKH or (amounts <= 1 and is_whole)
        is_shared = is_shared or is_round
        if is_round and amounts == 1 and numbers[0] == ONE and is_kept[1] and not partners:
            return []  # एक लाख
    is_written = numbers[0].kind == "digits" and all(map(is_scale, numbers[1:]))
    if not is_shared:
        if is_written and len(numbers) > 1:
            return []
        is_kept = [False] * len(numbers)
    counts = []
    for kept, run in groupby(range(len(numbers)), is_kept.__getitem__):
        first, *others = run
        last = max(others, default=first)
        if kept:
            continue
        digits = numerals.in_digits(numbers[first : last + 1])
        if digits is None or (first == last and numbers[first].kind == "offset"):
            return []  # सवा लाख
        is_given = first == last and numbers[first].kind == "digits"
        count = Count(
            row.spans[first][0], row.spans[last][1], row.words[first] if is_given else digits
        )
        if as_in_print and not is_name and last == len(numbers) - 1:
            count = _in_print(count, row, is_given)
        if not is_given or count.digits != row.words[first]:
            counts.append(count)
    return counts


def _in_print(count: Count, row: Row, is_given: bool) -> Count:
    """1,50,000 and 5%. Digits that we were given may be a code, unless they count something."""
    whole, point, decimals = count.digits.partition(".")
    is_amount = not is_given or row.after in contexts()["unit"] or _is_counted(row)
    if len(whole) > 4 and whole.isdecimal() and is_amount:
        count = count._replace(digits=_INDIAN_GROUP.sub(",", whole) + point + decimals)
    if row.next_end and row.after in contexts()["percent"]:
        return Count(count.start, row.next_end, f"{count.digits}%")
    return count


def _shares_scale(row: Row, partner: Row) -> bool:
    """Whether the row's scale may be meant for its partner too, as in दस से पंद्रह हज़ार."""
    numbers, other = numerals.as_in_hindi(row.numbers), partner.numbers
    size = quantity(other) or other[-1].value
    is_amount = other[-1].kind in AMOUNTS and partner.after not in contexts()["clock"]
    if not is_amount or not _has_scale(row) or is_scale(numbers[0]):
        return False
    is_first = partner.spans[0] < row.spans[0]
    if not is_scale(numbers[-1]):  # दो से तीन हज़ार पाँच सौ दस
        return is_first and not _has_scale(partner) and size < numbers[0].value < 10
    head = quantity(numbers[:-1]) or numbers[0].value
    if _has_scale(partner) or size >= 100:  # दो सौ से तीन सौ करोड़
        return is_first and head >= 100 and size <= 10 * head and numbers[-1].value > _THOUSAND
    if numbers[-1].value == 100:  # पाँच या छह सौ, but पचास से दो सौ
        return (size < numbers[0].value or size < 10) and (is_first or size > head)
    return (
        is_first
        or not (partner.after in contexts()["unit"] or _is_counted(partner))
        or (partner.after in contexts()["money"])
    )


def _is_small(row: Row) -> bool:
    """Print has दो साल, but 2 बजे, 2 मई, 2% and धारा 2."""
    value, roles = quantity(row.numbers), contexts()
    is_figure = any(row.after in roles[role] for role in ("clock", "month", "percent", "figure"))
    is_plain = all(number.kind not in ("point", "digits") for number in row.numbers)
    is_small = value is not None and value < _FIRST_IN_DIGITS and is_plain
    return is_small and not (is_figure or _is_labelled(row) or row.before in roles["figure"])


def _is_labelled(row: Row) -> bool:
    """नंबर दो, or नंबर है दो."""
    return (row.earlier[1] if row.before in _COPULAS else row.before) in contexts()["label"]


def _is_year(row: Row) -> bool:
    roles = contexts()
    is_dated = row.before in roles["month"] or row.before in roles["year"]
    is_noun = row.after not in roles["unit"] and _ends_noun_phrase(row)
    return is_noun and is_dated and numerals.year(row.numbers) is not None


def _is_counted(row: Row) -> bool:
    return row.after in contexts()["noun"] or row.after.endswith(_PLURAL_ENDINGS)


def _ends_noun_phrase(row: Row) -> bool:
    roles = contexts()
    return not row.after or row.after in roles["clause"] or row.after in roles["postposition"]


def _has_scale(row: Row) -> bool:
    return any(map(is_scale, row.numbers))


def _is_in_digits(row: Row) -> bool:
    return row.numbers[0].kind == "digits"
