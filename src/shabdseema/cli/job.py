"""Take one input through the segmenter, a block at a time."""

import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, groupby, islice

from shabdseema.cli.destinations import Destination, Sink
from shabdseema.cli.explain import explanation
from shabdseema.cli.guess_check import GuessCheck
from shabdseema.cli.notation_check import NotationCheck
from shabdseema.cli.options import warn
from shabdseema.cli.recordings import Answer, Recordings, TimeEstimator
from shabdseema.cli.review import Review
from shabdseema.errors import InputError, InventionWarning
from shabdseema.files.lines import is_arriving, is_stored
from shabdseema.formats.reading import open_source, read_records
from shabdseema.formats.records import Entry, ReadOptions, Record, Source
from shabdseema.formats.writers import TextWriter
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
_ASSUMED_FRAMES = (
    "the times assume frames of 0.02 s, but a subword model's are usually longer; "
    "give --frame-seconds, which is 0.04 or 0.08 for a Conformer"
)


@dataclass(frozen=True, slots=True, kw_only=True)
class JobSettings:
    """`segmenter` gives one for a notation, a number of threads, and a recording or not."""

    segmenter: Callable[[Notation, int, bool], Segmenter]
    jobs: int
    correcting: bool
    method: str
    notation: Notation
    reading: ReadOptions
    recordings: Recordings
    keep_going: bool
    explain: bool
    review: Review
    is_recording: bool

    @property
    def needs_words(self) -> bool:
        return self.explain or bool(self.review) or bool(self.recordings)


def run_job(
    settings: JobSettings, path: str, destination: Destination, advance: Callable[[float], None]
) -> None:
    job: _Job | None = None

    def before_reading(bytes_done: int) -> None:
        # Reading may now wait, so whoever writes to the pipe first gets the answers so far.
        if job:
            job.catch_up(path)
        advance(bytes_done)

    source = open_source(path, settings.reading, before_reading)
    with destination(source) as sink:
        job = _Job(settings, source, sink, is_stored(path))
        job.run()


def write_answers(
    settings: JobSettings, source: Source, sink: Sink, answers: Iterator[Answer]
) -> None:
    _Job(settings, source, sink, False).write(answers)


def _matrix_bytes(record: Record) -> int:
    held = (entry.utterance.posteriors for entry in record.entries)
    return sum(posteriors.matrix.nbytes for posteriors in held if posteriors is not None)


