"""What a release offered keeps working, and the models that it stored keep opening.

Each release wrote its `release-N.txt` (see surface.py), `release-N-records.txt` (see pickled.py)
and `model-version-N`, a small model of corpora/sentences.txt. `model-version-N.tsv` has that
release's results with the model.
"""

import ast
import pickle
import runpy
import shutil
from dataclasses import asdict, replace
from pathlib import Path

import pytest
from click.testing import CliRunner

from shabdseema import Segmenter
from shabdseema.cli import main
from shabdseema.evaluation import evaluate
from shabdseema.models.store import read_part
from shabdseema.simulation import Simulator

HERE = Path(__file__).parent
EACH_RELEASE = pytest.mark.parametrize("release", [1, 2])


def stored_results(release):
    rows = (HERE / f"model-version-{release}.tsv").read_text("utf-8").splitlines()
    return [row.split("\t") for row in rows]


def test_every_released_name_argument_flag_and_key_is_still_offered():
    offered = runpy.run_path(str(HERE / "surface.py"))["surface"]()
    for release in (1, 2):
        released = (HERE / f"release-{release}.txt").read_text("utf-8").splitlines()
        assert [line for line in released if line not in offered] == []


@EACH_RELEASE
def test_what_a_release_pickled_still_works(release):
    today = runpy.run_path(str(HERE / "pickled.py"))
    records = ast.literal_eval((HERE / f"release-{release}-records.txt").read_text("utf-8"))
    segmenter, utterance, result = today["restored"](records)
    assert segmenter.__getstate__() == Segmenter(**today["OPTIONS"]).__getstate__()
    assert asdict(utterance) == asdict(today["UTTERANCE"])
    assert segmenter.correct(utterance).text == result.text == "वह झुंपलखोर गया"
    # These read every field, the later ones too.
    assert pickle.loads(pickle.dumps(result)) == replace(result)
    word = asdict(result)["words"][1]
    assert (word["start_time"], word["speaker"], word["evidence"]["scores"]) == (0.4, None, ())


@EACH_RELEASE
def test_a_stored_model_gives_the_results_that_it_gave(release):
    model, results = HERE / f"model-version-{release}", stored_results(release)
    assert {read_part(model, path.stem).version for path in model.glob("*.part")} == {release}
    segmenter = Segmenter(model=model)
    found = [getattr(segmenter, verb)(line) for verb, line, _ in results]
    # The search has changed, and numbers and negations are protected.
    assert evaluate([text for _, _, text in results], [result.text for result in found]).wer < 2
    assert all(0 < word.confidence <= 1 for result in found for word in result.words)
    assert Simulator(model=model, level=3).simulate_lines([found[0].text]) != [found[0].text]
    recording = segmenter.correct_recording(text for _, _, text in results[:12])
    assert [result.text for result in recording] == [text for _, _, text in results[:12]]


@EACH_RELEASE
@pytest.mark.parametrize("option", ["--adapt", "--unlabelled"])
def test_a_stored_model_can_be_trained_further(tmp_path, option, release):
    base = shutil.copytree(HERE / f"model-version-{release}", tmp_path / "base")
    rows = stored_results(release)[12:24]
    text = "\n".join(row[2 if option == "--adapt" else 1] for row in rows)
    (tmp_path / "own.txt").write_text(text, "utf-8")
    arguments = ["train", option, tmp_path / "own.txt", "--base", base, "-o", base]
    result = CliRunner().invoke(main, list(map(str, arguments)))
    assert result.exit_code == 0, result.output
    found = Segmenter(model=base).correct_lines(line for _, line, _ in rows)
    assert evaluate([text for _, _, text in rows], found).wer < 10
