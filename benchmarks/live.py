"""The tables on a live application's needs: glossaries and streams."""

import gzip
import random
import re
import time
from collections import Counter
from functools import cache
from itertools import cycle, islice
from pathlib import Path

import numpy as np
import sets
from pages import markdown
from rapidfuzz.distance import Levenshtein
from sets import corrected, label, pairs, texts, wer

from shabdseema import Segmenter
from shabdseema.evaluation import normalise

LONG_WORD = re.compile("[अ-ह][ँ-ॣ]{3,}")
LEAST_COMMON_COUNT = 3
OTHER_NAMES, CONTACTS, CALLS = 5000, 300, 15
REQUEST = "रिया को फोन लगाओ"
PIECE_SECONDS = 0.5
LONG_STREAM_MINUTES, PART_MINUTES = 60, 10


def unzipped(path):
    return gzip.decompress(path.read_bytes()).decode()


@cache
def training_counts(data):
    written = Counter(word for path in data.glob("train/*.gz") for word in unzipped(path).split())
    counts = Counter()
    for form, count in written.items():
        counts.update(dict.fromkeys(normalise(form).split(), count))
    return counts


def rare_words(data, lines):
    words = {word for line in lines for word in re.findall("[ँ-ॣ]+", line)}
    counts = training_counts(data)
    return sorted(
        it for it in words if LONG_WORD.fullmatch(it) and counts[normalise(it)] < LEAST_COMMON_COUNT
    )


@cache
def other_names(data):
    """Wikidata's names are too few, so a list of names and loans makes up the number."""
    files = (data / f"lists/{name}.tsv.gz" for name in ("wikidata-names", "aksharantar"))
    first, more = (rare_words(data, unzipped(path).splitlines()) for path in files)
    random.Random(0).shuffle(more)
    return list(dict.fromkeys(first + more))[:OTHER_NAMES]


def missed_and_other_errors(said, results, listed):
    listed, missed, errors, words = set(map(normalise, listed)), 0, 0, Counter()
    for lines in zip(said, texts(results), strict=True):
        reference, found = (normalise(line).split() for line in lines)
        words.update(word in listed for word in reference)
        missed += (Counter(word for word in reference if word in listed) - Counter(found)).total()
        edits = Levenshtein.editops(reference, found)
        errors += sum(it.tag != "insert" and reference[it.src_pos] not in listed for it in edits)
    return f"{100 * missed / words[True]:.1f}, {100 * errors / words[False]:.1f}"


def glossary(data):
    rows = []
    for name in (sets.WHISPER, "hindi-letters.npz", "hindi-phones.npz"):
        said, heard = pairs(data, name)
        rare = rare_words(data, said)
        lists = (rare, rare + other_names(data))
        runs = [corrected(data, name), *(Segmenter(words=it).correct_many(heard) for it in lists)]
        rows.append([label(name), *(missed_and_other_errors(said, run, rare) for run in runs)])
    return markdown(
        ["recogniser", "no list", "the list", f"with {OTHER_NAMES:,} other names"], rows
    )


def timed(function, *arguments, **options):
    """Its result, and the milliseconds of CPU that it took."""
    began = time.process_time()
    return function(*arguments, **options), 1e3 * (time.process_time() - began)


def glossary_time(data):
    correct, names, times = Segmenter().correct, other_names(data), []
    for call in range(CALLS):
        contacts = names[call * CONTACTS : (call + 1) * CONTACTS]
        times.append([timed(correct, REQUEST, words=it)[1] for it in (None, contacts, contacts)])
    header = ["one sentence", "no list", f"a new list of {CONTACTS}", "that list again"]
    return markdown(header, [["median ms", *(f"{it:.1f}" for it in np.median(times, axis=0))]])


def pieces(posteriors):
    frames = round(PIECE_SECONDS / posteriors.frame_seconds)
    return [posteriors[at : at + frames] for at in range(0, len(posteriors), frames)]


def streaming(data):
    segmenter, rows = Segmenter(), []
    for name in ("hindi-letters.npz", "hindi-phones.npz"):
        (said, heard), found, waits, times = pairs(data, name), [], [], []
        for utterance in heard:
            stream, final, now = segmenter.stream(), [], 0
            for piece in pieces(utterance.posteriors):
                words, milliseconds = timed(stream.feed, piece)
                now += len(piece) * piece.frame_seconds
                final += [(word, now) for word in words]
                times.append(milliseconds)
            final += [(word, now) for word in stream.finish()]
            found.append(" ".join(word.text for word, _ in final))
            waits += [when - word.end_time for word, when in final]
        loss = wer(said, found) - wer(said, corrected(data, name))
        costs = (f"{it:.1f}" for it in np.percentile(times, [50, 99]))
        rows.append([label(name), f"{loss:+z.1f}", f"{np.median(waits):.2f} s", *costs])
    header = ["engine", "WER against the whole", "median wait", "median ms a piece"]
    return markdown([*header, "99th percentile"], rows)


def resident_megabytes():
    return int(re.search(r"VmRSS:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def long_stream(data):
    heard = pairs(data, "hindi-letters.npz").heard
    endless = cycle([piece for utterance in heard for piece in pieces(utterance.posteriors)])
    stream, count = Segmenter().stream(), round(PART_MINUTES * 60 / PIECE_SECONDS)
    minutes, times, sizes = range(PART_MINUTES, LONG_STREAM_MINUTES + 1, PART_MINUTES), [], []
    for _ in minutes:
        times.append(np.median([timed(stream.feed, it)[1] for it in islice(endless, count)]))
        sizes.append(resident_megabytes())
    rows = [
        ["median ms a piece", *(f"{it:.1f}" for it in times)],
        ["MB more than at first", *(f"{it - sizes[0]:z.0f}" for it in sizes)],
    ]
    return markdown(["up to minute", *minutes], rows)
