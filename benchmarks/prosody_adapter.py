"""What times, audio and a user's boundaries do for `segment` and `correct`. Run by prosody.py."""

from dataclasses import replace
from functools import cache, partial
from unittest import mock

import numpy as np
from pages import column, markdown
from prosody_detectors import CONDITIONS, analysed, features_of

from shabdseema import Segmenter, formats
from shabdseema.evaluation import evaluate
from shabdseema.prosody.adapter import evidence
from shabdseema.prosody.detectors import Detectors
from shabdseema.prosody.signal.audio import recordings_in
from shabdseema.training.speech import adapter

LEVELS = ("00", "25", "50")
ENGINES = ("hindi-phones", "weak-phones", "hindi-letters")
STYLES = {
    "starts and ends out by up to 30 ms": adapter.jittered,
    "constant durations": adapter.constant,
    "CTC spikes": adapter.spiky,
}


@cache
def _recording(condition, audio, model):
    return evidence.AnalysedRecording.of(features_of(audio, condition), Detectors.load(model))


def texts(method, utterances, condition="clean"):
    """Each recording is analysed once, and spoilt first if the condition says so."""
    with mock.patch.object(evidence, "analyse_recording", partial(_recording, condition)):
        return [result.text for result in method(utterances)]


def read_timed(ctm, table, name):
    """The utterances with their recordings, and their references."""
    clips = {clip.stem: clip for clip in recordings_in(ctm.parent / "audio")}
    references = dict(zip(column([table], "id"), column([table], name), strict=True))
    utterances = [replace(it, audio=clips[it.id]) for it in formats.read(ctm)]
    return utterances, [references[it.id] for it in utterances]


def untimed(utterance):
    return replace(utterance, tokens=())


def times_only(utterance):
    return replace(utterance, audio=None)


def text_only(utterance):
    return untimed(times_only(utterance))


def confidences_only(utterance):
    tokens = (replace(token, start_time=None, end_time=None) for token in utterance.tokens)
    return replace(utterance, tokens=tuple(tokens), audio=None)


def restyled(style, utterance):
    spans = np.array([(token.start_time, token.end_time) for token in utterance.tokens])
    starts, ends = style(*spans.T, np.random.default_rng(len(utterance.text)))
    tokens = zip(utterance.tokens, starts, ends, strict=True)
    return replace(
        utterance, tokens=tuple(replace(t, start_time=a, end_time=b) for t, a, b in tokens)
    )


def with_own_boundaries(method, utterance):
    return replace(utterance, audio=None, boundaries=analysed(utterance.audio, method).boundaries)


def real_engines(data):
    folder = data / "engines" / "dev"
    sets = [read_timed(folder / f"{it}.ctm", folder / "text.tsv", "reference") for it in ENGINES]
    given = {
        "text alone": text_only,
        "text and `--audio`": untimed,
        "the CTM's confidences, without its times": confidences_only,
        "CTM": times_only,
        "CTM and `--audio`": replace,
    }
    correct = Segmenter().correct_many
    rows = [
        [
            name,
            *(
                f"{evaluate(said, texts(correct, map(change, heard))).wer:.1f}"
                for heard, said in sets
            ),
        ]
        for name, change in given.items()
    ]
    return {"adapter-engines": markdown(["given", *(f"`{it}`" for it in ENGINES)], rows)}


def simulated_errors(data):
    folder = data / "speech" / "hindi-dev"
    sets = [
        read_timed(folder / f"phones{level}.ctm", folder / f"phones{level}.gold.tsv", "text")
        for level in LEVELS
    ]
    segment = Segmenter().segment_many

    def row(name, change, condition="clean"):
        found = ((gold, texts(segment, map(change, heard), condition)) for heard, gold in sets)
        return [name, *(f"{100 - evaluate(*pair).f1:.1f}" for pair in found)]

    rows = [row("text alone", text_only), row("text and audio", untimed), row("times", times_only)]
    rows += [
        row(f"times and the boundaries of `{method}`", partial(with_own_boundaries, method))
        for method in ("accent", "all")
    ]
    rows += [row(f"times and audio, {condition}", replace, condition) for condition in CONDITIONS]
    for name, style in STYLES.items():
        change = partial(restyled, style)
        rows.append(row(name, lambda it, change=change: times_only(change(it))))
        rows.append(row(f"{name}, and audio", change))
    return {
        "adapter-simulated": markdown(["given", *(f"{int(it)}% errors" for it in LEVELS)], rows)
    }
