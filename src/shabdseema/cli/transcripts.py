"""Read the files that `evaluate` compares, and pair their utterances."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from shabdseema.errors import InputError
from shabdseema.formats.boundary_times import Span, choose_tiers, tier_boundaries, word_boundaries
from shabdseema.formats.field_names import holds_hindi, is_prediction, plain_name
from shabdseema.formats.praat.textgrid import IntervalTier, parse_textgrid
from shabdseema.formats.praat.tiers import GridReading
from shabdseema.formats.reading import open_source, read_records
from shabdseema.formats.records import Entry, ReadOptions, Source
from shabdseema.formats.units import join_utterances
from shabdseema.formats.written_words import are_timed
from shabdseema.utterance import Utterance

_REFERENCE_NAMES = ("reference", "ref")
_NAMES_BESIDE_A_PREDICTION = ("text", "transcript", "transcription", "sentence")
_SUBTITLES = ("srt", "vtt")


@dataclass(frozen=True, slots=True)
class ScoredFile:
    """One file. `role` is "reference", "output" or "original".

    `boundaries` are those of each recording of a TextGrid or CTM, and None for other formats.
    """

    role: str
    name: str
    format: str
    entries: Sequence[Entry]
    texts: Sequence[str]
    boundaries: Mapping[str, Sequence[Span]] | None = None
    tier: str | None = None

    @property
    def has_words(self) -> bool:
        """The units of `prosody`'s tiers have only numbers."""
        return any(letter.isalpha() for text in self.texts for letter in text)

    @property
    def is_hindi(self) -> bool:
        return any(map(holds_hindi, self.texts))


def read_transcript(path: str, role: str, options: ReadOptions) -> ScoredFile:
    try:
        source = open_source(path, options)
        if source.format == "textgrid":
            return _read_grid(source, role)
        entries = [entry for record in read_records(source) for entry in record.entries]
    except InputError as error:
        # The readers advise the options of a command that has one input.
        problem = re.sub("--(?=column|field|tier)", f"--{role}-", error.problem)
        raise InputError(problem, error.path, error.line) from None
    guesses_reference = role == "reference" and options.column is None and options.field is None
    texts = [_reference(each) if guesses_reference else each.utterance.text for each in entries]
    boundaries = _ctm_boundaries(entries) if source.format == "ctm" else None
    return ScoredFile(role, source.name, source.format, entries, texts, boundaries)


def cut_alike(files: Sequence[ScoredFile]) -> list[ScoredFile]:
    """One timed file may name each segment where another names their recording.

    If their ids and their numbers of utterances both differ, each recording becomes one utterance.
    """
    ids = [{entry.utterance.id for entry in file.entries} for file in files]
    differ = len({len(file.entries) for file in files}) > 1 and not set.intersection(*ids)
    if differ and any(file.format == "ctm" for file in files):
        joined = list(map(_by_recording, files))
        if joined[0].entries and len({len(file.entries) for file in joined}) == 1:
            return joined
    return list(files)


def _by_recording(file: ScoredFile) -> ScoredFile:
    """A recording ends where the times start again. Untimed text belongs to none."""
    runs: list[list[tuple[Utterance, str]]] = []
    reached = math.inf
    for entry, text in zip(file.entries, file.texts, strict=True):
        if are_timed(tokens := entry.utterance.tokens):
            if (tokens[0].start_time or 0.0) <= reached:
                runs.append([])
            runs[-1].append((entry.utterance, text))
            reached = tokens[-1].start_time or 0.0
    entries = [
        Entry(replace(join_utterances([part for part, _ in run]), id=str(number)))
        for number, run in enumerate(runs)
    ]
    texts = [" ".join(text for _, text in run) for run in runs]
    boundaries = _ctm_boundaries(entries) if file.boundaries is not None else None
    return replace(file, entries=entries, texts=texts, boundaries=boundaries)


