"""Read a real engine's timed output, and label its errors and word boundaries by the references."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from shabdseema import formats
from shabdseema.arrays import Bools, Codes, Doubles
from shabdseema.decoder.observations import NOTHING, EditCosts
from shabdseema.errors import InputError
from shabdseema.files.tables import read_rows
from shabdseema.pipeline.resources import Resources
from shabdseema.prosody.adapter.timed_sounds import TimedSounds, token_times
from shabdseema.prosody.signal.audio import SUFFIXES
from shabdseema.text.detection import detect_notation
from shabdseema.text.reading import read
from shabdseema.text.symbols import Symbols
from shabdseema.training.engines.alignment import HEARD, LOST_AFTER, ForcedAlignment, force_align
from shabdseema.training.engines.pairs import hindi_words
from shabdseema.utterance import Utterance

REFERENCES = "text.tsv"
MOST_ERRORS = 0.6
"""With a greater share of its symbols wrong, a transcript cannot be aligned reliably."""


@dataclass(frozen=True, eq=False)
class LabelledOutput:
    """What an engine wrote for a recording. The labels have a row for each of `symbols`."""

    utterance: Utterance
    reference: str
    notation: str
    symbols: Symbols
    timed: TimedSounds
    meant: Codes  # NOTHING where the engine inserted the symbol
    lost: Bools  # [gap before the symbol, code]
    opens_word: Bools

    @property
    def audio(self) -> Path:
        return Path(self.utterance.audio or "")

    @property
    def written(self) -> Codes:
        return self.symbols.alphabet.fold[self.symbols.codes]

    @property
    def confidences(self) -> Doubles:
        """The engine's own for each symbol, or 1 where it gave none."""
        tokens = self.utterance.tokens
        given = [token.candidates[0][1] if token.candidates else 1.0 for token in tokens]
        owners = np.searchsorted([token.end for token in tokens], self.symbols.ends)
        return np.append(given, 1.0)[owners]


def has_transcripts(folder: Path) -> bool:
    return (folder / REFERENCES).is_file()


def read_transcripts(folder: Path, resources: Resources) -> list[LabelledOutput]:
    """From every CTM in `folder`, with the recordings in or below it and the references."""
    rows = read_rows(folder / REFERENCES, ("id", "reference"))
    references = {row.cells[0]: row.cells[1] for row in rows}
    recordings = {it.stem: it for it in sorted(folder.rglob("*")) if it.suffix.lower() in SUFFIXES}
    transcripts = [
        transcript
        for path in sorted(folder.glob("*.ctm"))
        for utterance in formats.read(path)
        if utterance.id in references and utterance.id in recordings
        for transcript in _labelled(
            replace(utterance, audio=recordings[utterance.id]), references[utterance.id], resources
        )
    ]
    if not transcripts:
        raise InputError(
            "no engine output here matches a recording and a reference; give a CTM of phones or "
            f"letters, and the same ids in {REFERENCES} and in the recordings' names",
            folder,
        )
    return transcripts


def _labelled(
    utterance: Utterance, reference: str, resources: Resources
) -> Iterator[LabelledOutput]:
    """Nothing if the two cannot be aligned."""
    notation = detect_notation(utterance.text)
    if notation is None:
        return
    symbols = read(utterance.text, notation)
    timed, single_sounds = token_times(symbols, utterance)
    if len(timed) < 2 or not single_sounds:
        return
    alphabet = symbols.alphabet
    errors = resources.error_model(resources.profiles()[f"{alphabet.name}-scored"].errors, alphabet)
    costs = errors.costs(alphabet.fold[symbols.codes], symbols.spaced)
    costs = EditCosts(*(rows.clip(0.1) for rows in costs))
    alignment = force_align([hindi_words(reference)], symbols, costs)
    if len(alignment.steps) and alignment.error_rates()[0] <= MOST_ERRORS:
        yield LabelledOutput(utterance, reference, notation, symbols, timed, *_labels(alignment))


def _labels(alignment: ForcedAlignment) -> tuple[Codes, Bools, Bools]:
    """A LabelledOutput's `meant`, `lost` and `opens_word`."""
    steps, size = alignment.steps, len(alignment.codes)
    heard, losses = steps[steps["kind"] == HEARD], steps[steps["kind"] != HEARD]
    meant = alignment.codes.copy()
    meant[heard["at"]] = heard["meant"]
    lost = np.zeros((size, len(alignment.symbols.alphabet)), np.bool_)
    lost[losses["at"] + (losses["kind"] == LOST_AFTER), losses["meant"]] = True
    said = heard[heard["meant"] != NOTHING]
    opens_word = np.zeros(size, np.bool_)
    opens_word[said["at"][1:]] = np.diff(said["word"]) > 0
    return meant, lost, opens_word
