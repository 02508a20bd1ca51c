"""The table on spoken numbers that are written in digits."""

import re
from collections import Counter

from pages import column, markdown

from shabdseema import Segmenter


def figures(text):
    """Units, separators and zero minutes are conventions, so 7 बजे equals ७:००."""
    return [number for number in map(int, re.findall(r"\d+", text)) if number]


def table(data):
    spoken, wanted = (column([data / "written/numbers.tsv"], it) for it in ("spoken", "written"))
    found = Segmenter(digits=True, caution=1).correct_lines(spoken)
    outcomes = Counter(
        "right" if figures(ours) == figures(theirs) else "other" if figures(ours) else "words"
        for ours, theirs in zip(found, wanted, strict=True)
    )
    row = [len(spoken), *(outcomes[key] for key in ("right", "words", "other"))]
    return markdown(["phrases", "the same figures", "left in words", "other figures"], [row])
