"""How much the figures owe to every speaker's reading the same sentences. Run by prosody.py.

Trains on half of the sentences, and scores the other speakers on each half.
"""

import shutil
import tempfile
import zlib
from dataclasses import replace
from functools import partial
from pathlib import Path

from prosody_detectors import features_of, row, times
from prosody_fusion import errors, report, text_only, times_only

from shabdseema import Segmenter
from shabdseema.evaluation.timed import Tally, match_boundaries
from shabdseema.models.store import SHIPPED_MODEL
from shabdseema.prosody.analysis import analyse_features
from shabdseema.training.speech import train_speech
from shabdseema.training.speech.corpus import read_corpus


def is_trained_on(clip):
    return zlib.crc32(" ".join(word.label for word in clip.words).encode()) % 2 == 0


def unseen(speech):
    with tempfile.TemporaryDirectory() as scratch:
        model = Path(shutil.copytree(SHIPPED_MODEL, Path(scratch) / "model"))
        for clip in filter(is_trained_on, read_corpus(speech / "hindi-train")):
            shutil.copy(clip.audio, scratch)
            shutil.copy(clip.audio.with_suffix(".TextGrid"), scratch)
        train_speech(Path(scratch), model)
        dev = read_corpus(speech / "hindi-dev")
        for name, seen in (("seen", True), ("unseen", False)):
            clips = [clip for clip in dev if is_trained_on(clip) == seen]
            row(f"\n{len(clips)} clips of {name} sentences")
            for method in ("accent", "all"):
                row(f"{method}, F1", f"{_tally(clips, method, model).f1:.1f}")
            ids = {clip.audio.stem for clip in clips}
            measure = partial(
                errors, speech / "hindi-dev", segmenter=Segmenter(model=model), ids=ids
            )
            report("times", measure(times_only), measure(text_only))
            report("times and audio", measure(replace), measure(text_only))


def _tally(clips, method, model):
    results = (
        analyse_features(features_of(it.audio), method, "refined", (), model) for it in clips
    )
    pairs = zip(clips, results, strict=True)
    return Tally.total(match_boundaries(clip.boundaries, times(found)) for clip, found in pairs)
