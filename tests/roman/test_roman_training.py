from itertools import product

import pytest
from click.testing import CliRunner

from shabdseema import Segmenter
from shabdseema.cli import main
from shabdseema.errors import InputError
from shabdseema.training.roman.recipe import train_roman

pytest.importorskip("wordfreq")

SYLLABLES = {"का": "qaa", "मी": "mee", "नु": "noo", "रे": "ray", "लो": "loh"}


def test_a_model_learns_another_habit_of_typing(tmp_path):
    *words, unseen = product(SYLLABLES, repeat=3)
    rows = ("".join(it) + "\t" + "".join(map(SYLLABLES.get, it)) + "\t2\n" for it in words)
    (tmp_path / "words.tsv").write_text("".join(rows), "utf-8")
    (tmp_path / "loans.tsv").write_text("कामी\tcommie\n", "utf-8")
    files = [f"--roman={tmp_path / name}" for name in ("words.tsv", "loans.tsv")]
    assert CliRunner().invoke(main, ["train", *files, "-o", str(tmp_path / "m")]).exit_code == 0
    writer = Segmenter(model=tmp_path / "m", to="roman", caution=1)
    assert writer.correct_lines(["".join(unseen), "काका"]) == ["Lohlohloh", "Qaaqaa"]
    assert Segmenter(model=tmp_path / "m", notation="roman").correct("qaaqaa").text == "काका"


@pytest.mark.parametrize(
    ("content", "problem"),
    [("घर\tghar\nपानी\n", "line 2: give two columns"), ("घर\tghar\n", "give 100 words or more")],
)
def test_bad_tables_are_refused(tmp_path, content, problem):
    (tmp_path / "words.tsv").write_text(content, "utf-8")
    with pytest.raises(InputError, match=problem):
        train_roman([tmp_path / "words.tsv"])
