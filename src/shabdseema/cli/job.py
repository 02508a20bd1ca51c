"""Take one input through the segmenter, a block at a time."""

import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from shabdseema.cli.destinations import Destination, Sink
from shabdseema.cli.explain import explanation
from shabdseema.cli.guess_check import GuessCheck
from shabdseema.cli.notation_check import NotationCheck
from shabdseema.cli.options import warn
from shabdseema.cli.recordings import Answer, Recordings, TimeEstimator
from shabdseema.errors import InputError
from shabdseema.files.lines import is_stored
from shabdseema.formats.reading import open_source, read_records
from shabdseema.formats.records import ReadOptions, Record, Source
from shabdseema.formats.written_words import mark_unknown
from shabdseema.segmentation import Segmentation
from shabdseema.segmenter import Segmenter
from shabdseema.text.notations import Notation
from shabdseema.threads import map_ahead
from shabdseema.utterance import Utterance

# Rich results are large, so fewer are held at once than a block may have.
_BATCH_RECORDS = 2000
_BATCH_MATRIX_BYTES = 1 << 25
_ALIGNED = "the times are estimates, made by aligning the text with the recording's syllables"
_ESTIMATES = (
    "some times from here on are estimates, made from the words' lengths where the input has none; "
    "--output-format jsonl marks them"
)


@dataclass(frozen=True, slots=True, kw_only=True)
class JobSettings:
    """`segmenter` gives the one for a notation and a number of threads."""

    segmenter: Callable[[Notation, int], Segmenter]
    jobs: int
    correcting: bool
    method: str
    notation: Notation
    reading: ReadOptions
    recordings: Recordings
    keep_going: bool
    explain: bool
    mark_unknown: bool

    @property
    def needs_words(self) -> bool:
        return self.explain or self.mark_unknown or bool(self.recordings)


def run_job(
    settings: JobSettings, path: str, destination: Destination, advance: Callable[[float], None]
) -> None:
    job: _Job | None = None

    def before_reading(bytes_done: int) -> None:
        # Reading may now wait, so whoever writes to the pipe first gets the answers so far.
        if job:
            job.catch_up()
        advance(bytes_done)

    source = open_source(path, settings.reading, before_reading)
    with destination(source) as sink:
        job = _Job(settings, source, sink, is_stored(path))
        job.run()


def _matrix_bytes(record: Record) -> int:
    held = (entry.utterance.posteriors for entry in record.entries)
    return sum(posteriors.matrix.nbytes for posteriors in held if posteriors is not None)


