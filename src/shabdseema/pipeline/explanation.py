"""The evidence behind each word, for `explain`."""

from collections import defaultdict

import numpy as np

from shabdseema.arrays import Ints
from shabdseema.boundaries.gaps import fixed_gaps
from shabdseema.pipeline.analysis import Analyser
from shabdseema.pipeline.findings import Findings
from shabdseema.pipeline.hints import Hints
from shabdseema.segmentation import Evidence
from shabdseema.text.symbols import Symbols


def explain_words(
    analyser: Analyser, symbols: Symbols, hints: Hints, findings: Findings, firsts: Ints
) -> list[Evidence]:
    """The evidence for the words that begin at the symbols `firsts`."""
    fired: defaultdict[int, list[str]] = defaultdict(list)
    refused: defaultdict[int, list[tuple[str, str]]] = defaultdict(list)
    if analyser.method != "fast":
        spotter = analyser.knowledge.spotter(symbols.alphabet)
        hits = spotter.hits(symbols.codes)
        for gap, clue in zip(*spotter.hypotheses(hits), strict=True):
            fired[gap].append(spotter.clues[clue].form)
        for hit in np.flatnonzero(hits.refused_by):
            first = firsts[np.searchsorted(firsts, hits.start[hit], "right") - 1]
            refused[first].append((spotter.clues[hits.clue[hit]].form, f"LC{hits.refused_by[hit]}"))

    sources = np.stack([findings.clues, findings.scorer, findings.space, hints.prosody], axis=1)
    sources[fixed_gaps(symbols.codes)] = 0  # No evidence was needed there.
    odds = (sources[firsts].astype(np.float64).round(2) + 0.0).tolist()
    return [
        Evidence(clues, scorer, space, prosody, tuple(fired[first]), tuple(refused[first]))
        for first, (clues, scorer, space, prosody) in zip(firsts.tolist(), odds, strict=True)
    ]
