"""Where an output differs from its reference, and in what ways most often."""

from collections import Counter
from collections.abc import Iterable

from rapidfuzz.distance import Levenshtein

Pair = tuple[str, str]
"""Some of the reference, and what the output has for it."""


def aligned_words(reference: str, output: str) -> list[Pair]:
    """Both lines, cut into pairs. A merged or split word stays in one pair with its parts."""
    said, heard = reference.split(), output.split()
    stretches: list[tuple[list[str], list[str]]] = []
    differed = False
    for block in Levenshtein.opcodes(said, heard, score_hint=1):
        if block.tag == "equal" or not differed:
            stretches.append(([], []))
        stretches[-1][0].extend(said[block.src_start : block.src_end])
        stretches[-1][1].extend(heard[block.dest_start : block.dest_end])
        differed = block.tag != "equal"

    pairs: list[Pair] = []
    for wanted, given in stretches:
        if len(wanted) == len(given):
            pairs += zip(wanted, given, strict=True)
        else:
            pairs.append((" ".join(wanted), " ".join(given)))
    return pairs


def word_confusions(lines: Iterable[Pair]) -> Counter[Pair]:
    return Counter(pair for line in lines for pair in aligned_words(*line) if pair[0] != pair[1])


def character_confusions(lines: Iterable[Pair]) -> Counter[Pair]:
    """Each edit of a cheapest alignment. "" stands for the missing side."""
    return Counter(
        (
            "" if edit.tag == "insert" else reference[edit.src_pos],
            "" if edit.tag == "delete" else output[edit.dest_pos],
        )
        for reference, output in lines
        for edit in Levenshtein.editops(reference, output, score_hint=1)
    )
