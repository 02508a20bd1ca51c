"""Give each utterance its recording, and the boundaries that the user's detector found in it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path, PureWindowsPath

from shabdseema.errors import InputError
from shabdseema.formats.records import Record
from shabdseema.formats.written_words import are_timed
from shabdseema.models.store import model_folder
from shabdseema.segmentation import Segmentation
from shabdseema.utterance import Boundary, Token, Utterance

Answer = tuple[Record, list[Segmentation]]


class Recordings:
    """`audio` is one recording for all utterances, or a folder of `<id>.<extension>`."""

    def __init__(
        self, audio: Path | None, boundaries: Path | None, model: Path | None = None
    ) -> None:
        self.model = model
        self._audio = audio
        self._clips = _find_clips(audio) if audio and audio.is_dir() else None
        self._boundaries_path = boundaries
        self._boundaries: Mapping[str, tuple[Boundary, ...]] = {}
        if boundaries:
            from shabdseema.prosody import read_boundaries

            self._boundaries = read_boundaries(boundaries)

    def __bool__(self) -> bool:
        return bool(self._audio or self._boundaries_path)

    def attach(self, utterance: Utterance, stem: str) -> Utterance:
        """`stem` is the input's name, which serves for the segments of one recording."""
        if not (self and utterance.text.strip()):
            return utterance
        names, audio = _names(utterance, stem), self.audio_of(utterance, stem)
        if self._clips is not None and audio is None:
            raise InputError(
                f"{self._audio} has no recording of {names[0]!r}; "
                "name the recording after the id, as in <id>.wav or <id>.opus"
            )
        return replace(utterance, audio=audio, boundaries=self._boundaries_of(names))

    def audio_of(self, utterance: Utterance, stem: str) -> Path | None:
        if self._clips is None:
            return self._audio
        return next((self._clips[it] for it in _names(utterance, stem) if it in self._clips), None)

    def _boundaries_of(self, names: tuple[str, ...]) -> tuple[Boundary, ...]:
        if self._boundaries_path is None:
            return ()
        for name in names:
            if name in self._boundaries:
                return self._boundaries[name]
        raise InputError(
            f"{self._boundaries_path} has nothing under the id {names[0]!r}; "
            "add it, with an empty list if there are no boundaries"
        )


class TimeEstimator:
    """Gives untimed text estimated times from its recording, for the formats that need times."""

    def __init__(
        self, recordings: Recordings, stem: str, on_error: Callable[[Record, InputError], None]
    ) -> None:
        self._recordings = recordings
        self._stem = stem
        self._on_error = on_error
        self.aligned: set[Path] = set()

    def timed(self, answers: Iterable[Answer]) -> Iterator[Answer]:
        """The lines that follow one another in a recording are aligned with it together."""
        for audio, group in groupby(answers, lambda answer: self._audio_of(answer[0])):
            own = list(group)
            try:
                yield from own if audio is None else self._aligned(own, audio)
            except InputError as error:
                self._on_error(own[0][0], error)

    def _audio_of(self, record: Record) -> Path | None:
        """None for a record that has times already, or no recording."""
        if not record.entries:
            return None
        utterance = record.entries[0].utterance
        if are_timed(utterance.tokens) or utterance.posteriors is not None:
            return None
        return self._recordings.audio_of(utterance, self._stem)

    def _aligned(self, answers: Sequence[Answer], audio: Path) -> list[Answer]:
        from shabdseema.prosody.adapter.evidence import analyse_recording
        from shabdseema.prosody.adapter.word_times import estimate_word_times

        results = [result for record, own in answers for result in own[: len(record.entries)]]
        if not (words := [(word.text, it.notation) for it in results for word in it.words]):
            return list(answers)
        recording = analyse_recording(audio, model_folder(self._recordings.model))
        times = estimate_word_times(words, recording.speech) if recording else None
        if times is None or audio in self.aligned:
            raise InputError(
                f"this text cannot be aligned with {audio}; give all that is said in the "
                "recording, in one piece and with nothing else"
            )
        self.aligned.add(audio)
        spans = iter(times.tolist())
        return [(_with_times(record, own, spans), own) for record, own in answers]


def _with_times(
    record: Record, results: Sequence[Segmentation], spans: Iterator[list[float]]
) -> Record:
    entries = []
    for entry, result in zip(record.entries, results, strict=False):
        tokens = tuple(
            Token(word.start, word.end, start_time=start, end_time=end, times_estimated=True)
            for word, (start, end) in zip(result.words, spans, strict=False)
        )
        entries.append(replace(entry, utterance=replace(entry.utterance, tokens=tokens)))
    return replace(record, entries=tuple(entries))


def _names(utterance: Utterance, stem: str) -> tuple[str, ...]:
    identifier = utterance.id or stem
    # An id may be a path, from any system.
    path = PureWindowsPath(identifier)
    return identifier, path.name, path.stem, stem


def _find_clips(folder: Path) -> dict[str, Path]:
    from shabdseema.prosody.signal.audio import recordings_in

    return {name: clip for clip in recordings_in(folder) for name in (clip.stem, clip.name)}