class _Job:
    def __init__(
        self, settings: JobSettings, source: Source, sink: Sink, may_read_ahead: bool
    ) -> None:
        self._settings = settings
        self._source = source
        self._sink = sink
        self._may_read_ahead = may_read_ahead
        is_ipa = settings.notation == "auto" and source.format == "allosaurus"
        notation = self._notation = "ipa" if is_ipa else settings.notation
        segmenter = settings.segmenter(notation, settings.jobs)
        self._on_lines = segmenter.correct_lines if settings.correcting else segmenter.segment_lines
        self._on_utterances = (
            segmenter.correct_many if settings.correcting else segmenter.segment_many
        )
        self._check = NotationCheck(
            source.name,
            notation=notation,
            keep_going=settings.keep_going,
            other_languages=segmenter.other_languages if settings.correcting else None,
        )
        self._guesses = (
            GuessCheck(source.name, segmenter.correct_many) if settings.correcting else None
        )
        self._needs_words = settings.needs_words or bool(sink.writer and sink.writer.needs_words)
        self._estimator = TimeEstimator(settings.recordings, source.stem, self._report)
        self._pending: list[Record] = []
        self._pending_bytes = 0

    def run(self) -> None:
        if self._source.format == "text" and not (self._sink.writer or self._needs_words):
            self._run_lines()
        else:
            self._run_records()
        if self._guesses:
            self._guesses.finish()

    def catch_up(self) -> None:
        self._drain()
        self._sink.stream.flush()

    def _run_lines(self) -> None:
        """Plain text to plain text, where a Python step for each word would cost more than all."""
        settings, blocks = self._settings, self._checked_blocks()
        if settings.method != "lexical" and settings.jobs > 1 and self._may_read_ahead:
            # Reading and writing are much of a quick method's time, so they go on beside it.
            on_lines = settings.segmenter(self._notation, 1).segment_lines
            results = map_ahead(on_lines, blocks, settings.jobs)
        else:
            results = map(self._on_lines, blocks)
        for lines in results:
            self._sink.stream.write("\n".join([*lines, ""]))

    def _checked_blocks(self) -> Iterator[list[str]]:
        first = 1
        for block in self._source.blocks:
            self._check.admit(block, range(first, first + len(block)))
            yield block
            first += len(block)
            if self._guesses:
                self._guesses.admit(map(Utterance, block))

    def _run_records(self) -> None:
        try:
            for record in read_records(self._source):
                self._pending.append(record)
                self._pending_bytes += _matrix_bytes(record)
                if (
                    len(self._pending) >= _BATCH_RECORDS
                    or self._pending_bytes > _BATCH_MATRIX_BYTES
                ):
                    self._drain()
        except InputError:
            self._drain()  # The records before a bad one still get their answers.
            raise
        self._drain()

    def _drain(self) -> None:
        records, self._pending, self._pending_bytes = self._pending, [], 0
        if not records:
            return
        texts = [entry.utterance.text for record in records for entry in record.entries]
        lines = [record.line for record in records for _ in record.entries]
        self._check.admit(texts, lines)
        answers: Iterator[Answer] = zip(records, self._results(records), strict=True)
        if self._settings.recordings and self._sink.writer and self._sink.writer.needs_times:
            answers = self._estimator.timed(answers)
        for record, results in answers:
            self._write(record, results)
        if self._guesses:
            self._guesses.admit(entry.utterance for record in records for entry in record.entries)

    def _results(self, records: Sequence[Record]) -> Iterator[list[Segmentation]]:
        try:
            together = iter(self._answer([self._attach(u) for r in records for u in r.utterances]))
        except InputError:
            # Taken singly, the records before the fault are answered, and its line is known.
            for record in records:
                yield [self._answer_alone(record, utterance) for utterance in record.utterances]
        else:
            for record in records:
                yield list(islice(together, len(record.entries) + len(record.other_hypotheses)))

    def _attach(self, utterance: Utterance) -> Utterance:
        return self._settings.recordings.attach(utterance, self._source.stem)

    def _answer_alone(self, record: Record, utterance: Utterance) -> Segmentation:
        try:
            return self._answer([self._attach(utterance)])[0]
        except InputError as error:
            self._report(record, error)
        # What fails for one utterance alone is its recording, and the text can do without.
        return self._answer([utterance])[0]

    def _report(self, record: Record, error: InputError) -> None:
        self._settings.reading.on_error(InputError(str(error), self._source.name, record.line))

    def _answer(self, utterances: list[Utterance]) -> list[Segmentation]:
        if self._needs_words or any(
            each.tokens or each.posteriors or "\n" in each.text for each in utterances
        ):
            return [result for result in self._on_utterances(utterances) if result is not None]
        texts = [utterance.text for utterance in utterances]
        results = zip(self._on_lines(texts), texts, strict=True)
        return [Segmentation(result, text, (), ()) for result, text in results]

    def _write(self, record: Record, results: list[Segmentation]) -> None:
        if self._settings.explain:
            for entry, result in zip(record.entries, results, strict=False):
                if result.words:
                    sys.stderr.write(explanation(entry.utterance.id, result, self._settings.method))
        if self._settings.mark_unknown:
            results = list(map(mark_unknown, results))
        had_estimates = self._sink.has_estimates
        try:
            self._sink.write(record, results)
        except InputError as error:
            text = " ".join(result.text for result in results)
            self._sink.write(self._source.reject(record.line, text, error), [])
        if self._sink.has_estimates and not had_estimates:
            note = _ALIGNED if self._estimator.aligned else _ESTIMATES
            warn(InputError(note, self._source.name, record.line))
