import sys

import pandas as pd
from click.testing import CliRunner

from shabdseema.cli import main

CORPUS = "राम ने सीता को किताब दी।\nवह घर से बाहर गया और लौट आया।\n"


def run(*arguments, text=CORPUS):
    return CliRunner().invoke(main, ["experiment", "-", *map(str, arguments)], input=text)


def test_prints_a_summary_and_writes_the_folder(tmp_path):
    result = run("--levels", "0.1", "--method", "clues", "-o", tmp_path)
    assert result.exit_code == 0
    rows = result.stdout.splitlines()
    assert len(rows) < 20
    assert [row.split()[-1] for row in rows[:5]] == ["paper", "67.1", "83.0", "62.2", "89.0"]
    here = pd.read_csv(tmp_path / "classes.csv").query("`class` == 'all' and verified")
    assert rows[3].split()[-2] == f"{here['located'].item():.1f}"
    assert {"classes.csv", "figure-5.png"} <= {path.name for path in tmp_path.iterdir()}


def test_without_matplotlib_the_tables_are_still_written(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    result = run("--method", "clues", "-o", tmp_path)
    assert (result.exit_code, len(list(tmp_path.glob("*.csv")))) == (0, 8)
    assert "'plot' extra" in result.stderr


def test_bad_input_is_explained():
    assert "commas" in run("--levels", "low").stderr
    assert "no spaces" in run(text="रामनेरोटीखाई\n").stderr
