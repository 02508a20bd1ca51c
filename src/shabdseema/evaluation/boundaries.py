"""Match the word boundaries of two lines whose symbols may differ."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from functools import cache
from itertools import accumulate

from rapidfuzz.distance import Levenshtein

_REACH = 8
"""How many characters from the first alignment an equally good one is looked for."""
_DEVANAGARI = re.compile("[\u0904-\u0939]")


def in_one_script(reference: str, output: str) -> tuple[list[str], list[str]]:
    """The words of both lines; in IPA if one line is in Devanagari and the other in phones."""
    if output and bool(_DEVANAGARI.search(reference)) != bool(_DEVANAGARI.search(output)):
        reference, output = _transcriber()(reference), _transcriber()(output)
    return reference.split(), output.split()


@cache
def _transcriber() -> Callable[[str], str]:
    # Imported here, since the readers take longer to load than most evaluations take to run.
    from shabdseema.simulation import Simulator
    from shabdseema.text.detection import detect_notation

    simulator = Simulator(level=0, to="ipa", keep_spaces=True)
    return lambda line: simulator.simulate(line).text if detect_notation(line) else line


def shared_boundaries(reference: Sequence[str], output: Sequence[str]) -> int:
    """How many boundaries between the words of `output` are also in `reference`, one to one.

    Two boundaries are the same if a cheapest alignment of the unspaced lines passes through both.
    """
    wanted = list(accumulate(map(len, reference[:-1])))
    given = list(accumulate(map(len, output[:-1])))
    said, heard = "".join(reference), "".join(output)
    if said == heard:
        return len(set(wanted).intersection(given))

    path = _alignment(said, heard)
    shared = 0
    last = (0, 0)
    for place in wanted:
        start = max(place - _REACH, 0)
        end = min(place + _REACH, len(said))
        left = max(last, (start, path[start]))
        right = (end, path[end] if end < len(said) else len(heard))
        cheapest = Levenshtein.distance(said[left[0] : right[0]], heard[left[1] : right[1]])
        first = max(bisect_right(given, last[1]), bisect_left(given, left[1]))
        for candidate in given[first : bisect_right(given, right[1])]:
            before = Levenshtein.distance(said[left[0] : place], heard[left[1] : candidate])
            after = Levenshtein.distance(said[place : right[0]], heard[candidate : right[1]])
            if before + after == cheapest:
                shared += 1
                last = (place, candidate)
                break
    return shared


def _alignment(said: str, heard: str) -> list[int]:
    """For each place in `said`, the first place in `heard` that is aligned with it."""
    path = [0]
    for step in Levenshtein.opcodes(said, heard, score_hint=1):
        if step.tag == "delete":
            path += [step.dest_start] * (step.src_end - step.src_start)
        elif step.tag != "insert":
            path += range(step.dest_start + 1, step.dest_end + 1)
    return path
