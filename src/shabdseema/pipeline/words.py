"""Turn the best paths into each line's words, from which its result is rendered."""

import heapq
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, pairwise, repeat
from math import log, prod
from typing import TypeVar

import numpy as np

from shabdseema.decoder.lattice import UNKNOWN
from shabdseema.decoder.nbest import Hypothesis
from shabdseema.pipeline.best_path import BestPath
from shabdseema.pipeline.blocks import UNKNOWN_NOTATION
from shabdseema.pipeline.explanation import evidence_of
from shabdseema.pipeline.observation import Heard
from shabdseema.pipeline.runners_up import as_words
from shabdseema.pipeline.search import WordPath
from shabdseema.pipeline.spelling import Spelt, spell_path
from shabdseema.pipeline.task import Task
from shabdseema.segmentation import Alternative, Evidence, Segmentation, Word
from shabdseema.utterance import Utterance, time_spans
from shabdseema.writing.lines import Line

_Item = TypeVar("_Item")


@dataclass(frozen=True, slots=True)
class Transcribed:
    """A line's words, with what the search knew of them."""

    line: Line
    cuts: frozenset[int]  # where the words that open a subsentence begin
    notation: str = "devanagari"
    error_rate: float = 0.0
    probability: float | None = None  # that the whole line is right, if n-best lists are wanted
    others: tuple[tuple[Line, float], ...] = ()
    is_hindi: bool = True
    runners_up: tuple[Word, ...] = ()

    def result(self) -> Segmentation:
        line, source = self.line, self.line.utterance.text
        text = line.text
        cuts = [word.start for word in line.words[1:] if word.start in self.cuts]
        return Segmentation(
            text,
            source,
            line.words,
            tuple(pairwise([0, *cuts, len(source)])) if source else (),
            line.utterance.id,
            self.notation,
            self.error_rate,
            () if self.probability is None else self._alternatives(text, self.probability),
        )

    def _alternatives(self, best: str, probability: float) -> tuple[Alternative, ...]:
        """Hypotheses that are written alike add up."""
        shares = {best: probability}
        for line, share in self.others:
            shares[line.text] = shares.get(line.text, 0.0) + share
        first, *rest = map(Alternative, shares, shares.values())
        return (first, *sorted(rest, key=lambda each: -each.probability))


def texts_of_paths(heard: Sequence[Heard], paths: Sequence[BestPath], task: Task) -> list[str]:
    def texts(own: Heard, best: BestPath) -> list[str]:
        if own.block.notation == UNKNOWN_NOTATION:
            return list(own.block.lines)
        rows = _spelt(own, slice(None), _path(best), task).text().split("\n")[:-1]
        if len(rows) == len(own.block.lines):
            return rows
        remaining = iter(rows)
        return ["\n".join(islice(remaining, it.count("\n") + 1)) for it in own.block.lines]

    return _in_order(heard, list(map(texts, heard, paths)))


def words_of_paths(
    heard: Sequence[Heard], paths: Sequence[BestPath], task: Task
) -> list[Transcribed]:
    return _in_order(heard, [list(_lines(*pair, task)) for pair in zip(heard, paths, strict=True)])


def _in_order(heard: Sequence[Heard], parts: Sequence[list[_Item]]) -> list[_Item]:
    if len(parts) == 1:
        return parts[0]
    by_number = dict(zip(chain(*(each.numbers for each in heard)), chain(*parts), strict=True))
    return [by_number[number] for number in range(len(by_number))]


def _path(best: BestPath) -> WordPath:
    return WordPath(best.boundaries, best.words, best.edit_costs, best.confidences)


def _spelt(heard: Heard, span: slice, path: WordPath, task: Task) -> Spelt:
    repairs = task.repair and heard.block.notation != UNKNOWN_NOTATION
    if not repairs:
        return spell_path(heard.block, span, path, None)
    listed = task.resources.glossary_numbers() if task.options.caution < 1 else range(0)
    return spell_path(heard.block, span, path, task.resources.spellings(), listed)


def _lines(heard: Heard, best: BestPath, task: Task) -> Iterator[Transcribed]:
    block, spans = heard.block, heard.block.spans()
    lines = _words(heard, range(len(spans)), spans, _path(best), task, best)
    cuts = block.symbols.starts[best.cuts].tolist()
    for number, (line, span) in enumerate(zip(lines, spans, strict=True)):
        origin, end = block.edges[number : number + 2].tolist()
        own = frozenset(
            cut - origin for cut in cuts[bisect_left(cuts, origin) : bisect_left(cuts, end)]
        )
        rate = round(float(best.error_rates[span].sum()) / (span.stop - span.start), 3)
        found = Transcribed(line, own, str(block.notation), rate)
        if task.keeps_runners_up:
            table, spellings = best.runners_up[span], task.resources.spellings()
            words = as_words(table, block.symbols[span], origin, spellings)
            found = replace(found, runners_up=tuple(words))
        if task.options.n_best > 1:
            found = _with_others(found, heard, number, span, best, task)
        yield found


