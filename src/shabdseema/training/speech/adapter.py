"""Train the adapter's networks for word boundaries, to add what the text leaves open.

The text's log-odds are an offset in the loss, so the networks gain nothing from learning what the
symbols alone already say.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Bools, Codes, Doubles, Floats
from shabdseema.boundaries.scorer import Scorer
from shabdseema.hindi.alphabets import FIRST_NATIVE, LINE_END, PHONEMES, PUNCTUATION
from shabdseema.models.network import Network
from shabdseema.prosody.adapter.evidence import AnalysedRecording
from shabdseema.prosody.adapter.gap_inputs import AcousticContours, gap_inputs, hypothesis_inputs
from shabdseema.prosody.adapter.timed_sounds import TimedSounds
from shabdseema.prosody.adapter.vowel_alignment import estimate_times
from shabdseema.prosody.combination import combine
from shabdseema.prosody.detectors import Detectors
from shabdseema.prosody.parts import speech_part
from shabdseema.prosody.syllables.segmentation import SegmentedSpeech
from shabdseema.simulation.phonetic import corrupt
from shabdseema.text.reading import read
from shabdseema.training.logistic import fit_logistic
from shabdseema.training.network import NetworkConfig, fit_ensemble, fit_network
from shabdseema.training.speech.corpus import Clip
from shabdseema.training.speech.detectors import DetectedClip
from shabdseema.training.speech.engine_output import LabelledOutput
from shabdseema.utterance import Boundary

ERROR_RATES = (0.0, 0.2, 0.35, 0.5)
EXACT_SHARE = 0.45
"""The other simulated examples have their times spoilt in one of the STYLES."""
MISMATCHED_SHARE = 0.06
"""So many clips get the wrong transcript, to teach that audio which disagrees is to be ignored."""
UNTIMED_SHARE = 0.5
"""So many strings also serve with their times taken away and estimated, which is slow."""
MOST_CLIPS = 3000
ENSEMBLE = 2
# Strong decay keeps the networks from learning the training sentences by their rhythm.
NETWORKS = {
    "times": NetworkConfig((64,), 5, input_dropout=0.02, dropout=0.2, weight_decay=0.3, batch=512),
    "audio": NetworkConfig((192, 64), 4, 0.15, dropout=0.3, weight_decay=1.0, batch=512),
    "untimed": NetworkConfig((48,), 3, 0.15, dropout=0.3, weight_decay=1.0, batch=512),
}
_LINEAR = NetworkConfig((), 3, input_dropout=0, weight_decay=0, learning_rate=0.03, batch=512)

# Real engines spoil the exact times that aligned speech has. These are in seconds.
JITTER = 0.03
CONSTANT_DURATION = 0.045
SPIKE = 0.02
OVERLAP = 0.04
_READABLE_SHARE = 0.98

Times = tuple[Doubles, Doubles]
Style = Callable[[Doubles, Doubles, np.random.Generator], Times]


class BoundaryExample(NamedTuple):
    """The gaps of one string. The text's odds are calibrated for each `source` apart."""

    source: str
    inputs: Mapping[str, Floats]  # for each network that the string can teach
    text: Floats  # [gap, term]: the scorer's log-odds, and whether the engine wrote a space
    truth: Floats


def train_boundary_networks(examples: Iterable[BoundaryExample]) -> dict[str, Network] | None:
    """None if some network has no examples."""
    tables = _tables(examples)
    if not tables.keys() >= {*NETWORKS, "hypotheses"}:
        return None
    networks = {
        name: fit_ensemble(inputs, truth, config, ENSEMBLE, offsets)
        for name, config in NETWORKS.items()
        for inputs, truth, offsets in [tables[name]]
    }
    # A user's hypotheses come on top of the times.
    inputs, truth, offsets = tables["hypotheses"]
    offsets = offsets + networks["times"](tables["times"][0])
    return networks | {"hypotheses": fit_network(inputs, truth, _LINEAR, offsets)}


