"""The Segmenter, and the two shortcuts over it."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from shabdseema.errors import InputError
from shabdseema.formats.wordlist import Glossary, check_words, read_words
from shabdseema.hindi.alphabets import LETTERS
from shabdseema.lm.neural import Rescorer, choice_scorer
from shabdseema.models.store import model_folder
from shabdseema.pipeline.batching import results_of, texts_of
from shabdseema.pipeline.blocks import BLOCK_CHARACTERS
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.pipeline.streaming import Stream
from shabdseema.pipeline.task import Task
from shabdseema.posteriors import Posteriors
from shabdseema.posteriors.spikes import utterance_of
from shabdseema.segmentation import Segmentation
from shabdseema.text.notations import Notation, choose_notation
from shabdseema.threads import batches
from shabdseema.utterance import Utterance

Line = str | Utterance | Posteriors
Words = str | PathLike[str] | Iterable[str] | Mapping[str, float] | Glossary
_BLOCKS_FOR_EACH_JOB = 4


class Segmenter:
    """Finds and repairs the words in a recogniser's output.

    Threads may share one. It pickles as its options, and a process loads each model once.
    A line's result depends neither on the lines around it nor on `jobs`, unless the lines
    are a recording.

    Args:
        method: How `segment` works: "lexical", "fast" (the learned scorer alone) or "clues".
        notation: "auto", "devanagari", "ipa", "ascii", "iso", "itrans", "wx", "arpabet", or
            "roman" for everyday Roman Hindi.
        phone_table: Your engine's own phone labels with their IPA, as a file or a mapping.
        error_level: The share of wrong symbols, from 0 to 0.5; "auto" judges each line.
        words: Your glossary: a file, its lines, or words with counts.
        model: A folder that `shabdseema train` wrote.
        profile: The errors to expect in Devanagari, "ctc" or "phonetic". By default a line with
            word spaces is taken for a character recogniser's.
        jobs: The number of threads.
        clues: Your own clue file.
        clue_classes: The classes of clues to use; all by default.
        verify: Whether LC1 to LC4 check each clue.
        caution: From 0, which repairs boldly, to 1, which repairs nothing.
        n_best: How many readings of each line to put in `Segmentation.alternatives`.
        syllable_edges: Let words begin only where a syllable can.
        explain: Fill in `Word.evidence`.
        digits: Let `correct` write spoken numbers as digits.
        keep_loops: Stop `correct` from collapsing a recogniser's repetition loops.
        recording: Let `correct_many` and `correct_lines` take their lines for one recording.
        punctuate: Let `correct` add dandas, commas and question marks.
        readable: Also write numbers as print does, drop fillers, and give each word one spelling.
        rescore: A Hugging Face language model's name or folder, or a function from a list of texts
            to their log-probabilities. It helps `correct` choose among its readings.
        to: The script that `correct` writes, "devanagari" or "roman".
    """

    def __init__(
        self,
        *,
        method: str = "lexical",
        notation: Notation = "auto",
        phone_table: str | PathLike[str] | Mapping[str, str] | None = None,
        error_level: float | Literal["auto"] = "auto",
        words: Words | None = None,
        model: str | PathLike[str] | None = None,
        profile: str | None = None,
        jobs: int = 1,
        clues: str | PathLike[str] | None = None,
        clue_classes: Iterable[str] | None = None,
        verify: bool = True,
        caution: float = 0.5,
        n_best: int = 1,
        syllable_edges: bool = False,
        explain: bool = False,
        digits: bool = False,
        keep_loops: bool = False,
        recording: bool = False,
        punctuate: bool = False,
        readable: bool = False,
        rescore: Rescorer | None = None,
        to: str = "devanagari",
    ) -> None:
        if isinstance(clue_classes, str):
            clue_classes = [clue_classes]
        glossary = _glossary(words)
        if model is not None:
            model_folder(model)  # The message names the path as it was given.
        options = Options(
            method=method,
            notation=choose_notation(notation, phone_table),
            error_level=None if error_level == "auto" else error_level,
            words=tuple(glossary.words.items()),
            rewrites=tuple(glossary.rewrites.items()),
            model=None if model is None else Path(model).resolve(),
            profile=profile,
            jobs=jobs,
            clues=None if clues is None else Path(clues).resolve(),
            clue_classes=None if clue_classes is None else tuple(clue_classes),
            verify=verify,
            caution=caution,
            n_best=n_best,
            syllable_edges=syllable_edges,
            explain=explain,
            digits=digits,
            keep_loops=keep_loops,
            recording=recording,
            punctuate=punctuate,
            readable=readable,
            rescore=rescore,
            to=to,
        )
        self._resources = Resources(options)
        if model is not None:
            self._resources.check()
        if rescore is not None:
            choice_scorer(rescore)
        if clues is not None or clue_classes is not None:
            self._resources.spotter(LETTERS)  # A bad clue file is refused now.

    def segment(self, line: Line) -> Segmentation:
        """Insert and remove spaces, and change nothing else."""
        return self._segmentations([_utterance(line)], repair=False)[0]

    def correct(self, line: Line, *, words: Words | None = None) -> Segmentation:
        """Also repair the words, and write them in Devanagari.

        `words` add to the glossary for this call alone.
        """
        task = self._task(words)
        return results_of([_utterance(line)], task, is_recording=task.options.recording)[0]

    def segment_many(self, lines: Iterable[Line | None]) -> Iterator[Segmentation | None]:
        """Segment lazily, a batch at a time. A missing value (None, NaN, NA) gives None."""
        return self._many(_checked(lines), repair=False)

    def correct_many(self, lines: Iterable[Line | None]) -> Iterator[Segmentation | None]:
        """Correct lazily, a batch at a time. A missing value (None, NaN, NA) gives None."""
        return self._many(_checked(lines), repair=True)

    def correct_recording(
        self, lines: Iterable[Line], *, words: Words | None = None
    ) -> list[Segmentation]:
        """Correct the segments of one recording, in order, each in the light of the others."""
        utterances = list(map(_utterance, _checked(lines)))
        return results_of(utterances, self._task(words), is_recording=True)

    def combine(self, items: Iterable[Line]) -> Segmentation:
        """One result from several recognisers' output for one speech. It points into the first."""
        return self.combine_many([[_utterance(item) for item in _checked(items)]])[0]

    def combine_many(
        self, rows: Iterable[Iterable[Line | Sequence[Line]]], *, ranked: bool = False
    ) -> list[Segmentation]:
        """Combine each row's items, and learn from all the rows how far to trust each recogniser.

        An item may be a recording's segments, and there is a result for each of the first item's.
        `ranked` items are one recogniser's n-best list.
        """
        from shabdseema.pipeline.combining import combine

        def read(item: object) -> Utterance | list[Utterance]:
            return [*map(_utterance, item)] if isinstance(item, list | tuple) else _utterance(item)

        return combine([list(map(read, _checked(row))) for row in rows], self._task(None), ranked)

    def stream(self, *, words: Words | None = None) -> Stream:
        """Correct output that arrives piece by piece. `words` add to the glossary for it alone."""
        return Stream(self._task(words))

    def segment_lines(self, lines: Iterable[str]) -> list[str]:
        """The text alone, which is several times faster. A missing value stays as it is."""
        return self._texts(list(_checked(lines)), repair=False)

    def correct_lines(self, lines: Iterable[str]) -> list[str]:
        """The text alone, which is faster. A missing value stays as it is."""
        return self._texts(list(_checked(lines)), repair=True)

    def other_languages(self, lines: Sequence[str]) -> dict[int, str]:
        """By index, the language of each Marathi or Nepali line, which `correct` leaves alone."""
        return self._resources.cleaner().other_languages(lines, self._resources.options.recording)

    def __getstate__(self) -> Options:
        return self._resources.options

    def __setstate__(self, options: Options) -> None:
        self._resources = _shared_resources(options)

    def _task(self, words: Words | None) -> Task:
        resources = self._resources
        if isinstance(words, str | PathLike | Mapping | Glossary):
            resources = _with_glossary(resources, words)
        elif words is not None and (lines := tuple(words)):
            is_text = all(isinstance(line, str) for line in lines)
            resources = (_with_known_glossary if is_text else _with_glossary)(resources, lines)
        return Task(resources, repair=True, detailed=True)

    def _segmentations(self, utterances: Sequence[Utterance], repair: bool) -> list[Segmentation]:
        task = Task(self._resources, repair, detailed=True)
        return results_of(utterances, task, is_recording=self._is_recording(repair))

    def _is_recording(self, repair: bool) -> bool:
        return repair and self._resources.options.recording

    def _texts(self, lines: list[Any], repair: bool) -> list[str]:
        if set(map(type, lines)) <= {str} and not self._is_recording(repair):
            return texts_of(lines, Task(self._resources, repair, detailed=False))
        results = zip(lines, self._many(lines, repair), strict=True)
        return [line if result is None else result.text for line, result in results]

    def _many(self, lines: Iterable[object], repair: bool) -> Iterator[Segmentation | None]:
        size = BLOCK_CHARACTERS * _BLOCKS_FOR_EACH_JOB * self._resources.options.jobs
        size = sys.maxsize if self._is_recording(repair) else size
        for batch in batches(map(_utterance_or_none, lines), _length, size):
            present = [utterance for utterance in batch if utterance is not None]
            results = iter(self._segmentations(present, repair))
            yield from (None if utterance is None else next(results) for utterance in batch)


