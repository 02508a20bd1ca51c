"""What times, audio and hypotheses do for `segment`, end to end. Run by prosody.py."""

import csv
import tempfile
from dataclasses import replace
from functools import cache, partial
from itertools import accumulate
from pathlib import Path
from unittest import mock

import numpy as np
import soundfile
from prosody_detectors import CONDITIONS, heard, row

from shabdseema import Segmenter, formats
from shabdseema.evaluation import evaluate
from shabdseema.prosody.adapter import evidence as adapter
from shabdseema.prosody.combination import MODULES
from shabdseema.prosody.detectors import all_hypotheses
from shabdseema.prosody.signal.audio import SAMPLE_RATE, read_audio
from shabdseema.training.speech.timing import STYLES
from shabdseema.utterance import Token, Utterance

LEVELS = ("00", "25", "50")
SEGMENTER = Segmenter()


@cache
def cases(folder, level):
    """The timed phones with their audio, and the same phones spaced at the true boundaries."""
    with (folder / f"phones{level}.gold.tsv").open(encoding="utf-8") as table:
        gold = {entry["id"]: entry["text"] for entry in csv.DictReader(table, delimiter="\t")}
    timed = list(formats.read(folder / f"phones{level}.ctm"))
    utterances = [replace(it, audio=folder / "audio" / f"{it.id}.flac") for it in timed]
    return utterances, [gold[it.id] for it in timed]


def errors(folder, change, segmenter=SEGMENTER, ids=None):
    """100 - F1 at each level. A clip's levels go together, so that it is analysed once."""
    levels = (zip(*cases(folder, level), strict=True) for level in LEVELS)
    results = [
        [(reference, segmenter.segment(change(utterance)).text) for utterance, reference in clip]
        for clip in zip(*levels, strict=True)
        if ids is None or clip[0][0].id in ids
    ]
    return np.array([100 - evaluate(*level).f1 for level in np.transpose(results, (1, 2, 0))])


def report(name, found, baseline):
    changes = 100 * (found / baseline - 1)
    row(name, *(f"{it:.2f} ({change:+.0f}%)" for it, change in zip(found, changes, strict=True)))


def text_only(utterance):
    return Utterance(utterance.text)


def times_only(utterance):
    return replace(utterance, audio=None)


def untimed(utterance):
    return replace(utterance, tokens=())


def restyled(style, utterance):
    spans = np.array([(token.start_time, token.end_time) for token in utterance.tokens])
    starts, ends = style(*spans.T, np.random.default_rng(len(utterance.text)))
    tokens = zip(utterance.tokens, starts, ends, strict=True)
    return replace(
        utterance, tokens=tuple(replace(t, start_time=a, end_time=b) for t, a, b in tokens)
    )


def spoiled(condition, folder, utterance):
    path = Path(folder) / f"{condition}-{utterance.id}.wav"
    if not path.exists():
        samples = CONDITIONS[condition](read_audio(utterance.audio))
        soundfile.write(path, samples, SAMPLE_RATE, subtype="FLOAT")
    return replace(utterance, audio=path)


def as_hypotheses(method, utterance):
    """Times, and one module's boundaries given as those of a user's detector."""
    boundaries = heard(utterance.audio, method).boundaries
    return replace(utterance, audio=None, boundaries=boundaries)


def all_but(module, *arguments):
    return {**all_hypotheses(*arguments), module: []}


def devanagari(folder):
    """Letters with CTC spikes. They are spelt from the true phones, and spread over each word."""
    lines, timed = [], []
    for utterance, reference in zip(*cases(folder, "00"), strict=True):
        phone_words = reference.split()
        words = [SEGMENTER.correct(word).text.replace(" ", "") for word in phone_words]
        offsets = [token.start for token in utterance.tokens]
        edges = np.searchsorted(offsets, list(accumulate(map(len, phone_words), initial=0)))
        spikes = []
        for word, first, end in zip(words, edges, edges[1:], strict=False):
            phones = utterance.tokens[first:end]
            middles = [(0.7 * phone.start_time + 0.3 * phone.end_time) for phone in phones]
            places = np.linspace(0, len(phones) - 1, len(word))
            spikes += np.interp(places, range(len(phones)), middles).tolist()
        tokens = (Token(at, at + 1, start_time=t, end_time=t + 0.02) for at, t in enumerate(spikes))
        lines.append(" ".join(words))
        timed.append(replace(utterance, text="".join(words), tokens=tuple(tokens)))
    row("\nDevanagari letters", "text", "times", "times and audio", "audio, no times")
    outputs = (
        [SEGMENTER.segment(change(utterance)).text for utterance in timed]
        for change in (text_only, times_only, replace, untimed)
    )
    row("100 - F1", *(f"{100 - evaluate(lines, texts).f1:.2f}" for texts in outputs))


def broadcast(folder):
    """Other speakers and sentences, in Devanagari with no times."""
    with (folder / "transcripts.tsv").open(encoding="utf-8") as table:
        lines = {entry["stem"]: entry["text"] for entry in csv.DictReader(table, delimiter="\t")}
    clips = [Utterance(lines[it].replace(" ", ""), audio=folder / f"{it}.flac") for it in lines]
    outputs = (
        [SEGMENTER.segment(change(it)).text for it in clips] for change in (text_only, replace)
    )
    text, with_audio = (f"{100 - evaluate(lines.values(), texts).f1:.2f}" for texts in outputs)
    row("broadcast news", text, "", "", with_audio)


def fusion(speech):
    folder = speech / "hindi-dev"
    measure = partial(errors, folder)
    text, times, both = map(measure, (text_only, times_only, replace))
    row("\n100 - F1 (change from the text alone)", *(f"{int(it)}% errors" for it in LEVELS))
    report("text alone", text, text)
    report("times", times, text)
    report("times and audio", both, text)
    report("  the same, against times", both, times)
    report("audio, no times", measure(untimed), text)
    with tempfile.TemporaryDirectory() as scratch:
        for condition in list(CONDITIONS)[1:]:
            report(
                f"times and audio, {condition}", measure(partial(spoiled, condition, scratch)), text
            )
    for style in STYLES[1:]:
        change = partial(restyled, style)
        report(f"{style.__name__} times", measure(lambda it, f=change: times_only(f(it))), text)
        report(f"{style.__name__} times and audio", measure(change), text)
    row("\none module's boundaries, against times")
    for method in (*MODULES[:3], "all"):
        report(method, measure(partial(as_hypotheses, method)), times)
    row("\none module less, against all")
    for module in MODULES:
        with mock.patch.object(adapter, "all_hypotheses", partial(all_but, module)):
            report(module, measure(replace), both)
    row("\nmethod fast, against its text alone")
    fast = partial(measure, segmenter=Segmenter(method="fast"))
    report("times and audio", fast(replace), fast(text_only))
    devanagari(folder)
    broadcast(speech / "hindi-broadcast")