def _tables(examples: Iterable[BoundaryExample]) -> dict[str, list[Floats]]:
    """Each network's inputs, truth and offsets."""
    by_source = defaultdict(list)
    for example in examples:
        by_source[example.source].append(example)
    rows = defaultdict(list)
    for own in by_source.values():
        text, truth = (
            np.concatenate([it.text for it in own]),
            np.concatenate([it.truth for it in own]),
        )
        *slopes, bias = fit_logistic(np.column_stack([text, np.ones(len(text))]), truth > 0)
        for example in own:
            offsets = (example.text @ slopes + bias).astype(np.float32)
            for name, inputs in example.inputs.items():
                rows[name].append((inputs, example.truth[:, None], offsets[:, None]))
    return {name: list(map(np.concatenate, zip(*own, strict=True))) for name, own in rows.items()}


def simulated_examples(
    clips: Sequence[DetectedClip], detectors: Detectors, model: Path
) -> Iterator[BoundaryExample]:
    """Aligned Hindi phones, with simulated errors and every style of times."""
    scorer = speech_part(model, "phonemes-noisy-scorer", Scorer.from_part)
    rng = np.random.default_rng(0)
    for number in rng.permutation(len(clips))[:MOST_CLIPS]:
        detected = clips[number]
        said = clips[int(rng.integers(len(clips)))] if rng.random() < MISMATCHED_SHARE else detected
        if (clean := TimedPhonemes.of(said.clip)) is None:
            continue
        contours = AcousticContours.of(detected.speech, detected.contours)
        words = combine(detected.speech, detected.hypotheses, detectors.combination)
        for error_rate in ERROR_RATES:
            noisy = clean.misheard(error_rate, rng)
            style = exact if rng.random() < EXACT_SHARE else STYLES[rng.integers(1, len(STYLES))]
            if len(timed := noisy.timed_sounds(style, rng)) > 1:
                gaps = timed.places[1:]
                odds = scorer.odds(PHONEMES.fold[noisy.line])[gaps]
                yield BoundaryExample(
                    "simulated",
                    _inputs(timed, detected.speech, contours, words, rng),
                    np.column_stack([odds, np.zeros_like(odds)]),
                    noisy.opens_word[gaps].astype(np.float32),
                )


def real_examples(
    transcripts: Sequence[LabelledOutput],
    recordings: Mapping[Path, AnalysedRecording],
    detectors: Detectors,
    model: Path,
) -> Iterator[BoundaryExample]:
    rng = np.random.default_rng(0)
    for transcript in transcripts:
        symbols, timed, recording = (
            transcript.symbols,
            transcript.timed,
            recordings[transcript.audio],
        )
        scorer = speech_part(model, f"{symbols.alphabet.name}-noisy-scorer", Scorer.from_part)
        words = combine(recording.speech, recording.hypotheses, detectors.combination)
        inputs = _inputs(timed, recording.speech, recording.contours, words, rng)
        gaps = timed.places[1:]
        yield BoundaryExample(
            symbols.alphabet.name,
            inputs,
            np.column_stack([scorer.odds(transcript.written), symbols.spaced])[gaps],
            transcript.opens_word[gaps].astype(np.float32),
        )


def _inputs(
    timed: TimedSounds,
    speech: SegmentedSpeech,
    contours: AcousticContours,
    words: Sequence[Boundary],
    rng: np.random.Generator,
) -> dict[str, Floats]:
    inputs = {
        "times": gap_inputs(timed, None),
        "audio": gap_inputs(timed, contours),
        "hypotheses": hypothesis_inputs(timed, words),
    }
    is_chosen = rng.random() < UNTIMED_SHARE
    if is_chosen and (estimated := estimate_times(timed.places, timed.phonemes, speech)):
        inputs["untimed"] = gap_inputs(estimated, contours)
    return inputs


