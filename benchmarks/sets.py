"""The development sets, and what `correct` makes of them. Each is read and corrected once."""

import random
from collections import Counter
from functools import cache
from typing import NamedTuple

from pages import column, unspaced
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from shabdseema import Segmenter, Utterance, formats
from shabdseema.evaluation import evaluate, normalise

WHISPER, VAKYANSH, VAKYANSH_LM = "Whisper large", "Vakyansh", "Vakyansh with its language model"
BULLETINS, GOOD = "Conformer, bulletins", "a good recogniser, simulated"
TELEPHONE_WHISPER, TELEPHONE_GOOGLE = "Whisper large, telephone", "Google, telephone"
SIMULATED_PHONES = "IPA, 25% errors"
TRANSCRIPTS = {
    WHISPER: ("asr/whisper-dev.tsv", "hypothesis"),
    VAKYANSH: ("asr/dev.tsv", "hypothesis"),
    VAKYANSH_LM: ("asr/dev.tsv", "hypothesis_with_lm"),
    TELEPHONE_WHISPER: ("recordings/telephone.tsv", "whisper"),
    TELEPHONE_GOOGLE: ("recordings/telephone.tsv", "google"),
    BULLETINS: ("recordings/bulletins.tsv", "hypothesis"),
}
UNSEEN = (TELEPHONE_GOOGLE, BULLETINS, GOOD, "weak-phones.txt", "weak-phones.ctm")
FRAME_SECONDS = {"hindi-letters": 0.02, "hindi-phones": 0.02, "hindi-subwords": 0.04}
GOOD_ERROR_RATE = 0.05


class Pairs(NamedTuple):
    said: list
    heard: list


@cache
def dev(data, field="reference"):
    return column(sorted(data.glob("dev/*.tsv")), field)


@cache
def pairs(data, name):
    """`name` is one of those above, or a file in engines/dev."""
    if name in TRANSCRIPTS:
        path, field = TRANSCRIPTS[name]
        return Pairs(column([data / path], "reference"), column([data / path], field))
    if name == GOOD:
        return Pairs(dev(data), with_real_word_errors(dev(data)))
    if name == SIMULATED_PHONES:
        return Pairs(dev(data), unspaced(dev(data, "ipa25")))
    path, table = data / "engines/dev" / name, [data / "engines/dev/text.tsv"]
    options = {"frame_seconds": FRAME_SECONDS[path.stem]} if path.suffix == ".npz" else {}
    heard = {each.id: each for each in formats.read(path, **options)}
    in_order = [heard.get(each, Utterance("")) for each in column(table, "id")]
    return Pairs(column(table, "reference"), in_order)


def with_real_word_errors(lines):
    """Some words become another word of the text that differs by one letter or sign."""
    counts = Counter(word for line in lines for word in line.split())
    common, generator = [word for word, count in counts.items() if count > 1], random.Random(0)

    @cache
    def similar(word):
        near = process.extract(
            word, common, scorer=Levenshtein.distance, score_cutoff=1, limit=None
        )
        return [other for other, *_ in near if normalise(other) != normalise(word)]

    replaceable = sum(count for word, count in counts.items() if similar(word))
    chance = GOOD_ERROR_RATE * counts.total() / replaceable

    def misheard(word):
        if not similar(word) or generator.random() >= chance:
            return word
        return generator.choices(similar(word), [counts[it] for it in similar(word)])[0]

    return [" ".join(map(misheard, line.split())) for line in lines]


@cache
def corrected(data, name, recording=False):
    """Each bulletin is a recording. The lines of any other set make one together."""
    segmenter, heard = Segmenter(), pairs(data, name).heard
    if not recording:
        return list(segmenter.correct_many(heard))
    recordings = [[line] for line in heard] if name == BULLETINS else [heard]
    return [result for lines in recordings for result in segmenter.correct_recording(lines)]


def texts(items):
    return [each if isinstance(each, str) else each.text for each in items]


def wer(said, found):
    return evaluate(said, texts(found)).wer


def wer_after(said, heard, **options):
    return wer(said, Segmenter(**options).correct_many(heard))


def label(name):
    return f"`{name}`" if name.endswith((".txt", ".ctm", ".npz")) else name
