"""`shabdseema combine`."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, islice, starmap
from typing import Any

import click

from shabdseema.cli.correct import correct
from shabdseema.cli.destinations import Destination
from shabdseema.cli.grouped_help import GroupedCommand
from shabdseema.cli.job import JobSettings, write_answers
from shabdseema.cli.notation_check import NotationCheck
from shabdseema.cli.options import warn
from shabdseema.cli.recordings import Answer
from shabdseema.cli.restoring import restore
from shabdseema.errors import InputError, InventionWarning
from shabdseema.formats.reading import open_source, read_records
from shabdseema.formats.records import Entry, Record, Source
from shabdseema.formats.writing import utterance_of_result
from shabdseema.formats.written_words import are_timed
from shabdseema.pipeline.combining import Item
from shabdseema.segmentation import Segmentation
from shabdseema.utterance import Utterance

_NAMING_FORMATS = ("kaldi", "json", "jsonl", "ctm")
_EXAMPLES = """\
# Two recognisers' transcripts, line by line
shabdseema combine first.txt second.txt

# Subtitles from two recognisers' output for one recording
shabdseema combine talk.json talk.ctm --recording --readable -o talk.srt
"""


@click.command(cls=GroupedCommand, params=list(correct.params), epilog=_EXAMPLES)
def combine(**settings: Any) -> None:
    """Make one transcript of several recognisers' output for the same speech.

    The FILES may be of any formats, and are matched by id, or else by line. The result has the
    shape of the first. With one FILE, the n-best lists in it are combined.
    """
    restore(settings, correcting=True, together=_combine_files)


@dataclass(frozen=True, slots=True)
class _Output:
    """A recogniser's file. A part is a line, or the segments of a recording."""

    source: Source
    records: list[Record]
    parts: list[list[Entry]]
    items: list[Item]

    @classmethod
    def read(cls, path: str, settings: JobSettings) -> "_Output":
        source = open_source(path, replace(settings.reading, looks_for_times=False))
        records = list(read_records(source))
        entries = [entry for record in records for entry in record.entries]
        NotationCheck(
            source.name, notation=settings.notation, keep_going=settings.keep_going
        ).admit(
            [entry.utterance.text for entry in entries],
            [record.line for record in records for _ in record.entries],
        )
        grouped = groupby(entries, lambda entry: entry.part_of or id(entry))
        parts = [list(part) for _, part in grouped]
        items: list[Item] = []
        for part in parts:
            own = [settings.recordings.attach(entry.utterance, source.stem) for entry in part]
            items.append(own if part[0].part_of else own[0])
        return cls(source, records, parts, items)

    def ids(self) -> list[str] | None:
        """None unless each part has its own. A reader may have given it its line's number."""
        numbered = (it.utterance.id == str(own.line) for own in self.records for it in own.entries)
        if self.source.format not in _NAMING_FORMATS and all(numbered):
            return None
        named = ((it.part_of and it.recording) or it.utterance.id for it, *_ in self.parts)
        ids = list(dict.fromkeys(filter(None, named)))
        return ids if len(ids) == len(self.parts) else None

    def whole(self) -> list[Utterance]:
        return [it for item in self.items for it in (item if isinstance(item, list) else [item])]


def _combine_files(settings: JobSettings, paths: Sequence[str], destination: Destination) -> None:
    first, *others = outputs = [_Output.read(path, settings) for path in paths]
    rows: Sequence[Sequence[Item]]
    if not others:
        rows = _n_best_rows(first)
    elif settings.is_recording or _are_one_recording(outputs):
        rows = [[each.whole() for each in outputs]]
    else:
        rows = list(zip(first.items, *(_matched(each, first) for each in others), strict=True))
    segmenter = settings.segmenter(settings.notation, settings.jobs, False)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InventionWarning)
        results = iter(segmenter.combine_many(rows, ranked=not others))
    for problem in caught:
        warn(InputError(str(problem.message)))
    rest = segmenter.correct_many(it for record in first.records for it in record.other_hypotheses)
    answers = (
        (
            it,
            [
                *islice(results, len(it.entries)),
                *filter(None, islice(rest, len(it.other_hypotheses))),
            ],
        )
        for it in first.records
    )
    with destination(first.source) as sink:
        write_answers(
            settings, first.source, sink, starmap(_timed, answers) if sink.writer else answers
        )


def _timed(record: Record, results: list[Segmentation]) -> Answer:
    """A conversion takes its times from the record, which may have to borrow another file's."""

    def timed(entry: Entry, result: Segmentation) -> Entry:
        tokens = utterance_of_result(result, "").tokens
        if entry.has_word_times or entry.utterance.posteriors or not are_timed(tokens):
            return entry
        return replace(entry, utterance=replace(entry.utterance, tokens=tokens))

    return replace(record, entries=tuple(map(timed, record.entries, results))), results


def _n_best_rows(output: _Output) -> list[list[Item]]:
    if not any(len(entry.n_best) > 1 for part in output.parts for entry in part):
        problem = "this has no n-best lists; name a second recogniser's file, or use `correct`"
        raise InputError(problem, output.source.name)

    def of_rank(rank: int, part: list[Entry]) -> Item:
        own = [it.n_best[rank].utterance if rank < len(it.n_best) else Utterance("") for it in part]
        return own if part[0].part_of else own[0]

    return [
        [item, *(of_rank(rank, part) for rank in range(1, max(len(it.n_best) for it in part)))]
        for item, part in zip(output.items, output.parts, strict=True)
    ]


def _shares_ids(one: _Output, other: _Output) -> bool:
    return not set(one.ids() or ()).isdisjoint(other.ids() or ())


def _are_one_recording(outputs: Sequence[_Output]) -> bool:
    """One file holds a single recording, and the others' lines can only be its segments."""
    first, *others = outputs
    is_whole = any(len(each.items) == 1 and isinstance(each.items[0], list) for each in outputs)
    return is_whole and not any(_shares_ids(first, each) for each in others)


def _matched(other: _Output, first: _Output) -> Iterator[Item]:
    """What `other` has for each part of `first`."""
    if _shares_ids(first, other):
        by_id, wanted = dict(zip(other.ids() or (), other.items, strict=True)), first.ids() or ()
        if extra := by_id.keys() - wanted:
            problem = (
                f"left out {len(extra)} that {first.source.name} lacks, such as {min(extra)!r}"
            )
            warn(InputError(problem, other.source.name))
        return (by_id.get(each, []) for each in wanted)
    if len(other.items) != len(first.items):
        raise InputError(
            f"this has {len(other.items)} utterances and {first.source.name} has "
            f"{len(first.items)}, with no id in common; for one recording, give --recording",
            other.source.name,
        )
    return iter(other.items)
