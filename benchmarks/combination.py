"""The table on combining recognisers."""

from itertools import groupby

import numpy as np
import sets
from pages import markdown
from rapidfuzz.distance import Levenshtein
from sets import corrected, label, pairs, wer

from shabdseema import Segmenter
from shabdseema.evaluation import normalise

TEAMS = (
    (sets.TELEPHONE_WHISPER, sets.TELEPHONE_GOOGLE),
    ("hindi-letters.npz", "hindi-phones.npz"),
    ("hindi-letters.npz", "hindi-phones.npz", "hindi-subwords.npz"),
    ("hindi-letters.npz", "weak-phones.txt"),
    ("hindi-letters.npz", "foreign-phones.txt"),
)
READINGS, DRAWN_PATHS, SEGMENT_WORDS = 5, 30, 12


def calibration_error(references, results):
    """The mean gap, in points, between confidence and accuracy in ten bands of confidence."""
    gaps, count = np.zeros(10), 0
    for reference, result in zip(references, results, strict=True):
        words = [
            (it, word.confidence) for word in result.words for it in normalise(word.text).split()
        ]
        right = np.ones(len(words))
        for kind, _, at in Levenshtein.editops(
            normalise(reference).split(), [it for it, _ in words]
        ):
            right[at : at + (kind != "delete")] = 0
        for (_, confidence), is_right in zip(words, right, strict=True):
            gaps[min(int(10 * confidence), 9)] += confidence - is_right
        count += len(words)
    return 100 * np.abs(gaps).sum() / count


def n_best(posteriors, rng):
    """The greedy text, and the likeliest others among some paths that are drawn from the frames."""
    frames, scores = posteriors.log_probabilities(), {}
    for noise in (0, *[0.7] * DRAWN_PATHS):
        path = (frames + noise * rng.gumbel(size=frames.shape)).argmax(axis=1)
        text = "".join(posteriors.labels[column] for column, _ in groupby(path))
        scores.setdefault(" ".join(text.split()), frames[range(len(path)), path].sum())
    return sorted(scores, key=scores.get, reverse=True)[:READINGS]


def of_n_best_lists(data):
    (said, heard), rng = pairs(data, "hindi-subwords.npz"), np.random.default_rng(0)
    lists = [n_best(each.posteriors, rng) for each in heard]
    alone = wer(said, corrected(data, "hindi-subwords.txt"))
    results = Segmenter().combine_many(lists, ranked=True)
    return row(f"the {READINGS} best texts of `hindi-subwords`", said, alone, results)


def of_other_segments(data):
    (said, first), second = pairs(data, sets.TELEPHONE_WHISPER), pairs(data, sets.TELEPHONE_GOOGLE)
    words = " ".join(second.heard).split()
    recut = [" ".join(words[at : at + SEGMENT_WORDS]) for at in range(0, len(words), SEGMENT_WORDS)]
    alone = wer(said, corrected(data, sets.TELEPHONE_WHISPER, recording=True))
    results = Segmenter().combine_many([[first, recut]])
    return row("the telephone as one recording, in other segments", said, alone, results)


def of_team(data, team):
    said = pairs(data, team[0]).said
    best = min(wer(said, corrected(data, name)) for name in team)
    heard = zip(*(pairs(data, name).heard for name in team), strict=True)
    return row(" + ".join(map(label, team)), said, best, Segmenter().combine_many(heard))


def row(name, said, alone, results):
    figures = (alone, wer(said, results), calibration_error(said, results))
    return [name, *(f"{figure:.1f}" for figure in figures)]


def table(data):
    rows = [
        *(of_team(data, team) for team in TEAMS),
        of_other_segments(data),
        of_n_best_lists(data),
    ]
    return markdown(["recognisers", "WER of the best alone", "combined", "calibration error"], rows)
