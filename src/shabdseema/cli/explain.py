"""Show why each word begins where it does."""

import re
from collections.abc import Iterator

from shabdseema.segmentation import Evidence, Segmentation, Word

# The words come last, since terminals disagree about the width of Devanagari.
_HEADING = "   sure   clues  scorer   space prosody  word"
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def explanation(identifier: str | None, result: Segmentation) -> str:
    """A row for each word: its confidence, then each source's log-odds for the gap before it."""
    lines = [f"{identifier}: {result.text}", _HEADING]
    lines += (_row(word, result.source) for word in result.words)
    lines += (f"  {other.probability:5.2f}  or: {other.text}" for other in result.alternatives[1:])
    return "".join(_CONTROLS.sub(" ", line) + "\n" for line in lines)


def _row(word: Word, source: str) -> str:
    evidence = word.evidence or Evidence()
    weights = (evidence.clues, evidence.scorer, evidence.space, evidence.prosody)
    cells = "".join(f"{weight:+8.1f}" if weight else f"{'.':>8}" for weight in weights)
    notes = "; ".join(_notes(word, evidence, source))
    return f"  {word.confidence:5.2f}{cells}  {word.text}" + (f"  ({notes})" if notes else "")


def _notes(word: Word, evidence: Evidence, source: str) -> Iterator[str]:
    if word.repaired:
        yield f"repaired from {source[word.start : word.end]}"
    if not word.known:
        yield "unknown"
    if evidence.fired:
        yield f"clue {', '.join(evidence.fired)}"
    for clue, verifier in evidence.refused:
        yield f"{verifier} refused {clue}"
