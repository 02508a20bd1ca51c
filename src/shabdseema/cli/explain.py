"""Show why each word begins where it does."""

import re
from collections.abc import Iterator

from shabdseema.segmentation import Evidence, Segmentation, Word

_SOURCES = {
    "lexical": ("clues", "scorer", "space", "prosody"),
    "fast": ("scorer", "space", "prosody"),
    "clues": ("clues",),
}
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def explanation(identifier: str | None, result: Segmentation, method: str = "lexical") -> str:
    """A row for each word: its confidence, the log-odds for the gap before it, and its costs."""
    # The words come last, since terminals disagree about the width of Devanagari.
    heading = "".join(f"{source:>8}" for source in _SOURCES[method])
    lines = [f"{identifier}: {result.text}", f"   sure{heading}  word"]
    lines += (_row(word, result.source, method) for word in result.words)
    lines += (f"  {other.probability:5.2f}  or: {other.text}" for other in result.alternatives[1:])
    return "".join(_CONTROLS.sub(" ", line) + "\n" for line in lines)


def _row(word: Word, source: str, method: str) -> str:
    evidence = word.evidence or Evidence()
    weights = (getattr(evidence, name) for name in _SOURCES[method])
    cells = "".join(f"{weight:+8.1f}" if weight else f"{'.':>8}" for weight in weights)
    costs = ", ".join(f"{name} {cost:+.1f}" for name, cost in evidence.scores if round(cost, 1))
    notes = "; ".join(_notes(word, evidence, source))
    return (
        f"  {word.confidence:5.2f}{cells}  {word.text}"
        + (f"  ({notes})" if notes else "")
        + (f"  [{costs}]" if costs else "")
    )


def _notes(word: Word, evidence: Evidence, source: str) -> Iterator[str]:
    if word.repaired:
        yield f"repaired from {source[word.start : word.end]}"
    if not word.known:
        yield "unknown"
    if evidence.fired:
        yield f"clue {', '.join(evidence.fired)}"
    for clue, verifier in evidence.refused:
        yield f"{verifier} refused {clue}"
