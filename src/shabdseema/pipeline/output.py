"""Turn a decoded block into a Segmentation for each of its lines."""

import heapq
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise, repeat
from math import log, prod

import numpy as np

from shabdseema.arrays import Ints
from shabdseema.decoder.lattice import UNKNOWN
from shabdseema.decoder.nbest import Reading
from shabdseema.hindi.alphabets import NUMBER
from shabdseema.pipeline.blocks import UNKNOWN_NOTATION, Block
from shabdseema.pipeline.conditions import Task
from shabdseema.pipeline.decode import Decoding
from shabdseema.pipeline.search import Words
from shabdseema.pipeline.writing import Written, write
from shabdseema.segmentation import Alternative, Evidence, Segmentation, Word
from shabdseema.utterance import Utterance, time_spans


@dataclass(frozen=True, slots=True)
class DecodedBlock:
    task: Task
    block: Block
    decoding: Decoding

    def texts(self) -> list[str]:
        return self._texts(self._write_all())

    def segmentations(self, utterances: Sequence[Utterance]) -> Iterator[Segmentation]:
        written = self._write_all()
        spans = self.block.spans()
        lines = zip(utterances, self._texts(written), self._words(written), spans, strict=True)
        for number, (utterance, text, words, span) in enumerate(lines):
            rates = self.decoding.error_rates[span]
            yield Segmentation(
                text,
                utterance.text,
                tuple(with_times(words, utterance)),
                self._subsentences(number, span),
                utterance.id,
                str(self.block.notation),
                round(float(rates.sum()) / len(rates), 3),
                self._alternatives(span, text),
            )

    def _write_all(self) -> Written:
        found = self.decoding
        words = Words(found.boundaries, found.words, found.edit_costs, found.confidences)
        return self._write(slice(None), words)

    def _write(self, span: slice, words: Words) -> Written:
        repairs = self.task.repair and self.block.notation != UNKNOWN_NOTATION
        spellings = self.task.resources.spellings() if repairs else None
        return write(self.block, span, words, spellings)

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
        symbols, decoding = self.block.symbols, self.decoding
        starts = decoding.boundaries.nonzero()[0].astype(np.int32)
        is_word = symbols.codes[starts[:-1]] >= NUMBER
        firsts, afters = starts[:-1][is_word], starts[1:][is_word]
        lines = self.block.edges.searchsorted(symbols.starts[firsts], "right") - 1
        origins = self.block.edges[lines]
        evidence: Iterable[Evidence | None] = repeat(None)
        if self.task.resources.options.explain:
            evidence = self._evidence(firsts)
        repaired = decoding.edit_costs[firsts] > 0
        # `segment` leaves a misheard word as it is, which is then no word of the lexicon.
        known = (decoding.words[firsts] != UNKNOWN) & (self.task.repair | ~repaired)
        found = map(
            Word,
            written.words(firsts, afters),
            (symbols.starts[firsts] - origins).tolist(),
            (symbols.ends[afters - 1] - origins).tolist(),
            decoding.confidences[firsts].astype(np.float64).round(4).tolist(),
            known.tolist(),
            (repaired & written.are_replaced(firsts)).tolist(),
            repeat(None),
            repeat(None),
            evidence,
        )
        counts = np.bincount(lines, minlength=len(self.block.lines)).tolist()
        return [list(islice(found, count)) for count in counts]

    def _subsentences(self, number: int, span: slice) -> tuple[tuple[int, int], ...]:
        """Spaces and marks go with the subsentence before them."""
        symbols, length = self.block.symbols, len(self.block.lines[number])
        cuts = symbols.starts[span][self.decoding.cuts[span] & (symbols.codes[span] >= NUMBER)]
        inner = (cuts[1:] - self.block.edges[number]).tolist()
        return tuple(pairwise([0, *inner, length])) if length else ()

    def _evidence(self, firsts: Ints) -> list[Evidence]:
        """Why each word begins where it does, given its first symbol."""
        fired: defaultdict[int, list[str]] = defaultdict(list)
        refused: defaultdict[int, list[tuple[str, str]]] = defaultdict(list)
        if self.task.method != "fast":
            spotter = self.task.resources.spotter(self.block.symbols.alphabet)
            hits = spotter.hits(self.block.symbols.codes)
            for gap, clue in zip(*spotter.hypotheses(hits), strict=True):
                fired[gap].append(spotter.clues[clue].form)
            for hit in np.flatnonzero(hits.refused_by):
                first = firsts[np.searchsorted(firsts, hits.start[hit], "right") - 1]
                form = spotter.clues[hits.clue[hit]].form
                refused[first].append((form, f"LC{hits.refused_by[hit]}"))
        odds = (self.decoding.evidence[firsts].astype(np.float64).round(2) + 0.0).tolist()
        return [
            Evidence(clues, scorer, space, prosody, tuple(fired[first]), tuple(refused[first]))
            for first, (clues, scorer, space, prosody) in zip(firsts.tolist(), odds, strict=True)
        ]

    def _alternatives(self, span: slice, best: str) -> tuple[Alternative, ...]:
        wanted, sections = self.task.resources.options.n_best, self.decoding.readings
        if wanted == 1:
            return ()
        if not sections or self.block.notation == UNKNOWN_NOTATION:
            return (Alternative(best, 1.0),)
        first, after = (
            bisect_left(sections, edge, key=lambda section: section[0].edges["start"][0])
            for edge in (span.start, span.stop)
        )
        found: dict[str, float] = {}
        for parts in _best_combinations(sections[first:after], wanted):
            words = Words.of_path(np.concatenate([part.edges for part in parts]), span)
            text = self._write(span, words).text()[:-1] if found else best
            found.setdefault(text, prod(part.probability for part in parts))
        return tuple(islice(map(Alternative, found, found.values()), wanted))


def _best_combinations(sections: list[list[Reading]], wanted: int) -> list[tuple[Reading, ...]]:
    """The likeliest ways to take one reading from each row or window of a line."""
    best: list[tuple[float, tuple[Reading, ...]]] = [(0.0, ())]
    for readings in sections:
        longer = (
            (cost - log(max(reading.probability, 1e-300)), (*parts, reading))
            for cost, parts in best
            for reading in readings
        )
        best = heapq.nsmallest(max(2 * wanted, len(readings)), longer, key=lambda each: each[0])
    return [parts for _, parts in best]


def with_times(words: list[Word], utterance: Utterance) -> list[Word]:
    tokens = [token for token in utterance.tokens if token.start_time is not None]
    if not tokens:
        return words
    times = time_spans(tokens, [(word.start, word.end) for word in words])
    return [
        replace(word, start_time=start, end_time=end, times_estimated=estimated)
        for word, (start, end, estimated) in zip(words, times, strict=True)
    ]
