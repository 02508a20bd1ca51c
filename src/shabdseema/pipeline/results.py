"""Turn an analysed block into a Segmentation for each of its lines."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise, repeat

import numpy as np

from shabdseema.decoder.lattice import UNKNOWN
from shabdseema.hindi.alphabets import LINE_END, NUMBER
from shabdseema.pipeline.analysis import Analyser
from shabdseema.pipeline.blocks import UNKNOWN_NOTATION, Block
from shabdseema.pipeline.explanation import explain_words
from shabdseema.pipeline.findings import Findings
from shabdseema.pipeline.hints import Hints
from shabdseema.pipeline.times import Timeline
from shabdseema.pipeline.writing import Written, write
from shabdseema.segmentation import Alternative, Evidence, Segmentation, Word
from shabdseema.utterance import Utterance

_PATHS_FOR_EACH_READING = 50
"""Many paths differ only in how they align, and give the same text."""


@dataclass(frozen=True, slots=True)
class Analysed:
    analyser: Analyser
    block: Block
    hints: Hints
    findings: Findings

    def texts(self) -> list[str]:
        return self._texts(self._write(slice(None), self.findings))

    def segmentations(self, utterances: Sequence[Utterance]) -> Iterator[Segmentation]:
        written = self._write(slice(None), self.findings)
        spans = self.block.spans()
        lines = zip(utterances, self._texts(written), self._words(written), spans, strict=True)
        for number, (utterance, text, words, span) in enumerate(lines):
            if timeline := Timeline(utterance):
                words = [_timed(word, timeline) for word in words]
            levels = self.findings.levels[span]
            yield Segmentation(
                text,
                utterance.text,
                tuple(words),
                self._subsentences(number, span),
                utterance.id,
                self.block.notation,
                round(float(levels.sum()) / len(levels), 3),
                self._alternatives(span, text),
            )

    def _write(self, span: slice, findings: Findings) -> Written:
        spellings = self.analyser.knowledge.spellings() if self.analyser.repair else None
        return write(self.block, span, findings, spellings)

    def _texts(self, written: Written) -> list[str]:
        if self.block.notation == UNKNOWN_NOTATION:
            return list(self.block.lines)
        rows = written.text().split("\n")[:-1]
        if len(rows) == len(self.block.lines):
            return rows
        remaining = iter(rows)
        return ["\n".join(islice(remaining, line.count("\n") + 1)) for line in self.block.lines]

    def _words(self, written: Written) -> list[list[Word]]:
        """The words of each line."""
        symbols, findings = self.block.symbols, self.findings
        starts = findings.boundaries.nonzero()[0].astype(np.int32)
        is_word = symbols.codes[starts[:-1]] >= NUMBER
        firsts, afters = starts[:-1][is_word], starts[1:][is_word]
        lines = self.block.edges.searchsorted(symbols.starts[firsts], "right") - 1
        origins = self.block.edges[lines]
        evidence: Iterable[Evidence | None] = repeat(None)
        if self.analyser.knowledge.options.explain:
            evidence = explain_words(self.analyser, symbols, self.hints, findings, firsts)
        # `segment` leaves a misheard word as it is, which is then no word of the lexicon.
        known = (findings.words[firsts] != UNKNOWN) & (
            self.analyser.repair | ~findings.repaired[firsts]
        )
        found = map(
            Word,
            written.words(firsts, afters),
            (symbols.starts[firsts] - origins).tolist(),
            (symbols.ends[afters - 1] - origins).tolist(),
            findings.confidences[firsts].astype(np.float64).round(4).tolist(),
            known.tolist(),
            (findings.repaired[firsts] & written.are_replaced(firsts)).tolist(),
            repeat(None),
            repeat(None),
            evidence,
        )
        counts = np.bincount(lines, minlength=len(self.block.lines)).tolist()
        return [list(islice(found, count)) for count in counts]

    def _subsentences(self, number: int, span: slice) -> tuple[tuple[int, int], ...]:
        """Spaces and marks go with the subsentence before them."""
        symbols, length = self.block.symbols, len(self.block.lines[number])
        cuts = symbols.starts[span][self.findings.cuts[span] & (symbols.codes[span] >= NUMBER)]
        inner = (cuts[1:] - self.block.edges[number]).tolist()
        return tuple(pairwise([0, *inner, length])) if length else ()

    def _alternatives(self, span: slice, best: str) -> tuple[Alternative, ...]:
        wanted = self.analyser.knowledge.options.n_best
        if wanted == 1:
            return ()
        if not self.findings.readings or self.block.notation == UNKNOWN_NOTATION:
            return (Alternative(best, 1.0),)
        ends = np.flatnonzero(self.block.symbols.codes[span] == LINE_END) + span.start + 1
        rows = zip(pairwise([span.start, *ends]), best.split("\n"), strict=True)
        readings, *others = (self._readings(slice(*row), text, wanted) for row, text in rows)
        for following in others:
            joined = (
                Alternative(f"{one.text}\n{other.text}", one.probability * other.probability)
                for one in readings
                for other in following
            )
            readings = sorted(joined, key=lambda reading: -reading.probability)[:wanted]
        return tuple(readings)

    def _readings(self, span: slice, best: str, wanted: int) -> list[Alternative]:
        paths = self.findings.readings[int(self.block.symbols.ends[span.stop - 1])]
        found: dict[str, float] = {}
        for edges, probability in islice(paths, wanted * _PATHS_FOR_EACH_READING):
            findings = Findings.empty(span.stop - span.start)
            findings.take_path(edges)
            found.setdefault(self._write(span, findings).text()[:-1], probability)
            if len(found) == wanted:
                break
        # Where the wider search prefers another reading by a hair, the result still leads.
        texts = dict.fromkeys([best, *found])
        return list(map(Alternative, texts, found.values()))


def _timed(word: Word, timeline: Timeline) -> Word:
    start_time, end_time = timeline.times(word.start, word.end)
    return replace(word, start_time=start_time, end_time=end_time)