def _words(
    heard: Heard,
    numbers: range,
    spans: Sequence[slice],
    path: WordPath,
    task: Task,
    best: BestPath | None = None,
) -> Iterator[Line]:
    """The lines of these numbers, whose symbols `path` covers. `best` has their evidence."""
    block, whole = heard.block, slice(spans[0].start, spans[-1].stop)
    symbols, spelt = block.symbols[whole], _spelt(heard, whole, path, task)
    firsts, afters = spelt.word_spans()
    line_ends = np.array([span.stop - whole.start - 1 for span in spans])
    line_of = line_ends.searchsorted(firsts)
    origins = block.edges[numbers.start + line_of]
    evidence: Iterable[Evidence | None] = repeat(None)
    if best and task.options.explain:
        spotter = None if task.method == "fast" else task.resources.spotter(symbols.alphabet)
        evidence = evidence_of(firsts, best.scores, symbols.codes, spotter)
    words, is_edited = path.words[firsts], path.edit_costs[firsts] > 0
    are_respelt = is_edited | (block.notation == "devanagari")
    # `segment` leaves a misheard word as it is, which is then no word of the lexicon.
    are_names = words >= (task.resources.glossary_numbers().stop if task.repair else np.inf)
    known = (words != UNKNOWN) & ~are_names & (task.repair | ~is_edited)
    openings, gaps = spelt.gaps(firsts, afters, line_ends)
    found = map(
        Word,
        spelt.words(firsts, afters),
        (symbols.starts[firsts] - origins).tolist(),
        (symbols.ends[afters - 1] - origins).tolist(),
        path.posteriors[firsts].astype(np.float64).round(4).tolist(),
        known.tolist(),
        (are_respelt & spelt.are_replaced(firsts)).tolist(),
        repeat(None),
        repeat(None),
        evidence,
        repeat(False),
        gaps,
    )
    counts = np.bincount(line_of, minlength=len(spans)).tolist()
    for number, opening, count in zip(numbers, openings, counts, strict=True):
        utterance = heard.utterances[number]
        own = with_times(list(islice(found, count)), utterance)
        is_unread = block.notation == UNKNOWN_NOTATION
        yield as_given(utterance, own) if is_unread else Line(utterance, tuple(own), opening)


def as_given(utterance: Utterance, words: Sequence[Word]) -> Line:
    """The line whose text is the utterance's own."""
    text = utterance.text
    starts = [*(word.start for word in words), len(text)]
    kept = (
        replace(word, text=text[word.start : word.end], after=text[word.end : following])
        for word, following in zip(words, starts[1:], strict=True)
    )
    return Line(utterance, tuple(kept), text[: starts[0]])


def with_times(words: list[Word], utterance: Utterance) -> list[Word]:
    """Also gives each word its speaker."""
    if spoken := [token for token in utterance.tokens if token.speaker is not None]:
        starts = [token.start for token in spoken]
        speakers = (spoken[max(bisect_right(starts, word.start) - 1, 0)].speaker for word in words)
        words = [replace(word, speaker=it) for word, it in zip(words, speakers, strict=True)]
    if not (tokens := [token for token in utterance.tokens if token.start_time is not None]):
        return words
    times = time_spans(tokens, [(word.start, word.end) for word in words])
    return [
        replace(word, start_time=start, end_time=end, times_estimated=estimated)
        for word, (start, end, estimated) in zip(words, times, strict=True)
    ]


def _with_others(
    found: Transcribed, heard: Heard, number: int, span: slice, best: BestPath, task: Task
) -> Transcribed:
    """A line is right if all its words are. The lattice only ranks the others against it."""
    probability = prod(word.confidence for word in found.line.words)
    if not best.n_best or heard.block.notation == UNKNOWN_NOTATION:
        return replace(found, probability=probability)
    first, after = (
        bisect_left(best.n_best, edge, key=lambda section: section[0].edges["start"][0])
        for edge in (span.start, span.stop)
    )
    (least, _), *rest = _best_combinations(best.n_best[first:after], task.options.n_best)
    probability = min(probability, float(np.exp(-least)))
    others = {found.line.text: (found.line, probability)}
    for cost, parts in rest:
        path = WordPath.of_edges(np.concatenate([part.edges for part in parts]), span)
        (line,) = _words(heard, range(number, number + 1), [span], path, task)
        others.setdefault(line.text, (line, probability * float(np.exp(least - cost))))
        if len(others) == task.options.n_best:
            break
    return replace(found, probability=probability, others=tuple(others.values())[1:])


def _best_combinations(
    sections: list[list[Hypothesis]], wanted: int
) -> list[tuple[float, tuple[Hypothesis, ...]]]:
    """The cheapest ways to take one hypothesis from each row or window of a line."""
    best: list[tuple[float, tuple[Hypothesis, ...]]] = [(0.0, ())]
    for listed in sections:
        longer = (
            (cost - log(max(hypothesis.probability, 1e-300)), (*parts, hypothesis))
            for cost, parts in best
            for hypothesis in listed
        )
        best = heapq.nsmallest(max(2 * wanted, len(listed)), longer, key=lambda each: each[0])
    return best