def _read_grid(source: Source, role: str) -> ScoredFile:
    grid = parse_textgrid(source.whole_text(), source.name)
    wanted = source.options.tier or source.options.field
    try:
        tiers = choose_tiers(grid, wanted, is_output=role == "output", name=source.name)
    except InputError:
        if wanted is not None:
            raise
        # A grid of sentences, or of phones, still has a text to score.
        entries = GridReading(grid, source).entries
        texts = [entry.utterance.text for entry in entries]
        return ScoredFile(role, source.name, source.format, entries, texts)
    tier = tiers[0].name.rpartition(" - ")[2].strip()
    has_text = isinstance(tiers[0], IntervalTier)
    source = replace(source, options=replace(source.options, tier=tier))
    entries = GridReading(grid, source).entries if has_text else ()
    boundaries = {
        each.name.rpartition(" - ")[0] if len(tiers) > 1 else source.stem: tier_boundaries(each)
        for each in tiers
    }
    texts = [entry.utterance.text for entry in entries]
    return ScoredFile(role, source.name, source.format, entries, texts, boundaries, tier)


def _ctm_boundaries(entries: Sequence[Entry]) -> dict[str, list[Span]]:
    has_channels = len({entry.channel for entry in entries}) > 1
    boundaries: dict[str, list[Span]] = {}
    for entry in entries:
        name = f"{entry.recording_id} {entry.channel}" if has_channels else entry.recording_id
        boundaries[name] = sorted([*boundaries.get(name, ()), *word_boundaries(entry.utterance)])
    return boundaries


def _reference(entry: Entry) -> str:
    """The readers take a recogniser's own field, such as NeMo's `pred_text`, where there is one."""
    names: tuple[str, ...] = _REFERENCE_NAMES
    if entry.key is not None and is_prediction(entry.key):
        names += _NAMES_BESIDE_A_PREDICTION
    fields = {plain_name(name): value for name, value in entry.fields.items()}
    found = (text for name in names if isinstance(text := fields.get(name), str))
    return next(found, entry.utterance.text)


def paired_texts(reference: ScoredFile, *others: ScoredFile) -> list[list[str]]:
    """The lines of each file, in the order of the reference's."""
    files = (reference, *others)
    if any(_is_cut_otherwise(reference, other) for other in others):
        return [[" ".join(file.texts)] for file in files]
    wanted = _by_id(reference)
    in_order = (_in_order(wanted, _by_id(other), other) or other.texts for other in others)
    return [list(reference.texts), *map(list, in_order)]


def paired_boundaries(
    reference: ScoredFile, output: ScoredFile
) -> list[tuple[Sequence[Span], Sequence[Span]]]:
    """Each recording's boundaries in both files. A CTM has no rows for an empty result."""
    wanted, given = reference.boundaries or {}, output.boundaries or {}
    if len(wanted) == len(given) and wanted.keys().isdisjoint(given):
        return list(zip(wanted.values(), given.values(), strict=True))
    if surplus := sorted(given.keys() - wanted.keys()):
        problem = f"the reference has no recording '{surplus[0]}'; give files with the same ids"
        raise InputError(problem, output.name)
    return [(spans, given.get(name, ())) for name, spans in wanted.items()]


def _is_cut_otherwise(reference: ScoredFile, other: ScoredFile) -> bool:
    """Subtitles may be cut into cues anywhere, and are then scored as one text."""
    if reference.format not in _SUBTITLES and other.format not in _SUBTITLES:
        return False
    if reference.format in _SUBTITLES and other.format in _SUBTITLES:
        return _start_times(reference) != _start_times(other)
    return len(reference.texts) != len(other.texts)


def _start_times(subtitles: ScoredFile) -> list[float | None]:
    tokens = (entry.utterance.tokens for entry in subtitles.entries)
    return [each[0].start_time if each else None for each in tokens]


def _by_id(file: ScoredFile) -> dict[str, str]:
    """Empty if the ids repeat."""
    ids = (entry.utterance.id or "" for entry in file.entries)
    named = dict(zip(ids, file.texts, strict=True))
    return named if len(named) == len(file.texts) else {}


def _in_order(wanted: Mapping[str, str], given: Mapping[str, str], file: ScoredFile) -> list[str]:
    """Empty if the utterances are to be paired by their order."""
    if wanted and wanted.keys() == given.keys():
        return [given[name] for name in wanted]
    # Readers give line numbers for want of ids, and those need not agree.
    if any(not name.isdecimal() for name in wanted.keys() & given.keys()):
        name = min(wanted.keys() ^ given.keys())
        lacking = file.role if name in wanted else "reference"
        problem = f"the {lacking} has no utterance '{name}'; add it, if only as empty"
        raise InputError(problem, file.name)
    return []
