"""Learning a recogniser: from pairs, from its output alone, and for a whole model."""

import json
import re
import shutil
from collections import Counter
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
from shabdseema.training import recipe
from shabdseema.training.engines.comparison import Comparison
from shabdseema.training.engines.pairs import Recogniser
from shabdseema.training.search.recipe import untrained_profiles

SENTENCES = Path(__file__).parents[2] / "corpora" / "sentences.txt"
LINES = SENTENCES.read_text("utf-8").splitlines()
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


def before_and_after(heard, model, base=None, said=LINES):
    return (
        evaluate(said[:TRIED], Segmenter(model=each).correct_lines(heard[:TRIED])).wer
        for each in (base, model)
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


def table(path, said, heard):
    return saved(path, ["reference\thypothesis", *map("\t".join, zip(said, heard, strict=True))])


def test_a_broken_word_counts_for_more_than_an_error_left_in():
    said, heard = ["घर में पानी है", "वह झुंपलखोर गया"], ["घर में पानि है", "वह झुंपलखोर गया"]
    timid = Resources(Options(caution=1))
    bold = Resources(Options(rewrites=(("पानि", "पानी"), ("झुंपलखोर", "घर"))))
    lines, report = Recogniser.of_texts("engine", said, heard, "devanagari"), []
    comparison = Comparison.of(timid, [(lines, bold)])
    comparison.report("pairs", report.append)
    assert comparison.gains == [1, -3]
    assert report[0] == "WER on held-out pairs: 14.3 before, 14.3 after"
    assert report[2].endswith("had right: 0 before, 1 after")


def test_what_harms_held_out_lines_is_left_out(tmp_path):
    pairs = table(tmp_path / "pairs.tsv", LINES, Simulator(profile="ctc").simulate_lines(LINES))
    text = saved(tmp_path / "text.txt", [line.replace("ी", "ि") for line in LINES[::-1]])
    report = train(tmp_path / "model", text, "--adapt", "--share", 0.99, "--pairs", pairs)
    before, after = re.search(r"mixed in: (\S+) before, (\S+) after", report).groups()
    assert float(after) > float(before)
    assert "this text does more harm than good" in report
    assert is_shipped(tmp_path / "model", "language")
    # The base has learned this engine from far more pairs than these.
    assert "these pairs do more harm than good" in report
    assert is_shipped(tmp_path / "model", "letters-errors")


def test_an_arpa_model_that_harms_the_pairs_is_left_out(tmp_path):
    said = LINES[:TRIED]
    pairs = table(tmp_path / "pairs.tsv", said, Simulator(profile="ctc").simulate_lines(said))
    text = " ".join(LINES).replace("ी", "ि")
    counts = Counter([*re.findall("[\u0900-\u0963]+", text), *["</s>"] * len(LINES)])
    rows = [f"{np.log10(count / counts.total())} {word}" for word, count in counts.items()]
    header = ["\\data\\", f"ngram 1={len(rows)}", "\\1-grams:"]
    arpa = saved(tmp_path / "own.arpa", [*header, *rows, "\\end\\"])
    report = train(tmp_path / "m", "--arpa", arpa, "--adapt", "--share", 0.99, "--pairs", pairs)
    assert re.search(r"ARPA model is mixed in: .*\n.* became right and \d+ became wrong", report)
    assert "this ARPA model does more harm than good" in report
    assert is_shipped(tmp_path / "m", "language")
    assert is_shipped(tmp_path / "m", "letters-scorer")


def is_shipped(model, part):
    return (model / f"{part}.part").read_bytes() == (SHIPPED_MODEL / f"{part}.part").read_bytes()


def test_a_whole_model_is_learned_from_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(recipe, "_FEWEST_HELD_OUT", 1)
    monkeypatch.setattr(recipe, "FEWEST_PAIRS", 1)
    # In reverse, the words are known, but their neighbours do not give them away.
    said = [" ".join(re.findall("[ऀ-ॣ]+", line)[::-1]) for line in LINES[:TRIED]] + LINES[-150:]
    heard = [
        [
            line.translate(str.maketrans(*habit))
            for line in Simulator(level=0, to=notation, keep_spaces=True).simulate_lines(said)
        ]
        for notation, habit in (("devanagari", ("रक", "खष")), ("ipa", ("rk", "xʃ")))
    ]
    tables = [
        table(tmp_path / f"{at}.tsv", said[TRIED:], it[TRIED:]) for at, it in enumerate(heard)
    ]
    model, unlearned = tmp_path / "model", tmp_path / "unlearned"
    train(model, SENTENCES, "--no-base", "--pairs", tables[0], "--pairs", tables[1])
    shipped = {part.read_bytes() for part in SHIPPED_MODEL.glob("*.part")}
    assert [part.name for part in model.iterdir() if part.read_bytes() in shipped] == []
    # The same words and scorers, with nothing that the pairs taught.
    write_part(shutil.copytree(model, unlearned), "profiles", untrained_profiles().to_part())
    for lines in heard:
        before, after = before_and_after(lines, model, unlearned, said)
        assert after < 0.5 * before