def _has_subwords(record: Record) -> bool:
    held = (entry.utterance.posteriors for entry in record.entries)
    return any(posteriors.has_subwords for posteriors in held if posteriors is not None)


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
        segmenter = self._of_lines = settings.segmenter(notation, settings.jobs, False)
        self._on_lines = segmenter.correct_lines if settings.correcting else segmenter.segment_lines
        self._check = NotationCheck(source.name, notation=notation, keep_going=settings.keep_going)
        self._guesses = (
            GuessCheck(source.name, segmenter.correct_many) if settings.correcting else None
        )
        self._needs_words = settings.needs_words or bool(sink.writer and sink.writer.needs_words)
        self._estimator = TimeEstimator(settings.recordings, source.stem, self._report)
        self._pending: list[Record] = []
        self._new_records = self._new_bytes = 0
        writes_times = sink.writer is not None and not isinstance(sink.writer, TextWriter)
        self._doubts_frames = writes_times and source.options.assumes_frame_seconds

    def run(self) -> None:
        needs_records = self._sink.writer or self._needs_words or self._settings.is_recording
        if self._source.format == "text" and not needs_records:
            self._run_lines()
        else:
            self._run_records()
        if self._guesses:
            self._guesses.finish()

    def catch_up(self, path: str) -> None:
        """A live pipe's recording is answered in parts, unless the user said that it is one."""
        is_open = self._open_recording_start() < len(self._pending)
        self._drain(holds_recording=is_open and (self._settings.is_recording or is_arriving(path)))
        self._sink.stream.flush()

    def _run_lines(self) -> None:
        """Plain text to plain text, where a Python step for each word would cost more than all."""
        settings, blocks = self._settings, self._checked_blocks()
        if settings.method != "lexical" and settings.jobs > 1 and self._may_read_ahead:
            # Reading and writing are much of a quick method's time, so they go on beside it.
            on_lines = settings.segmenter(self._notation, 1, False).segment_lines
            results = map_ahead(on_lines, blocks, settings.jobs)
        else:
            results = map(self._on_lines, blocks)
        for lines in results:
            self._sink.stream.write("\n".join([*lines, ""]))

    def _checked_blocks(self) -> Iterator[list[str]]:
        first = 1
        for block in self._source.blocks:
            self._admit(block, range(first, first + len(block)), self._of_lines)
            yield block
            first += len(block)
            if self._guesses:
                self._guesses.admit(map(Utterance, block))

    def _admit(
        self, texts: Sequence[str], lines: Sequence[int | None], segmenter: Segmenter
    ) -> None:
        self._check.admit(texts, lines)
        if self._settings.correcting:
            self._check.admit_languages(texts, lines, segmenter.other_languages)

    def _run_records(self) -> None:
        try:
            for record in read_records(self._source):
                self._pending.append(record)
                self._new_records += 1
                self._new_bytes += _matrix_bytes(record)
                if self._new_records >= _BATCH_RECORDS or self._new_bytes > _BATCH_MATRIX_BYTES:
                    self._drain(holds_recording=True)
        except InputError as error:
            self._drain()  # The records before a bad one still get their answers.
            if self._may_read_ahead or self._settings.keep_going or error.line is None:
                raise
            problem = f"{error.problem}. With --keep-going, a pipe goes on after a bad record"
            raise InputError(problem, error.path, error.line) from None
        self._drain()

    def _recording_of(self, entry: Entry) -> str | None:
        if not self._settings.correcting:
            return None
        return self._source.stem if self._settings.is_recording else entry.part_of

    def _open_recording_start(self) -> int:
        """The first pending record of the recording that may yet go on."""
        start, last = len(self._pending), None
        for index in reversed(range(len(self._pending))):
            for entry in reversed(self._pending[index].entries):
                last = last or self._recording_of(entry)
                if last is None or self._recording_of(entry) != last:
                    return start
                start = index
        return start

    def _drain(self, *, holds_recording: bool = False) -> None:
        ready = self._open_recording_start() if holds_recording else len(self._pending)
        records, self._pending = self._pending[:ready], self._pending[ready:]
        self._new_records = self._new_bytes = 0
        if not records:
            return
        entries = [(record, entry) for record in records for entry in record.entries]
        groups = []
        for recording, group in groupby(entries, lambda pair: self._recording_of(pair[1])):
            own = [(record, entry.utterance) for record, entry in group]
            is_recording = recording is not None
            segmenter = self._settings.segmenter(self._notation, self._settings.jobs, is_recording)
            self._admit([it.text for _, it in own], [record.line for record, _ in own], segmenter)
            groups.append(self._results(own, segmenter))
        others = [(record, it) for record in records for it in record.other_hypotheses]
        of_entries, of_others = chain(*groups), self._results(others, self._of_lines)
        answers: Iterator[Answer] = (
            (
                it,
                [
                    *islice(of_entries, len(it.entries)),
                    *islice(of_others, len(it.other_hypotheses)),
                ],
            )
            for it in records
        )
        self.write(answers)
        if self._guesses:
            self._guesses.admit(entry.utterance for _, entry in entries)

    def write(self, answers: Iterator[Answer]) -> None:
        if self._settings.recordings and self._sink.writer and self._sink.writer.needs_times:
            answers = self._estimator.timed(answers)
        for record, results in answers:
            self._write(record, results)

    def _results(
        self, lines: Sequence[tuple[Record, Utterance]], segmenter: Segmenter
    ) -> Iterator[Segmentation]:
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", InventionWarning)
                results = self._answer([self._attach(it) for _, it in lines], segmenter)
        except InputError:
            # Taken singly, the records before the fault are answered, and its line is known.
            yield from (self._answer_alone(*line) for line in lines)
            return
        for problem in (each.message for each in caught):
            line = lines[problem.index][0].line if isinstance(problem, InventionWarning) else None
            warn(InputError(str(problem), self._source.name, line))
        yield from results

    def _attach(self, utterance: Utterance) -> Utterance:
        return self._settings.recordings.attach(utterance, self._source.stem)

    def _answer_alone(self, record: Record, utterance: Utterance) -> Segmentation:
        try:
            return self._answer([self._attach(utterance)], self._of_lines)[0]
        except InputError as error:
            self._report(record, error)
        # What fails for one utterance alone is its recording, and the text can do without.
        return self._answer([utterance], self._of_lines)[0]

    def _report(self, record: Record, error: InputError) -> None:
        self._settings.reading.on_error(InputError(str(error), self._source.name, record.line))

    def _answer(self, utterances: list[Utterance], segmenter: Segmenter) -> list[Segmentation]:
        needs_words = self._needs_words or segmenter is not self._of_lines
        if needs_words or any(it.tokens or it.posteriors or "\n" in it.text for it in utterances):
            many = segmenter.correct_many if self._settings.correcting else segmenter.segment_many
            return [result for result in many(utterances) if result is not None]
        texts = [utterance.text for utterance in utterances]
        results = zip(self._on_lines(texts), texts, strict=True)
        return [Segmentation(result, text, (), ()) for result, text in results]

    def _write(self, record: Record, results: list[Segmentation]) -> None:
        if self._settings.explain:
            for entry, result in zip(record.entries, results, strict=False):
                if result.words:
                    sys.stderr.write(explanation(entry.utterance.id, result, self._settings.method))
        results = self._settings.review.of(record, results, self._source.name)
        if self._doubts_frames and _has_subwords(record):
            self._doubts_frames = False
            warn(InputError(_ASSUMED_FRAMES, self._source.name))
        had_estimates = self._sink.has_estimates
        try:
            self._sink.write(record, results)
        except InputError as error:
            text = " ".join(result.text for result in results)
            self._sink.write(self._source.reject(record.line, text, error), [])
        if self._sink.has_estimates and not had_estimates:
            note = _ALIGNED if self._estimator.aligned else _ESTIMATES
            warn(InputError(note, self._source.name, record.line))