def segment(line: Line, **options: Any) -> Segmentation:
    """Restore the word spaces of one line. `options` are those of `Segmenter`."""
    return (Segmenter(**options) if options else _default()).segment(line)


def correct(line: Line, **options: Any) -> Segmentation:
    """Restore the words of one line, in Devanagari. `options` are those of `Segmenter`."""
    return (Segmenter(**options) if options else _default()).correct(line)


@lru_cache(maxsize=1)
def _default() -> Segmenter:
    return Segmenter()


@lru_cache(maxsize=8)
def _shared_resources(options: Options) -> Resources:
    """A worker unpickles a Segmenter for each task, and should not prepare it each time."""
    return Resources(options)


def _glossary(words: Words | None) -> Glossary:
    if isinstance(words, Glossary):
        return words
    return (
        read_words(words)
        if isinstance(words, str | PathLike)
        else check_words(() if words is None else words)
    )


def _with_glossary(resources: Resources, words: Words) -> Resources:
    glossary = _glossary(words)
    return resources.with_glossary(tuple(glossary.words.items()), glossary.rewrites.items())


_with_known_glossary = lru_cache(maxsize=256)(_with_glossary)
"""A caller's list comes again with each of their sentences."""


def _checked(lines: Iterable[object]) -> Iterable[object]:
    if isinstance(lines, str | bytes):
        raise InputError("give a list of lines, or pass one line to `segment` or `correct`")
    return lines


def _utterance(line: object) -> Utterance:
    if isinstance(line, Utterance):
        return line
    if isinstance(line, str):
        return Utterance(line)
    if isinstance(line, Posteriors):
        return utterance_of(line)
    raise InputError(f"{line!r:.40} is not text; give a str, an Utterance or Posteriors")


def _is_missing(value: object) -> bool:
    pandas = sys.modules.get("pandas")  # Whoever has one of its values has imported it.
    is_nan = isinstance(value, float) and value != value
    return value is None or is_nan or (pandas is not None and pandas.isna(value) is True)


def _utterance_or_none(line: object) -> Utterance | None:
    return None if not isinstance(line, str) and _is_missing(line) else _utterance(line)


def _length(utterance: Utterance | None) -> int:
    return 1 + (len(utterance.text) if utterance else 0)