@dataclass(frozen=True, eq=False)
class TimedPhonemes:
    """A row of PHONEMES codes with each one's times, and whether a word starts at it."""

    codes: Codes
    starts: Doubles
    ends: Doubles
    opens_word: Bools

    @classmethod
    def of(cls, clip: Clip) -> "TimedPhonemes | None":
        """None if the clip's phones are not Hindi in IPA."""
        labels = [phone.label for phone in clip.phones]
        symbols = read("".join(labels), "ipa")
        native = symbols.codes >= FIRST_NATIVE
        if native[:-1].mean() < _READABLE_SHARE:
            return None
        label_ends = np.cumsum([len(label) for label in labels])
        phones = np.searchsorted(label_ends, symbols.ends[native])
        starts, ends = np.array([(phone.start, phone.end) for phone in clip.phones])[phones].T
        words = np.searchsorted([word.start for word in clip.words], (starts + ends) / 2)
        return cls(symbols.codes[native], starts, ends, np.diff(words, prepend=-1) > 0)

    def misheard(self, error_rate: float, rng: np.random.Generator) -> "TimedPhonemes":
        """A deleted phone leaves a hole, and an inserted one takes half of its neighbour's time."""
        first_places = np.flatnonzero(self.opens_word)
        sources = np.insert(np.arange(len(self.codes)), first_places, 0)
        codes, origins = corrupt(np.insert(self.codes, first_places, PUNCTUATION), error_rate, rng)
        kept = codes != PUNCTUATION
        opens_word = np.roll(~kept, 1)[kept]
        codes, sources = codes[kept], sources[origins[kept]]
        starts, ends = self.starts[sources], self.ends[sources]
        sounded = np.flatnonzero(~PHONEMES.is_dependent[codes])
        repeats = np.diff(sources[sounded]) == 0
        first, second = sounded[:-1][repeats], sounded[1:][repeats]
        ends[first] = starts[second] = (starts[first] + ends[first]) / 2
        return TimedPhonemes(codes, starts, ends, opens_word)

    @property
    def line(self) -> Codes:
        return np.append(self.codes, np.uint8(LINE_END))

    def timed_sounds(self, style: Style, rng: np.random.Generator) -> TimedSounds:
        places = np.flatnonzero(~PHONEMES.is_dependent[self.codes])
        times = style(self.starts[places], self.ends[places], rng)
        return TimedSounds.mended(places, self.codes[places], *times)


def exact(starts: Doubles, ends: Doubles, _: np.random.Generator) -> Times:
    return starts, ends


def jittered(starts: Doubles, ends: Doubles, rng: np.random.Generator) -> Times:
    """Every start and end is out by up to JITTER."""
    starts, ends = np.array([starts, ends]) + rng.uniform(-JITTER, JITTER, (2, len(starts)))
    return starts, ends


def shifted(starts: Doubles, ends: Doubles, rng: np.random.Generator) -> Times:
    """Every phone keeps its length, and is out by JITTER on average."""
    shifts = rng.normal(0, JITTER, len(starts))
    return starts + shifts, ends + shifts


def loose(starts: Doubles, ends: Doubles, rng: np.random.Generator) -> Times:
    """Neighbours still meet, but up to JITTER from the true place."""
    edges, which = np.unique(np.round([starts, ends], 4), return_inverse=True)
    moved = np.sort(edges + rng.uniform(-JITTER, JITTER, len(edges)))
    starts, ends = moved[which.reshape(2, -1)]
    return starts, ends


def constant(starts: Doubles, ends: Doubles, rng: np.random.Generator) -> Times:
    """One duration for all, from somewhere in the phone's first part."""
    starts = starts + rng.uniform(0, 0.5) * rng.random(len(starts)) * (ends - starts)
    return starts, starts + CONSTANT_DURATION


def spiky(starts: Doubles, ends: Doubles, rng: np.random.Generator) -> Times:
    """A frame or two inside the phone, as CTC gives."""
    spikes = starts + rng.uniform(0.1, 0.7, len(starts)) * (ends - starts)
    spikes = np.floor(spikes / SPIKE) * SPIKE
    return spikes, spikes + SPIKE * rng.choice([1, 1, 1, 2], len(starts))


def overlapping(starts: Doubles, ends: Doubles, rng: np.random.Generator) -> Times:
    before, after = rng.uniform(0, OVERLAP, 2)
    return starts - before / 2, ends + after


STYLES: tuple[Style, ...] = (exact, jittered, shifted, loose, constant, spiky, overlapping)
