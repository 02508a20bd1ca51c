"""Learning a recogniser: from pairs, from its output alone, and for a whole model."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from shabdseema import Segmenter
from shabdseema.cli import main
from shabdseema.evaluation import evaluate
from shabdseema.models.store import SHIPPED_MODEL, write_part
from shabdseema.pipeline.options import Options
from shabdseema.pipeline.resources import Resources
from shabdseema.simulation import Simulator
from shabdseema.training.engines.pairs import Recogniser
from shabdseema.training.search.recipe import train_decoder

LINES = (Path(__file__).parents[2] / "corpora" / "sentences.txt").read_text("utf-8").splitlines()
TRIED = 60


def train(model, *arguments):
    result = CliRunner().invoke(main, ["train", *map(str, arguments), "-o", str(model)])
    assert result.exit_code == 0, result.output
    return result.stderr


def saved(path, lines):
    path.write_text("\n".join(lines), "utf-8")
    return path


def with_a_habit(notation, said, heard):
    """An engine that mishears one sound, twice in each line."""
    clean = Simulator(level=0, to=notation, keep_spaces=True).simulate_lines(LINES)
    return [line.replace(said, heard, 2) for line in clean]


def before_and_after(heard, model):
    return (
        evaluate(LINES[:TRIED], Segmenter(model=each).correct_lines(heard[:TRIED])).wer
        for each in (None, model)
    )


@pytest.mark.parametrize(
    ("notation", "said", "heard"), [("devanagari", "र", "ख"), ("ipa", "r", "x")]
)
def test_pairs_teach_a_recognisers_errors(tmp_path, notation, said, heard):
    garbled = with_a_habit(notation, said, heard)
    rows = map("\t".join, zip(LINES[TRIED:], garbled[TRIED:], strict=True))
    pairs = saved(tmp_path / "pairs.tsv", ["reference\thypothesis", *rows])
    report = train(tmp_path / "model", "--pairs", pairs)
    before, after = before_and_after(garbled, tmp_path / "model")
    assert after < 0.6 * before
    assert re.search(f"Commonest confusions: \\S+ for {said}", report)
    said_before, said_after = re.search(r"pairs: (\S+) before, (\S+) after", report).groups()
    assert float(said_after) < 0.6 * float(said_before)


def test_a_few_pairs_do_no_harm(tmp_path):
    heard = Simulator(profile="phones").simulate_lines(LINES)
    rows = map("\t".join, zip(LINES[-30:], heard[-30:], strict=True))
    pairs = saved(tmp_path / "pairs.tsv", ["reference\thypothesis", *rows])
    train(tmp_path / "model", "--pairs", pairs)
    before, after = before_and_after(heard, tmp_path / "model")
    assert after <= before + 1


def test_output_alone_teaches_them_too(tmp_path):
    garbled = [line.replace(" ", "") for line in with_a_habit("ipa", "k", "ʃ")]
    report = train(tmp_path / "model", "--unlabelled", saved(tmp_path / "phones.txt", garbled))
    before, after = before_and_after(garbled, tmp_path / "model")
    assert after < 0.8 * before
    assert "Commonest confusions: ʃ for k" in report


def test_posteriors_are_paired_with_their_references_by_id(tmp_path):
    garbled = [re.sub("[^ऀ-ॣ]+", "|", line) for line in with_a_habit("devanagari", "र", "ख")]
    tokens = ["<pad>", *sorted(set("".join(garbled)))]
    spikes = 12 * np.eye(len(tokens), dtype=np.float32)
    matrices = {
        f"clip{number}": spikes[[column for letter in line for column in (tokens.index(letter), 0)]]
        for number, line in enumerate(garbled)
    }
    np.savez(tmp_path / "engine.npz", **matrices)
    (tmp_path / "engine.vocab.json").write_text(json.dumps(tokens))
    rows = [f"clip{number}\t{line}" for number, line in enumerate(LINES)][: TRIED - 1 : -1]
    said = saved(tmp_path / "said.tsv", ["id\treference", *rows])
    report = train(tmp_path / "model", "--pairs", tmp_path / "engine.npz", "--references", said)
    assert "Commonest confusions: ख for र" in report
    before, after = before_and_after(
        [line.replace("|", " ") for line in garbled], tmp_path / "model"
    )
    assert after < before


def test_a_whole_decoder_is_learned_from_nothing(tmp_path):
    said = LINES[TRIED:] * 2
    recognisers = [
        Recogniser.of_texts(
            profile, said, Simulator(profile=profile).simulate_lines(said), notation
        )
        for profile, notation in (("ctc", "devanagari"), ("phones", "ipa"))
    ]
    parts = dict(train_decoder(recognisers, LINES[-80:], Resources(Options())))
    assert parts.keys() >= {
        "phonemes-engine-errors",
        "letters-errors",
        "profiles",
        "letters-reranker",
    }
    for part in SHIPPED_MODEL.glob("*.part"):
        if part.stem not in parts:
            (tmp_path / part.name).symlink_to(part)
    for name, part in parts.items():
        write_part(tmp_path, name, part)
    for profile in ("ctc", "phones"):
        heard = Simulator(profile=profile, seed=1).simulate_lines(LINES)
        shipped, learned = before_and_after(heard, tmp_path)
        assert learned < shipped + 5
