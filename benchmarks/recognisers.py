"""Measure the recognisers: OMP_NUM_THREADS=1 python benchmarks/recognisers.py DATA

This fills their tables in docs/speech-measurements.md, and takes about ten minutes.
"""

import argparse
import tempfile
import time
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

import numpy as np
from pages import DOCS, fill, markdown

from shabdseema.evaluation import evaluate
from shabdseema.files.tables import read_rows
from shabdseema.prosody.signal.audio import read_audio
from shabdseema.prosody.signal.contours import FRAME_RATE
from shabdseema.prosody.signal.features import extract_features
from shabdseema.recognition.connected_words import PAPER_WORD_LIMIT, ConnectedWords
from shabdseema.recognition.recogniser import SyllableSearch
from shabdseema.recognition.segments import alignment_costs, segment_starts
from shabdseema.training.recognition.corpus import Dictionary, read_transcribed
from shabdseema.training.recognition.hmms import Example, train_phones, train_syllables
from shabdseema.training.recognition.recipe import analyse_recordings, build_model, phones_of
from shabdseema.training.speech.conditions import add_noise, stretch, telephone_band

SYSTEMS = [
    ("flat start", "refined", "none", "13", "36"),
    ("two-level group delay", "fixed-scale", "hard", "42.3", "59.7"),
    ("", "fixed-scale", "soft", "", ""),
    ("look-up by syllable rate", "energy-rate", "hard", "5.2", "24.3"),
    ("", "energy-rate", "soft", "", ""),
    ("vowel onsets", "paper", "hard", "4.4", "21.2"),
    ("", "paper", "soft", "", ""),
    ("learned vowel evidence", "refined", "hard", "", ""),
    ("the default", "refined", "soft", "", ""),
]
"""Each row of Table III: its segments and boundaries, and the paper's WER on TIMIT and NTIMIT."""
DIGITS = """ZERO Z IH R OW\nOH OW\nONE W AH N\nTWO T UW\nTHREE TH R IY\nFOUR F AO R\nFIVE F AY V
SIX S IH K S\nSEVEN S EH V AH N\nEIGHT EY T\nNINE N AY N"""
FOLDS = 3


def read(folder, dictionary=None):
    return read_transcribed(folder, Dictionary(dictionary), print)


def training_examples(corpus, channel=np.asarray):
    return analyse_recordings(((it, channel(read_audio(it.audio))) for it in corpus), print)


def trial_examples(corpus, channel=np.asarray):
    return [Example(it.sentence, extract_features(channel(read_audio(it.audio)))) for it in corpus]


def trained(examples):
    """The default recogniser, its phones' HMMs, and the examples as training warped them."""
    sentences = [it.sentence for it in examples[::2]]
    phone_hmms, examples = train_phones(examples, phones_of(sentences))
    return build_model(phone_hmms, examples, sentences), phone_hmms, examples


def said(example):
    return " ".join(word for word, _ in example.sentence)


def text(words):
    return " ".join(word.text for word in words)


def wer(examples, outputs):
    return f"{evaluate(map(said, examples), outputs).wer:.1f}"


def default_errors(model, examples):
    """The WER, and how many outputs have more है at the end than was said."""
    search = SyllableSearch(model)
    outputs = [text(search.recognise(it.features, "soft")) for it in examples]
    pairs = zip(map(said, examples), outputs, strict=True)
    extra = sum(closing_copulas(output) > closing_copulas(truth) for truth, output in pairs)
    return wer(examples, outputs), extra


def closing_copulas(line):
    return len(list(takewhile("है".__eq__, reversed(line.split()))))


def table_three(default, phone_hmms, examples, tests):
    """Each system's WER and its active states, from one set of phone HMMs."""
    starts, errors, active = {}, [], {}
    for _, segments, boundaries, *_ in SYSTEMS:
        if segments not in starts:
            starts[segments] = [segment_starts(it.features, segments) for it in examples]
        costs = [
            alignment_costs(own, len(it.features), boundaries)
            for own, it in zip(starts[segments], examples, strict=True)
        ]
        hmms = train_syllables(phone_hmms, examples, costs)
        search = SyllableSearch(replace(default, hmms=hmms, segments=segments))
        paths = [search.best_path(it.features, boundaries) for it in tests]
        errors.append(wer(tests, [text(search.words_on(path)) for path in paths]))
        active[segments, boundaries] = [path.active_states for path in paths]
        print(segments, boundaries, errors[-1], flush=True)
    return errors, active


def figure_six(active):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 3), layout="constrained")
    axes = figure.subplots()
    for boundaries in ("none", "soft", "hard"):
        counts = active["refined", boundaries][0]
        axes.plot(np.arange(len(counts)) / FRAME_RATE, counts, label=boundaries, linewidth=1)
    axes.set(xlabel="seconds", ylabel="active states")
    axes.legend(title="boundaries", frameon=False)
    figure.savefig(DOCS / "images/recogniser-active-states.png", dpi=110)


