"""The table on combining recognisers."""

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


def table(data):
    rows = []
    for team in TEAMS:
        said = pairs(data, team[0]).said
        best = min(wer(said, corrected(data, name)) for name in team)
        heard = zip(*(pairs(data, name).heard for name in team), strict=True)
        results = Segmenter().combine_many(heard)
        figures = (best, wer(said, results), calibration_error(said, results))
        rows.append([" + ".join(map(label, team)), *(f"{it:.1f}" for it in figures)])
    return markdown(["recognisers", "WER of the best alone", "combined", "calibration error"], rows)
