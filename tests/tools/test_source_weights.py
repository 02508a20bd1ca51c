import tomllib

import numpy as np
import pytest

pytest.importorskip("wordfreq")
torch = pytest.importorskip("torch")

from shabdseema.hindi.alphabets import FIRST_NATIVE  # noqa: E402
from shabdseema.training import recipe  # noqa: E402
from shabdseema.training.language import word_model  # noqa: E402
from shabdseema.training.language.ngrams import (  # noqa: E402
    assemble,
    costs_of,
    count_continuations,
    count_ngrams,
    interpolate,
)
from shabdseema.training.language.smoothing import Smoothing, read_smoothing  # noqa: E402
from tools.source_weights import Perplexity, main, read_texts  # noqa: E402

WORDS = [first + last for first in "कगचजतद" for last in ("मल", "रस", "हन", "लम", "पट")]
SOURCES = """# A comment.
[[source]]
file = "alike.txt"
weight = 0.01

[[source]]
file = "unlike.txt"
weight = 9.0
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """In a text, each word is a few steps on from the last: forwards, or else backwards."""
    monkeypatch.setattr(recipe, "_word_frequencies", dict)
    rng = np.random.default_rng(0)
    for name, direction, lines in (("said", 1, 40), ("alike", 1, 300), ("unlike", -1, 300)):
        steps = direction * rng.integers(1, 9, (lines, 8))
        steps[:, 0] = rng.integers(len(WORDS), size=lines)
        text = np.array(WORDS)[steps.cumsum(axis=1) % len(WORDS)]
        (tmp_path / f"{name}.txt").write_text("\n".join(map(" ".join, text)), "utf-8")
    (tmp_path / "sources.toml").write_text(SOURCES, "utf-8")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_text_that_is_like_the_transcripts_gains_whatever_the_file_said(folder):
    arguments = "alike.txt unlike.txt --transcripts said.txt --sources sources.toml".split()  # noqa: SIM905
    main(arguments)
    written = (folder / "sources.toml").read_text("utf-8")
    alike, unlike = (source["weight"] for source in tomllib.loads(written)["source"])
    assert alike > 3 * unlike > 0
    assert written.startswith("# A comment.")
    assert read_smoothing(folder / "sources.toml") != read_smoothing(None)
    main(arguments)
    assert (folder / "sources.toml").read_text("utf-8") == written


def test_what_is_fitted_is_the_model_that_training_builds(folder):
    texts = read_texts(
        [folder / "alike.txt", folder / "unlike.txt"], [], [folder / "said.txt"], {}, 0
    )
    perplexity, weights = Perplexity(texts, 3), torch.tensor([2.0, 0.5, 1.0])
    neutral, smoothing = torch.zeros((3, 5)), [Smoothing((0.5, 1, 1.5), 0.5, 1)] * 3
    unigrams = perplexity.unigrams(weights, neutral)
    [fitted] = perplexity.costs(weights, neutral, unigrams[perplexity.words])

    weighted = texts.weights * weights.numpy()[texts.sources]
    orders = count_ngrams(texts.tokens, weighted, len(texts.vocabulary), 3)
    count_continuations(orders)
    shares = word_model._own_masses_and_shares(orders, smoothing)[1]
    model = assemble(orders, *interpolate(orders, unigrams.double().numpy(), shares))
    built = costs_of(model, perplexity.words)[perplexity.words >= FIRST_NATIVE].mean()
    assert fitted.item() == pytest.approx(built, abs=0.01)