def hindi(speech):
    train, dev = read(speech / "hindi-train"), read(speech / "hindi-dev")
    began = time.process_time()
    default, *parts = trained(training_examples(train))
    training_seconds, began = time.process_time() - began, time.process_time()
    tests = trial_examples(dev)
    conditions = [("as recorded", *default_errors(default, tests))]
    speed = sum(it.features.duration for it in tests) / (time.process_time() - began)

    rng, telephone_tests = np.random.default_rng(0), trial_examples(dev, telephone_band)
    for name, examples in {
        "telephone band": telephone_tests,
        "pink noise at 10 dB SNR": trial_examples(dev, lambda it: add_noise(it, 10, rng, tilt=1)),
        "pitch, formants and pace raised by 20%": trial_examples(
            dev, lambda it: stretch(it, 1 / 1.2)
        ),
    }.items():
        conditions.append((name, *default_errors(default, examples)))

    wide, active = table_three(default, *parts, tests)
    narrow, _ = table_three(*trained(training_examples(train, telephone_band)), telephone_tests)
    figure_six(active)
    rows = [
        (
            name,
            "" if boundaries == "none" else f"`{segments}`",
            f"`{boundaries}`",
            *errors,
            timit,
            ntimit,
            f"{np.concatenate(active[segments, boundaries]).mean():,.0f}",
        )
        for (name, segments, boundaries, timit, ntimit), *errors in zip(
            SYSTEMS, wide, narrow, strict=True
        )
    ]
    header = ("system", "segments", "boundaries", "WER", "telephone band")
    cost = (
        len(default.words) - 1,
        len(default.hmms.syllables),
        f"{training_seconds:.0f} s",
        f"{speed:.0f} times real time",
    )
    return {
        "syllable-recogniser": markdown(
            (*header, "paper, TIMIT", "paper, NTIMIT", "active states"), rows
        ),
        "recogniser-conditions": markdown(("test speech", "WER", "extra है"), conditions),
        "recogniser-cost": markdown(("words", "syllable HMMs", "training", "recognition"), [cost]),
    }


def cross_validated(corpus, fold_of, max_words=None):
    """Every recording as a test example, and what each search made of it while it was held out."""
    examples, tests, outputs = training_examples(corpus), [], {}
    folds = np.repeat([fold_of(it.audio.stem) for it in corpus], 2)
    for fold in np.unique(folds):
        model, *_ = trained([it for it, own in zip(examples, folds, strict=True) if own != fold])
        held_out = [it for it, own in zip(examples, folds, strict=True) if own == fold][::2]
        tests += held_out
        for boundaries in ("hard", "soft", "none"):
            search = ConnectedWords(model)
            found = [search.recognise(it.features, boundaries, max_words) for it in held_out]
            outputs.setdefault(("connected-words", boundaries), []).extend(map(text, found))
        search = SyllableSearch(model)
        found = [search.recognise(it.features, "soft") for it in held_out]
        outputs.setdefault(("syllables", "soft"), []).extend(map(text, found))
    return tests, outputs


def by_speaker(folder):
    speakers = dict(row.cells for row in read_rows(folder / "transcripts.tsv", ("stem", "speaker")))
    names = sorted(set(speakers.values()))
    return lambda stem: names.index(speakers[stem]) % FOLDS


def strings_right(tests, outputs, words=None):
    pairs = zip(tests, outputs, strict=True)
    right = [said(it) == output for it, output in pairs if words in (None, len(it.sentence))]
    return f"{100 * np.mean(right):.0f}"


def connected_words(speech):
    japanese = read(speech / "japanese")
    tests, outputs = cross_validated(japanese, lambda stem: stem.endswith("2"), PAPER_WORD_LIMIT)
    rows = [
        (
            f"`{method}`",
            f"`{boundaries}`",
            wer(tests, found),
            *(strings_right(tests, found, count) for count in (2, 3)),
        )
        for (method, boundaries), found in outputs.items()
    ]
    header = ("method", "boundaries", "WER", "two-word strings right", "three-word strings right")
    tables = {"japanese-strings": markdown(header, rows)}

    with tempfile.TemporaryDirectory() as folder:
        dictionary = Path(folder) / "digits.dict"
        dictionary.write_text(DIGITS)
        strings, isolated = speech / "english-digits", speech / "english-digits-isolated"
        sets = [
            cross_validated(read(source, words), by_speaker(source))
            for source, words in ((strings, dictionary), (strings, None), (isolated, dictionary))
        ]
    tests, outputs = sets[0]
    rows = [
        (
            *(f"`{name}`" for name in search),
            wer(tests, found),
            strings_right(tests, found),
            *(wer(others, theirs[search]) for others, theirs in sets[1:]),
        )
        for search, found in outputs.items()
    ]
    header = ("method", "boundaries", "digit errors", "strings right")
    header += ("errors with no dictionary", "errors on single digits")
    return tables | {"english-digits": markdown(header, rows)}


SECTIONS = {"syllables": hindi, "connected-words": connected_words}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds speech/")
    parser.add_argument("--only", choices=SECTIONS)
    arguments = parser.parse_args()
    for name, section in SECTIONS.items():
        if arguments.only in (None, name):
            tables = section(arguments.data / "speech")
            print(*tables.values(), sep="\n\n")
            fill(DOCS / "speech-measurements.md", tables)
