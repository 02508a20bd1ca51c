"""How `correct` does on a recogniser that its error models and reranker have never met.

It trains the decoder once for each recogniser, and takes about ten minutes.
"""

import argparse
import shutil
import tempfile
from pathlib import Path

import numpy as np
from accuracy import spaced_sets, wer
from pages import DOCS, column, fill, markdown

from shabdseema.formats.records import ReadOptions
from shabdseema.models.store import SHIPPED_MODEL, write_part
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.training import recipe
from shabdseema.training.engines.pairs import read_pairs, read_references
from shabdseema.training.language.words import train_words
from shabdseema.training.search.recipe import train_decoder, untrained_profiles

SOURCES = Path(__file__).parents[1] / "corpora" / "sources.toml"
HARM = "harm: the engines' references"
FILES = {
    "Whisper large": "asr/whisper-train.tsv",
    "Vakyansh, greedy": "asr/train.tsv",
    "`hindi-letters`, greedy": "engines/train/hindi-letters.txt",
}


def main(data):
    references = read_references(data / "engines/train/text.tsv", None)
    recognisers = {
        name: list(read_pairs(data / path, references, "auto", ReadOptions()))
        for name, path in FILES.items()
    }
    texts = recipe.Recipe(
        texts=[data / "train", data / "train-more", data / "train-documents"],
        lists=[data / "lists"],
        sources=SOURCES,
        use_wordfreq=True,
    )
    corpus, held_out = recipe.read_texts(texts)
    said = (line for own in recognisers.values() for line in own[0].references)
    unseen = list(filter(None, held_out.sample(20_000, np.random.default_rng(0)).texts()))
    names = ("reference", "hypothesis", "hypothesis_with_lm")
    asr = {name: column([data / "asr/dev.tsv"], name) for name in names}
    sets, rows = spaced_sets(data, asr, asr), []
    with tempfile.TemporaryDirectory() as folder:
        base = shutil.copytree(SHIPPED_MODEL, Path(folder) / "base")
        for name, part in train_words(corpus.without(said), recipe.read_word_lists(texts)):
            write_part(base, name, part)
        # The shipped weights and its error model for garbled lines have met every recogniser.
        write_part(base, "profiles", untrained_profiles().to_part())
        for left_out in FILES:
            model = shutil.copytree(SHIPPED_MODEL, Path(folder) / str(len(rows)))
            others = [each for name, own in recognisers.items() if name != left_out for each in own]
            for name, part in train_decoder(others, unseen, Resources(Options(model=base))):
                write_part(model, name, part)
            figures = (wer(*sets[name], model=model) for name in (left_out, HARM))
            rows.append([left_out, *(f"{figure:.2f}" for figure in figures)])
            print(rows[-1], flush=True)
    table = markdown(["left out", "its WER after `correct`", HARM], rows)
    fill(DOCS / "measurements.md", {"leave-one-out": table})


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds train, asr and engines")
    main(parser.parse_args().data)
