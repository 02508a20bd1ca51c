"""Learn the weights with which `hindi.spelling` chooses between spellings.

python tools/spelling_weights.py TEXT... -o lexicons/spelling.tsv
"""

import argparse
import re
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from shabdseema.errors import ShabdseemaError, optional_library
from shabdseema.files.lines import FilePath, read_lines
from shabdseema.files.output import open_output
from shabdseema.hindi.pronunciation import pronounce
from shabdseema.hindi.sounds import composed_letters
from shabdseema.hindi.spelling import contexts, options, spelling_sounds, units

_WORD = re.compile("[\u0901-\u0963\u200c\u200d]+")
_ACCENTS = ("standard", "literal")
_INVERSE_PENALTY = 0.5
_HEADING = """\
# Weights for spelling a word from its sounds, fitted to the training text's vocabulary by
# tools/spelling_weights.py. A choice is taken where its contexts' weights add up to more than 0.
# choice\tweight\tcontexts"""

Decision = tuple[str, list[str], bool]
"""A choice, its contexts, and whether the writer took it."""


def vocabulary(texts: Iterable[FilePath]) -> list[str]:
    """Each word once: an unknown word is like the rare words, and not like running text."""
    return sorted(
        {word for path in texts for line in read_lines(path) for word in _WORD.findall(line)}
    )


def write_spelling_weights(words: Iterable[str], path: Path) -> None:
    examples: dict[str, list[Decision]] = defaultdict(list)
    for word in words:
        for sounds in sorted({spelling_sounds(pronounce(word, accent=name)) for name in _ACCENTS}):
            for decision in decisions(sounds, composed_letters(word)):
                examples[decision[0]].append(decision)
    rows = [row for choice in sorted(examples) for row in _rows(choice, _fit(examples[choice]))]
    with open_output(path) as stream:
        stream.write("\n".join([_HEADING, *rows]) + "\n")


def decisions(sounds: str, word: str) -> list[Decision]:
    """The decisions that turn `sounds` into `word`, or none if the options cannot."""
    made: list[Decision] = []
    written = ""
    for unit in units(sounds):
        for choice, letters in options(unit, written):
            taken = word.startswith(letters, len(written))
            if choice:
                made.append((choice, contexts(unit), taken))
            if taken:
                written += letters
                break
        else:
            return []
    return made if written == word else []


def _fit(examples: list[Decision]) -> dict[str, float]:
    """Logistic regression, with an L1 penalty so that few contexts keep a weight."""
    features = optional_library("sklearn.feature_extraction.text", "train")
    models = optional_library("sklearn.linear_model", "train")
    taken = [decision[2] for decision in examples]
    if len(set(taken)) == 1:
        return {".": 1.0 if taken[0] else -1.0}
    columns = features.CountVectorizer(analyzer=list, min_df=2)
    present = columns.fit_transform(decision[1] for decision in examples)
    model = models.LogisticRegression(
        C=_INVERSE_PENALTY, l1_ratio=1, solver="liblinear", fit_intercept=False, random_state=0
    )
    weights = model.fit(present, taken).coef_[0].tolist()
    return dict(zip(columns.get_feature_names_out(), weights, strict=True))


def _rows(choice: str, weights: dict[str, float]) -> Iterator[str]:
    contexts_of: dict[float, list[str]] = defaultdict(list)
    for context, weight in weights.items():
        if rounded := round(weight, 1):
            contexts_of[rounded].append(context)
    for weight, listed in sorted(contexts_of.items(), reverse=True):
        for cell in textwrap.wrap(" ".join(listed), width=80):
            yield f"{choice}\t{weight}\t{cell}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Learn how to spell words from their sounds.")
    parser.add_argument("texts", nargs="+", type=Path, help="spaced Devanagari, plain or gzip")
    parser.add_argument("-o", "--output", required=True, type=Path, help="the table to write")
    arguments = parser.parse_args()
    try:
        write_spelling_weights(vocabulary(arguments.texts), arguments.output)
    except ShabdseemaError as error:
        parser.error(str(error))
