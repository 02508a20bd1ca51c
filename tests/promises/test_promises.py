"""What a release offered keeps working, and the models that it stored keep opening.

The first release wrote `release-1.txt` (see surface.py) and `model-version-1`, a small model of
corpora/sentences.txt. `model-version-1.tsv` has that release's results with the model.
"""

import runpy
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from shabdseema import Segmenter
from shabdseema.cli import main
from shabdseema.evaluation import evaluate
from shabdseema.models.store import read_part
from shabdseema.simulation import Simulator

HERE = Path(__file__).parent
VERSION_1 = HERE / "model-version-1"
RESULTS = [
    row.split("\t") for row in (HERE / "model-version-1.tsv").read_text("utf-8").splitlines()
]


def test_every_released_name_argument_flag_and_key_is_still_offered():
    released = (HERE / "release-1.txt").read_text("utf-8").splitlines()
    offered = runpy.run_path(str(HERE / "surface.py"))["surface"]()
    assert [line for line in released if line not in offered] == []


def test_the_stored_model_is_of_version_1():
    assert {read_part(VERSION_1, path.stem).version for path in VERSION_1.iterdir()} == {1}


def results_with(model):
    segmenter = Segmenter(model=model)
    return [getattr(segmenter, verb)(line) for verb, line, _ in RESULTS]


def test_a_version_1_model_gives_the_results_that_it_gave():
    found = results_with(VERSION_1)
    # The search has changed, and numbers and negations are now protected.
    assert evaluate([text for _, _, text in RESULTS], [result.text for result in found]).wer < 2
    assert all(0 < word.confidence <= 1 for result in found for word in result.words)
    assert Simulator(model=VERSION_1, level=3).simulate_lines([found[0].text]) != [found[0].text]


@pytest.mark.parametrize("option", ["--adapt", "--unlabelled"])
def test_a_version_1_model_can_be_trained_further(tmp_path, option):
    base = shutil.copytree(VERSION_1, tmp_path / "base")
    rows = RESULTS[12:24]
    text = "\n".join(row[2 if option == "--adapt" else 1] for row in rows)
    (tmp_path / "own.txt").write_text(text, "utf-8")
    arguments = ["train", option, tmp_path / "own.txt", "--base", base, "-o", base]
    result = CliRunner().invoke(main, list(map(str, arguments)))
    assert result.exit_code == 0, result.output
    found = Segmenter(model=base).correct_lines(line for _, line, _ in rows)
    assert evaluate([text for _, _, text in rows], found).wer < 10
